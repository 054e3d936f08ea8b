skip_without_forecast <- function() {
  suppressMessages(skip_if_not_installed("forecast"))
}

test_that("the forecast package accepts a forecast", {
  skip_without_forecast()
  withr::local_pdf(NULL)
  fit <- fit_arfima(window(Nile, end = 1960), 0, 0)
  future <- forecast::forecast(fit, h = 10)
  expect_equal(future$mean, predict(fit, 10)$pred)
  expect_equal(c(future$upper[, "95%"]), c(predict(fit, 10)$upper))
  expected <- sqrt(mean((window(Nile, 1961) - future$mean)^2))
  expect_equal(forecast::accuracy(future, Nile)["Test set", "RMSE"], expected)
  expect_equal(range(ggplot2::layer_data(forecast::autoplot(future, include = 5))$x), c(1956, 1960))
  errors <- forecast::tsCV(
    Nile, function(y, h) forecast::forecast(fit_arfima(y, 0, 0), h), initial = 88
  )
  expect_equal(errors[90], Nile[91] - future$mean[1])
  expect_output(print(forecast::forecast(fit, 1, level = 0.9)), "Lo 90")
})

test_that("checkresiduals() has the titles and the degrees of freedom that the help says", {
  skip_without_forecast()
  fit <- fit_arfima(Nile, 0, 0)
  expect_output(forecast::checkresiduals(fit, plot = FALSE), "from exact")
  expect_identical(eval(quote(fit$method), list(fit = fit), asNamespace("forecast")), "exact")
  expect_output(test <- forecast::checkresiduals(forecast::forecast(fit), plot = FALSE), "ARFIMA")
  ours <- summary(fit)$ljung_box
  expect_equal(unname(test$statistic), unname(ours$statistic))
  if (packageVersion("forecast") <= "8.20") expect_equal(test$parameter, ours$parameter)
  if (packageVersion("forecast") >= "9.0") expect_equal(test$parameter, ours$parameter + 1)
})

test_that("accuracy() of a fit measures its one-step errors, in the units of y", {
  skip_without_forecast()
  fit <- quietly(fit_arfima(AirPassengers, 0, 0, xreg = cos(pi * 1:144 / 6), lambda = 0))
  errors <- AirPassengers - fitted(fit)
  measures <- forecast::accuracy(fit)
  expect_equal(measures[, "RMSE"], sqrt(mean(errors^2, na.rm = TRUE)))
  scale <- mean(abs(diff(AirPassengers, 12)))
  expect_equal(measures[, "MASE"], mean(abs(errors), na.rm = TRUE) / scale)
  expect_equal(forecast::accuracy(fit, test = 101:144)[, "ME"], mean(errors[101:144]))
  expect_error(forecast::accuracy(fit, AirPassengers), "row numbers", class = "overdiff_error")
  expect_equal(forecast::getResponse(fit), AirPassengers)
})

test_that("a fan has the forecast package's levels", {
  skip_if_not_installed("generics")
  withr::local_pdf(NULL)
  fit <- fit_arfima(Nile, 0, 0)
  fan <- generics::forecast(fit, 3, fan = TRUE)
  expect_equal(fan$level, seq(51, 99, 3))
  expect_equal(plot(fan)$upper99, c(quantile(predict(fit, 3), 0.995)))
  expect_error(generics::forecast(fit, fan = NA), "TRUE or FALSE", class = "overdiff_error")
})

test_that("bootstrap intervals take the shape of the residuals", {
  skip_if_not_installed("generics")
  set.seed(1)
  fit <- fit_arfima(sim_arfima(2000, 0.8, rand_gen = function(n) rexp(n) - 1), 0, 0)
  normal <- generics::forecast(fit, 100, level = 90)
  drawn <- generics::forecast(fit, 100, level = 90, bootstrap = TRUE)
  expect_equal(drawn$mean, normal$mean)
  first <- c(drawn$lower[1], drawn$upper[1]) - drawn$mean[1]
  expect_equal(first, qexp(c(0.05, 0.95)) - 1, tolerance = 0.1)
  width <- function(x) x$upper[100] - x$lower[100]
  expect_equal(width(drawn), width(normal), tolerance = 0.05) # a long sum is nearly normal
})

