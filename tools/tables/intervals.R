# The tables of docs/evidence.md on the coverage of 95% intervals.

holds <- function(fit, value, name = "d", ...) covers(confint(fit, name, ...), value)

# Whether the interval for d covers, and its width, in a series of the process under each model.
judge_models <- function(process, n, models) {
  truth <- switch(process,
    random = c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)), `0.8, with noise` = c(0.8, 0, 0),
    as.double(strsplit(process, ", ")[[1]])
  )
  y <- sim_arfima(n, truth[1], truth[2], truth[3], noise = 4 * grepl("noise", process))
  unlist(lapply(models, function(orders) {
    interval <- confint(do.call(fit_arfima, c(list(y), orders)), "d")
    c(covers(interval, truth[1]), diff(c(interval)))
  }))
}

coverage_table <- function() {
  processes <- c(
    "0.3, 0, 0", "0.3, 0.2, 0", "0.3, 0, -0.3", "0.3, 0.7, -0.4", "0.3, 0.9, 0", "0, 0.5, 0",
    "1, 0, -0.8", "random", "0.8, with noise"
  )
  cells <- function(process, n, count, models) {
    outcomes <- runs(count, function() judge_models(process, n, models))
    odd <- seq(1, nrow(outcomes), by = 2)
    widths <- apply(outcomes[odd + 1, , drop = FALSE], 1, median, na.rm = TRUE)
    sprintf("%.2f (%.2f)", rowMeans(outcomes[odd, , drop = FALSE]), widths)
  }
  rows <- t(vapply(processes, function(process) {
    c(cells(process, 300, 200, list(NULL, c(1, 1), c(0, 0))), cells(process, 2000, 100, list(NULL)))
  }, character(4)))
  setNames(
    data.frame(processes, rows),
    c("d, ar, ma", "Chosen", "Stated (1,d,1)", "Stated (0,d,0)", "Chosen, n = 2000")
  )
}

stormy_series <- function(n, d) {
  sim_arfima(
    n, d, errors = "t", shape = 5, variance = "garch", omega = 0.03, alpha = 0.15, beta = 0.82
  )
}

variance_table <- function() {
  laws <- list(
    Normal = rnorm, `GARCH and t` = function(n) stormy_series(n, 0),
    `sd 3 in the first fifth` = function(n) rnorm(n) * rep(c(3, 1), n * c(0.2, 0.8)),
    `sd 3 in the marked month` = function(n) rnorm(n) * (1 + 2 * (seq_len(n) %% 12 == 0))
  )
  designs <- expand.grid(n = c(100, 1000), Errors = names(laws), stringsAsFactors = FALSE)[2:1]
  trial <- function(n, ...) {
    y <- frac_diff(laws[[..1]](n), -0.3)
    x <- cbind(x = as.double(seq_len(n) %% 12 == 0))
    both <- function(...) c(holds(...), holds(..., method = "wald"))
    c(
      both(fit_arfima(y, 0, 0), 0.3), both(fit_arfima(y, 0, 0, "linear"), 0, "trend1"),
      both(fit_arfima(y, 0, 0, xreg = x), 0, "x")
    )
  }
  by_design(designs, 1000, trial, function(outcomes) {
    means <- matrix(shares(outcomes, 2), 2)
    setNames(paste0(means[1, ], "/", means[2, ]), c("d", "Trend", "Regressor"))
  })
}

seasonal_holds <- function(d, sma1) {
  changes <- filter(sim_arfima(204, d), c(1, rep(0, 11), sma1), sides = 1)[-(1:12)]
  y <- ts(diffinv(changes, 12, xi = rnorm(12))[-(1:12)], frequency = 12)
  holds(fit_arfima(y, 0, 0, seasonal = c(0, 1, 1)), d)
}

# Ten years of days, with a trend of 1 a year.
noisy_trend_holds <- function(noise, n = 3650) {
  y <- replace(seq_len(n) / 365 + sim_arfima(n, 0.5, noise = 3), sample(n, n / 10), NA)
  holds(fit_arfima(y, 0, 0, "linear", noise = noise), 1 / 365, "trend1")
}

# The series is from the default prior.
posterior_holds <- function(n = 60) {
  d <- qnorm(runif(1, 0, pnorm(2.5, 0.75, 0.5)), 0.75, 0.5)
  terms <- (runif(3) < 0.5) * c(runif(2, -1, 1), rcauchy(1, 0, 0.5))
  y <- sim_arfima(n, d, terms[1], terms[2]) + terms[3] * seq_len(n)
  holds(bayes_arfima(y, tolerance = 0.03), d)
}

correlated <- function(correlation) matrix(c(1, correlation, correlation, 1), 2)

