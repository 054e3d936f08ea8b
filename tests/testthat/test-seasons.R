# Ten weeks of a shop that is shut on Sundays.
set.seed(1)
open <- rep(c(5, 0, 1, 2, 3, 12, 0), 10) + sim_arfima(70, 0.2, ma = 0.3)
shut <- ts(replace(open, 7 * 1:10, NA), frequency = 7)

seasonal_fit <- function(y, ...) {
  quietly(fit_arfima(y, q = 1, seasonal = c(0, 1, 1), ...))
}

test_that("a season that is never observed costs nothing, under every engine", {
  once <- replace(shut, 63, 40) # one value determines its own season and tells nothing else
  for (method in c("exact", "predictive")) {
    for (engine in c("fast", "state", "levinson")) {
      fits <- lapply(
        list(shut, once), seasonal_fit, method = method, d_max = 1.5,
        fixed = c(d = 0.7, ma1 = 0.3, sma1 = -0.5), control = arfima_control(engine = engine)
      )
      expect_near(fits[[1]]$loglik, fits[[2]]$loglik, 1e-8)
      expect_equal(vapply(fits, nobs, 0), c(53, 53))
    }
  }
  model <- list(d = 0.7, ma = c(0.3, 0, 0, 0, 0, 0, -0.5, -0.15))
  expect_near(fits[[2]]$loglik, dense_predictive(c(once), model, c(1:6, 8, 63), period = 7), 1e-8)
})

test_that("its forecasts are NA, and the others are those of stats::arima()", {
  fit <- seasonal_fit(shut, fixed = c(d = 0, ma1 = 0.3, sma1 = -0.5))
  peer <- arima(shut, c(0, 0, 1), c(0, 1, 1), fixed = c(0.3, -0.5), kappa = 1e9)
  forecast <- predict(fit, 14)$pred
  expect_equal(which(is.na(forecast)), c(7, 14))
  expect_near(forecast[-c(7, 14)], predict(peer, 14)$pred[-c(7, 14)], 1e-5)
  expect_true(all(is.na(fill_missing(fit)$value)))
  expect_equal(which(is.na(simulate(fit, n.ahead = 8)[[1]])), 7)
  expect_equal(is.na(simulate(fit)[[1]]), is.na(c(shut)))
})

test_that("the choice and the posterior both find the week", {
  results <- list(quietly(auto_arfima(shut, 0, 1)), bayes_arfima(shut, 0, 0, tolerance = 0.1))
  for (result in results) {
    forecast <- predict(result, 6, level = 95)
    week <- c(5, 0, 1, 2, 3, 12)
    expect_true(all(forecast$lower < week & week < forecast$upper))
    expect_lt(max(forecast$upper - forecast$lower), diff(range(week)) / 2)
    expect_equal(result$nobs, 52)
  }
})

test_that("a cycle is forecast only where it is pinned down, and there as by least squares", {
  set.seed(2)
  unseen <- function(period, harmonics, missing) {
    season <- rep(seq_len(period), 21)
    y <- 10 + 3 * sin(2 * pi * season / period + 0.7) + rnorm(season)
    y[season %in% missing] <- NA
    past <- seq_len(20 * period)
    cycles <- list(period = period, harmonics = harmonics)
    fit <- quietly(fit_arfima(y[past], fixed = c(d = 0), cycles = cycles))
    forecast <- c(predict(fit, period)$pred)
    x <- round(cbind(1, waves_by_hand(seq_along(y), period, seq_len(harmonics))), 12)
    b <- coef(lm(y[past] ~ 0 + x[past, ]))
    expect_lt(max(abs(forecast - x[-past, !is.na(b)] %*% na.omit(b)), na.rm = TRUE), 1e-8)
    expect_equal(is.na(simulate(fit, n.ahead = period)[[1]]), is.na(forecast))
    expect_equal(anyNA(fill_missing(fit)$value), anyNA(forecast))
    which(is.na(forecast))
  }
  expect_equal(unseen(4, 1, c(2, 4)), c(2, 4))
  expect_equal(unseen(4, 2, c(1, 3)), c(1, 3))
  expect_equal(unseen(7, 2, 6:7), 6:7)
  expect_equal(unseen(12, 1, c(1:3, 11:12)), c(1:3, 11:12))
  expect_length(unseen(12, 2, 7), 0)
})

test_that("no weekend is made up from the weekdays", {
  set.seed(1)
  date <- as.Date("2020-01-06") + 0:209
  y <- replace(10 + rnorm(210) + c(3, 0, 1, -2, 0, 0, 0), format(date, "%u") > "5", NA)
  days <- data.frame(date, y)
  results <- list(quietly(auto_arfima(days, 0, 0)), bayes_arfima(days, 0, 0, tolerance = 0.1))
  for (result in results) expect_equal(which(is.na(unname(predict(result, 7)$pred))), 6:7)
})

test_that("a fit with an unseen season can be plotted", {
  withr::local_pdf(NULL)
  for (fit in list(seasonal_fit(shut), quietly(fit_arfima(shut, 0, 0, cycles = 7)))) {
    drawn <- plot(fit)
    expect_true(all(is.finite(drawn$y[drawn$panel == "periodogram"])))
  }
})

test_that("beside indicators of the season, a seasonal term is chosen only if there is one", {
  set.seed(1)
  weekday <- data.frame(weekday = factor(rep(1:7, 20)))
  is_seasonal <- function(ar) {
    y <- ts(sim_arfima(140, 0.2, ar), frequency = 7)
    any(grepl("^s(ar|ma)", names(coef(quietly(auto_arfima(y, 0, 0, xreg = weekday))))))
  }
  expect_lte(sum(replicate(40, is_seasonal(0))), 3)
  expect_true(all(replicate(5, is_seasonal(c(rep(0, 6), 0.6)))))
})

test_that("a season seen late is given, and not all that comes before it", {
  late <- replace(shut, c(56, 63), c(3, 4))
  fit <- seasonal_fit(late)
  expect_equal(fit$given, c(1:6, 8, 9, 56))
  expect_equal(which(is.na(residuals(fit)) & !is.na(late)), fit$given)
  logs <- update(fit, y = exp(late), lambda = 0)
  expect_near(logLik(logs), logLik(fit) - sum(late[-fit$given], na.rm = TRUE), 1e-5)
})

test_that("`period` and seasonal = FALSE mean the same everywhere", {
  y <- log(UKgas)[1:40]
  fit <- fit_arfima(y, 0, 0, seasonal = c(0, 1, 1), period = 4)
  expect_equal(coef(fit), coef(fit_arfima(ts(y, frequency = 4), 0, 0, seasonal = c(0, 1, 1))))
  expect_equal(quietly(update(fit, period = 8))$spec$period, 8)
  chosen <- auto_arfima(y, 1, 1, period = 4)
  expect_equal(coef(chosen), coef(auto_arfima(ts(y, frequency = 4), 1, 1)))
  expect_equal(coef(eval(chosen$call)), coef(chosen))
  expect_equal(quietly(auto_arfima(UKgas, 0, 0, seasonal = FALSE))$spec$period, 0)
  expect_error(fit_arfima(y, 0, 0, period = 4), "`period` is that of", class = "overdiff_error")
})
