#!/usr/bin/env bash
# ./run coverage: line and branch coverage of the three map folders, from the maps' tests and the
# comparison with the JVM.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

dir=$build_root/coverage
install_packages tool test coverage
# Threads would lose each other's counts without atomic updates.
CXX=g++ configure "$dir" -Dtests=enabled -Db_coverage=true -Doptimization=0 \
  -Dcpp_args=-fprofile-update=atomic
find "$dir" -name '*.gcda' -delete
meson_test "$dir" --timeout-multiplier 10 --suite maps --suite jvm "$@" >&2

# The compiler adds a branch to every call that might throw; only the written ones count here.
mkdir -p "$dir/report"
cd "$root"
gcovr "$dir" --filter '(hashtable_baseline|segmented|binlocked)/' -j "$(cpu_count)" \
  --exclude-throw-branches --exclude-unreachable-branches --branches --print-summary \
  --txt --html-details "$dir/report/index.html"
printf '\nReport: %s\n' "$dir/report/index.html"
