#!/bin/sh
# Makes sure that the browser tests have a Chromium.
set -eu

for name in chromium-headless-shell chromium chromium-browser; do
    if command -v $name >/dev/null; then exit 0; fi
done
if [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
    sh scripts/apt-install.sh chromium-headless-shell
else
    .venv/bin/playwright install chromium
fi
