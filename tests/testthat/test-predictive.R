test_that("with a known mean it is the textbook conditional normal density", {
  set.seed(1)
  y <- as.double(sim_arfima(40, 0.3, 0.5, -0.2))
  covariance <- toeplitz(dense_acvf(40, 0.3, 0.5, -0.2))
  gain <- covariance[-(1:2), 1:2] %*% solve(covariance[1:2, 1:2])
  root <- chol(covariance[-(1:2), -(1:2)] - gain %*% covariance[1:2, -(1:2)])
  white <- backsolve(root, y[-(1:2)] - gain %*% y[1:2], transpose = TRUE)
  expect_near(
    arfima_loglik(y, 0.3, 0.5, -0.2, d_max = 2.5, trend = "none", method = "predictive"),
    -19 * (log(2 * pi * mean(white^2)) + 1) - sum(log(diag(root))), 1e-8
  )
})

test_that("it matches dense conditioning with trends, regressors and gaps", {
  set.seed(2)
  for (case in 1:60) {
    model <- random_model()
    y <- as.double(simulate_from(model, 40))
    y[sample(c(2:4, 2:39), sample(0:4, 1))] <- NA
    trend <- sample(-1:1, 1)
    xreg <- if (case %% 2 == 0) cbind(a = rnorm(40), b = 1:40 > 20)
    prefix <- sample(2:4, 1)
    actual <- arfima_loglik(
      y, model$d, model$ar, model$ma, prefix + 0.5, names(trends)[trend + 2], xreg, "predictive"
    )
    expect_near(actual, dense_predictive(y, model, prefix, trend, xreg), 1e-8)
  }
})

test_that("a seasonal difference is also given the first value of each season", {
  y <- as.double(log(UKgas))[1:40]
  for (gap in list(NULL, 3, 20, c(3, 7))) {
    given <- switch(length(gap) + 1, 1:6, setdiff(1:7, gap)[1:6], c(1:2, 4:6, 11))
    fit <- fit_arfima(
      replace(y, gap, NA), 1,
      seasonal = list(order = c(0, 1, 1), period = 4), method = "predictive", d_max = 2.5,
      fixed = c(d = 0.2, ar1 = -0.3, sma1 = -0.4)
    )
    model <- list(d = 0.2, ar = -0.3, ma = c(0, 0, 0, -0.4))
    expect_near(logLik(fit), dense_predictive(replace(y, gap, NA), model, given, period = 4), 1e-8)
    expect_equal(nobs(fit), 34 - length(gap))
    expect_equal(sum(!is.na(residuals(fit))), nobs(fit))
  }
})

test_that("it is continuous across half-integers", {
  for (half in c(0.5, 1.5, 2.5)) {
    d <- half + c(-1e-6, -1e-8, -1e-12, 0, 1e-6)
    values <- arfima_loglik(Nile, d, 0.4, -0.3, d_max = 3.5, trend = "none", method = "predictive")
    expect_lt(diff(range(values)), 1e-3)
    expect_lt(diff(range(values[2:4])), 1e-5)
  }
})

test_that("by default it is the likelihood that a fit maximises", {
  fit <- fit_arfima(Nile, method = "predictive")
  expect_near(arfima_loglik(Nile, coef(fit)[["d"]], method = "predictive"), fit$loglik, 1e-9)
})

test_that("a bound too low to cancel the trend is refused", {
  expect_error(
    arfima_loglik(Nile, 0.3, d_max = 1.5, trend = "linear", method = "predictive"),
    "at least 2.5",
    class = "overdiff_error"
  )
})
