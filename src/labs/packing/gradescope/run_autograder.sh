#!/usr/bin/env bash
# Grades /autograder/submission into /autograder/results/results.json. Gradescope unpacks the
# archive in /autograder/source and copies this script to /autograder. To try it elsewhere, lay out
# another folder in the same way, or name one in AUTOGRADER_ROOT.
set -u
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
if [[ -f $here/chmlab.sh ]]; then source=$here; else source=$here/source; fi

if [[ -n ${AUTOGRADER_ROOT-} ]]; then
  root=$AUTOGRADER_ROOT
elif [[ $source == */source ]]; then
  root=${source%/source}
else
  root=/autograder
fi
results=$root/results/results.json

# If anything stops chmlab, this is the result that stands.
mkdir -p "$root/results" || exit
cat >"$results" <<'JSON'
{"score": 0, "output": "The autograder did not finish. Please tell your instructor.", "tests": []}
JSON

# It replaces the results after each check, and ends a minute within Gradescope's default limit.
exec bash "$source/chmlab.sh" lab grade @LAB@ "$root/submission" "$results" --kit "$source/kit" \
  --seconds 540
