simulator_libraries = [explorer_engine_dep, bench_core_dep]

# The default run takes tens of millions of steps, so it is optimised even in a debug build.
simulator_hot = static_library(
  'simulator_hot',
  'cores.cpp',
  'maps.cpp',
  'simulation.cpp',
  dependencies: simulator_libraries,
  override_options: ['optimization=1', 'unity=on'],
)
simulate_model_dep = declare_dependency(link_with: simulator_hot, dependencies: simulator_libraries)

simulator_files = custom_target(
  'simulator_files',
  input: files('curves.js', 'page.html'),
  output: 'simulator_files.cpp',
  depfile: 'simulator_files.d',
  command: [embed_from_root, '--function', 'simulator_files', '@INPUT@'],
)

simulator_command = static_library(
  'simulator_command',
  'output.cpp',
  'validation.cpp',
  simulator_files,
  dependencies: [simulate_model_dep, web_dep],
  override_options: ['optimization=0', 'unity=on'],
)
simulate_dep = declare_dependency(link_with: simulator_command, dependencies: simulate_model_dep)
