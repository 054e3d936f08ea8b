#!/usr/bin/env bash
# Installs overdiff with FFTW, and what that needs on Debian; then fits a real series.
source "$(dirname "$0")/common.sh"

need_compilers
install_overdiff
Rscript -e 'library(overdiff); fit_arfima(series_c); cat("\nFFT:", overdiff_config()$fft, "\n")'
