#!/usr/bin/env bash
# Installs what the tests need, then runs the linters, R CMD check, and the tests under both FFTs.
source "$(dirname "$0")/common.sh"

need_compilers
need_debian clang clang-format clang-tidy libclang-rt-dev cmake pandoc qpdf devscripts \
  chromium chromium-driver libfftw3-dev pkg-config
suggested=$(Rscript -e 'cat(trimws(sub("[(].*", "", strsplit(read.dcf("DESCRIPTION", "Suggests"), ",")[[1]])))')
# fabletools needs a newer ggplot2, rlang and vctrs than Debian's, so it has a library of its own.
# R CMD check runs with that one in front, and the other steps without it.
cran=${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/cran
need_r lintr lubridate tidyr $(printf '%s\n' $suggested | grep -vxE 'fabletools|tsibble')
need_cran "$cran" fabletools forecast

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export NOT_CRAN=true EXPECT_BROWSER=true LANG=C.UTF-8 TZ=UTC
step() { echo "== $1 (${SECONDS}s)"; }

check_package() {
  step "Building the tarball"
  local tarball
  tarball=$(build_tarball "$scratch")

  step "R CMD check, of the default build"
  # These checks need the network.
  export _R_CHECK_CRAN_INCOMING_=false _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_TESTS_NLINES_=0
  R_LIBS="$cran${R_LIBS:+:$R_LIBS}" EXPECTED_FFT=builtin \
    R CMD check --as-cran --no-manual -o "$scratch" "$tarball"
  grep -qx 'Status: OK' "$scratch/overdiff.Rcheck/00check.log"
  grep -F '[ FAIL' "$scratch/overdiff.Rcheck/tests/testthat.Rout" | tail -n 1
}

test_other_builds() {
  step "The C library, under sanitizers"
  tools/test-c.sh "$scratch"

  step "The tests, with FFTW, portable loops and no threads"
  mkdir "$scratch/other" "$scratch/library"
  local tarball
  tarball=$(build_tarball "$scratch/other" --no-build-vignettes)
  R CMD INSTALL -l "$scratch/library" --configure-args='--with-fftw --without-simd --without-threads' "$tarball" \
    > "$scratch/install.log" 2>&1 || { cat "$scratch/install.log"; exit 1; }
  tar -xzf "$tarball" -C "$scratch/other"
  cd "$scratch/other/overdiff/tests"
  R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}" EXPECTED_FFT=fftw Rscript testthat.R
}

# Each of the two mostly uses one core, so they run side by side.
check_package > "$scratch/check.log" 2>&1 &
checking=$!
test_other_builds &
failed=0
wait $! || failed=1
wait $checking || failed=1
cat "$scratch/check.log"
[ $failed = 0 ]

step "Linters"
R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}" tools/lint.sh

step "All passed"
