#!/usr/bin/env bash
# Builds libchm and a plugin against musl, and loads them with dlopen, where musl refuses
# initial-exec thread-local storage.
#
# Debian has no C++ library for musl. glibc's libstdc++ stands in, with the few names that it misses
# supplied below. That is enough for maps and threads, but not for exceptions or streams, so the
# suite cannot run here.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

install_packages tool musl
mkdir -p "$build_root/musl"
cd "$build_root/musl"

cat >glibc_names.hpp <<'CPP'
#define __GLIBC_PREREQ(major, minor) 0
#define __locale_t locale_t
enum { _ISupper, _ISlower, _ISalpha, _ISdigit, _ISxdigit, _ISspace, _ISprint, _ISblank, _IScntrl,
       _ISpunct };
#include <bits/c++config.h>
#undef _GLIBCXX_USE_PTHREAD_COND_CLOCKWAIT
#undef _GLIBCXX_USE_PTHREAD_MUTEX_CLOCKLOCK
CPP

cat >glibc_symbols.c <<'C'
char __libc_single_threaded = 0;
int _dl_find_object(void* address, void* result) { return -1; }
C

cat >plugin.cpp <<'CPP'
#include <chm/chm.hpp>
#include <thread>
extern "C" int count() {
  chm::BinLockedMap<int, int> map;
  auto add = [&] { for (int i = 0; i < 100000; ++i) map.merge(i % 1000, 1, std::plus<>()); };
  std::thread other(add);
  add();
  other.join();
  return map.get(7).value();
}
CPP

cat >host.c <<'C'
#include <dlfcn.h>
#include <stdio.h>
int main(void) {
  void* plugin = dlopen("./plugin.so", RTLD_NOW);
  if (plugin == NULL) return puts(dlerror()), 1;
  return ((int (*)(void))dlsym(plugin, "count"))() != 200;
}
C

machine=$(g++ -dumpmachine)
version=$(g++ -dumpversion)
mkdir -p kernel
ln -sf /usr/include/{linux,asm-generic,"$machine/asm"} kernel

# shared_library OUTPUT INPUT...
shared_library() {
  REALGCC=gcc musl-gcc -std=c++20 -fPIC -shared -include glibc_names.hpp -idirafter kernel \
    -isystem "/usr/include/c++/$version" -isystem "/usr/include/$machine/c++/$version" \
    -I"$root" -I"$root/include" -o "$@" glibc_symbols.o "$(g++ -print-file-name=libstdc++.a)" \
    -Wl,--gc-sections,--exclude-libs,ALL,-z,defs
}

musl-gcc -fPIC -c glibc_symbols.c
musl-gcc host.c -o host
shared_library libchm.so "$root"/src/runtime/{*,system/{posix,linux,cgroup}}.cpp
shared_library plugin.so plugin.cpp ./libchm.so
./host || die "the plugin failed under musl"
say "a plugin that uses a map loads and works under musl"
