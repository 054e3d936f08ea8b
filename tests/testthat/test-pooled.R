set.seed(1)
wells <- lapply(
  1:8, function(i) sim_arfima(80 + 10 * i, c(0.6, 1.2)[1 + i %% 2], sigma2 = i, mean = i)
)
group <- rep(c("high", "low"), 4)

summed <- function(d, series, d_max, ...) {
  sum(vapply(series, arfima_loglik, 0, d, d_max = d_max, ...))
}

best <- function(series, d_max) {
  optimize(summed, c(0, 1.49), series, d_max, maximum = TRUE, tol = 1e-8)
}

test_that("under the paper's rule a pooled fit maximises the sum of the likelihoods", {
  fit <- fit_arfima_pooled(wells, group, d_max = "bfr")
  parts <- lapply(split(wells, group), best, fit$d_max)
  expect_named(coef(fit), c("d.high", "d.low"))
  expect_near(coef(fit), c(parts$high$maximum, parts$low$maximum), 1e-5)
  expect_near(fit$loglik, parts$high$objective + parts$low$objective, 1e-6)
  expect_near(fit$test$statistic, 2 * (fit$loglik - best(wells, fit$d_max)$objective), 1e-5)
  curvature <- optimHess(coef(fit)[2], summed, series = wells[group == "low"], d_max = fit$d_max)
  expect_near(vcov(fit)[2, 2] * -curvature, 1, 1e-3)
  own <- arfima_loglik(wells[[4]], coef(fit)[["d.low"]], d_max = fit$d_max)
  expect_equal(fit$series$sigma2[4], attr(own, "sigma2"))
  expect_equal(fit$series$series, as.character(1:8))
  expect_snapshot(fit)
})

test_that("by default each series' d is normal about its group's", {
  skip_if_quick()
  set.seed(1)
  series <- lapply(rnorm(6, 0.5, 0.25), function(d) sim_arfima(70, d))
  d <- seq(-0.6, 1.4, by = 0.02)
  along <- function(y) vapply(d, function(d) dense_predictive(y, list(d = d), 2), 0)
  likelihood <- exp(vapply(series, along, d))
  loglik <- function(mean, spread) {
    law <- if (spread < 0.02) abs(d - mean) < 0.01 else 0.02 * dnorm(d, mean, spread)
    sum(log(law %*% likelihood))
  }
  spreads <- seq(0.005, 1, by = 0.01)
  means <- d[abs(d - 0.45) < 0.8]
  grid <- outer(means, spreads, Vectorize(loglik))
  curve <- exp(grid - max(grid)) %*% dexp(spreads, 5)
  expected <- approx(cumsum(curve) - curve / 2, means, c(0.05, 0.5, 0.95) * sum(curve))$y
  fit <- fit_arfima_pooled(series, p = 0)
  expect_near(c(confint(fit, level = 0.9), coef(fit)), expected[c(1, 3, 2)], 0.005)
  top <- optimize(function(spread) loglik(coef(fit), spread), c(0, 1), maximum = TRUE)
  expect_near(fit$spread, top$maximum, 0.005)
  expect_near(logLik(fit), top$objective, 0.02)
  expect_equal(attr(logLik(fit), "df"), 8)
  expect_equal(AIC(fit, update(fit, p = 1))$AIC[1], AIC(fit))
  own <- fit_arfima(series[[2]], fixed = c(d = fit$series$d[2]))
  expect_equal(residuals(fit)[[2]], residuals(own))
  expect_snapshot(fit)
})

test_that("many short series cover, with regressors too, and groups of subjects seldom differ", {
  skip_if_quick()
  set.seed(1)
  x <- matrix(rnorm(120), 30)
  estimates <- replicate(30, {
    fit <- quietly(fit_arfima_pooled(sim_arfima(30, 0.3, nsim = 60), xreg = x, p = 0))
    c(coef(fit), prod(confint(fit) - 0.3) < 0)
  })
  expect_near(mean(estimates[1, ]), 0.3, 0.015)
  expect_gte(sum(estimates[2, ]), 26)
  p_values <- replicate(60, {
    subjects <- lapply(rnorm(12, 0.4, 0.15), function(d) sim_arfima(200, d))
    quietly(fit_arfima_pooled(subjects, rep(1:2, 6), p = 0))$test$p.value
  })
  expect_lte(sum(p_values < 0.05), 6)
  expect_lt(fit_arfima_pooled(wells, group, p = 0)$test$p.value, 0.01)
})

