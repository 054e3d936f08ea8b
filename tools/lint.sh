#!/usr/bin/env bash
# Lints all R and C code. lintr needs the current package installed.
source "$(dirname "$0")/common.sh"

mapfile -t headers < <(find src inst tests tools examples -name '*.h' 2> /dev/null)
mapfile -t sources < <(find src tests tools examples -name '*.c' 2> /dev/null)
flags=(-std=c11 -Isrc -Iinst/include -isystem "$(Rscript -e 'cat(R.home("include"))')"
  -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror)

echo "clang-format"
clang-format --dry-run --Werror "${headers[@]}" "${sources[@]}"

echo "Includes point one way, and the core is free of R"
above='R[A-Za-z_/]*\.h|r_'
for layer in handle posterior predict fit likelihood state model numeric; do
  if grep -rnE "#include [<\"]($above)" "src/$layer"; then exit 1; fi
  above+="|$layer/"
done

echo "gcc and clang-tidy, with warnings as errors"
gcc -fsyntax-only "${flags[@]}" "${sources[@]}"
gcc -fsyntax-only "${flags[@]}" -DOD_HAVE_FFTW -DOD_NO_THREADS src/numeric/{fft_*,threads}.c
tidy() {
  xargs -P 2 -I{} clang-tidy --quiet {} -- "${flags[@]}" "$@" 2>&1 | sed '/warnings* generated/d'
}
printf '%s\n' "${sources[@]}" | tidy
echo src/numeric/fft_fftw.c | tidy -DOD_HAVE_FFTW

echo "lintr"
Rscript -e 'library(testthat); library(overdiff)
  for (helper in Sys.glob("tests/testthat/helper-*.R")) source(helper)
  for (shared in c("inst/paper/common.R", "tools/tables/report.R", "tools/tables/m3.R")) source(shared)
  lints <- lintr::lint_dir(pattern = "[.](R|Rmd)$")
  print(lints)
  quit(status = length(lints) > 0)'
