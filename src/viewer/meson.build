# viewer_dep draws executions; see page.hpp.
viewer_root = meson.project_source_root()
viewer_data = []
foreach function, inputs : {
  'page_files': [meson.current_source_dir() / 'page'],
  'doc_files': [viewer_root / 'docs'],
  'map_sources': [
    viewer_root / 'binlocked',
    viewer_root / 'course/exhibits',
    viewer_root / 'hashtable_baseline',
    viewer_root / 'include',
    viewer_root / 'segmented',
  ],
}
  viewer_data += custom_target(
    function,
    output: function + '.cpp',
    depfile: function + '.d',
    command: [embed_from_root, '--function', function, inputs],
  )
endforeach

viewer_deps = [explorer_dep, web_dep, dependency('md4c-html')]

# This takes longer to optimise than it will ever run.
viewer_library = static_library(
  'viewer',
  'assets.cpp',
  'heap_watch.cpp',
  'links.cpp',
  'markdown.cpp',
  'page.cpp',
  'puzzle/markup.cpp',
  'puzzle/narrator.cpp',
  'puzzle/puzzle.cpp',
  'recording.cpp',
  'showcase.cpp',
  'source_text.cpp',
  'step_json.cpp',
  'tour.cpp',
  dependencies: viewer_deps,
  override_options: ['optimization=0', 'unity=on', 'unity_size=20'],
)
puzzle_search = static_library(
  'puzzle_search',
  'puzzle/graph.cpp',
  'puzzle/pacer.cpp',
  'puzzle/position.cpp',
  dependencies: explorer_dep,
  override_options: ['optimization=2', 'unity=on'],
)
viewer_files = static_library('viewer_files', viewer_data, dependencies: base_dep)

viewer_dep = declare_dependency(
  link_with: [viewer_library, puzzle_search, viewer_files],
  dependencies: viewer_deps,
)
