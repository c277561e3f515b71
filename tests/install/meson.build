# A user's program could not link an instrumented or foreign library without extra flags.
if meson.is_cross_build() or get_option('b_sanitize') != 'none' or get_option('b_coverage')
  subdir_done()
endif

install_test_env = {
  'CHM_TEST_BUILD': meson.project_build_root(),
  'CHM_TEST_PREFIX': get_option('prefix'),
  'CHM_TEST_TOOL': build_tool ? 'yes' : '',
  'CXX': ' '.join(cpp.cmd_array()),
}

foreach name : ['installed', 'from_source', 'static', 'examples'] + (build_tool ? ['explore'] : [])
  test(
    name,
    python,
    args: ['-B', files('test_@0@.py'.format(name)), '--verbose'],
    depends: installed_targets,
    env: install_test_env,
    suite: ['install'] + (name in ['from_source', 'static'] ? ['long'] : []),
    timeout: 600,
  )
endforeach

# Never built here, but listed so that editors and clang-tidy know how to compile it.
executable('consumer', 'consumer/main.cpp', dependencies: chm_dep, build_by_default: false)
