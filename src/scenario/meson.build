explorer_maps = static_library(
  'explorer_maps',
  'maps/binlocked.cpp',
  'maps/builtin.cpp',
  'maps/exhibits.cpp',
  'maps/hashtable.cpp',
  'maps/segmented.cpp',
  cpp_args: explorer_map_args,
  dependencies: explorer_headers,
  override_options: ['optimization=0'],
)

explorer_dep = declare_dependency(link_with: explorer_maps, dependencies: explorer_engine_dep)
