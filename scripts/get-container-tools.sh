#!/bin/sh
# Makes sure that the container's tests have what builds, runs and surrounds the image.
set -eu

missing=
for package in bubblewrap buildah caddy iproute2 mmdebstrap postgresql qemu-user-static; do
    dpkg-query -W -f '${Status}' $package 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
sh scripts/apt-install.sh $missing

# The version that Debian 12 has cannot read a project's name.
sh scripts/conda-install.sh docker-compose
