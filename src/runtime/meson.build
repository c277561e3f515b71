# The library and its installation. The runtime is always a shared library, so that a process has
# one epoch however many of its own libraries use the maps.

# chm.hpp names the map folders as its neighbours, which they are once installed. Here they are
# at the top of the checkout.
chm_include = include_directories('../../include', '../..')
threads_dep = dependency('threads')

libchm = shared_library(
  'chm',
  'fences.cpp',
  'pages.cpp',
  'pool.cpp',
  'threads.cpp',
  'waiting.cpp',
  include_directories: chm_include,
  cpp_args: get_option('portable') ? ['-DCHM_PORTABLE_BUILD'] : [],
  # Threads that are still running have an exit hook in the library, so it must stay loaded.
  link_args: cpp.get_supported_link_arguments('-Wl,-z,nodelete'),
  gnu_symbol_visibility: 'hidden',
  dependencies: threads_dep,
  # A parent project's own standard would otherwise apply here too.
  override_options: ['cpp_std=c++20'],
  version: meson.project_version(),
  # Raise this whenever a layout that the headers inline changes: NativeThread, the free lists.
  soversion: 1,
  install: true,
)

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

# Installed files name each other by relative paths, so the prefix may be moved or staged. A
# directory outside the prefix is absolute, and `/` then keeps it as it is.
prefix_from = {}
foreach directory, start : {'bindir': '$ORIGIN', 'datadir': '${CMAKE_CURRENT_LIST_DIR}/../..'}
  foreach level : get_option(directory).split('/')
    start = start / '..'
  endforeach
  prefix_from += {directory: fs.is_absolute(get_option(directory)) ? get_option('prefix') : start}
endforeach
rpath_to_libchm = prefix_from['bindir'] / get_option('libdir')

# The rpath lets a program run from any prefix with no LD_LIBRARY_PATH or ldconfig. Keep it
# away from -pthread: pkgconf joins such neighbours, and then does not escape a space in the path.
import('pkgconfig').generate(
  name: 'chm',
  description: 'Three generations of Java\'s concurrent hash map, in C++20',
  libraries: [threads_dep, libchm, '-Wl,-rpath,${libdir}'],
)

# Under share/, which CMake searches on every system. Debian's does not search lib64/.
foreach name : ['chm-config.cmake', 'chm-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {
      'INCLUDEDIR': prefix_from['datadir'] / get_option('includedir'),
      'LIBRARY': prefix_from['datadir'] / get_option('libdir') / fs.name(libchm.full_path()),
      'VERSION': meson.project_version(),
    },
    install_dir: get_option('datadir') / 'cmake/chm',
  )
endforeach
