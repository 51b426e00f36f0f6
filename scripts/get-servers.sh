#!/bin/sh
# Makes sure that the deployment tests have PostgreSQL's programs.
set -eu

if command -v initdb >/dev/null || ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1; then
    exit 0
fi
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql >/dev/null
else
    echo "These tests need PostgreSQL. On Debian: sudo apt-get install postgresql" >&2
    exit 1
fi
