#!/usr/bin/env bash
# libcxx.sh [TEST...]: builds chmlab as near as Linux comes to macOS. Any warning is fatal, Meson's
# too. The arguments go to `meson test`; with none, nothing is optimised.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"

dir=$build_root/libcxx
libraries=$dir-libraries
options=(-Dtool=enabled -Dportable=true -Dwerror=true --fatal-meson-warnings)
flags=-O0
if (($# > 0)); then
  dir+=-tested
  options+=(-Dtests=enabled)
  flags=
fi

# Google Benchmark lacks only the one call that takes a string. With this in its place chmlab
# links, and all but the benchmarks can run.
complete_benchmark() {
  $CXX -c -x c++ - -o "$libraries/missing.o" <<'CPP'
#include <cstdlib>
#include <string>
namespace benchmark {
class BenchmarkReporter;
[[gnu::weak]] std::size_t RunSpecifiedBenchmarks(BenchmarkReporter*, std::string) { std::abort(); }
}
CPP
  # shellcheck disable=SC2016  # pkg-config expands it.
  describe_library "$libraries" benchmark '' '${pcfiledir}/missing.o -lbenchmark'
}

install_packages tool test quick
export CXX='clang++-19 -stdlib=libc++' PKG_CONFIG_PATH=$libraries
# Debian's builds of these three do not link with libc++.
describe_library "$libraries" fmt -DFMT_HEADER_ONLY ''
[[ -f $libraries/benchmark.pc ]] || complete_benchmark
if (($# > 0)) && [[ ! -f $libraries/gtest_main.pc ]]; then
  build_googletest "$libraries" clang++-19 -stdlib=libc++
fi

configure "$dir" "${options[@]}" "-Dcpp_args=$flags -DCHMLAB_NOT_LINUX -DCHM_CACHE_LINE=128"
build "$dir" chmlab
quietly "$dir/chmlab" explore different-bins
if (($# > 0)); then meson_test "$dir" --timeout-multiplier 4 "$@"; fi
