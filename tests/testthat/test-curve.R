# The integrated likelihood under a default fit's intervals, against sums over grids.

grid_quantiles <- function(values, weights, probabilities = c(0.025, 0.975)) {
  weights <- tapply(weights, values, sum)
  cumulative <- (cumsum(weights) - weights / 2) / sum(weights)
  approx(cumulative, as.double(names(weights)), probabilities, ties = "ordered")$y
}

# The root of a leverage-corrected sandwich over the plain variance, for the first of the slopes.
dense_widening <- function(e, slopes) {
  slope <- if (NCOL(slopes) > 1) qr.resid(qr(slopes[, -1]), slopes[, 1]) else c(slopes)
  h <- slope^2 / sum(slope^2)
  sqrt(max(1, sum(e^2 * h / (1 - pmin(h, 0.5))^2) / mean(e^2)))
}

# That of a stationary fit's d, from the slopes of its one-step errors.
widening_of <- function(fit, y) {
  at <- coef(fit)[names(coef(fit)) %in% c("d", "ar1")]
  errors <- function(at) {
    root <- chol(toeplitz(dense_acvf(length(y), at[1], at[-1])))
    white <- backsolve(root, cbind(1, y), transpose = TRUE)
    cbind(qr.resid(qr(white[, 1]), white[, 2]), diag(root))
  }
  base <- errors(at)
  slope <- function(i) {
    apply(errors(at + 1e-6 * (seq_along(at) == i)), 1, prod) / base[, 2] - base[, 1]
  }
  dense_widening(base[, 1], vapply(seq_along(at), slope, y))
}

test_that("for d alone it is the predictive likelihood, to the power that the variance calls for", {
  skip_if_quick()
  set.seed(1)
  for (deviation in c(1, 4)) {
    y <- frac_diff(rnorm(80) * rep(c(deviation, 1), c(16, 64)), -0.1)
    fit <- quietly(fit_arfima(y, 0, 0))
    d <- seq(-1.2, 1.45, by = 0.01)
    loglik <- vapply(d, function(d) dense_predictive(y, list(d = d), 2), 0)
    widening <- widening_of(fit, y)
    weights <- exp((loglik - max(loglik)) / widening^2)
    expect_near(confint(fit, "d"), grid_quantiles(d, weights), 1e-3)
    expect_near(confint(fit, "d", 0.5), grid_quantiles(d, weights, c(0.25, 0.75)), 1e-3)
    below <- sum(weights[d < 0.305]) / sum(weights)
    expect_near(test_d(fit, 0.305, "greater")$p.value, below, 2e-3)
  }
  expect_gt(widening, 1.4)
})

test_that("a trend's interval is a mixture of t laws over d", {
  skip_if_quick()
  set.seed(1)
  y <- 0.02 * (1:60) + frac_diff(sample(c(-1, 1), 60, TRUE), -0.3)
  fit <- fit_arfima(y, 0, 0, trend = "linear")
  d <- seq(-0.695, 1.495, by = 0.01)
  parts <- vapply(d, function(d) { # generalised least squares on the differences
    root <- chol(toeplitz(dense_acvf(59, d - 1)))
    white <- backsolve(root, cbind(1, diff(y)), transpose = TRUE)
    slope <- coef(summary(lm(white[, 2] ~ 0 + white[, 1])))
    c(slope[1:2], dense_predictive(y, list(d = d), 2, trend = 1))
  }, numeric(3))
  weight <- proportions(exp(parts[3, ] - max(parts[3, ])))
  below <- function(value) sum(weight * pt((value - parts[1, ]) / parts[2, ], 58))
  expect_near(vapply(confint(fit, "trend1", 0.9), below, 0), c(0.05, 0.95), 0.01)
  expect_near(summary(fit)$coefficients["trend1", 4], 2 * below(0), 0.01)
})

test_that("with d fixed at 0, a regressor has Student's interval, widened by the sandwich", {
  set.seed(1)
  x <- rnorm(50)
  y <- x + abs(x) * rnorm(50)
  plain <- lm(y ~ x)
  fit <- fit_arfima(y, xreg = cbind(x), fixed = c(d = 0))
  half <- diff(c(confint(plain, "x"))) / 2 * dense_widening(residuals(plain), cbind(x, 1))
  expect_near(confint(fit, "x"), coef(plain)[["x"]] + c(-1, 1) * half, 0.02 * half)
})

