#!/usr/bin/env bash
# quick_builds.sh gcc11|libcxx [TEST...]: builds chmlab with the compiler of Ubuntu 22.04, or as
# near as Linux comes to macOS. Nothing is optimised, and any warning is fatal, Meson's too.
# Further arguments go to `meson test`, which builds the tests that they name.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"

dir=$build_root/${1:?}
libraries=$dir-libraries
options=(-Dtool=enabled -Dwerror=true --fatal-meson-warnings)

install_packages tool test quick
case $1 in
  gcc11)
    export CXX=g++-11
    options+=(-Dcpp_args=-O0)
    ;;
  libcxx)
    export CXX='clang++-19 -stdlib=libc++' PKG_CONFIG_PATH=$libraries
    options+=(-Dportable=true '-Dcpp_args=-O0 -DCHMLAB_NOT_LINUX -DCHM_CACHE_LINE=128')
    # Debian's builds of these do not link with libc++.
    describe_library "$libraries" fmt -DFMT_HEADER_ONLY ''
    if (($# > 1)) && [[ ! -f $libraries/gtest_main.pc ]]; then
      build_googletest "$libraries" clang++-19 -stdlib=libc++
    fi
    ;;
  *) die "no quick build '$1'; there are: gcc11 libcxx" ;;
esac
if (($# > 1)); then options+=(-Dtests=enabled); fi

configure "$dir" "${options[@]}"
build "$dir" chmlab
quietly "$dir/chmlab" explore different-bins
if (($# > 1)); then meson_test "$dir" --timeout-multiplier 4 "${@:2}"; fi
