#!/usr/bin/env bash
# Runs the tests again in the builds that tools/test.sh has no time for.
source "$(dirname "$0")/steps.sh"

need_test_tools
need_cran "$cran" fabletools forecast
{
  step "The C library with FFTW, under sanitizers" tools/test-c.sh "$scratch" sanitized-fftw
  step "The C library as installed by default" tools/test-c.sh "$scratch" installed
} &
step "Installing the package with FFTW, portable loops and no threads" \
  install_package --configure-args='--with-fftw --without-simd --without-threads'
step "The R tests of that build, beside the system's R packages" test_package fftw
step "The tarball and its vignettes" quietly build_tarball "$scratch"
step "The vignettes, rebuilt from the tarball" check_package --no-tests --no-examples
wait $!
