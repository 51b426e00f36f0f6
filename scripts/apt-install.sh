#!/bin/sh
# Installs the named packages of Debian's, or else says which are needed.
set -eu

[ $# -gt 0 ] || exit 0
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
else
    echo "These tests need more programs. On Debian: sudo apt-get install $*" >&2
    exit 1
fi
