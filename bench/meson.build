# The workloads. Their headers are included as "core/input.hpp".
bench_include = include_directories('.')
bench_core_dep = declare_dependency(
  include_directories: bench_include,
  dependencies: [chm_dep, base_dep],
  link_with: static_library(
    'bench_core',
    'core/corpus.cpp',
    'core/fixture.cpp',
    'core/growing_fixtures.cpp',
    'core/input.cpp',
    'core/statistics.cpp',
    'core/steady_fixtures.cpp',
    'core/workload.cpp',
    dependencies: [chm_dep, base_dep],
    override_options: ['unity=on', 'unity_size=8'],
  ),
)

# To enter a map of your own, add its file here.
entrant_sources = files(
  'entrants/binlocked.cpp',
  'entrants/hashtable.cpp',
  'entrants/segmented.cpp',
  'entrants/standard.cpp',
)
entrant_deps = [bench_core_dep, base_dep]

tbb_dep = dependency('tbb', required: get_option('tbb'))
if tbb_dep.found()
  entrant_sources += files('entrants/tbb.cpp')
  entrant_deps += tbb_dep
endif
if cpp.has_header('libcuckoo/cuckoohash_map.hh', required: get_option('libcuckoo'))
  entrant_sources += files('entrants/libcuckoo.cpp')
endif

# Where it is off the compiler's path, as Homebrew's is, its CMake files say where.
robin_map_dep = declare_dependency()
if not cpp.has_header('tsl/robin_map.h')
  robin_map_dep = dependency('tsl-robin-map', modules: 'tsl::robin_map', required: false)
endif
if robin_map_dep.found()
  entrant_sources += files('entrants/ceiling.cpp')
  entrant_deps += robin_map_dep
else
  message('The benchmarks leave out the ceiling, for want of tsl/robin_map.h')
endif

subdir('entrants/boost')
jvm_peers = add_languages('java', native: false, required: get_option('jvm'))
if jvm_peers
  subdir('entrants/jvm')
endif

# NDEBUG is how the peers are shipped: libcuckoo asserts on its hot paths.
entrants_dep = declare_dependency(
  link_whole: boost_peer + static_library(
    'bench_entrants',
    entrant_sources,
    cpp_args: '-DNDEBUG',
    dependencies: entrant_deps,
    pic: false,
  ),
)

# None of this runs while a clock does, so it is not worth the time to optimise.
bench_dep = declare_dependency(
  dependencies: [bench_core_dep, base_dep],
  link_with: static_library(
    'bench_engine',
    'engine.cpp',
    'entrants/entrant.cpp',
    dependencies: [bench_core_dep, base_dep, dependency('benchmark')],
    override_options: ['optimization=0', 'unity=on'],
  ),
)

chm_bench = executable(
  'chm-bench',
  'chm_bench.cpp',
  dependencies: [bench_dep, entrants_dep],
  install: true,
  install_rpath: rpath_to_libchm,
)
