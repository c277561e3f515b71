project(
  'chm',
  'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=0.61.0',
  default_options: [
    'cpp_std=c++20',
    'warning_level=3',
    'optimization=2',
    'debug=false',
  ],
)

cpp = meson.get_compiler('cpp')
fs = import('fs')

# What the tool and the tests need beyond the library's compiler. It is probed here so that, on
# auto, a missing dependency skips its part with a message. A subproject builds neither.
needs = {
  'tool': {
    'packages': [
      'CLI11',
      'benchmark',
      'fmt',
      'iconv',
      'libzip',
      'md4c-html',
      'nlohmann_json',
    ],
    'boost': ['context'],
    'headers': ['toml.hpp'],
    'programs': ['python3'],
  },
  'tests': {
    'packages': ['gtest_main'],
    'programs': ['python3', 'git', 'cmake', 'pkg-config'],
  },
}
building = {}
foreach part, need : needs
  wanted = get_option(part).disable_auto_if(meson.is_subproject())
  missing = []
  if wanted.allowed()
    foreach name : need['packages']
      missing += dependency(name, required: wanted).found() ? [] : name
    endforeach
    foreach name : need.get('boost', [])
      missing += dependency('boost', modules: name, required: wanted).found() ? [] : 'boost-' + name
    endforeach
    foreach name : need.get('headers', [])
      missing += cpp.has_header(name, required: wanted) ? [] : name
    endforeach
    foreach name : need['programs']
      missing += find_program(name, required: wanted).found() ? [] : name
    endforeach
  endif
  if missing != []
    message('Skipping the @0@, for want of: @1@'.format(part, ', '.join(missing)))
  endif
  building += {part: wanted.allowed() and missing == []}
endforeach
summary(building, bool_yn: true)

# The library: defines chm_dep.
subdir('src/runtime')

# libchm-explore: defines chm_explore_dep. The tool is built on it.
build_tool = building['tool']
if build_tool or get_option('explore')
  subdir('src/explorer')
endif

# The tool, in the order of its layers: a folder uses only those before it.
if build_tool
  subdir('src/base')
  subdir('src/web')
  subdir('bench')
  subdir('src/scenario')
  subdir('src/compare')
  subdir('src/simulate')
  subdir('src/viewer')
  subdir('src/labs')
  subdir('src/cli')
  chmlab = executable(
    'chmlab',
    dependencies: chmlab_dep,
    override_options: ['optimization=0', 'unity=on', 'unity_size=20'],
    install: true,
    install_rpath: rpath_to_libchm,
  )
  installed_targets += [chmlab, chm_bench]
endif

subdir('src/runtime/package')

if building['tests']
  subdir('tests')
endif