test_that("autoplot() and autolayer() draw a dated forecast on its dates", {
  skip_if_not_installed("generics")
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  clocks <- list(
    as.Date("2020-01-01") + 0:102, seq(as.Date("2001-01-01"), by = "month", length.out = 103),
    as.POSIXct("2020-01-01", "UTC") + 3600 * 0:102, 1.6e12 + 6e4 * 0:102
  )
  for (time in clocks) {
    future <- generics::forecast(fit_arfima(data.frame(time = time[1:100], v = c(Nile)), 0, 0), 3)
    drawn <- ggplot2::autoplot(future, include = 10, ylab = "Flow")
    expect_equal(ggplot2::layer_data(drawn, 1)$x, as.double(time[91:100]))
    band <- ggplot2::layer_data(drawn, 2)
    expect_equal(band$x, as.double(time[101:103]))
    expect_equal(band$ymax, c(future$upper[, "95%"]))
    alone <- ggplot2::ggplot() + ggplot2::autolayer(future, PI = FALSE)
    expect_equal(ggplot2::layer_data(alone)$y, c(future$mean))
  }
  expect_silent(print(ggplot2::autoplot(generics::forecast(future$model, 1))))
  expect_error(ggplot2::autoplot(future, shade = 1), "`shade`", class = "overdiff_error")
})

test_that("fitted(h) is the conditional mean given the data h steps before", {
  set.seed(2)
  x <- rnorm(60)
  y <- replace(sim_arfima(60, 0.3, 0.5) + 2 * x + 0.1 * 1:60, c(20, 21, 40), NA)
  fit <- fit_arfima(y, 1, trend = "linear", xreg = x, fixed = c(d = 0.3, ar1 = 0.5))
  mean <- drop(cbind(1, 1:60, x) %*% coef(fit)[3:5])
  covariance <- arfima_cov(60, 0.3, 0.5)
  dense <- function(t, h) {
    known <- which(!is.na(y) & seq_along(y) <= t - h)
    if (is.na(y[t]) || length(known) == 0) {
      return(NA)
    }
    mean[t] + sum(solve(covariance[known, known], covariance[known, t]) * (y - mean)[known])
  }
  for (h in c(2, 7)) {
    expect_equal(fitted(fit, h = h)[-seq_len(h + 1)], vapply((h + 2):60, dense, 0, h))
  }
  expect_equal(residuals(fit, h = 7), y - fitted(fit, h = 7))
  walk <- quietly(fit_arfima(Nile, fixed = c(d = 1), lambda = 0))
  expect_equal(c(fitted(walk, h = 5))[7:100], Nile[2:95])
  expect_error(fitted(fit, h = 60), "less than", class = "overdiff_error")
  expect_error(residuals(fit, "scaled", h = 2), "raw", class = "overdiff_error")
})

test_that("fitted(h) of random measured series is the dense forecast from each origin", {
  skip_if_quick()
  set.seed(2)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 30)), {
    case <- random_measured(50)
    h <- sample(c(2, 5, 17), 1)
    ours <- fitted(quietly(held_fit(case, trend = "none")), h = h)
    weights <- rep_len(case$weights %||% 1, 50)
    max(vapply(tail(which(!is.na(case$y)), 3), function(t) {
      known <- replace(case$y[1:t], t + 1 - 1:h, NA)
      dense <- measured_signal(known, case$model, weights[1:t])
      abs(ours[t] - dense$mean[t]) / max(1, dense$sd[t])
    }, 0))
  })
  expect_lt(max(errors), 1e-8)
})

test_that("fitted(h) under a seasonal difference is the forecast of a refit, whatever the gaps", {
  for (gaps in list(NULL, c(2, 30, 31), c(3, 7, 11, 15, 20:24, 41))) {
    y <- replace(log(c(UKgas))[1:60], gaps, NA)
    fit <- quietly(fit_arfima(
      y, 1, seasonal = list(order = c(0, 1, 1), period = 4),
      fixed = c(d = 0.8, ar1 = -0.3, sma1 = -0.5), trend = "none"
    ))
    for (h in c(3, 9)) {
      ahead <- function(t) predict(quietly(refit_arfima(fit, y[1:(t - h)])), h)$pred[h]
      expect_equal(fitted(fit, h = h)[c(39, 50, 60)], vapply(c(39, 50, 60), ahead, 0))
    }
  }
  expect_identical(fitted(fit, h = 3)[19], NA_real_) # its season has not yet been seen
})

