#!/bin/sh
# usage: setup.sh GROUP...   installs what is missing of these groups of packages.txt, as root or through sudo
set -eu
list=$(dirname "$0")/packages.txt

wanted=
for group in "$@"; do
  entries=$(sed -n "s/^$group //p" "$list")
  [ -n "$entries" ] || { echo "setup: $list has no group \"$group\"" >&2; exit 2; }
  for entry in $entries; do
    case $entry in *:*) command -v "${entry#*:}" >/dev/null && continue ;; esac
    wanted="$wanted ${entry%:*}"
  done
done

if ! command -v apt-get >/dev/null; then
  echo "setup: this system has no apt-get, so see to it that it has the likes of:$wanted" >&2
  exit 0
fi

installed=" $(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' | xargs) "
set --
for package in $wanted; do
  case "$installed $* " in *" $package "*) ;; *) set -- "$@" "$package" ;; esac
done
[ $# -gt 0 ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
  sudo=$(command -v sudo) || { echo "setup: there is no sudo. As root, run: apt-get install $*" >&2; exit 1; }
fi

apt_get() {
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3 "$@" </dev/null
}

# The tests start servers of their own, so one that comes with a package is not left running.
has_service() { [ -e "/lib/systemd/system/$1.service" ]; }
absent=$(for service in nginx munge slurmctld slurmd; do has_service $service || echo $service; done)

echo "setup: installing $*"
apt_get update || echo "setup: a package source did not answer; going on with the others" >&2
apt_get install --yes --no-install-recommends --no-remove "$@"
for service in $absent; do
  if has_service "$service" && [ -d /run/systemd/system ]; then $sudo systemctl disable --now "$service"; fi
done
