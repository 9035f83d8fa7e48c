#!/bin/sh
# Includes are written from the root and point one way, cli → server → api → solver, and the solver is numerics alone.
set -eu
cd "$(dirname "$0")/.."
status=0

# usage: forbid WHY PATTERN FOLDER...
forbid() {
  why=$1 pattern=$2
  shift 2
  if grep --recursive --line-number --include='*.[ch]' --perl-regexp "^\s*#\s*include\s*$pattern" "$@"; then
    echo "includes: $why" >&2
    status=1
  fi
}

forbid "write the path from the root" '"(?!(solver|api|server|cli|tests|bench)/)|^\s*#\s*include.*\.\./' solver api server cli tests
forbid "the solver stands on no other layer" '"(?!solver/)' solver
forbid "api stands on the solver alone" '"(?!(solver|api)/)' api
forbid "the server stands on api and the solver alone" '"(?!(solver|api|server)/)' server
forbid "the program holds no test code" '"(tests|bench)/' cli
forbid "the solver knows no JSON or picture format" '<(cjson/|png|zlib)' solver
forbid "HTTP and SQL belong to the server" '<(microhttpd|sqlite3|curl/)' solver api
exit $status
