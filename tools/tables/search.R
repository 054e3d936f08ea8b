# How often the search matches the best of 30 random starts. Rewrites its table in
# docs/validation.md. Run from the top of the repository: Rscript tools/tables/search.R
library(overdiff)
source("tools/tables/report.R")

random_polynomial <- function(order, size) {
  Reduce(function(c, r) c(c - r * rev(c), r), runif(order, -size, size), numeric())
}

orders <- list(c(1, 1), c(1, 1), c(1, 0), c(0, 1), c(2, 1), c(1, 2), c(2, 2))

shortfall <- function(n, order) {
  true <- pmax(0, order - rbinom(2, 1, 0.3))
  d <- runif(1, -0.7, 2.2)
  y <- sim_arfima(n, d, random_polynomial(true[1], 0.95), -random_polynomial(true[2], 0.95))
  d_max <- max(floor(d + 0.5), 0) + 0.5 + rbinom(1, 1, 0.5)
  fit <- function(start = NULL) {
    control <- arfima_control(start = start)
    suppressWarnings(fit_arfima(y, order[1], order[2], d_max = d_max, control = control))
  }
  best <- fit()
  climb <- function() {
    start <- c(
      runif(1, -1.5, d_max), random_polynomial(order[1], 1), -random_polynomial(order[2], 1)
    )
    names(start) <- names(coef(best))[seq_along(start)]
    tryCatch(fit(start)$loglik, overdiff_error_inaccurate = function(e) -Inf)
  }
  max(replicate(30, climb())) - best$loglik
}

set.seed(1)
rows <- lapply(c(50, 200, 500, 1000), function(n) {
  gaps <- vapply(rep_len(orders, 150), shortfall, 0, n = n)
  data.frame(
    n, Series = 150, Matched = sum(gaps < 1e-3),
    `Largest shortfall in log-likelihood` = sprintf("%.2f", max(gaps)), check.names = FALSE
  )
})
write_block("docs/validation.md", "search", markdown_table(do.call(rbind, rows)))
