#!/bin/sh
# Makes sure that `make test-browsers` has Firefox and WebKit, their drivers and a virtual screen.
set -eu

has() { command -v "$1" >/dev/null; }

missing=
has firefox-esr || has firefox || missing=firefox-esr
has WebKitWebDriver || missing="$missing webkit2gtk-driver"
has Xvfb || missing="$missing xvfb"
sh scripts/apt-install.sh $missing

# Debian has no package of Firefox's driver.
if has geckodriver || [ -x .venv/geckodriver/bin/geckodriver ]; then exit 0; fi
if has micromamba; then
    micromamba create -q -y -p "$PWD/.venv/geckodriver" --override-channels -c conda-forge geckodriver
else
    echo "These tests need geckodriver on the PATH, or micromamba to install it from conda-forge." >&2
    exit 1
fi
