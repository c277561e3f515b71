# chmlab carries all that a lab is built from, so the checks come from nowhere else.
lab_sources = []
foreach folder : [
  'include',
  'hashtable_baseline',
  'segmented',
  'binlocked',
  'bench/core',
  'src/base/host.cpp',
  'src/base/host.hpp',
  'src/explorer',
  'src/scenario',
  'course/exhibits',
  'course/labs',
  'src/labs/packing/gradescope',
  'src/labs/support',
]
  lab_sources += meson.project_source_root() / folder
endforeach

lab_files = custom_target(
  output: 'lab_files.cpp',
  depfile: 'lab_files.d',
  command: [
    embed,
    ['--function', 'lab_files'],
    ['--output', '@OUTPUT@'],
    ['--depfile', '@DEPFILE@'],
    ['--root', meson.project_source_root()],
    lab_sources,
  ],
)

labs_deps = [explorer_dep, viewer_dep, chm_dep, dependency('libzip')]

# These two see every step of a search.
labs_hot = static_library(
  'labs_hot',
  'grading/rule_watcher.cpp',
  'grading/watchdog.cpp',
  dependencies: labs_deps,
  override_options: ['optimization=1', 'unity=on'],
)

# The rest spends its time waiting for a compiler.
labs_cold = static_library(
  'labs_cold',
  'audit/audit.cpp',
  'audit/mutations.cpp',
  'catalogue.cpp',
  'grading/check_process.cpp',
  'grading/compiler.cpp',
  'folder/carry_over.cpp',
  'folder/cutter.cpp',
  'folder/folder.cpp',
  'grading/grade.cpp',
  'grading/highlights.cpp',
  'grading/judge.cpp',
  'manifest.cpp',
  'grading/measure.cpp',
  'folder/migration.cpp',
  'packing/pack.cpp',
  'grading/report.cpp',
  'grading/unseen.cpp',
  'folder/sources.cpp',
  cpp_args: '-DCHMLAB_VERSION="@0@"'.format(meson.project_version()),
  dependencies: labs_deps,
  override_options: ['optimization=0', 'unity=on', 'unity_size=30'],
)

labs_data = static_library('labs_data', lab_files, dependencies: base_dep)

labs_dep = declare_dependency(
  link_with: [labs_cold, labs_hot, labs_data],
  dependencies: labs_deps,
)
