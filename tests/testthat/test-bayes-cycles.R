one_model <- function(y, ...) {
  bayes_arfima(y, 0, 0, "constant", seasonal = NULL, tolerance = 0.02, ...)
}

test_that("clear cycles give the posterior that they would as regressors", {
  y <- two_cycles(400) + 3 * sinpi(2 * 1:400 / 7) + 3 * sinpi(4 * 1:400 / 7)
  x <- cbind(waves_by_hand(1:430, 7, 1:2), waves_by_hand(1:430, 30.5, 1))
  shrunk <- one_model(y, cycles = list(period = c(7, 30.5), harmonics = c(2, 1)))
  flat <- one_model(y, xreg = x[1:400, ])
  expect_lt(max(abs(coef(shrunk) - coef(flat))), 0.02)
  expect_lt(max(abs(confint(shrunk) - confint(flat))[-2, ]), 0.02)
  ahead <- predict(shrunk, 30)
  right <- predict(flat, 30, x[401:430, ])
  expect_lt(max(abs(ahead$pred - right$pred)), 0.03)
  expect_lt(max(abs(ahead$se / right$se - 1)), 0.005)
  expect_lt(max(abs(fitted(shrunk) - fitted(flat)), na.rm = TRUE), 0.05)
  paths <- as.matrix(simulate(shrunk, 2000, seed = 1, n.ahead = 30))
  expect_lt(max(abs(rowMeans(paths) - ahead$pred) / ahead$se), 4 / sqrt(2000))
  again <- lm(simulate(shrunk, seed = 1)[[1]] ~ x[1:400, ])
  expect_lt(max(abs(coef(again)[-1] - coef(shrunk)[-(1:2)])), 0.5)
})

test_that("the weight of a cycle is that of its integral", {
  set.seed(4)
  x <- waves_by_hand(1:2000, 2.5, 1)
  y <- ts(0.13 * x[, 1] + rnorm(2000), frequency = 2.5)
  posterior <- one_model(y, cycles = "auto", d_prior = c(-0.001, 0.001))
  explained <- summary(lm(y[-(1:2)] ~ x[-(1:2), ]))$r.squared
  g <- 2^(-1:38)
  factor <- weighted.mean((1 - explained * g / (1 + g))^(-1998 / 2) / (1 + g), g^-0.25)
  weights <- posterior$models$weight[order(posterior$models$cycles)]
  expect_equal(log(weights[2] / weights[1]), log(factor), tolerance = 0.03)
})

test_that("weak harmonics are shrunk, in any units", {
  set.seed(1)
  curve <- 2 * sinpi(2 * 1:240 / 24)
  y <- curve + rnorm(240)
  all <- list(period = 24, harmonics = 12)
  posterior <- one_model(y, cycles = all)
  error <- function(model) mean((extract_components(model)$cycle_24 - curve)^2)
  expect_lt(error(posterior), error(fit_arfima(y, 0, 0, cycles = all)) / 2)
  for (unit in c(0.001, 3, 7, 1000)) {
    rescaled <- one_model(unit * y, cycles = all)
    expect_equal(predict(rescaled, 5)$pred, unit * predict(posterior, 5)$pred)
  }
  table <- summary(posterior)$cycles
  expect_true(table$amplitude_lower < 2 && table$amplitude_upper > 2)
  expect_true(table$peak_lower < 6 && table$peak_upper > 6)
})

test_that("a series without a cycle keeps its posterior", {
  set.seed(1)
  y <- data.frame(day = as.Date("2020-01-01") + 1:800, y = c(sim_arfima(800, 0.3)))
  expect_equal(one_model(y, cycles = "auto")$tables, one_model(y)$tables)
  expect_equal(bayes_arfima(Nile)$tables, bayes_arfima(Nile, p = 0:1)$tables)
})

test_that("a refit continues a posterior's cycles", {
  y <- ts(two_cycles(400))
  posterior <- one_model(window(y, end = 300), cycles = c(7, 30.5))
  later <- predict(refit_arfima(posterior, window(y, start = 12)), 30)$pred
  expect_lt(max(abs(later - predict(refit_arfima(posterior, y), 30)$pred)), 0.05)
})

test_that("the default posterior follows a cycle of unknown period", {
  posterior <- bayes_arfima(log(lynx), tolerance = 0.05)
  expect_gt(sum(posterior$models$weight[posterior$models$p >= 2]), 0.99)
  expect_gt(cor(predict(posterior, 10)$pred, predict(ar(log(lynx)), n.ahead = 10)$pred), 0.9)
})

test_that("no default form cancels a regressor", {
  y <- window(nottem, end = c(1924, 12))
  posterior <- bayes_arfima(y, 0, 0, xreg = data.frame(month = factor(cycle(y))), tolerance = 0.05)
  expect_true(all(posterior$models$period == 0))
})
