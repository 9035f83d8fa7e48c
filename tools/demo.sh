#!/bin/sh
# usage: demo.sh PROGRAM FOLDER   solves the capacitor on a daemon of its own, and leaves the files in FOLDER
set -eu
program=$1 folder=$2
job=$(dirname "$0")/../examples/capacitor.json

work=$(mktemp -d)
mkfifo "$work/announcement"
# Settings in the environment are meant for another daemon.
for name in $(env | sed -n 's/^\(FEMBEM_[A-Z_]*\)=.*/\1/p'); do unset "$name"; done
"$program" serve --port 0 --data "$work/data" >"$work/announcement" 2>"$work/log" &
daemon=$!
trap 'kill "$daemon" 2>/dev/null; wait "$daemon" || true; rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM

exec 3<"$work/announcement"
read -r _ _ server <&3 || { cat "$work/log" >&2; exit 1; }
get() { curl --silent --show-error --fail-with-body --noproxy '*' "$@"; }

echo "A daemon listens on $server. Posting the capacitor:"
echo "  curl --data-binary @examples/capacitor.json '$server/v1/jobs?wait=60'"
get --data-binary "@$job" "$server/v1/jobs?wait=60" >"$work/answer"
if ! jq --exit-status '.status == "succeeded"' "$work/answer" >/dev/null; then
  cat "$work/answer" >&2
  exit 1
fi

url=$server/v1/jobs/$(jq --raw-output .id "$work/answer")
mkdir -p "$folder"
jq --raw-output '.files[].name' "$work/answer" | while read -r name; do get --output "$folder/$name" "$url/$name"; done

echo
cat "$folder/summary.txt"
echo
echo "The result and its VTK files are in $folder; open $folder/fields.pvd in ParaView."
echo "For the browser page, run \`$program serve\` and open http://127.0.0.1:8080."
