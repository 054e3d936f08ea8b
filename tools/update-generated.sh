#!/usr/bin/env bash
# Rewrites what is derived from the sources: the object lists, NAMESPACE and the help pages.
set -euo pipefail
cd "$(dirname "$0")/.."

objects=$(cd src && find . -name '*.c' -printf '%P\n' | LC_ALL=C sort | sed 's/\.c$/.o/' | xargs |
  fold -s -w 96 | sed -e 's/^/  /' -e '$!s/$/\\/')
for file in src/Makevars.in src/Makevars.win; do
  flags=$(sed '/^OBJECTS/,$d' "$file")
  printf '%s\n\nOBJECTS = \\\n%s\n' "$flags" "$objects" > "$file"
done
Rscript -e 'roxygen2::roxygenise(load_code = "source")'
