#!/usr/bin/env bash
# Installs overdiff with its vignettes, and what those need on Debian; then fits a series.
source "$(dirname "$0")/common.sh"

need_compilers
need_debian pandoc
need_r knitr rmarkdown
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tarball=$(build_tarball "$scratch")
R CMD INSTALL "$tarball"
Rscript -e 'library(overdiff); fit_arfima(series_c)'
