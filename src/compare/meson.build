chart_js = ''
foreach candidate : [
  '/usr/share/javascript/chart.js/chart.min.js',
  meson.project_source_root() / 'node_modules/chart.js/dist/chart.min.js',
]
  if chart_js == '' and import('fs').exists(candidate)
    chart_js = candidate
  endif
endforeach
if chart_js == ''
  warning('Chart.js 3 was not found (libjs-chart.js): reports will have tables but no charts')
endif

report_data = custom_target(
  input: files(
    'report/cards.js',
    'report/charts.js',
    'report/data.js',
    'report/dom.js',
    'report/main.js',
    'report/page.html',
    'report/report.css',
  ),
  output: 'report_files.cpp',
  command: [embed, '--function', 'report_files', '--output', '@OUTPUT@', '@INPUT@'] + (
    chart_js == '' ? [] : [chart_js]
  ),
)

# None of this runs while a clock does, so it is not worth the time to optimise.
compare_dep = declare_dependency(
  dependencies: [bench_dep, base_dep],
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
    'targets.cpp',
    'text_output.cpp',
    link_with: static_library('report', report_data, dependencies: base_dep),
    cpp_args: [
      '-DCHMLAB_VERSION="@0@"'.format(meson.project_version()),
      '-DCHMLAB_COMPILER="@0@ @1@"'.format(cpp.get_id(), cpp.version()),
      '-DCHMLAB_OPTIMIZATION="@0@"'.format(get_option('optimization')),
    ],
    dependencies: [bench_dep, base_dep, dependency('benchmark')],
    override_options: ['optimization=0', 'unity=on', 'unity_size=8'],
  ),
)
