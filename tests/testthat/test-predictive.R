# The density of y after its first `prefix` observed values, given them, by dense conditioning. The
# series is a combination of what its differences cancel, which is integrated out, and of their sum.
dense_predictive <- function(y, model, prefix, trend = 0, xreg = NULL, period = 0) {
  k <- max(floor(model$d + 0.5), trend + 1 - (period > 0), 0)
  moments <- function(rows) {
    gaps <- diag(rows)[, is.na(y[1:rows]), drop = FALSE]
    x <- cbind(gaps, xreg[1:rows, , drop = FALSE], replace(y, is.na(y), 0)[1:rows])
    if (rows == k + period) {
      return(list(gram = 0, logdet = 0))
    }
    x <- differenced(if (period > 0) diff(x, period) else x, k)
    root <- chol(toeplitz(dense_acvf(nrow(x), model$d - k, model$ar, model$ma)))
    x <- backsolve(root, x, transpose = TRUE)
    lost <- qr(x[, seq_len(ncol(gaps)), drop = FALSE])
    list(
      gram = crossprod(qr.resid(lost, x[, (ncol(gaps) + 1):ncol(x), drop = FALSE])),
      logdet = 2 * sum(log(diag(root))) + 2 * sum(log(abs(diag(lost$qr))))
    )
  }
  whole <- moments(length(y))
  first <- moments(which(!is.na(y))[prefix])
  count <- sum(!is.na(y)) - prefix
  squares <- tail(diag(chol(whole$gram - first$gram)), 1)^2
  -(count * (log(2 * pi * squares / count) + 1) + whole$logdet - first$logdet) / 2
}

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

test_that("a seasonal difference adds its span to the prefix", {
  y <- as.double(log(UKgas))[1:40]
  for (gap in list(NULL, 3, 20, c(3, 7))) {
    prefix <- if (7 %in% gap) 9 else 6 # it lasts until every quarter has been seen
    fit <- fit_arfima(
      replace(y, gap, NA), 1,
      seasonal = list(order = c(0, 1, 1), period = 4), method = "predictive", d_max = 2.5,
      fixed = c(d = 0.2, ar1 = -0.3, sma1 = -0.4)
    )
    model <- list(d = 0.2, ar = -0.3, ma = c(0, 0, 0, -0.4))
    expect_near(logLik(fit), dense_predictive(replace(y, gap, NA), model, prefix, period = 4), 1e-8)
    expect_equal(nobs(fit), 40 - prefix - length(gap))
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
