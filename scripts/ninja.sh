#!/usr/bin/env bash
# Ninja with no more jobs than fit in memory. `meson test` has no option for that, but runs $NINJA.
jobs=$("$(dirname "${BASH_SOURCE[0]}")/jobs.sh") || exit
exec ninja -j "$jobs" "$@"
