#!/bin/sh
# Jobs and results in /var/lib/fembem stay.
set -e
if [ "$1" = remove ] && [ -d /run/systemd/system ]; then
  systemctl disable --now fembem.service || true
fi
