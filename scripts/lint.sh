#!/usr/bin/env bash
# ./run lint [CHECK...]: runs the named checks, or all of them, and fails if any does.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"
cd "$root"

checks=(format maps layers seam shell flake8 mypy java eslint tsc tidy)

# on_files PATHSPEC... -- COMMAND...: runs the command on the project's files, new ones included.
on_files() {
  local specs=() files=() file
  while [[ $1 != -- ]]; do
    specs+=("$1")
    shift
  done
  while IFS= read -r -d '' file; do
    if [[ -f $file ]]; then files+=("$file"); fi
  done < <(git ls-files -z --cached --others --exclude-standard -- "${specs[@]}")
  ((${#files[@]} > 0)) || die "git lists no file like ${specs[*]}"
  "${@:2}" "${files[@]}"
}

check_format() { on_files '*.cpp' '*.hpp' '*.java' -- clang-format --dry-run --Werror; }

check_maps() { python3 -B scripts/check_maps.py .; }

check_layers() { python3 -B scripts/check_layers.py .; }

check_seam() { python3 -B scripts/check_seam.py .; }

check_shell() { on_files run .ci/run '*.sh' -- shellcheck --external-sources; }

check_flake8() { on_files '*.py' -- flake8; }

check_mypy() { on_files '*.py' ':!tests' -- mypy --cache-dir "$build_root/mypy"; }

check_java() {
  on_files '*.java' -- javac -encoding UTF-8 -Xlint:all -Werror -d "$build_root/javac" &&
    on_files '*.java' -- quietly checkstyle -c .ci/checkstyle.xml
}

check_eslint() { install_npm_packages && npm run --silent lint; }

check_tsc() { install_npm_packages && npm run --silent typecheck; }

# The directory is configured for Clang and never built: clang-tidy needs only its commands and
# its generated code.
check_tidy() {
  local dir=$build_root/tidy
  install_packages tool test peers
  install_npm_packages
  CXX=clang++ configure "$dir" -Dtool=enabled -Dtests=enabled "${peer_options[@]}"
  python3 scripts/tidy.py "$dir"
}

if [[ ${1-} == --list ]]; then
  echo "${checks[*]}"
  exit
fi
(($# > 0)) || set -- "${checks[@]}"
for check in "$@"; do
  [[ " ${checks[*]} " == *" $check "* ]] || die "no lint check '$check'; there are: ${checks[*]}"
done

install_packages lint
failed=
for check in "$@"; do
  say "lint: $check"
  ("check_$check") || failed+=" $check"
done
if [[ -n $failed ]]; then
  say "lint failed:$failed"
  exit 1
fi
