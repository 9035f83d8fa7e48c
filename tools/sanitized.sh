#!/bin/sh
# usage: sanitized.sh COMMAND...   fails if any process under the command draws a sanitizer's report, even one whose
# exit status and output no test looks at
set -eu
reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT
chmod a+rwx "$reports"

export SANITIZED=yes
export ASAN_OPTIONS="log_path=$reports/report:allocator_may_return_null=1"
export UBSAN_OPTIONS="log_path=$reports/report:print_stacktrace=1"
status=0
"$@" || status=$?

for report in "$reports"/*; do
  grep --no-messages --quiet -E 'ERROR: |runtime error' "$report" || continue
  cat "$report" >&2
  status=1
done
exit $status
