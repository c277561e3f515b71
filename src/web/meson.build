# web_dep puts pages together; see page.hpp. embed_from_root embeds a page's files, or folders of them.
embed_from_root = [
  embed,
  ['--output', '@OUTPUT@'],
  ['--depfile', '@DEPFILE@'],
  ['--root', meson.project_source_root()],
]

chart_js = get_option('chart_js')
if chart_js != '' and not fs.is_file(chart_js)
  error('-Dchart_js names no file: ' + chart_js)
endif
foreach candidate : [
  '/usr/share/javascript/chart.js/chart.min.js',
  meson.project_source_root() / 'node_modules/chart.js/dist/chart.min.js',
]
  if chart_js == '' and fs.is_file(candidate)
    chart_js = candidate
  endif
endforeach
if chart_js == ''
  message('Skipping the charts, for want of Chart.js 3: `npm ci --omit=dev` fetches it')
endif

web_files = custom_target(
  'web_files',
  output: 'web_files.cpp',
  depfile: 'web_files.d',
  command: [
    embed_from_root,
    ['--function', 'web_files', meson.current_source_dir() / 'page'],
    chart_js == '' ? [] : ['chart.min.js=' + chart_js],
  ],
)

web_dep = declare_dependency(
  dependencies: base_dep,
  link_with: static_library(
    'web',
    'page.cpp',
    web_files,
    dependencies: base_dep,
    override_options: ['optimization=0'],
  ),
)
