# shellcheck shell=bash
# What the builds for other systems share. Sourced, with $root set to the checkout.

# shellcheck source=scripts/build.sh
source "${root:?}/scripts/build.sh"

googletest=/usr/src/googletest

# describe_library FOLDER NAME CFLAGS LIBS: for pkg-config.
describe_library() {
  mkdir -p "$1"
  printf '%s\n' "Name: $2" "Description: $2" 'Version: 1' "Cflags: $3" "Libs: $4" >"$1/$2.pc"
}

# build_googletest FOLDER COMPILER...: for a target whose C++ library is not Debian's.
# shellcheck disable=SC2016  # pkg-config expands these.
build_googletest() {
  local source=$googletest/googletest part
  say "building GoogleTest with ${*:2}"
  mkdir -p "$1"
  for part in gtest-all gtest_main; do
    "${@:2}" -c -I"$source" -I"$source/include" "$source/src/$part.cc" -o "$1/$part.o"
  done
  # With a path first, pkgconf would cut the sysroot off it.
  describe_library "$1" gtest '' '-pthread ${pcfiledir}/gtest-all.o'
  describe_library "$1" gtest_main '' '-pthread ${pcfiledir}/gtest-all.o ${pcfiledir}/gtest_main.o'
}

# write_cross_file FILE TRIPLET COMPILER SYSTEM WRAPPER...: WRAPPER runs what was built. The
# target's libraries are those under the folder of FILE, and none of this machine's.
write_cross_file() {
  local sysroot=${1%/*} triplet=$2 wrapper more_args=''
  # The unoptimised suite has more sections than an ordinary Windows object file can hold.
  [[ $4 != windows ]] || more_args=", '-Wa,-mbig-obj'"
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
cpp_args = ['-isystem', '$sysroot/usr/include'$more_args]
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
