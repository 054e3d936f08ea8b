#!/usr/bin/env bash
# Times overdiff beside its peers, and rewrites those tables of docs/evidence.md.
# Usage: tools/tables/benchmark.sh [fits] [choices] [costs]
# OVERDIFF_M4 names the file of M4's hourly series, without which their rows are left out.
source "$(dirname "$0")/../common.sh"

need_compilers
need_r fracdiff forecast ltsa arfima SuperGauss Mcomp
# rugarch needs a newer Rcpp than Debian's, so it has a library of its own.
peers=${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/peers
need_r Rsolnp ks chron nloptr RcppArmadillo
OPTIMISATION=-O2 need_cran "$peers" Rcpp rugarch
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/library"
R CMD INSTALL --clean -l "$scratch/library" . > /dev/null 2>&1

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
R_LIBS=$scratch/library:$peers${R_LIBS:+:$R_LIBS} Rscript tools/tables/benchmark.R "$@"
