# libchm: shared, static or both, as default_library says.

# chm.hpp names the map folders as its neighbours, which they are once installed. Here they are
# at the top of the checkout.
chm_include = include_directories('../../include', '../..')
threads_dep = dependency('threads')
static_only = get_option('default_library') == 'static'

if host_machine.system() == 'windows'
  system_sources = ['system/windows.cpp']
  system_library = 'synchronization'
elif host_machine.system() == 'linux' and not get_option('portable')
  system_sources = ['system/posix.cpp', 'system/linux.cpp', 'system/cgroup.cpp']
  system_library = 'dl'
else
  system_sources = ['system/posix.cpp', 'system/portable.cpp']
  system_library = 'dl'
endif
system_dep = cpp.find_library(system_library, required: false)

# A stray unique symbol would keep the library loaded, and hide from the tests whether it does so
# itself.
runtime_args = cpp.get_supported_arguments('-fno-gnu-unique')

libchm = library(
  'chm',
  'fences.cpp',
  'pages.cpp',
  'pool.cpp',
  'process.cpp',
  'threads.cpp',
  'waiting.cpp',
  system_sources,
  include_directories: chm_include,
  cpp_args: [runtime_args, static_only ? [] : ['-DCHM_BUILDING_DLL']],
  gnu_symbol_visibility: 'hidden',
  dependencies: [threads_dep, system_dep],
  # A parent project's own standard would otherwise apply here too.
  override_options: ['cpp_std=c++20'],
  kwargs: static_only ? {} : {
    'version': meson.project_version(),
    # Raise this whenever a layout that the headers inline changes: NativeThread, the free lists.
    'soversion': '1',
  },
  install: true,
)
installed_targets = [libchm]

chm_dep = declare_dependency(
  include_directories: chm_include,
  link_with: libchm,
  dependencies: threads_dep,
)
meson.override_dependency('chm', chm_dep)

install_subdir('../../include/chm', install_dir: get_option('includedir'))
foreach folder : ['hashtable_baseline', 'segmented', 'binlocked']
  install_subdir('../..' / folder, install_dir: get_option('includedir') / 'chm')
endforeach

# Each installed library adds an entry, which package/meson.build describes to its users.
packages = [
  {
    'name': 'chm',
    'cmake_target': 'chm',
    'description': 'Three generations of Java\'s concurrent hash map, in C++20',
    'library': libchm,
    'requires': [],
    'system_libraries': system_dep.found() ? ['-l' + system_library] : [],
  },
]

# Installed files name each other by relative paths, so the prefix may be moved or staged. A
# directory outside the prefix is absolute, and `/` then keeps it as it is.
prefix_from = {}
foreach directory, start : {
  'bindir': host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN',
  'datadir': '${CMAKE_CURRENT_LIST_DIR}/../..',
  'libdir': '${pcfiledir}/..',
}
  foreach level : get_option(directory).split('/')
    start = start / '..'
  endforeach
  prefix_from += {directory: fs.is_absolute(get_option(directory)) ? get_option('prefix') : start}
endforeach

# The tool links students' code against the libchm that it runs on, and the tests load plugins, so
# both need a shared one. It is installed where no other program's linker will prefer it.
tool_libdir = static_only ? get_option('libdir') / 'chmlab' : get_option('libdir')
rpath_to_libchm = prefix_from['bindir'] / tool_libdir
if static_only and (building['tool'] or building['tests']) and host_machine.system() != 'windows'
  shared_libchm = shared_library(
    'chm',
    link_whole: libchm,
    dependencies: [threads_dep, system_dep],
    install: building['tool'],
    install_dir: tool_libdir,
  )
  installed_targets += shared_libchm
  chm_dep = declare_dependency(
    include_directories: chm_include,
    link_with: shared_libchm,
    dependencies: threads_dep,
  )
endif
