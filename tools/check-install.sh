#!/usr/bin/env bash
# Installs the last commit from a tarball and from a git URL, each into an empty library, with each
# compiler and with and without threads. Each installation then fits the README's example.
source "$(dirname "$0")/common.sh"

need_compilers
need_debian clang pandoc
need_r remotes knitr rmarkdown
url=file://$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
git clone -q "$url" overdiff.git
R CMD build overdiff.git > /dev/null
export R_MAKEVARS_USER=$scratch/Makevars

for compiler in gcc clang; do
  echo "CC = $compiler" > Makevars
  for flags in "" --without-threads; do
    for route in tarball git; do
      rm -rf library && mkdir library
      ROUTE=$route URL=$url/.git FLAGS=$flags Rscript -e 'flags <- Sys.getenv("FLAGS")
        if (Sys.getenv("ROUTE") == "git") {
          remotes::install_git(Sys.getenv("URL"), lib = "library", configure.args = flags, force = TRUE)
        } else {
          install.packages(Sys.glob("*.tar.gz"), "library", repos = NULL, configure.args = flags)
        }' > log 2>&1
      grep -q "^$compiler .* -c init.c" log || { cat log; exit 1; }
      echo -n "$compiler, $route, ${flags:-default}: "
      FLAGS=$flags Rscript -e 'library(overdiff, lib.loc = "library")
        has <- function(part) grepl(part, Sys.getenv("FLAGS"))
        config <- overdiff_config()
        d <- c(coef(fit_arfima(series_c, 0, 0))[["d"]], fit_arfima_each(cbind(series_c, series_c), p = 0, threads = 2)$d)
        stopifnot(config$openmp != has("without-threads"), abs(d - 1.78833) < 1e-5)
        cat("d =", d[1], "\n")'
    done
  done
done
