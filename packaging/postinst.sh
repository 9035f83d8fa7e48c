#!/bin/sh
# The daemon is not started by an installation, but one that runs is restarted by an upgrade.
set -e
if [ "$1" = configure ] && [ -d /run/systemd/system ]; then
  systemctl daemon-reload || true
  systemctl try-restart fembem.service || true
fi
