test(
  'base',
  executable(
    'base_test',
    'toml_test.cpp',
    dependencies: [base_dep, gtest_dep],
    override_options: ['optimization=0', 'unity=on'],
  ),
  suite: 'base',
  timeout: 300,
)
