#!/usr/bin/env bash
# Builds the library for Windows with MinGW-w64, and runs the maps' tests on the DLL under Wine.
# Then a user's program is linked with each installed library. Arguments go to `meson test`.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"

dir=$build_root/windows
sysroot=$build_root/windows-libraries
triplet=x86_64-w64-mingw32
compiler=$triplet-g++-posix

folder_of() { dirname "$("$compiler" -print-file-name="$1")"; }

# check_consumer NAME: the program NAME.exe must count as it does everywhere.
check_consumer() {
  [[ $(wine "$dir/$1.exe") == 2000* ]] || die "a program linked with the $1 library failed"
  say "a program linked with the $1 library works"
}

check_installed() {
  local prefix=$dir/installed flags
  build "$dir" src/runtime/libchm.a
  quietly meson install -C "$dir" --no-rebuild --destdir "$prefix"
  export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig
  "$compiler" -std=c++20 -I"$prefix/include" -c "$root/tests/install/consumer/main.cpp" \
    -o "$dir/consumer.o"
  # shellcheck disable=SC2162  # pkg-config escapes a space with a backslash
  read -a flags <<<"$(pkg-config --libs --static chm)"
  "$compiler" "$dir/consumer.o" "${flags[@]}" -static -o "$dir/static.exe"
  "$compiler" "$dir/consumer.o" "${flags[@]}" -o "$dir/shared.exe"
  check_consumer static
  WINEPATH="$compiler_dlls;$prefix/bin" check_consumer shared
}

install_packages tool test windows
# Wine keeps to the build folder: no offer to download Mono or Gecko, and no desktop menus.
export WINEPREFIX=$build_root/wine WINEDEBUG=-all
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
compiler_dlls="$(folder_of libstdc++-6.dll);$(folder_of libwinpthread-1.dll)"
if [[ ! -f $sysroot/cross.ini ]]; then
  build_googletest "$sysroot/usr/lib/$triplet/pkgconfig" "$compiler"
  cp -r "$googletest"/{googletest,googlemock}/include "$sysroot/usr"
  quietly wine wineboot --init
  write_cross_file "$sysroot/cross.ini" "$triplet" g++-posix windows wine
fi
configure "$dir" "--cross-file=$sysroot/cross.ini" -Dtests=enabled -Dwerror=true \
  -Doptimization=1 -Ddefault_library=both -Dprefix=/ -Dlibdir=lib
WINEPATH="$compiler_dlls;$dir/src/runtime" meson_test "$dir" --timeout-multiplier 4 --suite maps "$@"
check_installed