test_that("fitted(h) allows for weighted noise", {
  weights <- rep(c(1, 4), 50)
  fit <- quietly(fit_arfima(Nile, noise = TRUE, weights = weights, fixed = c(d = 1)))
  early <- refit_arfima(fit, Nile[1:60], weights = weights[1:60])
  expect_equal(fitted(fit, h = 3)[63], predict(early, 3)$pred[3])
})

test_that("no one-step forecast of a refit depends on a later value", {
  set.seed(3)
  x <- cbind(load = rnorm(160), late = rep(0:1, c(120, 40)))
  for (d in c(0.2, 1.1)) {
    y <- 100 + sim_arfima(160, d) + x[, 1] + 0.1 * 1:160
    fit <- quietly(fit_arfima(y[1:100], 0, 0, trend = "linear", xreg = x[1:100, ], lambda = 0.5))
    refit <- refit_arfima(fit, y, x)
    changed <- quietly(refit_arfima(fit, y + (1:160 > 130) * (9 + x[, 1]), x))
    expect_identical(coef(refit), coef(fit))
    expect_equal(fitted(changed)[1:131], fitted(refit)[1:131])
    expect_equal(fitted(refit)[1:100], fitted(fit))
    expect_output(print(summary(refit)), "fixed")
    expect_false(is.na(coef(refit_arfima(fit, y, x, mean = "estimate"))[["late"]]))
  }
})

test_that("a refit's trend continues on the clock of the fit", {
  set.seed(4)
  y <- ts(0.01 * (1:120)^2 + rnorm(120), start = 2000, frequency = 12)
  fit <- fit_arfima(window(y, end = c(2005, 12)), trend = "quadratic", fixed = c(d = 0))
  expected <- predict(fit, 48)$pred
  expect_equal(fitted(refit_arfima(fit, window(y, 2006))), expected)
  dated <- data.frame(month = seq(as.Date("2000-01-01"), by = "month", length.out = 120), y = c(y))
  fit <- update(fit, y = dated[1:72, ])
  expect_equal(unname(fitted(refit_arfima(fit, dated[73:120, ]))), c(expected))
  expect_error(refit_arfima(fit, Nile), "calendar", class = "overdiff_error")
})

test_that("a forecast that the forecast package has shortened keeps the times that are left", {
  skip_without_forecast()
  withr::local_pdf(NULL)
  days <- data.frame(day = as.Date("2020-01-01") + 0:99, flow = c(Nile))
  printed <- function(x) sub("  .*", "", capture.output(x)[-1])
  for (y in list(Nile, ts(c(Nile), 2000, frequency = 12), days)) {
    long <- forecast::forecast(fit_arfima(y, 0, 0), h = 10, level = 90)
    expect_rows <- function(short, rows) {
      expect_equal(printed(short), printed(long)[rows])
      expect_equal(plot(short), plot(long)[rows, ], ignore_attr = "row.names")
      expect_s3_class(ggplot2::ggplot_build(ggplot2::autoplot(short))$data[[1]], "data.frame")
    }
    expect_rows(forecast::forecast(long, h = 3), 1:3)
    if (packageVersion("forecast") >= "9") expect_rows(subset(long, start = 8), 8:10)
  }
})

test_that("autoplot() takes titles, and no argument of a forecast is dropped in silence", {
  skip_without_forecast()
  fit <- fit_arfima(Nile, 0, 0)
  future <- forecast::forecast(fit)
  drawn <- expect_silent(ggplot2::autoplot(future, fcol = "red", main = "Top", ylab = "Up"))
  expect_equal(drawn$labels[c("title", "y")], list(title = "Top", y = "Up"), ignore_attr = TRUE)
  unused <- function(code, name) {
    expect_error(code, name, class = "overdiff_error_invalid")
  }
  unused(ggplot2::autoplot(future, colour = "red"), "`colour`")
  unused(forecast::forecast(fit, level = 90, fan = TRUE), "`level`")
  unused(forecast::forecast(fit, npaths = 10), "`npaths`")
  withr::local_pdf(NULL)
  unused(plot(future, level = 50), "`level`")
  expect_equal(plot(future, level = 80), plot(forecast::forecast(fit, level = 80)))
})
