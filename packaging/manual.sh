#!/bin/sh
# usage: manual.sh PROGRAM TEMPLATE   prints the man page, with the commands and flags that the program's help lists
set -eu
program=$1 template=$2

# Turns help into roff. A flag's description starts in column 34.
to_roff() {
  sed -E -e '/^(Flags:|Each flag .*|)$/d; /--help/d' \
    -e 's/^Usage: (.*)/.SS "\1"/' \
    -e '/^ +-/ { s/^(.{33})/\1\n/; s/^ +(.*[^ ]) *\n/.TP\n.B \1\n/; }' \
    -e 's/-/\\-/g'
}

while IFS= read -r line; do
  case $line in
  @COMMANDS@)
    for command in $("$program" --help | sed -n '/^Commands:/,/^$/ s/^  fembem \([a-z]\+\).*/\1/p'); do
      "$program" "$command" --help | sed '/^Limits/,$d' | to_roff
    done
    ;;
  @LIMITS@) "$program" run --help | sed '1,/^Limits/d; s/ ([^()]*)$//' | to_roff ;;
  *) printf '%s\n' "$line" ;;
  esac
done <"$template"
