gtest_dep = dependency('gtest_main')
python = find_program('python3')

# Unless the tests were asked for by name, only `meson test` builds them.
if get_option('tests').auto()
  meson.add_postconf_script(python, files('../scripts/defer_tests.py'))
endif

subdir('suite')
subdir('runtime')
subdir('jvm')
subdir('install')
subdir('scripts')
if build_tool
  subdir('base')
  subdir('cli')
  subdir('explorer')
  subdir('mutants')
  subdir('simulate')
  subdir('viewer')
  subdir('labs')
  subdir('docs')
endif