test_that("other terms and rival models are summed over", {
  set.seed(2)
  y <- sim_arfima(150, 0.25, -0.2)
  d <- seq(-1.49, 1.49, by = 0.02)
  r <- seq(-0.995, 0.995, by = 0.01)
  along <- function(...) {
    vapply(r, function(r) {
      terms <- lapply(list(...), `*`, r)
      c(do.call(arfima_loglik, c(list(y, d, d_max = 2.5, method = "predictive"), terms)))
    }, d)
  }
  with_ar <- along(ar = 1)
  plain <- along()[, 1]
  top <- max(with_ar)
  ends_for <- function(fit, others) {
    power <- widening_of(fit, y)^-2
    ar <- rowMeans(exp((with_ar - top) * power))
    weights <- ar + others(power)
    near_zero <- ar * (d < 0 & d > -1 / sqrt(150)) * 0.5 / 0.08 # short memory, on four cells
    c(min(grid_quantiles(d, weights)[1], grid_quantiles(d, weights + near_zero)[1]),
      grid_quantiles(d, weights)[2])
  }
  stated <- fit_arfima(y, 1, 0)
  expect_near(confint(stated, "d"), ends_for(stated, function(power) 0), 0.02)
  chosen <- auto_arfima(y, 1, 0, trend = "constant")
  expect_near(confint(chosen, "d"), ends_for(chosen, function(p) exp((plain - top) * p)), 0.02)

  held <- fit_arfima(y, 0, 1, fixed = c(d = d[85]))
  loglik <- along(ma = 1)[85, ]
  expect_near(confint(held, "ma1"), grid_quantiles(r, exp(loglik - max(loglik))), 0.02)
})

test_that("a coefficient has one interval and one p-value, wherever it is asked for", {
  skip_if_not_installed("generics")
  skip_if_not_installed("lmtest")
  y <- c(nhtemp)
  models <- list(list(), list(p = 0, trend = "linear"), list(p = 1), list(p = 1, fixed = c(d = 0)))
  for (model in models) {
    run <- function(f, y, ...) quietly(do.call(f, c(list(y, ...), model)))
    fit <- run(fit_arfima, y)
    ends <- confint(fit, level = 0.9)
    table <- summary(fit)$coefficients
    known <- !is.na(ends[, 1])
    expect_equal(table[, 4], 2 * pnorm(-abs(table[, 3])))
    expect_equal(table[known, 4] < 0.1, (ends[, 1] * ends[, 2] > 0)[known])
    free <- rownames(vcov(fit))
    expect_equal(lmtest::coeftest(fit)[, 4], table[free, 4])
    expect_equal(lmtest::coefci(fit, level = 0.9), ends[free, ])
    batch <- run(fit_arfima_each, list(y, lh), level = 90)
    tidied <- generics::tidy(batch[2:1, ], TRUE, 0.9)
    expect_equal(
      tidied[tidied$series == "1", -1], generics::tidy(fit, TRUE, 0.9), ignore_attr = TRUE
    )
    roll <- run(roll_arfima, c(y, 50), initial = 60, level = 90)
    expect_equal(c(roll$d_lower, roll$d_upper), unname(ends["d", ]))
    expect_equal(c(batch$d_lower[1], batch$d_upper[1]), unname(ends["d", ]))
    if (!known[["d"]]) next
    expect_equal(
      vapply(ends["d", ], function(d) test_d(fit, d)$p.value, 0), c(0.1, 0.1), ignore_attr = TRUE
    )
    expect_equal(c(attr(profile(fit, points = 3, level = 0.9), "pieces")), unname(ends["d", ]))
  }
})

test_that("it does not depend on the units, the threads or what was asked before", {
  x <- cbind(dam = time(Nile) > 1898, ramp = seq_along(Nile))
  ends <- function(unit, ...) confint(fit_arfima(unit * Nile, xreg = x / unit, ...), c("d", "dam"))
  first <- ends(1)
  expect_equal(ends(1e6) / c(1, 1e12), first, tolerance = 1e-5)
  expect_identical(ends(1, control = arfima_control(threads = 2)), first)
})

test_that("it covers when the model is chosen, and when the variance changes", {
  skip_if_quick()
  set.seed(1)
  covers <- function(fit, d) prod(confint(fit, "d") - d) < 0
  chosen <- replicate(40, covers(quietly(fit_arfima(sim_arfima(200, 0.2, 0.3))), 0.2))
  expect_gte(sum(chosen), 34)
  uneven <- function() frac_diff(rnorm(400) * rep(c(4, 1), c(80, 320)), -0.3)
  expect_near(mean(replicate(300, covers(quietly(fit_arfima(uneven(), 0, 0)), 0.3))), 0.95, 0.035)
})

test_that("an AR root near 1 is seldom taken for long memory", {
  skip_if_quick()
  set.seed(1)
  p_value <- function(y) test_d(quietly(fit_arfima(y)), 0, "greater")$p.value
  expect_lte(sum(replicate(50, p_value(sim_arfima(100, 0, 0.9))) < 0.05), 7)
  expect_gte(mean(replicate(20, p_value(sim_arfima(1000, 0.4))) < 0.05), 0.6)
})
