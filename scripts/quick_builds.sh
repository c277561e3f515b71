#!/usr/bin/env bash
# quick_builds.sh gcc11|libcxx [TEST...]: builds chmlab with the compiler of Ubuntu 22.04, or as
# near as Linux comes to macOS. Nothing is optimised, and any warning is fatal, Meson's too.
# Further arguments go to `meson test`, which builds the tests that they name.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

dir=$build_root/${1:?}
libraries=$dir-libraries
options=(-Dtool=enabled -Dwerror=true --fatal-meson-warnings)

# stand_in NAME CFLAGS LIBS: Debian's build of this library does not link with libc++.
stand_in() {
  mkdir -p "$libraries"
  printf '%s\n' "Name: $1" 'Description: for libc++' 'Version: 1' "Cflags: $2" "Libs: $3" \
    >"$libraries/$1.pc"
}

build_googletest() {
  local source=/usr/src/googletest/googletest part objects=()
  for part in gtest-all gtest_main; do
    [[ -f $libraries/$part.o ]] || $CXX -c -I"$source" "$source/src/$part.cc" -o "$libraries/$part.o"
    objects+=("\${pcfiledir}/$part.o")
  done
  stand_in gtest '' "${objects[0]}"
  stand_in gtest_main '' "${objects[*]}"
}

install_packages tool test quick
case $1 in
  gcc11)
    export CXX=g++-11
    options+=(-Dcpp_args=-O0)
    ;;
  libcxx)
    export CXX='clang++-19 -stdlib=libc++' PKG_CONFIG_PATH=$libraries
    options+=(-Dportable=true '-Dcpp_args=-O0 -DCHMLAB_NOT_LINUX -DCHM_CACHE_LINE=128')
    stand_in fmt -DFMT_HEADER_ONLY ''
    if (($# > 1)); then build_googletest; fi
    ;;
  *) die "no quick build '$1'; there are: gcc11 libcxx" ;;
esac
if (($# > 1)); then options+=(-Dtests=enabled); fi

configure "$dir" "${options[@]}"
build "$dir" chmlab
quietly "$dir/chmlab" explore different-bins
if (($# > 1)); then meson_test "$dir" --timeout-multiplier 4 "${@:2}"; fi
