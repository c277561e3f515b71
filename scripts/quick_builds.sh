#!/usr/bin/env bash
# quick_builds.sh gcc11|libcxx [TEST...]: builds chmlab with the compiler of Ubuntu 22.04, or as
# near as Linux comes to macOS. Any warning is fatal, Meson's too. Further arguments go to
# `meson test`; with none, nothing is optimised.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/cross.sh
source "$root/scripts/cross.sh"

dir=$build_root/${1:?}
libraries=$dir-libraries
options=(-Dtool=enabled -Dwerror=true --fatal-meson-warnings)
flags=-O0
if (($# > 1)); then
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
case $1 in
  gcc11) export CXX=g++-11 ;;
  libcxx)
    export CXX='clang++-19 -stdlib=libc++' PKG_CONFIG_PATH=$libraries
    options+=(-Dportable=true)
    flags+=' -DCHMLAB_NOT_LINUX -DCHM_CACHE_LINE=128'
    # Debian's builds of these three do not link with libc++.
    describe_library "$libraries" fmt -DFMT_HEADER_ONLY ''
    [[ -f $libraries/benchmark.pc ]] || complete_benchmark
    if (($# > 1)) && [[ ! -f $libraries/gtest_main.pc ]]; then
      build_googletest "$libraries" clang++-19 -stdlib=libc++
    fi
    ;;
  *) die "no quick build '$1'; there are: gcc11 libcxx" ;;
esac

configure "$dir" "${options[@]}" "-Dcpp_args=$flags"
build "$dir" chmlab
quietly "$dir/chmlab" explore different-bins
if (($# > 1)); then meson_test "$dir" --timeout-multiplier 4 "${@:2}"; fi
