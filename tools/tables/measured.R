# Noise, weights, gaps and the other kinds of memory: against dense algebra, against the arfima
# package, and by simulation. Rewrites its tables in docs/validation.md. Run from the top of the
# repository: Rscript tools/tables/measured.R [dense] [peer] [coverage] [short] [size]
library(overdiff)
source("tools/tables/report.R")
source("tests/testthat/helper-dense.R")
source("tests/testthat/helper-measured.R")
`%||%` <- function(x, default) if (is.null(x)) default else x

# The largest error of each quantity, over the engines that take the case.
dense_errors <- function(case) {
  n <- length(case$y)
  m <- sums_of(case$model) + sample(0:1, 1)
  level <- if (m == 0) rep(1, n)
  dense <- measured_loglik(case$y, case$model, case$weights %||% 1, level, m = m)
  errors <- vapply(engines_for(case), function(engine) {
    c(abs(loglik_of(case, engine = engine, d_max = m + 0.5) - dense), estimate_errors(case, engine))
  }, numeric(4))
  apply(errors, 1, max)
}

dense_table <- function(count) {
  cases <- replicate(count, random_measured(), simplify = FALSE)
  families <- vapply(cases, `[[`, "", "family")
  worst <- apply(vapply(cases, dense_errors, numeric(4)), 1, tapply, families, max)
  colnames(worst) <- c("Log-likelihood", "Forecasts", "Gaps", "Signal")
  shown <- replace(formatC(worst, 0, format = "e"), is.na(worst), "")
  data.frame(Memory = rownames(worst), Models = c(table(families)), shown, check.names = FALSE)
}

# The peer fits about the sample mean, so both are given the centred series and no mean.
peer_row <- function(label, y, ours, theirs) {
  y <- y - mean(y)
  fit <- do.call(fit_arfima, c(list(y, trend = "none", d_max = 0.5), ours))
  peer <- do.call(
    arfima::arfima, c(list(y, dmean = FALSE, numeach = c(1, 1), quiet = TRUE), theirs)
  )
  mode <- peer$modes[[1]]
  estimates <- c(mode$H - 0.5, mode$dfrac, mode$dfs)
  data.frame(
    Model = label, overdiff = toString(sprintf("%.4f", coef(fit))),
    arfima = toString(sprintf("%.4f", estimates))
  )
}

peer_table <- function(n) {
  fgn <- function(d) {
    y <- sim_arfima(n, d, memory = "fgn")
    peer_row(paste("fGn, d =", d), y, list(memory = "fgn"), list(lmodel = "g"))
  }
  seasonal <- function(d, seasonal_memory, period) {
    peer_row(
      sprintf("d = %g, D = %g, period %d", d, seasonal_memory, period),
      sim_arfima(n, d, seasonal_memory = seasonal_memory, period = period),
      list(seasonal = list(period = period, fractional = TRUE)),
      list(seasonal = list(order = c(0, 0, 0), period = period, numeach = c(1, 1)))
    )
  }
  rbind(fgn(-0.2), fgn(0.35), seasonal(0.1, 0.25, 12), seasonal(0.3, -0.2, 4))
}

# Ten years of days, with a trend of 1 a year. The interval for d is what its test accepts.
coverage_trial <- function(d, noise, n = 3650) {
  y <- seq_len(n) / 365 + sim_arfima(n, d, noise = noise)
  y[sample(n, n / 10)] <- NA
  covers <- function(fit, name, value) {
    interval <- confint(fit, name)
    isTRUE(interval[1] <= value && value <= interval[2])
  }
  fit <- suppressWarnings(fit_arfima(y, trend = "linear", noise = TRUE))
  plain <- suppressWarnings(fit_arfima(y, 0, 0, trend = "linear"))
  c(
    Bias = coef(fit)[["d"]] - d, `Coverage of d` = test_d(fit, d)$p.value > 0.05,
    `Of the trend` = covers(fit, "trend1", 1 / 365),
    `Of the trend, without noise` = covers(plain, "trend1", 1 / 365)
  )
}

size_trial <- function(d, n = 500) {
  plain <- suppressWarnings(fit_arfima(sim_arfima(n, d), d_max = 1.5))
  rejects <- function(...) anova(plain, suppressWarnings(update(plain, ...)))[2, 6] < 0.05
  c(Noise = rejects(noise = TRUE), Tempering = rejects(memory = "tempered"))
}

short_walks <- function(count) {
  errors <- vapply(c(1, 4), function(noise) {
    walks <- sim_arfima(100, 1, noise = noise, nsim = count)
    d <- apply(walks, 2, function(y) coef(suppressWarnings(fit_arfima(y, noise = TRUE)))[["d"]])
    c(sqrt(mean((d - 1)^2)), max(abs(d - 1)))
  }, numeric(2))
  data.frame(
    noise = c(1, 4), RMSE = round(errors[1, ], 2), `Largest error` = round(errors[2, ], 2),
    check.names = FALSE
  )
}

write_tables("docs/validation.md", prefix = "measured-", list(
  dense = function() dense_table(400),
  peer = function() peer_table(5000),
  coverage = function() rates(data.frame(d = c(0.5, 1), noise = c(3, 100)), coverage_trial, 500),
  short = function() short_walks(300),
  size = function() rates(data.frame(d = c(0.3, 0.8)), size_trial, 500)
))
