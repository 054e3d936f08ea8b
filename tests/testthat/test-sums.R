# Sums, means, quantiles and shortfalls of forecasts.

test_that("those of a normal model equal dense algebra", {
  set.seed(1)
  for (model in list(list(d = 0.3, ar = 0.5), list(d = 1.2, ma = -0.4))) {
    y <- replace(simulate_from(model, 60), c(20, 60), NA)
    fit <- fit_at(y, model)
    m <- round(model$d)
    unknown <- diag(66)[, c(20, 60:66)]
    x <- differenced(cbind(unknown, if (m == 0) 1), m)
    precision <- solve(toeplitz(dense_acvf(66 - m, model$d - m, model$ar, model$ma)))
    covariance <- fit$sigma2 * solve(t(x) %*% precision %*% x)[3:8, 3:8]
    adds <- lower.tri(covariance, diag = TRUE)
    centre <- cumsum(dense_conditional(c(y, rep(NA, 6)), model, if (m == 0) rep(1, 66))$mean[3:8])
    sd <- sqrt(diag(adds %*% covariance %*% t(adds)))
    sums <- predict(fit, 6, of = "sum")
    expect_near(c(sums$pred, sums$mean, sums$se), c(centre, centre, sd), 1e-7)
    expect_near(quantile(sums, c(0.01, 0.7)), centre + outer(sd, qnorm(c(0.01, 0.7))), 1e-7)
    tails <- dnorm(qnorm(c(0.025, 0.9))) / c(-0.025, 0.1)
    expect_near(shortfall(sums, c(0.025, 0.9)), centre + outer(sd, tails), 1e-5)
    expect_equal(as.data.frame(predict(fit, 6, of = "mean"))[-1], as.data.frame(sums)[-1] / 1:6)
  }
})

test_that("the others agree with draws", {
  skip_if_quick()
  set.seed(2)
  y <- ts(exp(frac_diff(rnorm(240, 0, 0.2) * rep(1:2, c(200, 40)), -0.3)), frequency = 12)
  returns <- 100 * diff(log(EuStockMarkets[1:600, 1]))
  models <- quietly(list(
    fit_arfima(y), fit_arfima(y, 0, 0, lambda = 0), bayes_arfima(y, 0, 0, lambda = "auto"),
    bayes_arfima(Nile), fit_arfima(y, 0, 0, lambda = 0.5, errors = "t"),
    fit_arfima(returns, 0, 0, errors = "skew_t", variance = "gjr")
  ))
  for (model in models) {
    values <- as.matrix(simulate(model, 1e5, seed = 1, n.ahead = 5))
    for (of in c("value", "sum")) {
      draws <- if (of == "sum") colSums(values) else values[5, ]
      future <- predict(model, 5, of = of)
      ends <- quantile(draws, c(0.05, 0.5, 0.95), names = FALSE)
      expected <- c(ends, mean(draws[draws < ends[1]]), mean(draws[draws > ends[3]]), mean(draws))
      found <- c(quantile(future)[5, ], shortfall(future, c(0.05, 0.95))[5, ], future$mean[5])
      expect_near(found, expected, 0.025 * (ends[3] - ends[1]))
      expect_near(future$pred[5], ends[2], 0.01 * (ends[3] - ends[1]))
    }
    expect_equal(predict(model, 5, of = "sum")$upper[1, ], predict(model, 5)$upper[1, ])
  }
})

test_that("a mean under logs is the lognormal's, and one that does not exist says why", {
  logs <- predict(fit_arfima(log(lynx), 2, 0), 3)
  future <- predict(fit_arfima(lynx, 2, 0, lambda = 0), 3)
  expect_equal(future$mean, exp(logs$pred + logs$se^2 / 2), tolerance = 0.01)
  fat <- predict(quietly(fit_arfima(lynx, 2, 0, lambda = 0, errors = "t")), 2, of = "sum")
  expect_true(all(is.na(c(fat$mean, shortfall(fat, 0.99)))) && all(shortfall(fat) > 0))
  expect_output(print(fat), "sum of the steps.*no mean: the tails")
  expect_match(predict(fit_arfima(Nile, 0, 0, lambda = -1))$no_mean, "negative `lambda`")
  expect_error(quantile(fat, 1), "`probs`", class = "overdiff_error")
  expect_error(predict(fit_arfima(Nile), of = "total"), "`of`", class = "overdiff_error")
})

test_that("new series may have any length", {
  fit <- fit_arfima(nottem, 1, 0, trend = "linear", cycles = 12)
  long <- as.matrix(simulate(fit, 20, seed = 1, length = 30000))
  expect_equal(dim(long), c(30000, 20))
  expect_gt(cor(rowMeans(long)[29989:30000], nottem[1:12]), 0.9)
  expect_equal(dim(simulate(bayes_arfima(Nile), 2, length = 250)), c(250, 2))
  expect_equal(simulate(fit, seed = 1, length = 9)$sim_1, simulate(fit, seed = 1)$sim_1[1:9])
  shifted <- fit_arfima(Nile, 0, 0, xreg = cbind(dam = time(Nile) > 1898))
  expect_equal(nrow(simulate(shifted, length = 103, newxreg = rep(1, 3))), 103)
  expect_error(simulate(shifted, length = 103), "`newxreg`", class = "overdiff_error")
})
