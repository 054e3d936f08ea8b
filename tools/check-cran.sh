#!/usr/bin/env bash
# Checks the tarball as CRAN does, with the vignettes and the manual, under the R that is first on
# the PATH. A note is a failure, but for those of the checks that need the network, which are off.
# R looks up on CRAN any suggested package that is missing. tools/test.sh installs them all, some in
# ~/.cache/overdiff/cran, which R_LIBS can name.
source "$(dirname "$0")/common.sh"

need_compilers
need_debian pandoc qpdf tidy texinfo texlive-latex-recommended texlive-fonts-recommended
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tarball=$(build_tarball "$scratch" 2> /dev/null)
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
export _R_CHECK_FORCE_SUGGESTS_=false R_RD4PDF=times,hyper TZ=UTC MAKEFLAGS=-j2
export _R_SHLIB_STRIP_=true R_STRIP_SHARED_LIB='strip --strip-debug'
time R CMD check --as-cran -o "$scratch" "$tarball"
grep -qx 'Status: OK' "$scratch/overdiff.Rcheck/00check.log"
