#!/usr/bin/env bash
# Lints the R and C code. lintr needs the current package installed.
# Usage: tools/lint.sh [--since COMMIT] [format] [layers] [warnings] [clang-tidy] [lintr]
# With --since, the two slow linters see only the files that differ from that commit.
source "$(dirname "$0")/common.sh"

since=
if [ "${1:-}" = --since ]; then
  since=$(git rev-parse --verify "${2:?--since needs a commit}^{commit}")
  shift 2
fi
[ $# -gt 0 ] || set -- format layers warnings clang-tidy lintr

mapfile -t headers < <(find src inst tests tools examples -name '*.h')
mapfile -t sources < <(find src tests tools examples -name '*.c')
flags=(-std=c11 -Isrc -Iinst/include -isystem "$(Rscript -e 'cat(R.home("include"))')"
  -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror)

# Passes on those of the files named on its input that are due. A header makes its C file due.
due() {
  [ -n "$since" ] || { cat && return; }
  local changed
  changed=$(git diff --name-only "$since" && git ls-files --others --exclude-standard)
  grep -Fx "$(sed 's/[.]h$/.c/' <<< "$changed")" || [ $? = 1 ]
}

tidy() {
  due | xargs -r -P "$cores" -I{} clang-tidy --quiet {} -- "${flags[@]}" 2>&1 |
    sed '/warnings* generated/d'
}

for part in "$@"; do
  case $part in
    format) clang-format --dry-run --Werror "${headers[@]}" "${sources[@]}" ;;
    layers) tools/check-layers.sh ;;
    warnings)
      printf '%s\n' "${sources[@]}" | xargs -P "$cores" -n 20 gcc -fsyntax-only "${flags[@]}"
      gcc -fsyntax-only "${flags[@]}" -DOD_NO_THREADS src/numeric/threads.c
      ;;
    clang-tidy) printf '%s\n' "${sources[@]}" | tidy ;;
    lintr)
      find ./* \( -path ./build -o -name '*.Rcheck' \) -prune -o \( -name '*.R' -o -name '*.Rmd' \) -print |
        cut -c3- | due | MC_CORES=$cores xargs -r Rscript tools/lint.R
      ;;
    *) echo "There is no linter $part." >&2 && exit 2 ;;
  esac
done
