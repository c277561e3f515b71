test(
  'model',
  executable(
    'simulator_test',
    'caches_test.cpp',
    'cores_test.cpp',
    dependencies: [simulate_model_dep, gtest_dep],
    override_options: ['optimization=0', 'unity=on'],
  ),
  suite: 'simulator',
  timeout: 300,
)

simulator_env = {'CHMLAB': chmlab.full_path()}
test(
  'command',
  python,
  args: ['-B', files('test_simulate.py')],
  env: simulator_env,
  depends: chmlab,
  suite: 'simulator',
  timeout: 600,
)

if have_browser
  test(
    'page',
    node,
    args: files('page_test.mjs'),
    env: simulator_env,
    depends: chmlab,
    suite: 'simulator',
    timeout: 600,
  )
endif
