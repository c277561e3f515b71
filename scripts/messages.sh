# shellcheck shell=bash
# What the scripts say, all of it on stderr. Sourced, with $build_root set.

say() { printf 'run: %s\n' "$*" >&2; }

die() {
  say "$@"
  exit 2
}

has() { command -v "$1" >/dev/null; }

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  printf '%s\n' "$output" >&2
  return 1
}

# follow TITLE: reads a stage's output, and keeps its one line on a terminal up to date.
follow() {
  local line start=$SECONDS steps='' ninja_status='^\[([0-9]+/[0-9]+)\]'
  printf 'run: %s' "$1" >&2
  while IFS= read -r line; do
    if [[ $line =~ $ninja_status ]]; then steps="${BASH_REMATCH[1]}, "; fi
    if [[ -t 2 ]]; then printf '\rrun: %s (%s%d s)' "$1" "$steps" $((SECONDS - start)) >&2; fi
  done
  echo >&2
}

# stage NAME TITLE COMMAND...: one line, with the command's output kept in logs/NAME.log. If the
# command fails, the end of that is shown.
stage() {
  local log=${build_root:?}/logs/$1.log
  mkdir -p "$build_root/logs" 2>/dev/null ||
    die "cannot write to $build_root; set CHM_BUILD_DIR to a folder of your own"
  NINJA_STATUS='[%f/%t] ' "${@:3}" 2>&1 </dev/null | tee "$log" | follow "$2" && return
  tail -n 30 "$log" >&2
  say "the whole log is $log"
  return 1
}
