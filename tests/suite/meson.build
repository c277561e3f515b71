# CI runs the suite `maps` again under the sanitizers.
tests_root = include_directories('..')

# The maps are compiled once, as the build type says, and the tests reach them through AnyMap.
map_support = static_library(
  'map-support',
  '../support/calls.cpp',
  '../support/fence_litmus.cpp',
  '../support/history.cpp',
  '../support/maps.cpp',
  '../support/probe.cpp',
  '../support/threads.cpp',
  '../support/tracked.cpp',
  include_directories: [tests_root, include_directories('../../src')],
  dependencies: chm_dep,
  cpp_args: '-DCHM_UNFORCED',
  pic: false,
  build_by_default: false,
)
map_support_dep = declare_dependency(
  link_with: map_support,
  include_directories: tests_root,
  dependencies: [chm_dep, dependency('threads')],
)

# Optimising test bodies would take longer than running them.
map_tests = executable(
  'map-tests',
  'shared_suite.cpp',
  'typed_suite.cpp',
  dependencies: [map_support_dep, gtest_dep],
  override_options: ['optimization=0'],
  build_by_default: false,
)
# No two threads run at once in the suite `one_thread`, so it has no race to find.
foreach name, filter : {
  'Stress': 'Stress.*:FaultInjection.*OtherThreads*',
  'FaultInjection': 'FaultInjection.*-*OtherThreads*',
  'Overtaking': 'Overtaking.*',
  'Behaviour': '-Stress.*:FaultInjection.*:Overtaking.*',
}
  suites = ['maps'] + (name == 'FaultInjection' ? ['one_thread'] : [])
  test(name, map_tests, args: '--gtest_filter=' + filter, suite: suites, timeout: 600)
endforeach

# RapidCheck is not packaged everywhere.
rapidcheck_dep = cpp.find_library('rapidcheck', required: false)
if rapidcheck_dep.found()
  properties = executable(
    'map-properties',
    'properties.cpp',
    dependencies: [map_support_dep, gtest_dep, rapidcheck_dep],
    override_options: ['optimization=0'],
    build_by_default: false,
  )
  test('Properties', properties, env: {'RC_PARAMS': 'seed=1'}, suite: ['maps', 'properties', 'one_thread'], timeout: 600)
else
  message('Skipping the property tests, for want of RapidCheck')
endif

# The soak forks.
if host_machine.system() == 'windows'
  subdir_done()
endif

soak = executable('chm-soak', 'soak.cpp', dependencies: map_support_dep, build_by_default: false)
test('Soak', soak, args: ['--seconds', '1'], suite: 'maps', timeout: 600)
test('Soak refuses a bad time', soak, args: ['--seconds', '1x'], suite: 'maps', should_fail: true)

# Apart from `maps`, as it builds programs of its own, with no sanitizer.
if not meson.is_cross_build()
  test(
    'Programs',
    python,
    args: ['-B', files('test_programs.py'), libchm.full_path(), cpp.cmd_array()],
    depends: libchm,
    suite: 'programs',
    timeout: 600,
  )
endif
