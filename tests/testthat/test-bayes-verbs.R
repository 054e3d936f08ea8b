set.seed(1)
x <- cbind(load = rnorm(80))
y <- exp(3 + (sim_arfima(80, 0.3) + x[, 1]) / 10)
y[c(1, 30:32)] <- NA
fit <- fit_arfima(y, xreg = x, lambda = 0, fixed = c(d = 0.3))
narrow <- bayes_arfima(y, 0, 0, "constant", x, lambda = 0, d_prior = c(0.299, 0.301))

test_that("a posterior at one d has the verbs of that fit", {
  expect_equal(fill_missing(narrow)[1:2], fill_missing(fit)[1:2], tolerance = 1e-4)
  expect_equal(fill_missing(narrow)$se, fill_missing(fit)$se, tolerance = 0.03)
  expect_equal(fitted(narrow, h = 4), fitted(fit, h = 4), tolerance = 1e-4)
  expect_equal(residuals(narrow, h = 4), y - fitted(narrow, h = 4))
  expect_error(residuals(narrow, "standardised", h = 2), "raw", class = "overdiff_error")
  signal <- extract_signal(narrow)
  expect_equal(signal$value, replace(y, is.na(y), fill_missing(narrow)$value))
  expect_equal(signal$se == 0, !is.na(y))

  withr::local_pdf(NULL)
  expect_equal(tsdiag(narrow)$y[2:80], c(residuals(narrow, "standardised"))[-1])
  skip_if_not_installed("forecast")
  expect_equal(generics::augment(narrow), generics::augment(fit), tolerance = 0.02)
  expect_equal(forecast::accuracy(narrow), forecast::accuracy(fit), tolerance = 1e-3)
})

test_that("the signal is the mixture of dense smoothers", {
  set.seed(2)
  n <- 25
  weights <- runif(n, 0.5, 2)
  y <- replace(sim_arfima(n, 0.2, noise = 1), 12, NA)
  posterior <- bayes_arfima(y, 0, 0, "none", noise = TRUE, weights = weights, d_prior = c(0, 0.4))
  points <- posterior$tables$points
  signal <- extract_signal(posterior)[c(5, 12), ]
  seen <- !is.na(y)
  below <- apply(points, 2, function(point) {
    prior <- toeplitz(arfima_acvf(n - 1, point[["d"]]))
    noise <- point[["noise"]] / weights / median(1 / weights)
    gain <- prior[c(5, 12), seen] %*% solve((prior + diag(noise))[seen, seen])
    scale <- point[["sigma"]] * sqrt(prior[1] - diag(gain %*% prior[seen, c(5, 12)]))
    z <- (outer(signal$se, -1:1) + signal$value - c(gain %*% y[seen])) / scale
    pt(c(z[, 2], z[, 3], z[, 1]), point[["degrees"]])
  }) %*% points["weight", ]
  expect_near(below[1:2], c(0.5, 0.5), 0.02)
  expect_near(below[3:4] - below[5:6], c(0.683, 0.683), 0.03)
})

test_that("a drift is in the fitted and filled values", {
  set.seed(3)
  y <- replace(cumsum(rnorm(100, 3)), c(40, 100), NA)
  posterior <- bayes_arfima(y, 0, 0, "linear", d_prior = c(0.999, 1.001))
  slope <- coef(posterior)[["trend1"]]
  expect_near(fitted(posterior, h = 5)[50:99], y[45:94] + 5 * slope, 0.05)
  expect_near(fill_missing(posterior)$value, c(mean(y[c(39, 41)]), y[99] + slope), 0.01)
})

test_that("a refit applies the same points to new data", {
  early <- update(narrow, y = y[1:50], xreg = x[1:50, , drop = FALSE])
  whole <- refit_arfima(early, y, x)
  expect_identical(whole$tables$points, early$tables$points)
  for (t in c(12, 33, 60)) { # each from its own past alone
    past <- refit_arfima(fit, y[seq_len(t - 1)], x[seq_len(t - 1), , drop = FALSE], "estimate")
    expect_equal(fitted(whole)[t], c(predict(past, newxreg = x[t])$pred), tolerance = 1e-4)
  }
  expect_equal(predict(whole, newxreg = 1)$pred, predict(fit, newxreg = 1)$pred, tolerance = 1e-4)
  expect_output(print(whole), "come from another series")
  expect_equal(update(whole)$tables, narrow$tables)
  expect_error(refit_arfima(early, y, x, "hold"), "to hold", class = "overdiff_error")
  expect_error(refit_arfima(early, -y, x), "positive", class = "overdiff_error")

  weights <- rep(1:2, 50)
  early <- bayes_arfima(Nile[1:60], 0, 0, noise = TRUE, weights = weights[1:60], tolerance = 0.05)
  expect_error(refit_arfima(early, Nile), "`weights`", class = "overdiff_error")
  whole <- refit_arfima(early, Nile, weights = weights)
  expect_gt(extract_signal(whole)$se[91], extract_signal(whole)$se[92])
  expect_equal(nobs(update(whole)), 98)
})

test_that("a seasonal difference is explained, and a season never seen is NA", {
  set.seed(4)
  y <- ts(rep(c(5, 9, 5, 2, 5, 0, NA), 20) + rnorm(140), frequency = 7)
  posterior <- bayes_arfima(y, 0, 0, "constant", tolerance = 0.03)
  points <- posterior$tables$points
  expect_equal(
    summary(posterior)$differenced[["stationary"]], sum(points["weight", points["d", ] < 0.5])
  )
  expect_output(print(posterior), "A seasonal difference is needed")

  posterior <- update(posterior, seasonal = c(0, 1, 1))
  future <- predict(posterior, 15)
  expect_equal(which(is.na(future$pred)), c(7, 14))
  expect_true(all(is.na(fill_missing(posterior)$value)))
  expect_equal(which(is.na(simulate(posterior, seed = 1, n.ahead = 15))), c(7, 14))
  expect_equal(is.na(simulate(posterior, seed = 1)[[1]]), is.na(c(y)))
  expect_output(print(future), "NA")
  withr::local_pdf(NULL)
  expect_equal(plot(future)$pred, c(future$pred))
  expect_no_error(tsdiag(posterior))
})
