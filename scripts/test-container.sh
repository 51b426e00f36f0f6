#!/bin/sh
# Builds the Dockerfile, and runs tests/container on the result. It needs root on Debian, but no
# Docker and no registry of images: the base is made from Debian's packages.
set -eu

if [ "$(id -u)" != 0 ]; then
    echo "The container's tests need root, to build and to mount the image." >&2
    exit 1
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
buildah() { command buildah --storage-driver vfs --root "$folder/images" --runroot "$folder/run" "$@"; }

# The base trusts the authorities that this machine trusts, as a network with a mirror needs.
mmdebstrap --quiet --variant=essential --include=apt,ca-certificates \
    --customize-hook='sync-in /usr/local/share/ca-certificates /usr/local/share/ca-certificates' \
    --customize-hook='chroot "$1" update-ca-certificates' bookworm "$folder/base.tar"
base=$(buildah from scratch)
buildah add --quiet "$base" "$folder/base.tar" /
buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit --quiet --rm "$base" localhost/base

# Only Docker's format has a place for the health check.
buildah build --isolation chroot --format docker --pull-never \
    --build-arg BASE=localhost/base --tag localhost/wellworn . >"$folder/log" 2>&1 ||
    { tail -40 "$folder/log"; exit 1; }
buildah inspect --type image localhost/wellworn >"$folder/image.json"
ln -s "$(buildah mount "$(buildah from localhost/wellworn)")" "$folder/root"

# In a network of their own, which has only loopback, the tests can use compose.yaml's names and ports.
echo "127.0.0.1 localhost wellworn database" >"$folder/hosts"
TEST_IMAGE=$folder unshare --net --mount sh -ec '
    ip link set lo up
    mount --bind "$TEST_IMAGE/hosts" /etc/hosts
    .venv/bin/pytest -m container tests/container'
