# Makes the tables of docs/intervals.md, in about twenty minutes on two cores.
# Usage, from the top of the repository: Rscript tools/tables/intervals.R [table...]
library(overdiff)
source("tools/tables/report.R")

# A column for each of `count` runs. Each has its own seed, so the cores do not matter.
runs <- function(count, trial) {
  seeds <- sample.int(1e8, count)
  do.call(cbind, parallel::mclapply(seeds, mc.cores = getOption("mc.cores", 2), function(seed) {
    set.seed(seed)
    suppressWarnings(trial())
  }))
}

# `trial` takes a row of `designs`, and `cells` turns the runs of that into named text.
by_design <- function(designs, count, trial, cells) {
  rows <- lapply(seq_len(nrow(designs)), function(i) {
    design <- as.list(designs[i, , drop = FALSE])
    cells(runs(rep_len(count, i)[i], function() do.call(trial, design)))
  })
  cbind(designs, do.call(rbind, rows))
}

shares <- function(outcomes, digits = 2) {
  formatC(rowMeans(outcomes), digits, format = "f")
}

judged <- function(interval, value) {
  c(covers(interval, value), diff(c(interval)))
}

# From rows that are in turn whether an interval covers, and its width.
coverage_and_width <- function(outcomes, names) {
  odd <- seq(1, nrow(outcomes), by = 2)
  widths <- apply(outcomes[odd + 1, , drop = FALSE], 1, median, na.rm = TRUE)
  setNames(sprintf("%.2f (%.2f)", rowMeans(outcomes[odd, , drop = FALSE]), widths), names)
}

processes <- c(
  "0.3, 0, 0", "0.3, 0.2, 0", "0.3, 0.4, 0", "0.3, 0, -0.3", "0.3, 0.7, -0.4", "0.3, 0.9, 0",
  "0, 0.5, 0", "1, 0, -0.8", "random", "0.8, with noise"
)

# A series, with its true `d` as an attribute.
series_of <- function(n, process) {
  model <- switch(process,
    random = c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)), `0.8, with noise` = c(0.8, 0, 0),
    as.double(strsplit(process, ", ")[[1]])
  )
  noise <- if (grepl("noise", process)) 2 * rnorm(n) else 0
  list(y = sim_arfima(n, model[1], model[2], model[3]) + noise, d = model[1])
}

short_memory <- function() {
  designs <- expand.grid(process = processes, n = c(300, 2000), stringsAsFactors = FALSE)[2:1]
  trial <- function(n, process) {
    x <- series_of(n, process)
    fits <- list(fit_arfima(x$y), auto_arfima(x$y), fit_arfima(x$y, 1, 1), fit_arfima(x$y, 0, 0))
    unlist(lapply(fits, function(fit) judged(confint(fit, "d"), x$d)))
  }
  calls <- c("`fit_arfima(y)`", "`auto_arfima(y)`", "Stated (1,d,1)", "Stated (0,d,0)")
  cells <- function(outcomes) coverage_and_width(outcomes, calls)
  table <- by_design(designs, ifelse(designs$n == 300, 200, 100), trial, cells)
  setNames(table, c("n", "d, ar, ma", calls))
}

stated_noise <- function() {
  trial <- function(n) {
    x <- series_of(n, "0.8, with noise")
    judged(confint(fit_arfima(x$y, noise = TRUE), "d"), x$d)
  }
  cells <- function(outcomes) coverage_and_width(outcomes, "`fit_arfima(y, noise = TRUE)`")
  by_design(data.frame(n = c(300, 2000)), 100, trial, cells)
}

plain <- function() {
  d <- c(-0.7, -0.2, 0.4, 0.5, 1, 1.5, 2.2)
  covered <- function(d, n) covers(confint(fit_arfima(sim_arfima(n, d), 0, 0), "d"), d)
  trial <- function(n) setNames(vapply(d, covered, NA, n), paste("d =", d))
  by_design(data.frame(n = c(100, 500)), 1000, trial, function(x) shares(x, 3))
}

seasonal <- function() {
  d <- c(0.3, 0.55, 0.7, 1)
  covered <- function(d, sma1) {
    changes <- filter(sim_arfima(204, d), c(1, rep(0, 11), sma1), sides = 1)[-(1:12)]
    y <- ts(diffinv(changes, 12, xi = rnorm(12))[-(1:12)], frequency = 12)
    covers(confint(fit_arfima(y, 0, 0, seasonal = c(0, 1, 1)), "d"), d)
  }
  trial <- function(sma1) setNames(vapply(d, covered, NA, sma1), paste("d =", d))
  by_design(data.frame(sma1 = c(-0.6, -0.9, -1)), 200, trial, shares)
}

