#!/bin/sh
# Makes sure that the browser tests have a Chromium.
set -eu

for name in chromium-headless-shell chromium chromium-browser; do
    if command -v $name >/dev/null; then exit 0; fi
done
if [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        chromium-headless-shell >/dev/null
else
    .venv/bin/playwright install chromium
fi
