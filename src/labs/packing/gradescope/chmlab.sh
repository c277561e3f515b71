#!/usr/bin/env bash
# Runs the chmlab in this archive: on this machine's C and C++ libraries if they are new enough,
# because the student's code is compiled against those, and otherwise on the ones it was built with.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# Not every way of unpacking an archive keeps its modes.
chmod +x "$here/bin/chmlab" "$here/system/ld.so" 2>/dev/null

if LD_LIBRARY_PATH=$here/lib "$here/bin/chmlab" --version >/dev/null 2>&1; then
  LD_LIBRARY_PATH=$here/lib exec "$here/bin/chmlab" "$@"
fi
exec "$here/system/ld.so" --library-path "$here/system:$here/lib" "$here/bin/chmlab" "$@"
