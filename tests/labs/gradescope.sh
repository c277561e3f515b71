#!/usr/bin/env bash
# gradescope.sh CHMLAB [LAB...]: packs each lab's autograder and grades its solution with g++-11, in
# an imitation of Gradescope's default container: memory and CPU time are measured against 768 MB,
# half a CPU and ten minutes. With no LAB, all of them, and endless and greedy submissions too.
set -euo pipefail

cases=(Solutions Greed)
if (($# > 1)); then
  cases=()
  for lab in "${@:2}"; do cases+=("Solutions.test_${lab//-/_}"); done
fi
CHMLAB=${1:?name a chmlab} CXX=g++-11 exec python3 -B \
  "$(dirname "${BASH_SOURCE[0]}")/test_autograder.py" "${cases[@]}"