trend <- function() {
  d <- c(0, 0.3, 0.45, 0.8, 1)
  covered <- function(d, n) {
    covers(confint(fit_arfima(sim_arfima(n, d), 0, 0, "linear"), "trend1"), 0)
  }
  trial <- function(n) setNames(vapply(d, covered, NA, n), paste("d =", d))
  by_design(data.frame(n = c(50, 150)), 1000, trial, function(x) shares(x, 3))
}

garch_errors <- function(n, alpha, beta, ...) {
  sim_arfima(n, 0, variance = "garch", omega = 1 - alpha - beta, alpha = alpha, beta = beta, ...)
}

error_laws <- list(
  Normal = rnorm, `t, 4 degrees` = function(n) rt(n, 4),
  `GARCH (0.15, 0.82), t with 5` = function(n) garch_errors(n, 0.15, 0.82, errors = "t", shape = 5),
  `GARCH (0.08, 0.9)` = function(n) garch_errors(n, 0.08, 0.9),
  `sd 3 in the first fifth` = function(n) rnorm(n) * rep(c(3, 1), n * c(0.2, 0.8)),
  `sd 3 in one month of 12` = function(n) rnorm(n) * (1 + 2 * (seq_len(n) %% 12 == 0))
)

changing_variance <- function() {
  designs <- expand.grid(n = c(100, 1000), errors = names(error_laws), stringsAsFactors = FALSE)
  trial <- function(errors, n) {
    y <- frac_diff(error_laws[[errors]](n), -0.3)
    x <- cbind(x = as.double(seq_len(n) %% 12 == 0))
    fits <- list(
      d = fit_arfima(y, 0, 0), trend1 = fit_arfima(y, 0, 0, "linear"),
      x = fit_arfima(y, 0, 0, xreg = x)
    )
    unlist(Map(function(fit, name, value) {
      ends <- lapply(c("auto", "wald"), function(method) confint(fit, name, method = method))
      c(vapply(ends, covers, NA, value), diff(c(ends[[1]])) / diff(c(ends[[2]])))
    }, fits, names(fits), c(0.3, 0, 0)))
  }
  cells <- function(x) {
    means <- matrix(rowMeans(x, na.rm = TRUE), 3)
    text <- sprintf("%.2f, %.2f (%.2f)", means[1, ], means[2, ], means[3, ])
    setNames(text, c("d", "Trend", "Regressor"))
  }
  by_design(designs[2:1], 1000, trial, cells)
}

long_memory_test <- function() {
  models <- list(
    `ar = 0.3` = c(0, 0.3), `ar = 0.6` = c(0, 0.6), `ar = 0.9` = c(0, 0.9), `d = 0.2` = c(0.2, 0),
    `d = 0.4` = c(0.4, 0), `d = 0.3, ar = 0.5` = c(0.3, 0.5)
  )
  rejects <- function(model, n) {
    test_d(fit_arfima(sim_arfima(n, model[1], model[2])), 0, "greater")$p.value < 0.05
  }
  trial <- function(n) vapply(models, rejects, NA, n)
  by_design(data.frame(n = c(100, 300, 2000)), c(200, 200, 100), trial, shares)
}

pooled <- function() {
  designs <- data.frame(
    series = c(20, 20, 100, 100, 24, 24, 6), n = c(100, 100, 40, 40, 450, 100, 200),
    d = c(0.1, 0.4, 0.1, 0.4, 0.35, 0.9, 0.35), spread = c(0, 0, 0, 0, 0.08, 0.2, 0.1)
  )
  trial <- function(series, n, d, spread) {
    ys <- lapply(rnorm(series, d, spread), function(d) sim_arfima(n, d))
    fit <- fit_arfima_pooled(ys, p = 0)
    groups <- fit_arfima_pooled(ys, rep_len(1:2, series), p = 0)
    c(
      Bias = coef(fit)[[1]] - d, Coverage = covers(confint(fit), d), Spread = unname(fit$spread),
      `Groups differ` = groups$test$p.value < 0.05,
      `Coverage under "bfr"` = covers(confint(fit_arfima_pooled(ys, d_max = "bfr")), d)
    )
  }
  by_design(designs, 400, trial, function(x) shares(x, 3))
}

write_tables("docs/intervals.md", list(
  `short-memory` = short_memory, `stated-noise` = stated_noise, plain = plain, trend = trend,
  seasonal = seasonal, `changing-variance` = changing_variance,
  `long-memory-test` = long_memory_test, pooled = pooled
))
