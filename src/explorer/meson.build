# libchm-explore. The tool links the same objects, as explore_core_dep, and uses their internals.
backtrace = cpp.find_library('backtrace', required: false)
if not backtrace.found()
  message('Traces will name no functions or lines, for want of libbacktrace, which comes with GCC')
endif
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

libchm_explore = library(
  'chm-explore',
  '../base/text.cpp',
  'library/body.cpp',
  'library/check.cpp',
  link_whole: [explore_hot, explore_cold],
  include_directories: explore_includes,
  dependencies: explore_libraries,
  # A user's program may have a libbacktrace of its own.
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs,libbacktrace.a'),
  gnu_symbol_visibility: 'hidden',
  override_options: ['cpp_std=c++20', 'optimization=0', 'unity=on'],
  kwargs: static_only ? {} : {'version': meson.project_version(), 'soversion': '0'},
  install: true,
)
installed_targets += libchm_explore

# A step inside a map or a std::lock_guard is put down to the user's line by the call stack.
explore_user_args = ['-g', '-fno-optimize-sibling-calls']
chm_explore_dep = declare_dependency(
  compile_args: explore_user_args,
  link_with: libchm_explore,
  dependencies: chm_dep,
)
meson.override_dependency('chm-explore', chm_explore_dep)
packages += {
  'name': 'chm-explore',
  'cmake_target': 'explore',
  'description': 'Checks concurrent C++ in every order of its threads, with weak memory',
  'library': libchm_explore,
  'requires': ['chm'],
  'system_libraries': ['-lboost_context', '-ldl'] + (backtrace.found() ? ['-lbacktrace'] : []),
  'compile_options': explore_user_args,
}
