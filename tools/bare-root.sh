#!/bin/sh
# usage: bare-root.sh FOLDER   makes a bare Debian 12 there, as root, from MIRROR or else this machine's own apt source
set -eu
root=$1
# shellcheck disable=SC2016 # the format is apt's
mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Codename: bookworm' | head -n 1)}
[ -n "$mirror" ] || { echo "bare-root: apt knows no source of Debian 12; set MIRROR to one" >&2; exit 2; }

PATH=$PATH:/usr/sbin debootstrap --variant=minbase bookworm "$root" "$mirror" >"$root.log" || { cat "$root.log"; exit 1; }
rm -f "$root.log" "$root"/var/cache/apt/archives/*.deb "$root"/var/lib/apt/lists/*_*

# It is on this machine's network, so it needs the same names and the same certificate authorities.
cp /etc/hosts "$root/etc/"
[ ! -d /usr/local/share/ca-certificates ] || cp -rL /usr/local/share/ca-certificates "$root/usr/local/share/"
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d" # no package starts a service
