#!/bin/sh
# usage: embed.sh NAME FILE...   prints C that defines embedded_NAME (api/embedded.h) with the files' bytes
set -eu
name=$1
shift

echo '#include "api/embedded.h"'
index=0
for file in "$@"; do
  echo "static const char file_${index}[] ="
  od -An -v -tx1 -w64 "$file" | sed 's/ /\\x/g; s/.*/"&"/'
  echo '"";'
  index=$((index + 1))
done

echo "const embedded_file embedded_${name}[] = {"
index=0
for file in "$@"; do
  echo "{\"${file##*/}\", file_$index, sizeof file_$index - 1},"
  index=$((index + 1))
done
echo '{0}};'
