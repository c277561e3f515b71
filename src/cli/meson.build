# chmlab: main, and each command's arguments. None of it runs long enough to repay optimising.
cli_dep = declare_dependency(
  dependencies: base_dep,
  link_with: static_library(
    'cli',
    'command.cpp',
    'command_line.cpp',
    cpp_args: '-DCHMLAB_VERSION="@0@"'.format(meson.project_version()),
    dependencies: [base_dep, dependency('CLI11')],
    override_options: ['optimization=0'],
  ),
)

chmlab_dep = declare_dependency(
  sources: files('compare.cpp', 'explore.cpp', 'lab.cpp', 'main.cpp', 'show.cpp', 'simulate.cpp'),
  dependencies: [cli_dep, compare_dep, entrants_dep, explorer_dep, labs_dep, simulate_dep, viewer_dep],
)
