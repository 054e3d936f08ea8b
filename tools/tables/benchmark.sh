#!/usr/bin/env bash
# Times overdiff beside its peers, and rewrites the results in docs/performance.md.
# Usage: tools/tables/benchmark.sh [peers] [costs] [limit]
source "$(dirname "$0")/../common.sh"

need_compilers
need_r fracdiff forecast ltsa arfima SuperGauss Mcomp fGarch
# rugarch needs a newer Rcpp than Debian's, so it has a library of its own.
peers=${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/peers
need_r Rsolnp ks chron nloptr RcppArmadillo
OPTIMISATION=-O2 need_cran "$peers" Rcpp rugarch
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/library"
R CMD INSTALL --clean -l "$scratch/library" . > /dev/null 2>&1
cc -O2 -Isrc -Iinst/include tools/tables/fft-limit.c $(core_sources) -o "$scratch/fft-limit" \
  -llapack -lblas -lm -pthread

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
R_LIBS=$scratch/library:$peers${R_LIBS:+:$R_LIBS} Rscript tools/tables/benchmark.R "$scratch" "$@"
