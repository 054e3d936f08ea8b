short <- as.double(Nile)[1:30]

# A prior so narrow that the posterior is the model with this d.
at_d <- function(y, d, trend = "constant", ...) {
  bayes_arfima(y, 0, 0, trend, d_prior = d + c(-1e-7, 1e-7), variance = "constant", ...)
}

test_that("a random walk's forecasts are Student's t, at any degrees of freedom", {
  for (n in c(5, 8, 31, 32, 100)) {
    y <- as.double(Nile)[seq_len(n)]
    future <- predict(quietly(at_d(y, 1)), 3, level = c(50, 99.9))
    margin <- outer(sqrt(mean(diff(y)[-1]^2) * 1:3), qt(c(0.75, 0.9995), n - 2))
    expect_equal(c(future$pred), rep(y[n], 3), tolerance = 1e-6)
    expect_equal(unname(future$upper), y[n] + margin, tolerance = 1e-5)
    expect_equal(unname(future$lower), y[n] - margin, tolerance = 1e-5)
  }
})

test_that("a drift is shrunk as its Cauchy prior says", {
  y <- as.double(airmiles)[1:14] / 1000
  steps <- diff(y)[-1]
  grid <- expand.grid(slope = midpoints(-1.5, 2.5, 400), sigma = exp(midpoints(-1.5, 1.5, 100)))
  squares <- colSums(outer(steps, grid$slope, "-")^2)
  mass <- with(grid, dcauchy(slope, 0, sigma / 2) * exp(-squares / sigma^2 / 2) / sigma^12)
  posterior <- at_d(y, 1, "linear", effective_size = 4000)
  slope <- cell_quantiles(unique(grid$slope), tapply(mass, grid$slope, sum))
  found <- c(coef(posterior)[["trend1"]], confint(posterior, "trend1"))
  expect_equal(found, slope, tolerance = 0.01)
  below <- function(x) weighted.mean(pnorm(x, y[14] + 6 * grid$slope, sqrt(6) * grid$sigma), mass)
  future <- predict(posterior, 6, level = 90)
  found <- vapply(c(future$lower[6], future$pred[6], future$upper[6]), below, 0)
  expect_lt(max(abs(found - c(0.05, 0.5, 0.95))), 0.01) # a forecast mixes only 400 of the points
  points <- data.frame(t(posterior$tables$points))
  scale <- with(points, sqrt(6 * sigma^2 + 36 * drift_scale^2))
  mixed <- with(points, sum(weight * pt((future$pred[6] - y[14] - 6 * drift) / scale, degrees)))
  expect_lt(abs(mixed - found[2]), 0.001)
})

test_that("a period narrows the drift's prior by its square root", {
  y <- as.double(airmiles)[1:14] / 1000
  grid <- expand.grid(slope = midpoints(-1.5, 2.5, 400), sigma = exp(midpoints(-1.5, 1.5, 100)))
  squares <- colSums(outer(diff(y)[-1], grid$slope, "-")^2)
  mass <- with(grid, dcauchy(slope, 0, sigma / 4) * exp(-squares / sigma^2 / 2) / sigma^12)
  posterior <- at_d(ts(y, frequency = 4), 1, "linear", seasonal = c(0, 0, 0), effective_size = 4000)
  points <- data.frame(t(posterior$tables$points))
  drift <- cov.wt(points["drift"], points$weight)
  expect_near(drift$center, weighted.mean(grid$slope, mass), 3 * sqrt(c(drift$cov) / 4000))
})

test_that("a steep trend is followed, not shrunk", {
  withr::local_seed(1)
  future <- predict(bayes_arfima(5e4 * 1:100 + rnorm(100)), 10, level = 99)
  expect_lt(abs(future$pred[10] - 5.5e6), 1.5)
  expect_lt(future$upper[10] - future$lower[10], 10)
})

test_that("with white noise, the mean terms are those of least squares", {
  withr::local_seed(1)
  x <- cbind(a = rnorm(400), b = rnorm(400))
  x[, "b"] <- x[, "b"] / 3 + x[, "a"]
  y <- 3 + x %*% c(1, -2) + rnorm(400)
  posterior <- at_d(y, 0, xreg = x)
  squares <- lm(y ~ x)
  expect_equal(unname(coef(posterior)[-1]), unname(coef(squares)), tolerance = 1e-5)
  expect_equal(unname(confint(posterior)[-1, ]), unname(confint(squares)), tolerance = 1e-3)
  skip_if_not_installed("posterior")
  draws <- posterior::as_draws_df(posterior)
  expect_equal(posterior::variables(draws), c("d", "intercept", "a", "b", "sigma2", "model"))
  expect_equal(sd(draws$a + draws$b) / sqrt(sum(vcov(squares)[-1, -1])), 1, tolerance = 0.04)
  expect_equal(sd(draws$sigma2) / mean(draws$sigma2) / sqrt(2 / 394), 1, tolerance = 0.04)
})

