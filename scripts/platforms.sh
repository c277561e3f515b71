#!/usr/bin/env bash
# ./run platforms [ROW...] [-- TEST...]: the table of systems in docs/install.md, or some rows of
# it. What follows -- goes to `meson test` in the rows that make a bare root.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

all_rows=(ubuntu debian13 macos windows musl gradescope quota)

row_ubuntu() { "$root/scripts/bare_root.sh" ubuntu "$@"; }

row_debian13() { "$root/scripts/bare_root.sh" debian13 "$@"; }

# Debian's RapidCheck and Google Benchmark work only with libstdc++.
row_macos() {
  "$root/scripts/libcxx.sh" --no-suite properties --suite maps --suite base --suite explorer &&
    "$root/scripts/libcxx.sh" 'labs Starters' 'labs Solved' 'labs Checking'
}

row_windows() { "$root/scripts/windows.sh"; }

row_musl() { "$root/scripts/musl.sh"; }

row_gradescope() {
  install_packages tool quick
  "$root/run" --version && "$root/tests/labs/gradescope.sh" "$release/chmlab"
}

row_quota() { "$root/run" test --suite quota; }

rows=()
while (($# > 0)) && [[ $1 != -- ]]; do
  [[ " ${all_rows[*]} " == *" $1 "* ]] || die "no row '$1'; there are: ${all_rows[*]}"
  rows+=("$1")
  shift
done
(($# == 0)) || shift
((${#rows[@]} > 0)) || rows=("${all_rows[@]}")
[[ $manager == apt ]] || die "the other systems are made of Debian's packages; run this on Debian 12"

table=
for row in "${rows[@]}"; do
  start=$SECONDS
  become_root || true # asks for a password now, and not from behind a progress line
  if stage "platform-$row" "$row" "row_$row" "$@"; then outcome=ok; else outcome=FAILED; fi
  table+=$(printf '%-12s%5d s  %s' "$row" $((SECONDS - start)) "$outcome")$'\n'
done
printf '%s' "$table"
[[ $table != *FAILED* ]]
