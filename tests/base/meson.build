test(
  'base',
  executable(
    'base_test',
    'process_test.cpp',
    'toml_test.cpp',
    dependencies: [base_dep, gtest_dep],
    override_options: ['optimization=0', 'unity=on'],
  ),
  suite: 'base',
  timeout: 300,
)
