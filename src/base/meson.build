# What every part of the tool builds on: base_dep, and embed for data files.
embed = find_program(meson.project_source_root() / 'scripts/embed.py')

src_include = include_directories('..')
base_public_deps = [dependency('fmt'), dependency('nlohmann_json')]

# These two libraries take several times longer to optimise than they will ever run.
base_formats = static_library(
  'base_formats',
  'json.cpp',
  'toml_reader.cpp',
  include_directories: src_include,
  dependencies: base_public_deps,
  override_options: ['optimization=0'],
)

base_library = static_library(
  'base',
  'cpp_source.cpp',
  'edits.cpp',
  'encoding.cpp',
  'files.cpp',
  'host.cpp',
  'jobs.cpp',
  'loaded_files.cpp',
  'process.cpp',
  'terminal.cpp',
  'text.cpp',
  include_directories: src_include,
  dependencies: [base_public_deps, chm_dep, dependency('iconv')],
  override_options: ['unity=on', 'unity_size=20'],
)

base_dep = declare_dependency(
  include_directories: src_include,
  link_with: [base_formats, base_library],
  dependencies: base_public_deps,
)
