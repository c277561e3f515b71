# shellcheck shell=bash disable=SC2034  # The scripts that source this one use its variables.
# Configures and builds Meson directories, in silence when there is nothing to do. Sourced, with
# $root set to the checkout.

# Not build/: that is left free for `meson setup build` with the user's own options.
build_root=${CHM_BUILD_DIR:-${root:?}/build-run}
[[ $build_root == /* ]] || build_root=$PWD/$build_root
release=$build_root/release
peer_options=(-Dtbb=enabled -Dlibcuckoo=enabled -Djvm=enabled -Dboost=auto)

# shellcheck source=scripts/messages.sh
source "$root/scripts/messages.sh"
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

# Says which compilers are supported, unless $CXX is one of them.
check_compiler() {
  local compiler=${CXX:-c++} why="is not supported, or its standard library is not"
  has "${compiler%% *}" || why="is not installed"
  # shellcheck disable=SC2086  # CXX may hold several words.
  $compiler -std=c++20 -E -x c++ - >/dev/null 2>&1 <<'CPP' && return
#if defined(__apple_build_version__) ? __clang_major__ < 15 \
    : defined(__clang__)             ? __clang_major__ < 14 \
                                     : __GNUC__ < 11
#error
#endif
#include <version>
#if (defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 11) || \
    (defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 160000)
#error
#endif
CPP
  say "the compiler '$compiler' $why"
  die "supported: GCC 11, Clang 14 (with libc++, 16) and Xcode 15, or later; name one in CXX"
}

# in_turn DIR COMMAND...: two terminals may want the same build directory at once.
in_turn() {
  mkdir -p "$1" 2>/dev/null || die "cannot write to $1; set CHM_BUILD_DIR to a folder of your own"
  if has flock; then
    (flock 9 && "${@:2}") 9>"$1.lock"
  else
    ("${@:2}")
  fi
}

# configure DIR OPTION...: makes sure that DIR has these options. Those of earlier calls stay, so
# going back and forth between commands rebuilds nothing. The tool and the tests start disabled.
configure() { in_turn "$1" configure_now "$@" || exit 2; }

configure_now() {
  local dir=$1 record=$1/run-options setup=(stage "configure-${1##*/}" configuring meson setup)
  shift
  # A build directory holds absolute paths, so it is no use once the checkout has moved.
  if ! grep -qsFx "$root -> $dir" "$record"; then
    [[ $* == *--cross-file* ]] || check_compiler
    rm -rf "$dir/meson-private" "$record"
    "${setup[@]}" "$dir" "$root" -Dtool=disabled -Dtests=disabled "$@" ||
      die "could not configure $dir"
    printf '%s\n' "$root -> $dir" "$@" >"$record"
  elif printf '%s\n' "$@" | grep -qvFxf "$record"; then
    "${setup[@]}" --reconfigure "$dir" "$root" "$@" || die "could not configure $dir"
    printf '%s\n' "$@" >>"$record"
  fi
}

# Meson remembers what it did not find, so it starts afresh once something new is installed.
forget_configurations() { rm -f "$build_root"/*/run-options; }

# build DIR TARGET...
build() { in_turn "$1" build_now "$@" || die "the build failed"; }

build_now() {
  if [[ $(ninja -n -C "$@" 2>&1) == *"no work to do"* ]]; then return; fi
  local jobs
  jobs=$(job_count) || return
  stage "build-${1##*/}" "building, $jobs at a time" ninja -C "$@" -j "$jobs"
}

# meson_test DIR ARGUMENT...: builds what the tests need, and runs them.
meson_test() {
  NINJA=$root/scripts/ninja.sh meson test -C "$1" --print-errorlogs \
    --num-processes "$(job_count)" "${@:2}"
}

job_count() { "$root/scripts/jobs.sh"; }

cpu_count() { getconf _NPROCESSORS_ONLN; }
