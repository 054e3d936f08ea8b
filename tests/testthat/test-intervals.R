deviance_at <- function(fit, ...) {
  held <- quietly(
    update(fit, method = fit$method, d_max = fit$d_max, fixed = c(...))
  )
  2 * (fit$loglik - held$loglik)
}

test_that("a profile interval ends where the deviance reaches its cut-off", {
  fit <- fit_arfima(series_c, p = 1)
  interval <- confint(fit, level = 0.9, method = "profile")
  ends <- c(
    vapply(interval["d", ], function(d) deviance_at(fit, d = d), 0),
    vapply(interval["ar1", ], function(ar) deviance_at(fit, ar1 = ar), 0)
  )
  expect_near(ends, rep(qchisq(0.9, 1), 4), 1e-3)
  plain <- fit_arfima(series_c, d_max = "bfr")
  expect_equal(confint(plain, 1), confint(fit_arfima(series_c, 0, 0), 1, method = "wald"))
  expect_near(confint(plain, 1), c(1.659, 1.918), 1e-3)
})

test_that("a set in pieces is reported, and is what a grid of fits finds", {
  fit <- quietly(fit_arfima(series_a, q = 1, d_max = "bfr"))
  interval <- confint(fit, "d", level = 0.8)
  pieces <- attr(interval, "pieces")$d
  expect_equal(nrow(pieces), 2)
  expect_equal(c(interval), range(pieces))
  grid <- seq(0.2, 1.49, by = 0.03)
  inside <- vapply(grid, function(d) deviance_at(fit, d = d), 0) < qchisq(0.8, 1)
  expect_equal(findInterval(grid, t(pieces)) %% 2 == 1, inside)
})

test_that("the bootstrap follows from the seed at any number of threads", {
  fit <- fit_arfima(replace(series_a, 50, NA), 0, 0)
  run <- function(...) withr::with_seed(1, confint(fit, method = "bootstrap", nsim = 399, ...))
  expect_identical(run(threads = 2), run())
  expect_near(run()["d", ], confint(fit)["d", ], 0.04)
  expect_error(confint(fit, method = "bootstrap", nsim = 5), "`nsim`", class = "overdiff_error")
})

test_that("sandwich errors are those of a regression, where the model is one", {
  set.seed(2)
  x <- rnorm(300)
  y <- 1 + x + abs(x) * rnorm(300)
  terms <- cbind(1, 1:300, x)
  bread <- solve(crossprod(terms))
  plain <- lm(y ~ 0 + terms)
  sizes <- sqrt(residuals(plain)^2 + hatvalues(plain) * sigma(plain)^2)
  expected <- bread %*% crossprod(terms * sizes) %*% bread
  fit <- fit_arfima(y, trend = "linear", xreg = x, fixed = c(d = 0))
  expect_equal(vcov(fit, "robust"), expected, ignore_attr = TRUE)

  z <- c(filter(rnorm(20000) * rep(c(1, 4), each = 50), 0.5, "recursive"))
  fit <- fit_arfima(z, p = 1, trend = "none", fixed = c(d = 0))
  lagged <- z[-20000]
  expected <- sum((lagged * (z[-1] - coef(fit)[["ar1"]] * lagged))^2) / sum(lagged^2)^2
  expect_near(vcov(fit, "robust") / expected, 1, 0.01)
  fit <- fit_arfima(sim_arfima(5000, 0.9), 0, 0)
  expect_near(vcov(fit, "robust")[1] / vcov(fit)[1], 1, 0.2)
})

test_that("test_d() gives the Wald and likelihood-ratio tests", {
  fit <- fit_arfima(series_a, d_max = "bfr")
  z <- (coef(fit)[["d"]] - 0.5) / sqrt(vcov(fit)[1])
  expect_equal(test_d(fit, 0.5, "less")$p.value, pnorm(z))
  expect_equal(test_d(fit, 0.5, "greater")$p.value, 1 - pnorm(z))
  expected <- pchisq(deviance_at(fit, d = 0.5), 1, lower.tail = FALSE)
  expect_equal(test_d(fit, 0.5, type = "lr")$p.value, expected)
  low <- fit_arfima(series_a, d_max = 0.5)
  expect_equal(test_d(low, 1, type = "lr")$statistic, test_d(fit, 1, type = "lr")$statistic)
  expect_error(test_d(quietly(fit_arfima(series_c, d_max = 0.5)), 1), "no standard error")
})

test_that("a rival mode within the null hypothesis counts", {
  fit <- quietly(fit_arfima(series_a, q = 1, d_max = "bfr"))
  expect_near(test_d(fit, 1, "less")$statistic, -sqrt(2 * (51.68616 - 51.22654)), 1e-3)
})

test_that("intervals cover, are no wider than theory says, and tests keep their size", {
  skip_if_quick()
  set.seed(3)
  for (d in c(-0.3, 0.4, 0.9, 1.8)) {
    trials <- replicate(150, {
      y <- sim_arfima(310, d)
      fit <- fit_arfima(y[1:300], 0, 0)
      future <- predict(fit, 10)
      wald <- confint(fit, "d", method = "wald")
      profile <- confint(fit, "d", method = "profile")
      c(
        abs(y[c(301, 310)] - future$pred[c(1, 10)]) < 1.96 * future$se[c(1, 10)],
        prod(confint(fit, "d") - d) < 0, prod(profile - d) < 0,
        test_d(fit, d, type = "lr")$p.value > 0.05,
        future$se[c(1, 10)], diff(c(wald)), diff(c(profile))
      )
    })
    hits <- trials[1:5, ]
    expect_gte(min(rowMeans(hits)), 0.95 - 3.5 * sqrt(0.95 * 0.05 / 150))
    expect_equal(hits[4, ], hits[5, ])
    psi <- cumprod(c(1, (0:8 + d) / 1:9))
    theory <- c(1, sqrt(sum(psi^2)), rep(2 * qnorm(0.975) * sqrt(6 / 300) / pi, 2))
    expect_near(rowMeans(trials[6:9, ]) / theory, rep(1, 4), 0.08) # the limits err by O(1 / n)
  }
})

test_that("with an AR term an interval covers, and ends where the likelihood ratio says", {
  set.seed(3)
  fits <- replicate(60, quietly(fit_arfima(sim_arfima(200, 0.3, 0.5), 1)), simplify = FALSE)
  ends <- vapply(fits, confint, double(2), "d", method = "profile")
  expect_gte(mean(ends[1, ] < 0.3 & ends[2, ] > 0.3), 0.85)
  for (i in 1:10) {
    p <- vapply(ends[, i], function(d) test_d(fits[[i]], d, type = "lr")$p.value, 0)
    expect_near(p, c(0.05, 0.05), 1e-3)
  }
})

test_that("a step keeps its standard error in the sandwich", {
  set.seed(1)
  fit <- fit_arfima(sim_arfima(300, 1), 0, 0, xreg = cbind(step = 1:300 > 150))
  expect_near(vcov(fit, "robust")["step", "step"] / vcov(fit)["step", "step"], 1, 0.1)
})

test_that("a likelihood that still rises gives no upper end", {
  expect_equal(confint(quietly(fit_arfima(series_c, q = 1, d_max = 0.5)), "d")[2], Inf)
})

test_that("a trend's interval covers in a short series", {
  set.seed(1)
  covered <- replicate(400, {
    ends <- confint(quietly(fit_arfima(sim_arfima(50, 0.3), 0, 0, trend = "linear")), "trend1")
    ends[1] < 0 && 0 < ends[2]
  })
  expect_near(mean(covered), 0.95, 0.03)
})
