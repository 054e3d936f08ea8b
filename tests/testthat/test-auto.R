model_of <- function(fit) {
  unname(unlist(fit$spec[c("p", "q", "trend", "seasonal_p", "seasonal_d", "seasonal_q")]))
}

test_that("it finds the orders, the drift and the seasonal form", {
  set.seed(1)
  expect_equal(model_of(auto_arfima(sim_arfima(1000, 1.2, ar = -0.6))), c(1, 0, 0, 0, 0, 0))
  expect_equal(model_of(auto_arfima(0.1 * 1:200 + sim_arfima(200, 0.2))), c(0, 0, 1, 0, 0, 0))
  expect_equal(model_of(auto_arfima(log(AirPassengers))), c(0, 0, 0, 0, 1, 1))
  y <- ts(sim_arfima(400, 0.2, ar = c(0, 0, 0, 0.5)), frequency = 4)
  expect_equal(model_of(auto_arfima(y)), c(0, 0, 0, 1, 0, 1))
})

test_that("it returns what fit_arfima() gives for the winner", {
  for (y in list(Nile, uspop, log(UKgas), lh)) {
    fit <- quietly(auto_arfima(y))
    again <- quietly(eval(fit$call))
    kept <- c("coefficients", "covariance", "loglik", "method", "modes", "doubts", "spec")
    expect_equal(fit[kept], again[kept])
    expect_equal(unlist(fit$candidates[1, c("p", "q")]), unlist(fit$spec[c("p", "q")]))
  }
})

test_that("the scores are predictive likelihoods after one prefix", {
  table <- quietly(auto_arfima(series_a, 1, 1, "aic"))$candidates
  expect_equal(nrow(table), 8)
  expect_lte(max(-diff(table$aic)), 0.01)
  for (i in which(table$maximised & table$p + table$q < 2)) {
    row <- table[i, ]
    fit <- quietly(fit_arfima(series_a, row$p, row$q, row$trend, fixed = c(d = row$d)))
    expect_near(c(row$loglik, row$aic), c(logLik(fit), AIC(fit) + 2), 0.01)
  }
  for (i in seq_len(nrow(table))) {
    nested <- table$p <= table$p[i] & table$q <= table$q[i] & table$trend == table$trend[i]
    expect_gte(table$loglik[i], max(table$loglik[nested]))
  }

  # With a period, even a model without seasonal terms conditions on 2 + 4 values.
  y <- ts(series_a[1:60], frequency = 4)
  table <- quietly(auto_arfima(y, 0, 0, trend = "constant", fixed = c(d = 1)))$candidates
  steps <- diff(y)[-(1:5)]
  expect_near(
    table$loglik[table$P + table$D + table$Q == 0],
    sum(dnorm(steps, sd = sqrt(mean(steps^2)), log = TRUE)), 1e-8
  )
})

test_that("a long series with gaps gets the best of its candidates' own fits", {
  set.seed(1)
  y <- replace(sim_arfima(1200, 0.2, ar = c(0.9, -0.5)) + 0.01 * 1:1200, sample(1200, 20), NA)
  table <- auto_arfima(y, 2, 1)$candidates
  fits <- Map(table$p, table$q, table$trend, f = function(...) quietly(fit_arfima(y, ...)))
  expect_equal(which.min(vapply(fits, BIC, 0)), 1)
  expect_equal(as.list(table[1, c("p", "q", "trend")]), list(p = 2, q = 0, trend = "linear"))
  expect_true(all(table$bic - vapply(fits, BIC, 0) > table$bic[1] - BIC(fits[[1]]) - 0.01))
  expect_identical(auto_arfima(y, 2, 1, threads = 2)$candidates, table)
})

test_that("a trend or seasonal orders that are given are kept", {
  y <- log(UKgas)
  fit <- quietly(auto_arfima(y, 1, 1, trend = "quadratic", seasonal = c(1, 0, 0)))
  expect_equal(model_of(fit)[3:6], c(2, 1, 0, 0))
  expect_equal(nrow(fit$candidates), 4)
  expect_equal(model_of(quietly(auto_arfima(y, 1, 0, seasonal = NULL)))[4:6], c(0, 0, 0))
  expect_equal(coef(auto_arfima(Nile, 1, 0, fixed = c(intercept = 900)))[["intercept"]], 900)
  expect_error(auto_arfima(Nile, fixed = c(ar1 = 0.2)), "order", class = "overdiff_error")
})

test_that("the shortest series get the least model", {
  for (n in 5:9) {
    fit <- quietly(auto_arfima(series_a[1:n]))
    expect_lte(fit$spec$p + fit$spec$q, 1)
    expect_match(tail(fit$candidates$error, 1), "too short")
  }
})
