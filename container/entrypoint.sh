#!/bin/sh
# Gives the volume what the image has prepared, and runs `wellworn` with the arguments.
set -eu

if ! [ -w /data ]; then
    echo "Error: user $(id -u) cannot write to /data. Mount a named volume there," \
        "or a folder that belongs to that user." >&2
    exit 1
fi
mkdir -p "$TMPDIR" "$WELLWORN_CACHE"
# No file is replaced, since a running server may have it mapped into its memory.
cp -R -n /opt/wellworn/cache/. "$WELLWORN_CACHE"
exec wellworn "$@"
