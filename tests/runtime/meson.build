dl_dep = cpp.find_library('dl', required: false)

# The same code linked twice, so that each plugin has its own copy of everything inline.
plugin_code = static_library(
  'plugin',
  'plugin.cpp',
  dependencies: chm_dep,
  # One unique symbol would keep a plugin loaded for good, and so leave unloading untested.
  cpp_args: cpp.get_supported_arguments('-fno-gnu-unique'),
  gnu_symbol_visibility: 'inlineshidden',
  override_options: ['optimization=0'],
)
plugins = []
foreach name : ['first', 'second']
  plugins += shared_module(name, link_whole: plugin_code, dependencies: chm_dep)
endforeach

test(
  'shared libraries',
  executable(
    'shared_libraries_test',
    'shared_libraries_test.cpp',
    dependencies: [gtest_dep, dl_dep, threads_dep],
    override_options: ['optimization=0'],
  ),
  depends: plugins,
  env: {'CHM_FIRST_PLUGIN': plugins[0].full_path(), 'CHM_SECOND_PLUGIN': plugins[1].full_path()},
  suite: 'maps',
  timeout: 300,
)

# qemu-user has no seccomp, and a portable build has nothing to fall back from.
if host_machine.system() != 'linux' or meson.is_cross_build() or get_option('portable')
  subdir_done()
endif

fallback_test = executable(
  'fallback_test',
  'fallback_test.cpp',
  dependencies: [chm_dep, dependency('gtest')],
  override_options: ['optimization=0'],
)
foreach name, args : {
  'membarrier allowed': ['--gtest_filter=Allowed.*'],
  'membarrier refused': ['--forbid', 'EPERM', '--gtest_filter=ForbiddenFromTheStart.*'],
  'membarrier unknown': ['--forbid', 'ENOSYS', '--gtest_filter=ForbiddenFromTheStart.*'],
  'membarrier refused later': ['--gtest_filter=ForbiddenLater.*'],
  'fallbacks forced': ['--gtest_filter=Forced.*'],
}
  test(
    name,
    fallback_test,
    args: args,
    env: {'CHM_PORTABLE': name == 'fallbacks forced' ? '1' : '0'},
    suite: 'runtime',
    timeout: 300,
  )
endforeach

show_cpus = executable('show_cpus', 'show_cpus.cpp', dependencies: chm_dep)
test(
  'CPU quota',
  python,
  args: [files('test_cpu_quota.py'), show_cpus],
  suite: ['runtime', 'quota'],
  timeout: 300,
)

# A sanitizer's own runtime does not survive the fork of a process with threads.
if get_option('b_sanitize') != 'none'
  subdir_done()
endif

fork_test = executable(
  'fork_test',
  'fork_test.cpp',
  dependencies: [chm_dep, gtest_dep, dl_dep],
  export_dynamic: true,
  override_options: ['optimization=0'],
)
foreach name, forced : {'fork': '0', 'fork on the fallbacks': '1'}
  test(name, fork_test, env: {'CHM_PORTABLE': forced}, suite: 'runtime', timeout: 600)
endforeach
