#!/bin/sh
# Installs just what is named into .venv. uv is several times as fast as pip, but would pass by a
# mirror that is set for pip.
set -eu

python=.venv/bin/python
if [ -x .venv/bin/uv ] && ! $python -m pip config list | grep -q '\.index-url='; then
    .venv/bin/uv pip install -q --python $python --no-deps "$@" && exit 0
fi
$python -m pip install -q --no-compile --no-deps "$@"
