#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the image. chmlab is in the archive, so all
# that it needs is a compiler.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

if ! command -v c++ >/dev/null; then
  export DEBIAN_FRONTEND=noninteractive
  apt-get update
  apt-get install -y --no-install-recommends g++
fi

# An image that cannot grade should fail now, not on the first submission.
trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT
bash chmlab.sh lab start @LAB@ "$trial/solution" --solution --kit kit >/dev/null
if ! bash chmlab.sh lab check "$trial/solution" --kit kit; then
  echo "The solution does not get full marks here. Choose Ubuntu 22.04 or later as the base image." >&2
  exit 1
fi
