# The Boost peer, as boost_peer: a list of one library, or none. It needs only Boost's headers.
boost_peer = []
boost_path = get_option('boost_path')
boost_args = ['-DNDEBUG']
boost_deps = []

if boost_path != ''
  boost_headers = ''
  foreach folder : ['boost', 'include/boost', 'usr/include/boost']
    if fs.is_file(meson.project_source_root() / boost_path / folder / 'version.hpp')
      boost_headers = meson.project_source_root() / boost_path / folder
    endif
  endforeach
  if boost_headers == ''
    error('boost_path: there is no boost/version.hpp in', boost_path, 'or in its include/')
  endif
  # Through a link, as the folder above may hold another system's C library too. It is named for
  # the path, so that a change of path compiles the peer again.
  boost_view = meson.current_build_dir() / boost_headers.underscorify()
  run_command('mkdir', '-p', boost_view, check: true)
  # The explorer uses the system's Boost, and the linker would take inline functions of one name
  # from the two versions for the same. So this one is renamed, in its computed includes too.
  foreach name : ['boost', 'chm_peer_boost']
    run_command('ln', '-sfn', boost_headers, boost_view / name, check: true)
  endforeach
  boost_args += ['-isystem' + boost_view, '-Dboost=chm_peer_boost']
elif get_option('boost').allowed()
  boost_deps = dependency('boost', required: get_option('boost'))
endif

if boost_path != '' or get_option('boost').allowed()
  boost_version = cpp.get_define(
    'BOOST_LIB_VERSION',
    prefix: '#include <boost/version.hpp>',
    args: boost_args,
    dependencies: boost_deps,
  ).strip('"').replace('_', '.')
  boost_too_old = 'concurrent_flat_map needs Boost 1.83, and this is @0@'.format(boost_version)
  if boost_version.version_compare('>=1.83')
    boost_peer += static_library(
      'boost_peer',
      'boost.cpp',
      cpp_args: boost_args,
      dependencies: [bench_core_dep, boost_deps],
      pic: false,
    )
  elif boost_path != '' or get_option('boost').enabled()
    error(boost_too_old + '; name a newer one with -Dboost_path=DIR')
  else
    message('The benchmarks leave out the Boost peer:', boost_too_old)
  endif
endif
