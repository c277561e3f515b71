# explorer_engine_dep is the engine alone, for a program that brings its own bindings.
# explorer_dep adds the five maps.
backtrace = cpp.find_library('backtrace', required: false)
explorer_headers = declare_dependency(include_directories: chm_include, dependencies: base_dep)
explorer_libraries = [
  explorer_headers,
  dependency('boost', modules: 'context'),
  cpp.find_library('dl', required: false),
  backtrace,
]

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

# What runs once for a scenario or a fault takes longer to optimise than it will ever run.
explorer_cold = static_library(
  'explorer_cold',
  scenario_files,
  'engine/faults.cpp',
  'engine/machine.cpp',
  'engine/names.cpp',
  'output/call_stack.cpp',
  'output/columns.cpp',
  'output/event_sentences.cpp',
  'output/results.cpp',
  'output/sentences.cpp',
  'output/trace.cpp',
  '../scenario/format/call.cpp',
  '../scenario/format/call_parser.cpp',
  '../scenario/format/catalogue.cpp',
  '../scenario/format/parse_scenario.cpp',
  '../scenario/format/scenario.cpp',
  '../scenario/format/spelling.cpp',
  'search/replay.cpp',
  'search/replay_text.cpp',
  'search/turns.cpp',
  cpp_args: '-DCHMLAB_HAVE_LIBBACKTRACE=@0@'.format(backtrace.found().to_int()),
  dependencies: explorer_libraries,
  override_options: ['optimization=0', 'unity=on', 'unity_size=20'],
)

# A search is of no use unoptimised, even in a debug build.
explorer_hot = static_library(
  'explorer_hot',
  '../scenario/checks/history.cpp',
  '../scenario/checks/linearize.cpp',
  'checks/race_detector.cpp',
  '../scenario/checks/sequential_map.cpp',
  '../scenario/checks/structure.cpp',
  'engine/fibers.cpp',
  'engine/heap.cpp',
  'engine/phases.cpp',
  'engine/scheduler.cpp',
  'engine/steps.cpp',
  'search/frontier.cpp',
  'search/random_priorities.cpp',
  'search/search.cpp',
  dependencies: explorer_libraries,
  override_options: ['optimization=2', 'unity=on', 'unity_size=20'],
)

# A step's place in the source comes from the call stack, so these keep every frame. The
# padding is for libbacktrace, which joins functions that touch into one range, and then loses
# the rest of that range behind any function that another unit has too.
explorer_map_args = ['-g1', '-fno-optimize-sibling-calls', '-fpatchable-function-entry=2,2']
explorer_engine_dep = declare_dependency(
  link_with: [explorer_cold, explorer_hot],
  dependencies: explorer_libraries,
)
