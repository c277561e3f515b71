#!/usr/bin/env bash
# ./run aarch64: cross-compiles the maps' tests and runs them under qemu-user. That checks the
# build and the logic. It does not check weak memory: the emulated threads get the host's ordering.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"

dir=$build_root/aarch64
sysroot=$build_root/aarch64-libraries

# Unpacked beside the build, so that the system need not learn a foreign architecture.
fetch_test_libraries() (
  has apt-get || die "the arm64 test libraries come from Debian, and this system has no apt-get"
  say "fetching the arm64 builds of: $*"
  mkdir -p "$sysroot/apt/lists/partial"
  cd "$sysroot/apt"
  touch status
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::State::Status=$PWD/status" -o "Dir::Cache=$PWD")
  quietly "${apt[@]}" update
  quietly "${apt[@]}" download "$@"
  for package in ./*.deb; do dpkg-deb --extract "$package" "$sysroot"; done
  rm -r "$sysroot/apt"
)

install_packages tool test cross
if [[ ! -f $sysroot/cross.ini ]]; then
  fetch_test_libraries libgtest-dev libgmock-dev librapidcheck-dev
  write_cross_file "$sysroot/cross.ini" aarch64-linux-gnu g++ linux \
    qemu-aarch64 -L /usr/aarch64-linux-gnu
fi
configure "$dir" "--cross-file=$sysroot/cross.ini" -Dtests=enabled -Dwerror=true -Doptimization=1
exec meson test -C "$dir" --print-errorlogs --timeout-multiplier 10 --suite maps --suite jvm "$@"
