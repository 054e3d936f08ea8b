# How often the default search matches the best of 30 random starts, on ARFIMA(1,d,1) series.
# Rscript tools/check-search.R [series] [n ...]
library(overdiff)

arguments <- as.double(commandArgs(trailingOnly = TRUE))
count <- if (length(arguments) > 0) arguments[1] else 200
lengths <- if (length(arguments) > 1) arguments[-1] else 200

shortfall <- function(n) {
  y <- sim_arfima(n, runif(1, -0.7, 2.2), runif(1, -0.95, 0.95), runif(1, -0.95, 0.95))
  fit <- suppressWarnings(fit_arfima(y, 1, 1))
  climb <- function() {
    start <- c(d = runif(1, -1.5, fit$d_max), ar1 = runif(1, -1, 1), ma1 = runif(1, -1, 1))
    control <- arfima_control(start = start)
    suppressWarnings(fit_arfima(y, 1, 1, d_max = fit$d_max, control = control))$loglik
  }
  max(replicate(30, climb())) - fit$loglik
}

set.seed(1)
for (n in lengths) {
  gaps <- replicate(count, shortfall(n))
  cat(sprintf("n = %d: matched %d of %d, worst shortfall %.2g\n", n, sum(gaps < 1e-3), count, max(gaps)))
}
