#!/bin/sh
# Runs `make demo` and `make test` on the last commit, in a bare Debian 12 with only git and make added. Needs root.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d "${TMPDIR:-/var/tmp}/fembem-fresh.XXXXXX")
root=$work/root
trap '[ ! -d "$work" ] || echo "The root is kept in $root, for a look at what went wrong." >&2' EXIT

# The mounts and every process end with the command. OpenBLAS's settings belong to the processor, so they stay.
inside() {
  # shellcheck disable=SC2016,SC2046 # the inner shell expands its own arguments, and each setting is a word
  unshare --mount --pid --fork --kill-child sh -ec '
    mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" && mount --rbind /sys "$1/sys"
    root=$1 && shift && chroot "$root" "$@"' inside "$root" \
    env -i HOME=/root PATH=/usr/sbin:/usr/bin $(env | grep -iE '^(OPENBLAS_[A-Z0-9_]*|https?_proxy|no_proxy)=') \
    sh -ec "$1" </dev/null
}

sh tools/bare-root.sh "$root"
git bundle create --quiet "$root/root/fembem.bundle" HEAD
inside 'apt-get -qq update && apt-get -qq install --no-install-recommends git make >/dev/null 2>&1
  git -c advice.detachedHead=false clone --quiet /root/fembem.bundle /root/fembem'

started=$(date +%s)
inside 'cd /root/fembem && make demo'
demo_ended=$(date +%s)
inside 'cd /root/fembem && make test'
echo "On a fresh machine, make demo took $((demo_ended - started)) s and make test $(($(date +%s) - demo_ended)) s."
rm -rf --one-file-system "$work"
