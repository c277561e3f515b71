# What pkg-config and CMake read about each entry of `packages`:
#
#   name              of the library and of its pkg-config package
#   cmake_target      after `chm::`
#   description
#   library           what library() returned
#   requires          names of earlier entries
#   system_libraries  linker flags that a static link needs as well
#   compile_options   optional: flags for its users' code
#
# Meson's own pkg-config files cannot be moved with their prefix before version 0.63.

# Under share/, which CMake searches on every system. Debian's does not search lib64/.
cmake_dir = get_option('datadir') / 'cmake/chm'
cmake_libdir = prefix_from['datadir'] / get_option('libdir')
on_windows = host_machine.system() == 'windows'
cmake_shared_dir = on_windows ? prefix_from['datadir'] / get_option('bindir') : cmake_libdir

cmake_targets = {}
cmake_calls = []
foreach package : packages
  name = package['name']
  system_libraries = ' '.join(package['system_libraries'])
  # The rpath lets a program run from any prefix with no LD_LIBRARY_PATH or ldconfig. Keep it
  # away from -pthread: pkgconf joins such neighbours, and then does not escape a space in the path.
  rpath = on_windows ? '' : '-Wl,-rpath,${libdir}'
  configure_file(
    input: 'library.pc.in',
    output: name + '.pc',
    configuration: {
      'PREFIX': prefix_from['libdir'],
      'INCLUDEDIR': '${prefix}' / get_option('includedir'),
      'LIBDIR': '${prefix}' / get_option('libdir'),
      'NAME': name,
      'DESCRIPTION': package['description'],
      'VERSION': meson.project_version(),
      'REQUIRES': ', '.join(package['requires']),
      'LIBS': static_only ? system_libraries : rpath,
      'CFLAGS': ' '.join(['-pthread'] + package.get('compile_options', [])),
      'PRIVATE_LIBS': static_only ? '' : system_libraries,
    },
    install_dir: get_option('libdir') / 'pkgconfig',
  )

  cmake_targets += {name: 'chm::' + package['cmake_target']}
  call = ['_chm_import(' + cmake_targets[name]]
  if not static_only
    import_library = cpp.get_argument_syntax() == 'msvc' ? name + '.lib' : f'lib@name@.dll.a'
    call += 'SHARED "@0@"'.format(cmake_shared_dir / fs.name(package['library'].full_path()))
    call += on_windows ? ['IMPLIB "@0@"'.format(cmake_libdir / import_library)] : []
  endif
  if get_option('default_library') != 'shared'
    call += f'STATIC "@cmake_libdir@/lib@name@.a" STATIC_NEEDS @system_libraries@'
  endif
  foreach required : package['requires']
    call += 'NEEDS ' + cmake_targets[required]
  endforeach
  foreach option : package.get('compile_options', [])
    call += 'OPTIONS ' + option
  endforeach
  cmake_calls += '\n  '.join(call) + ')'
endforeach

foreach name : ['chm-config.cmake', 'chm-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {
      'IMPORTS': '\n'.join(cmake_calls),
      'INCLUDEDIR': prefix_from['datadir'] / get_option('includedir'),
      'VERSION': meson.project_version(),
    },
    install_dir: cmake_dir,
  )
endforeach
