explorer_test = executable(
  'explorer_test',
  'builtin_scenarios_test.cpp',
  'detectors_test.cpp',
  'exhibits_test.cpp',
  'history_test.cpp',
  'linearize_test.cpp',
  'names_test.cpp',
  'parser_fuzz_test.cpp',
  'random_scenarios_test.cpp',
  'scenario_test.cpp',
  'search_test.cpp',
  'structure_test.cpp',
  'weak_memory_test.cpp',
  dependencies: [explorer_dep, chm_dep, gtest_dep],
  cpp_args: [explorer_map_args, '-DCHMLAB_SOURCE_ROOT="@0@"'.format(meson.project_source_root())],
  override_options: ['optimization=0', 'unity=on', 'unity_size=20'],
)
test('explorer', explorer_test, protocol: 'gtest', suite: 'explorer', timeout: 600)

test(
  'explore command',
  python,
  args: ['-B', files('command_test.py'), chmlab],
  suite: 'explorer',
  timeout: 600,
)

# Optimised, as it tries every execution of every program.
rc11 = static_library('rc11', 'rc11.cpp', dependencies: chm_dep)
test(
  'explore library',
  executable(
    'explore_library_test',
    'library_test.cpp',
    'litmus.cpp',
    'litmus_test.cpp',
    'map_calls_test.cpp',
    link_with: rc11,
    dependencies: [chm_explore_dep, gtest_dep],
    override_options: ['optimization=0', 'unity=on'],
  ),
  protocol: 'gtest',
  suite: 'explorer',
  timeout: 600,
)

iriw = executable('iriw', 'iriw.cpp', dependencies: chm_explore_dep, build_by_default: false)
alias_target('explorer-speed', chmlab, iriw)
