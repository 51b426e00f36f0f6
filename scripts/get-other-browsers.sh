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
has geckodriver || sh scripts/conda-install.sh geckodriver
