# libchm-explore. The tool links the same objects, as explore_core_dep, and uses their internals.
backtrace = cpp.find_library('backtrace', required: false)
explore_includes = [chm_include, include_directories('..')]
explore_libraries = [
  dependency('boost', modules: 'context'),
  cpp.find_library('dl', required: false),
  threads_dep,
  backtrace,
]

# What runs once for a search or a fault takes longer to optimise than it will ever run.
explore_cold = static_library(
  'explore_cold',
  'engine/faults.cpp',
  'engine/names.cpp',
  'engine/watchdog.cpp',
  'output/call_stack.cpp',
  'output/columns.cpp',
  'output/event_sentences.cpp',
  'output/sentences.cpp',
  'output/trace.cpp',
  'search/replay.cpp',
  'search/turns.cpp',
  cpp_args: '-DCHMLAB_HAVE_LIBBACKTRACE=@0@'.format(backtrace.found().to_int()),
  include_directories: explore_includes,
  dependencies: explore_libraries,
  gnu_symbol_visibility: 'hidden',
  pic: true,
  override_options: ['cpp_std=c++20', 'optimization=0', 'unity=on', 'unity_size=20'],
)

# A search is of no use unoptimised, even in a debug build.
explore_hot = static_library(
  'explore_hot',
  'engine/engine.cpp',
  'engine/fibers.cpp',
  'engine/heap.cpp',
  'engine/scheduler.cpp',
  'engine/steps.cpp',
  'engine/threads.cpp',
  'engine/variables.cpp',
  'memory/race_detector.cpp',
  'memory/store_history.cpp',
  'search/frontier.cpp',
  'search/random_priorities.cpp',
  'search/search.cpp',
  include_directories: explore_includes,
  dependencies: explore_libraries,
  gnu_symbol_visibility: 'hidden',
  pic: true,
  override_options: ['cpp_std=c++20', 'optimization=2', 'unity=on', 'unity_size=20'],
)

explore_core_dep = declare_dependency(
  include_directories: explore_includes,
  link_with: [explore_hot, explore_cold],
  dependencies: explore_libraries,
)