test_that("simulated futures have the forecasts' quantiles, over logs, seasons and gaps", {
  y <- replace(window(JohnsonJohnson, end = c(1966, 4)), c(3, 15, 28), NA)
  x <- sin(1:32)
  posterior <- bayes_arfima(y, xreg = x[1:28], lambda = "auto", tolerance = 0.05)
  expect_gt(min(tapply(posterior$models$weight, is.na(posterior$models$lambda), sum)), 0.05)
  future <- predict(posterior, newxreg = x[29:32], level = 90)
  draws <- as.matrix(simulate(posterior, 20000, seed = 1, newxreg = x[29:32]))
  below <- function(limit) rowMeans(draws < c(limit))
  expect_lt(max(abs(below(future$lower) - 0.05), abs(below(future$upper) - 0.95)), 0.006)
  expect_lt(max(abs(below(future$pred) - 0.5)), 0.012)
})

test_that("a power's forecasts are those of the transformed series, taken back", {
  logs <- predict(bayes_arfima(log(short), q = 0), 3)
  levels <- predict(bayes_arfima(short, q = 0, lambda = 0), 3)
  expect_equal(levels$upper, exp(logs$upper), tolerance = 1e-3)
  expect_equal(levels$pred, exp(logs$pred), tolerance = 1e-3)
})

test_that("fitted values and new series are those of the fit with the same parameters", {
  y <- replace(ts(short, start = 1871), 12, NA)
  posterior <- at_d(y, 0.8, lambda = 0)
  fit <- fit_arfima(y, fixed = c(d = 0.8), lambda = 0)
  expect_equal(fitted(posterior), fitted(fit), tolerance = 1e-6)
  expect_equal(residuals(posterior), y - fitted(posterior))
  expect_equal(sd(residuals(posterior, "standardised"), na.rm = TRUE), 1, tolerance = 0.05)
  new <- as.matrix(simulate(posterior, 200, seed = 1))
  expect_equal(new[1, ], rep(y[1], 200), ignore_attr = TRUE)
  changes <- function(x) sd(diff(log(as.matrix(x))))
  expect_equal(changes(new) / changes(simulate(fit, 200, seed = 1)), 1, tolerance = 0.1)
})

test_that("a posterior prints, plots, tidies and survives saving", {
  dates <- seq(as.Date("1990-01-01"), by = "year", length.out = 30)
  posterior <- bayes_arfima(data.frame(date = dates, flow = short))
  expect_output(print(summary(posterior)), "stationary 0[.][0-9]+, and mean-reverting")
  future <- predict(unserialize(serialize(posterior, NULL)), 2)
  expect_equal(future$time, as.Date(c("2020-01-01", "2021-01-01")))
  expect_output(print(future), "2021-01-01")
  withr::local_pdf(NULL)
  drawn <- subset(plot(posterior), panel == "posterior")
  expect_equal(sum(drawn$y) * diff(drawn$x[1:2]), 1, tolerance = 0.01)
  expect_equal(plot(future)$upper95, unname(future$upper[, 2]))
  skip_if_not_installed("generics")
  expect_equal(generics::tidy(posterior)$estimate, unname(coef(posterior)))
  expect_equal(generics::glance(posterior)$d, coef(posterior)[["d"]])
  fan <- generics::forecast(posterior, 2, fan = TRUE)
  expect_equal(c(fan$mean), unname(future$pred))
  expect_true(all(diff(fan$upper[1, ]) > 0))
})

test_that("damaged or newer posteriors are refused", {
  posterior <- at_d(short, 1)
  expect_error(confint(posterior, "ar1"), "`parm`", class = "overdiff_error")
  expect_error(coef(modifyList(posterior, list(format = 99))), "later version")
  posterior$tables$points["model", 1] <- 7
  expect_error(predict(posterior), "damaged", class = "overdiff_error")
})
