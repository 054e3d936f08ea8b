residual_size <- function(fit) {
  sqrt(mean(residuals(fit, "standardised")^2, na.rm = TRUE))
}

printed <- function(fit) {
  paste(capture.output(print(fit)), collapse = " ")
}

test_that("the default is BFR to the last digit where its answer stands", {
  set.seed(1)
  series <- list(series_a, series_c, Nile, sim_arfima(2000, 0.3), sim_arfima(80, 1.2))
  for (i in seq_along(series)) {
    fits <- lapply(c("auto", "bfr"), function(rule) {
      fit_arfima(series[[i]],  d_max = rule)
    })
    kept <- c("coefficients", "covariance", "loglik", "path", "method", "departure")
    expect_identical(fits[[1]][kept], fits[[2]][kept])
  }
})

test_that("a trend that the bound would cancel is forecast, and named", {
  set.seed(1)
  y <- 5 * 1:300 + rnorm(300)
  expect_warning(fit <- fit_arfima(y, 0, 0), "Try trend = \"linear\"")
  expect_equal(fit$method, "predictive")
  expect_equal(fit$departure$reason, "trend")
  expect_match(printed(fit), "trend = +\"linear\"")
  forecast <- predict(fit, 1)
  expect_lt(abs(forecast$pred - 1505), 2 * forecast$se)
  expect_lt(forecast$se, 2)
  expect_equal(coef(fit), coef(quietly(fit_arfima(y, method = "predictive"))))
  expect_equal(fit_arfima(y, 0, 0, trend = "linear")$method, "exact")
  expect_warning(fit_arfima(y + (1:300)^2, trend = "linear", d_max = 3.5), "trend = \"quadratic\"")
})

test_that("an explicit choice keeps its numbers, and warns of the trend", {
  set.seed(1)
  y <- 5 * 1:300 + rnorm(300)
  for (d_max in list("bfr", 2.5)) {
    expect_warning(
      fit <- fit_arfima(y, d_max = d_max), "trend = \"linear\"",
      class = "overdiff_warning_cancelled_trend"
    )
    best <- optimize(function(d) dense_loglik(y, d, m = 2), c(-0.5, 0.5), maximum = TRUE)
    expect_near(coef(fit)[["d"]], best$maximum, 1e-3)
    expect_true("residual_size" %in% fit$doubts)
  }
  expect_warning(fit_arfima(y, method = "reml"), class = "overdiff_warning_cancelled_trend")
  expect_warning(
    fit_arfima(y, method = "whittle", d_max = 2.5),
    class = "overdiff_warning_residual_size"
  )
})

test_that("a cancelled trend is doubted when forecasts would miss it, and seldom otherwise", {
  set.seed(1)
  doubted <- function(slope) {
    fit <- quietly(fit_arfima(slope * 1:60 + rnorm(60), d_max = 2.5, fixed = c(d = 0)))
    c("cancelled_trend", "residual_size") %in% fit$doubts
  }
  expect_lt(max(rowMeans(replicate(100, doubted(0)))), 0.03)
  expect_true(all(replicate(20, doubted(0.15))))
})

test_that("short series are not differenced away", {
  set.seed(1)
  errors <- replicate(100, {
    y <- cumsum(rnorm(14))
    fit <- quietly(fit_arfima(y[1:13], 0, 0))
    c(y[14] - predict(fit, 1)$pred, y[14] - y[13], residual_size(fit))
  })
  expect_lt(sqrt(mean(errors[1, ]^2) / mean(errors[2, ]^2)), 1.2)
  expect_lt(max(errors[3, ]), 1.5)
  expect_equal(quietly(fit_arfima(uspop, 0, 0))$method, "predictive")
  expect_near(predict(quietly(fit_arfima(c(rep(1, 19), 1.1), 0, 0)), 1)$pred, 1.1, 0.101)
})

test_that("with more than d to estimate the default is predictive, unless `eps` is given", {
  kept <- c("coefficients", "covariance", "loglik", "nobs", "method", "d_max")
  for (model in list(list(p = 1), list(q = 1), list(noise = TRUE), list(memory = "tempered"))) {
    fit <- function(...) quietly(do.call(fit_arfima, c(list(Nile, ...), model)))[kept]
    quick <- fit()
    thorough <- fit(method = "predictive")
    expect_identical(quick[4:6], thorough[4:6])
    expect_near(quick$loglik, thorough$loglik, 1e-6)
    # Two searches end within a thousandth of a standard error of each other.
    apart <- (quick$coefficients - thorough$coefficients) / sqrt(diag(thorough$covariance))
    expect_lt(max(abs(apart), na.rm = TRUE), 1e-3)
    expect_identical(fit(eps = 5e-16), fit(d_max = "bfr"))
  }
})

