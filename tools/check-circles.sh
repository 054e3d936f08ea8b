#!/usr/bin/env bash
# Checks that no file of the core needs itself through others.
# Usage: tools/check-circles.sh FOLDER, in which CMake has built the library
objects=$(realpath "${1:?Give the folder of a build.}")/CMakeFiles/core.dir
source "$(dirname "$0")/common.sh"

# Each line of `uses` is a file, and one that defines a name which it needs. tsort names any circle.
uses=$(
  for file in $(core_sources); do nm "$objects/$file.o" | sed "s|^|$file |"; done |
    awk '$NF !~ /^od_/ { next }
      $(NF - 1) == "U" { needs[$1 " " $NF] }
      $(NF - 1) ~ /^[TDR]$/ { home[$NF] = $1 }
      END { for (pair in needs) { split(pair, part, " "); print part[1], home[part[2]] } }'
)
[ -n "$uses" ] && tsort <<< "$uses" > /dev/null
