# shellcheck shell=bash
# What the builds for other systems share. Sourced, with $root set to the checkout.

# shellcheck source=scripts/build.sh
source "${root:?}/scripts/build.sh"

# write_cross_file FILE TRIPLET COMPILER SYSTEM WRAPPER...: WRAPPER runs what was built. The
# target's libraries are those under the folder of FILE, and none of this machine's.
write_cross_file() {
  local sysroot=${1%/*} triplet=$2 wrapper
  printf -v wrapper "'%s', " "${@:5}"
  mkdir -p "$sysroot"
  cat >"$1" <<INI
[binaries]
cpp = '$triplet-$3'
ar = '$triplet-ar'
strip = '$triplet-strip'
pkgconfig = 'pkg-config'
exe_wrapper = [${wrapper%, }]

[built-in options]
cpp_args = ['-isystem', '$sysroot/usr/include']
cpp_link_args = ['-L$sysroot/usr/lib/$triplet']

[properties]
sys_root = '$sysroot'
pkg_config_libdir = '$sysroot/usr/lib/$triplet/pkgconfig'

[host_machine]
system = '$4'
cpu_family = '${triplet%%-*}'
cpu = '${triplet%%-*}'
endian = 'little'
INI
}
