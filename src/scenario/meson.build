# Scenarios: the file format, its binding to the five maps, and the checks of what they answered.
scenario_files = custom_target(
  output: 'scenario_files.cpp',
  depfile: 'scenario_files.d',
  command: [
    embed,
    ['--function', 'scenario_files'],
    ['--output', '@OUTPUT@'],
    ['--depfile', '@DEPFILE@'],
    meson.project_source_root() / 'course/puzzles',
    meson.project_source_root() / 'course/scenarios',
  ],
)
scenario_headers = declare_dependency(include_directories: chm_include, dependencies: base_dep)

scenario_cold = static_library(
  'scenario_cold',
  scenario_files,
  'format/call.cpp',
  'format/call_parser.cpp',
  'format/catalogue.cpp',
  'format/parse_scenario.cpp',
  'format/scenario.cpp',
  'format/spelling.cpp',
  'output/map_frames.cpp',
  'output/places.cpp',
  'output/results.cpp',
  'replay.cpp',
  'search.cpp',
  'trace.cpp',
  dependencies: scenario_headers,
  override_options: ['optimization=0', 'unity=on', 'unity_size=20'],
)

scenario_hot = static_library(
  'scenario_hot',
  'checks/history.cpp',
  'checks/linearize.cpp',
  'checks/sequential_map.cpp',
  'checks/structure.cpp',
  'machine.cpp',
  dependencies: scenario_headers,
  override_options: ['optimization=2', 'unity=on', 'unity_size=20'],
)

# A step's place in the source comes from the call stack, so these keep every frame. The
# padding is for libbacktrace, which joins functions that touch into one range, and then loses
# the rest of that range behind any function that another unit has too.
explorer_map_args = cpp.get_supported_arguments(
  '-g1',
  '-fno-optimize-sibling-calls',
  '-fpatchable-function-entry=2,2',
)
explorer_maps = static_library(
  'explorer_maps',
  'maps/binlocked.cpp',
  'maps/builtin.cpp',
  'maps/exhibits.cpp',
  'maps/hashtable.cpp',
  'maps/segmented.cpp',
  cpp_args: explorer_map_args,
  dependencies: scenario_headers,
  override_options: ['optimization=0'],
)

# See maps/norecheck.hpp. Its values are always inline, which halves the time to compile it.
norecheck_source = custom_target(
  'norecheck',
  output: 'norecheck.cc',  # not .cpp, or the lint would build the tool that writes it
  depfile: 'norecheck.d',
  command: [
    executable(
      'write_norecheck',
      'maps/write_norecheck.cpp',
      dependencies: base_dep,
      override_options: ['optimization=0'],
    ),
    [meson.project_source_root(), '@OUTPUT@', '@DEPFILE@'],
  ],
)
norecheck_map = static_library(
  'norecheck_map',
  norecheck_source,
  cpp_args: [explorer_map_args, '-DCHMLAB_ONLY_INLINE'],
  dependencies: scenario_headers,
  override_options: ['optimization=0'],
)

# explorer_engine_dep is for a program that brings its own bindings. explorer_dep adds the maps.
explorer_engine_dep = declare_dependency(
  link_with: [scenario_cold, scenario_hot],
  dependencies: [explore_core_dep, scenario_headers],
)
explorer_dep = declare_dependency(
  link_with: [explorer_maps, norecheck_map],
  dependencies: explorer_engine_dep,
)
