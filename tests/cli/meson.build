# Nothing here is timed, so nothing is optimised.
cli_test_options = ['optimization=0', 'unity=on', 'unity_size=8']

test(
  'units',
  executable(
    'cli_units',
    'checks_test.cpp',
    'files_test.cpp',
    'text_test.cpp',
    'verdicts_test.cpp',
    'workloads_test.cpp',
    dependencies: [cli_dep, compare_dep, gtest_dep],
    override_options: cli_test_options,
  ),
  suite: 'cli',
  timeout: 300,
)

one_map = executable(
  'one_map',
  'one_map.cpp',
  '../../bench/core/single_map.cpp',
  dependencies: bench_core_dep,
  override_options: cli_test_options,
)

cli_programs = {
  'CHMLAB': chmlab.full_path(),
  'CHM_BENCH': chm_bench.full_path(),
  'ONE_MAP': one_map.full_path(),
}
foreach name : ['words', 'compare', 'quota'] + (jvm_peers ? ['jvm_peers'] : [])
  test(
    name,
    find_program('python3'),
    args: ['-B', '-m', 'unittest', 'test_' + name],
    workdir: meson.current_source_dir(),
    env: cli_programs,
    depends: name == 'compare' ? [chmlab, chm_bench, one_map] : chmlab,
    suite: ['cli'] + {'quota': ['quota'], 'jvm_peers': ['long']}.get(name, []),
    timeout: 600,
  )
endforeach

if have_browser
  test(
    'report',
    node,
    args: files('report_test.mjs'),
    env: cli_programs,
    depends: chmlab,
    suite: 'cli',
    timeout: 600,
  )
endif
