report_data = custom_target(
  'report_files',
  output: 'report_files.cpp',
  depfile: 'report_files.d',
  command: [embed_from_root, '--function', 'report_files', meson.current_source_dir() / 'report'],
)

# None of this runs while a clock does, so it is not worth the time to optimise.
compare_dep = declare_dependency(
  dependencies: [bench_dep, web_dep],
  link_with: static_library(
    'compare',
    'comparison.cpp',
    'csv_output.cpp',
    'explain.cpp',
    'html_output.cpp',
    'isolation.cpp',
    'json_output.cpp',
    'machine.cpp',
    'plan.cpp',
    'run.cpp',
    'screen_output.cpp',
    'targets.cpp',
    'text_output.cpp',
    'text_parts.cpp',
    link_with: static_library('report', report_data, dependencies: base_dep),
    cpp_args: [
      '-DCHMLAB_VERSION="@0@"'.format(meson.project_version()),
      '-DCHMLAB_COMPILER="@0@ @1@"'.format(cpp.get_id(), cpp.version()),
      '-DCHMLAB_OPTIMIZATION="@0@"'.format(get_option('optimization')),
    ],
    dependencies: [bench_dep, web_dep, dependency('benchmark')],
    override_options: ['optimization=0', 'unity=on', 'unity_size=8'],
  ),
)