test_that("the heaviest mode is reported, and not the spike beside it", {
  fit <- quietly(fit_arfima(Nile, 1))
  spike <- quietly(fit_arfima(Nile, 1, d_max = "bfr"))
  expect_near(coef(spike)[["d"]], -0.605, 1e-3)
  expect_near(coef(fit)[["d"]], coef(fit_arfima(Nile, 0, 0))[["d"]], 0.15)
  expect_equal(unlist(fit$modes[1, 1:2]), coef(fit)[1:2])
  expect_equal(sum(fit$modes$weight), 1)

  # Each mode's mass, by summing the likelihood over its side of the valley.
  d <- seq(-1.2, 1.2, by = 0.02)
  x <- seq(-1.5, 5, by = 0.05)
  mass <- vapply(x, function(x) {
    loglik <- arfima_loglik(Nile, d, tanh(x), d_max = 2.5, method = "predictive")
    sum(exp(loglik - fit$loglik)) / cosh(x)^2
  }, 0)
  expect_near(fit$modes$weight[1], sum(mass[tanh(x) < 0.6]) / sum(mass), 0.15)
  expect_gt(fit$modes$weight[1], 0.5)
})

test_that("a root on the unit circle that does no work is not the fit", {
  expect_true("unit_root" %in% quietly(fit_arfima(Nile, 1, 1, d_max = "bfr"))$doubts)
  set.seed(1)
  for (y in c(list(Nile), replicate(15, sim_arfima(80, 0.3), simplify = FALSE))) {
    fit <- quietly(fit_arfima(y, 1, 1))
    expect_false("unit_root" %in% fit$doubts)
    expect_equal(which.max(fit$modes$weight), 1)
    expect_equal(findInterval(coef(fit)[["d"]], confint(fit, "d")), 1)
  }
})

test_that("a maximum on a kink of the predictive likelihood counts as converged", {
  set.seed(1)
  fits <- replicate(60, quietly(fit_arfima(sim_arfima(15, 1.5), method = "predictive")), FALSE)
  for (fit in fits) {
    grid <- arfima_loglik(fit$series$values, seq(0, 2.49, 0.01), d_max = 2.5, method = "predictive")
    expect_gte(max(fit$modes$loglik), max(grid) - 1e-5)
    expect_true(fit$converged)
  }
})

test_that("the predictive likelihood's bound rises only while the fit is at it", {
  set.seed(1)
  expect_equal(fit_arfima(sim_arfima(300, 2.2), method = "predictive")$d_max, 2.5)
  fit <- fit_arfima(sim_arfima(300, 3.1), method = "predictive")
  expect_equal(fit$path$decision, c("rising", "accepted"))
  expect_near(coef(fit)[["d"]], 3.1, 0.15)
})

test_that("batches and pooled fits follow the same rule", {
  set.seed(1)
  series <- list(a = 1:80 + rnorm(80), b = rnorm(80))
  alone <- quietly(lapply(series, fit_arfima, p = 0))
  table <- quietly(fit_arfima_each(series, p = 0))
  expect_equal(table$d, unname(vapply(alone, function(f) coef(f)[["d"]], 0)))
  expect_equal(table$method, c("predictive", "exact"))
  pooled <- quietly(fit_arfima_pooled(series, c("a", "b"), p = 0))
  expect_equal(pooled$method, "predictive")
  expect_near(coef(pooled)[["d.a"]], coef(alone$a)[["d"]], 1e-6)
})

test_that("at_bound is said only when the likelihood is highest there", {
  set.seed(1)
  fit <- quietly(fit_arfima(sim_arfima(2500, 0.77, ma = 0.12), 0, 1, d_max = 1.5))
  expect_gt(fit$path$slope, 0)
  expect_false(fit$at_bound)
  expect_near(confint(fit, "d"), coef(fit)[["d"]] + c(-1.96, 1.96) * sqrt(vcov(fit)[1, 1]), 0.005)
})