test_that("a pooled fit chooses one model for its groups, whose spread does not bend it", {
  set.seed(1)
  d <- 0.3 + 0.15 * qnorm(ppoints(10))
  series <- lapply(c(d, d), function(d) sim_arfima(400, d, ma = 0.5))
  fit <- fit_arfima_pooled(series, rep(1:2, each = 10))
  expect_named(coef(fit), c("d.1", "d.2", "ma1.1", "ma1.2"))
  expect_near(coef(fit), c(0.3, 0.3, 0.5, 0.5), 0.05)
  expect_near(fit$spread, c(0.14, 0.14), 0.04)
  expect_near(coef(update(fit)), coef(fit), 0.002)
  expect_output(print(fit), "Chosen by BIC")
})

test_that("one series pooled is its own fit", {
  pooled <- fit_arfima_pooled(list(series_c), p = 1)
  fit <- fit_arfima(series_c, p = 1)
  expect_equal(coef(pooled), coef(fit)[1:2], tolerance = 1e-6)
  expect_equal(confint(pooled, "d"), confint(fit, "d"), ignore_attr = TRUE)
  expect_equal(AIC(pooled), AIC(fit))
  expect_null(pooled$test)
})

test_that("groups keep their own AR terms, and share the highest bound", {
  fit <- quietly(fit_arfima_pooled(list(series_a, series_c), c("a", "c"), p = 1))
  expect_named(coef(fit), c("d.a", "d.c", "ar1.a", "ar1.c"))
  alone <- fit_arfima(series_c, p = 1)
  expect_equal(fit$d_max, alone$d_max)
  expect_equal(vcov(fit)[c(2, 4), c(2, 4)], vcov(alone)[1:2, 1:2], ignore_attr = TRUE)
})

test_that("a bad series is named", {
  expect_error(
    fit_arfima_pooled(list(a = series_a, b = rep(1, 9)), p = 0), "\"b\".*constant",
    class = "overdiff_error_degenerate"
  )
  expect_error(fit_arfima_pooled(wells, 1:3, p = 0), "`group`", class = "overdiff_error")
})

test_that("a pooled fit has residuals, and guards its comparisons", {
  series <- list(a = series_a, b = Nile, c = series_a[1:99])
  fit <- fit_arfima_pooled(series, c(2, 1, 2), d_max = 1.5)
  alone <- fit_arfima(series$c, fixed = c(d = coef(fit)[["d.2"]]))
  expect_named(residuals(fit), names(series))
  expect_equal(residuals(fit)$c, residuals(alone))
  expect_equal(fitted(fit)$b + residuals(fit)$b, replace(Nile, is.na(fitted(fit)$b), NA))
  expect_silent(AIC(fit, update(fit, group = NULL)))
  expect_warning(BIC(fit, update(fit, method = "reml")), class = "overdiff_warning_not_comparable")
  expect_error(vcov(fit, "robust"), "`type`")
})

test_that("a cycle gets the harmonics that any series needs", {
  set.seed(1)
  wave <- 3 * cospi(2 * 1:96 / 12) + 2 * sinpi(4 * 1:96 / 12)
  ys <- lapply(1:4, function(i) rnorm(96) + (i > 2) * wave)
  stated <- fit_arfima_pooled(ys, c(1, 1, 2, 2), p = 0, cycles = list(period = 12, harmonics = 2))
  expect_equal(fit_arfima_pooled(ys, c(1, 1, 2, 2), p = 0, cycles = 12)$series, stated$series)
  expect_equal(fit_arfima_pooled(ys, c(1, 1, 2, 2), cycles = 12)$spec$cycles, c(12, 2))
})