# The share of the two d that are covered.
joint_holds <- function(p) {
  lag <- 0.2 * matrix(c(1, 0, 0.3, 0.8), 2)
  y <- sim_arfima_joint(300, c(a = 0.3, b = 0.8), list(lag), correlated(0.5))
  ends <- confint(fit_arfima_joint(y, p), c("d.a", "d.b"))
  mean(c(covers(ends[1, ], 0.3), covers(ends[2, ], 0.8)))
}

models_table <- function() {
  plain <- function(d) {
    series <- paste("n = 100, d =", d)
    rate_row("Stated (0,d,0)", series, 1000, holds(fit_arfima(sim_arfima(100, d), 0, 0), d))
  }
  seasonal <- function(sma1) {
    series <- paste("192 months, d = 0.55, sma1 =", sma1)
    rate_row("Seasonal (0,1,1)", series, 200, seasonal_holds(0.55, sma1))
  }
  pooled <- function(...) holds(fit_arfima_pooled(sim_arfima(40, 0.4, nsim = 100), p = 0, ...), 0.4)
  rbind(
    plain(-0.7), plain(0.5), plain(2.2), seasonal(-0.6), seasonal(-1),
    rate_row("GARCH and t", "n = 1000, d = 0.25", 500, {
      holds(fit_arfima(stormy_series(1000, 0.25), 0, 0, errors = "t", variance = "garch"), 0.25)
    }),
    rate_row("`noise = TRUE`", "n = 2000, d = 0.8, noise 4", 100, {
      holds(fit_arfima(sim_arfima(2000, 0.8, noise = 4), noise = TRUE), 0.8)
    }),
    rate_row(
      "The same, for a trend", "n = 3650 with gaps, d = 0.5, noise 3", 100, noisy_trend_holds(TRUE)
    ),
    rate_row("That trend, ignoring the noise", "The same", 100, noisy_trend_holds(FALSE)),
    rate_row("`bayes_arfima()`", "n = 60, from its prior", 1000, posterior_holds()),
    rate_row("The same, (1,d,0)", "n = 300, d = 0.3, ar = 0.9", 100, {
      holds(bayes_arfima(sim_arfima(300, 0.3, 0.9), 1, 0, "constant", tolerance = 0.03), 0.3)
    }),
    rate_row("Pooled", "100 series of 40, d = 0.4", 200, pooled()),
    rate_row("Pooled, under BFR", "The same", 200, pooled(d_max = "bfr")),
    rate_row("Joint, order chosen", "n = 300, d = 0.3 and 0.8, ar = 0.2", 200, joint_holds(NULL)),
    rate_row("Joint, true order", "The same", 200, joint_holds(1))
  )
}

cointegrated <- function(d) {
  sim_arfima_joint(300, c(y = d, x = 1), list(), correlated(-0.5), rbind(c(1, -1), 0:1))
}

slope_table <- function() {
  trial <- function(...) {
    y <- cointegrated(0.4)
    joint <- ..1 == "Joint"
    x <- y[, 2, drop = FALSE]
    fit <- if (joint) fit_arfima_joint(y, rank = 1) else fit_arfima(y[, 1], 0, 0, xreg = x)
    name <- if (joint) "beta.y.x" else "x"
    c(coef(fit)[[name]] - 1, holds(fit, 1, name))
  }
  by_design(data.frame(Fit = c("Regression", "Joint")), 400, trial, function(x) {
    means <- c(Bias = mean(x[1, ]), RMSE = sqrt(mean(x[1, ]^2)), Coverage = mean(x[2, ]))
    formatC(means, 3, format = "f")
  })
}

# Means over `share` of the way to the nearer neighbour, at the times of a Poisson process.
uneven_table <- function(n = 150) {
  trial <- function(d, share) {
    time <- cumsum(0.05 + rexp(n))
    width <- share * pmin(c(Inf, diff(time)), c(diff(time), Inf))
    model <- fit_arfima(data.frame(time, y = rnorm(n)), width = width, fixed = c(d = d))
    rows <- data.frame(time, y = simulate(model)[[1]])
    fits <- list(
      fit_arfima(rows, 0, 0, width = width), fit_arfima(rows, 0, 0),
      fit_arfima(approx(rows, n = n)$y, 0, 0)
    )
    c(vapply(fits, function(fit) c(coef(fit)[["d"]] - d, holds(fit, d)), double(2)))
  }
  by_design(data.frame(d = c(0.3, 0.8, 1.2), share = c(1, 1, 0)), 120, trial, function(outcomes) {
    means <- matrix(shares(outcomes), 2)
    cells <- paste0(means[1, ], "/", means[2, ])
    setNames(cells, c("Spans given", "Spans estimated", "Interpolated"))
  })
}
