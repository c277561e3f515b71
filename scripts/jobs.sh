#!/usr/bin/env bash
# jobs.sh [ROOT]: prints how many compilers to run at once: one for each CPU, if memory allows.
# ROOT stands for / in tests.
set -euo pipefail

system=${1-}
mib_for_each_job=800
mib_for_the_rest=300

if [[ -n ${CHM_JOBS-} ]]; then
  [[ $CHM_JOBS =~ ^[1-9][0-9]*$ ]] && echo "$CHM_JOBS" && exit
  echo "run: CHM_JOBS must be a whole number from 1 up, not '$CHM_JOBS'" >&2
  exit 2
fi

jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

at_most() { if (($1 < jobs)); then jobs=$(($1 > 1 ? $1 : 1)); fi; }

# These take whatever a file held, which may be "max", -1 or nothing.
fit_bytes() {
  [[ $1 =~ ^[0-9]{1,18}$ ]] || return 0
  at_most $((($1 / 1048576 - mib_for_the_rest) / mib_for_each_job))
}

fit_quota() { if [[ $1 =~ ^([0-9]+)\ ([1-9][0-9]*) ]]; then
  at_most $(((BASH_REMATCH[1] + BASH_REMATCH[2] - 1) / BASH_REMATCH[2]))
fi; }

text_of() { cat "$system$1" 2>/dev/null || true; }

if [[ $(text_of /proc/meminfo) =~ MemAvailable:\ *([0-9]+) ]]; then
  fit_bytes $((BASH_REMATCH[1] * 1024))
else
  fit_bytes "$(sysctl -n hw.memsize 2>/dev/null || true)"
fi

# A container's limits, or those of any cgroup above ours, in version 2 and in version 1.
cgroups=/sys/fs/cgroup
while IFS=: read -r _ controllers group; do
  while :; do
    folder=$cgroups/$controllers$group
    fit_bytes "$(text_of "$folder/memory.max")$(text_of "$folder/memory.limit_in_bytes")"
    fit_quota "$(text_of "$folder/cpu.max")$(text_of "$folder/cpu.cfs_quota_us") $(
      text_of "$folder/cpu.cfs_period_us")"
    [[ $group == */* ]] || break
    group=${group%/*}
  done
done < <(text_of /proc/self/cgroup | grep -E '^[0-9]+:(|memory|cpu|cpu,cpuacct):')
echo "$jobs"
