#!/bin/sh
# usage: fuzz.sh BUILD WORK 'NAME...' FLAG...   runs the fuzzers in turn, with their corpora, logs and findings in WORK
set -eu
build=$1 work=$2 names=$3
shift 3
status=0

for name in $names; do
  seeds=tests/fuzz/$name dictionary=tests/fuzz/$name.dict
  [ -d "$seeds" ] || seeds=examples
  [ -f "$dictionary" ] || dictionary=
  mkdir -p "$work/$name"
  if OPENBLAS_NUM_THREADS=1 "$build/fuzz-$name" ${dictionary:+"-dict=$dictionary"} -artifact_prefix="$work/$name-" \
    -max_len=4096 -timeout=60 -reload=0 "$@" "$work/$name" "$seeds" >"$work/$name.log" 2>&1; then
    echo "$name: no finding. $(tail -n 1 "$work/$name.log")"
  else
    tail -n 60 "$work/$name.log"
    status=1
  fi
done
exit $status
