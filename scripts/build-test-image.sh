#!/bin/sh
# Builds the Dockerfile as localhost/wellworn-test, on a base that is made from Debian's packages,
# so that no registry of images is needed. It needs root.
set -eu

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# The base trusts the authorities that this machine trusts, as a network with a mirror needs.
mmdebstrap --quiet --variant=minbase --include=ca-certificates \
    --customize-hook='sync-in /usr/local/share/ca-certificates /usr/local/share/ca-certificates' \
    --customize-hook='chroot "$1" update-ca-certificates' bookworm "$folder/base.tar"
base=$(buildah from scratch)
buildah add --quiet "$base" "$folder/base.tar" /
buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit --quiet --rm "$base" localhost/wellworn-test-base

# Only Docker's format has a place for the health check.
buildah build --isolation chroot --format docker --pull-never \
    --build-arg BASE=localhost/wellworn-test-base --tag localhost/wellworn-test .
