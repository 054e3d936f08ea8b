#!/usr/bin/env bash
# Checks that the layers of src/ depend one way, and that R/ defines each name once.
# Usage: tools/check-layers.sh [another src folder]
sources=$(realpath "${1:-$(dirname "$0")/../src}")
source "$(dirname "$0")/common.sh"
cd "$sources"

# Lowest first. Above them all are r/ and init.c, the only files that see R.
layers=(numeric model covariance search likelihood predict fit diagnose select posterior curve forecast joint rivals api)
failed=0

complain() {
  echo "$1" >&2
  failed=1
}

# forbid RULE PATTERN PATH...: no line of those C files has the pattern, and every path exists.
forbid() {
  local status=0
  grep -rHnP --include='*.[ch]' "$2" "${@:3}" >&2 || status=$?
  [ $status = 1 ] || complain "^ $1"
}

for entry in *; do
  [[ -d $entry || $entry == *.[ch] ]] || continue
  [[ " ${layers[*]} r init.c " == *" $entry "* ]] || complain "src/$entry is in no layer"
done

include='^\s*#\s*include\s*'
every=$(IFS='|' && echo "${layers[*]}|r")
lower=
for layer in "${layers[@]}"; do
  lower+=${lower:+|}$layer
  allowed=$lower
  [ "$layer" != search ] || allowed='numeric|model|search'
  [ -n "$(find "$layer" -name '*.c')" ] || complain "src/$layer has no sources"
  forbid "src/$layer may include only ${allowed//|/, }" \
    "${include}[<\"](?!($allowed)/)($every)/" "$layer"
  forbid "src/$layer must name its includes from src/, without dots" "${include}[<\"].*[.]/" "$layer"
  forbid "src/$layer may not see R" "${include}[<\"](R\w*[./]|overdiff_r[.]h|init[.]c)" "$layer"
done

forbid "the search and the sampler may not know the options or the methods" 'od_options|OD_METHOD_' \
  search posterior/{sampler,proposal,member}.{c,h} posterior/precision.c

forbid "no likelihood or forecast may depend on how a fit is sought" '(->|[.])search\b' \
  covariance likelihood predict

forbid "the search may not know how many parameters a model has at most" 'OD_MAX_PARAMETERS' search

forbid "src/r may include only the public headers and its own" \
  "${include}\"(?!r/|overdiff(_analysis)?[.]h\")" r init.c

# A second definition would replace the first in silence.
twice=$(grep -rhsoP '^[\w.]+(?= <- )' ../R | sort | uniq -d || true)
[ -z "$twice" ] || complain "R/ defines these more than once: $twice"

exit $failed
