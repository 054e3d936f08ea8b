#!/usr/bin/env bash
# Runs the tests again in the builds that tools/test.sh has no time for.
source "$(dirname "$0")/steps.sh"

need_test_tools
export EXPECT_BROWSER=false # chromote is not among the system's packages
need_cran "$cran" chromote fabletools forecast
step "The C library as installed by default" tools/test-c.sh "$scratch" installed &
step "Installing the package with portable loops and no threads" \
  install_package --configure-args='--without-simd --without-threads'
step "The R tests of that build, beside the system's R packages" test_package
step "The tarball and its vignettes" quietly build_tarball "$scratch"
step "The vignettes, rebuilt from the tarball" check_package --no-tests --no-examples
wait $!
