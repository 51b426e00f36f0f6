#!/bin/sh
# Installs the named program from conda-forge as .venv/NAME/bin/NAME, unless it is there.
set -eu

[ ! -x ".venv/$1/bin/$1" ] || exit 0
if command -v micromamba >/dev/null; then
    micromamba create -q -y -p "$PWD/.venv/$1" --override-channels -c conda-forge "$1"
else
    echo "These tests need $1, and micromamba to install it from conda-forge." >&2
    exit 1
fi
