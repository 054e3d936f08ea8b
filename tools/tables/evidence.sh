#!/usr/bin/env bash
# Remakes the tables of docs/evidence.md, or those that are named, in about half an hour.
# Usage: tools/tables/evidence.sh [table...]
# OVERDIFF_M4 names the file of M4's hourly series, without which that table is left as it is.
# OVERDIFF_RUNS caps every count of runs, for a trial that only prints.
source "$(dirname "$0")/../common.sh"

need_compilers
need_r forecast Mcomp fGarch arfima future future.apply
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
R CMD INSTALL --clean -l "$scratch" . > /dev/null 2>&1

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MC_CORES=$cores
export OVERDIFF_CACHE=${OVERDIFF_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/m3}
R_LIBS=$scratch${R_LIBS:+:$R_LIBS} Rscript tools/tables/evidence.R "$@"
