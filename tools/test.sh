#!/usr/bin/env bash
# Installs what the tests need, then runs the linters, R CMD check and the C tests.
# Usage: tools/test.sh [--quick [COMMIT]]
# --quick gives clang-tidy and lintr only the files that differ from the commit, by default HEAD, and
# then runs only the R tests that are not slow. tools/check-builds.sh tests the other builds.
if [[ $# -gt 0 && $1 != --quick || $# -gt 2 ]]; then
  echo "Usage: tools/test.sh [--quick [COMMIT]]" >&2
  exit 2
fi
source "$(dirname "$0")/steps.sh"
quick=${1:-}
lint=(tools/lint.sh ${quick:+--since "${2:-HEAD}"})

# A full run ends at the first stage that fails. A quick one goes on, to show all that it can.
end_stage() {
  [ -n "$quick" ] || all_passed || exit 1
}

need_test_tools
step "Formatting" "${lint[@]}" format
step "Layers" "${lint[@]}" layers
step "Compiler warnings" "${lint[@]}" warnings
end_stage
step "clang-tidy" "${lint[@]}" clang-tidy
step "Installing the package" install_package
[ -d "$scratch/library/overdiff" ] || exit 1
step "lintr" with_library "$scratch/library" "${lint[@]}" lintr
end_stage

need_cran "$cran" chromote fabletools forecast
if [ -n "$quick" ]; then
  export OVERDIFF_QUICK=true
  step "The R tests that are not slow" with_library "$cran" test_package
  exit
fi

# Much of each of these two uses one core, so they run side by side.
{
  step "The C library, under sanitizers" tools/test-c.sh "$scratch" sanitized
  step "The C library as installed, with portable loops and no threads" \
    tools/test-c.sh "$scratch" installed-other
} &
step "The tarball and its vignettes" quietly build_tarball "$scratch"
step "R CMD check" check_package --no-vignettes # they have just run
wait $!
