# How often the default search matches the best of 30 random starts. Rewrites its table in
# docs/validation.md. Run from the top of the repository: Rscript tools/check-search.R
library(overdiff)
source("tools/report.R")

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
rows <- lapply(c(100, 200, 500), function(n) {
  gaps <- replicate(200, shortfall(n))
  data.frame(n, Series = 200, Matched = sum(gaps < 1e-3), Worst = sprintf("%.2f", max(gaps)))
})
write_block("docs/validation.md", "search", markdown_table(do.call(rbind, rows)))
