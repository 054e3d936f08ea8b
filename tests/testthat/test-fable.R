withr::local_envvar(TZ = "UTC") # loading lubridate asks the system for its zone
skip_if_not_installed("fabletools")

monthly <- function(...) {
  columns <- list(...)
  month <- tsibble::yearmonth("2001 Jan") + seq_along(columns[[1]]) - 1
  tsibble::tsibble(month = month, ..., index = "month")
}

set.seed(1)
load <- rnorm(132)
sales <- monthly(y = 50 + sim_arfima(132, 0.3) + 2 * load, load = load)
past <- sales[1:120, ]
future <- sales[121:132, ]
direct <- auto_arfima(ts(past$y, frequency = 12), 0, 0, xreg = past["load"])
models <- fabletools::model(past, m = OVERDIFF(y ~ load, max_p = 0, max_q = 0))

test_that("a mable holds the fit of auto_arfima()", {
  expect_equal(fabletools::tidy(models)$estimate, unname(coef(direct)))
  expect_equal(fabletools::glance(models)$log_lik, c(logLik(direct)))
  expect_equal(fitted(models)$.fitted, c(fitted(direct)))
  expect_equal(fitted(models, h = 3)$.fitted, c(fitted(direct, h = 3)))
  expect_equal(residuals(models)$.resid, c(residuals(direct, "scaled")))
  expect_equal(fabletools::augment(models)$.resid, c(residuals(direct)))
  expect_equal(fabletools::accuracy(models)$RMSE, sqrt(mean(residuals(direct)^2)))
  expect_output(fabletools::report(models), "Model: ARFIMA\\(0,d,0\\).*interval")
})

test_that("forecasts are its distributions, at the times asked for", {
  expected <- predict(direct, newxreg = future["load"])
  forecasts <- fabletools::forecast(models, future)
  expect_equal(forecasts$.mean, c(expected$pred))
  expect_near(quantile(forecasts$y, 0.975), c(expected$upper), 0.005) # of 5000 values
  constant <- OVERDIFF(y ~ load, max_p = 0, max_q = 0, variance = "constant")
  textbook <- fabletools::model(past, constant)
  expect_equal(
    distributional::variance(fabletools::forecast(textbook, future)$y),
    c(predict(update(direct, variance = "constant"), newxreg = future["load"])$se)^2
  )
  expect_equal(fabletools::forecast(models, future[c(4, 12), ])$.mean, expected$pred[c(4, 12)])
  expect_equal(fabletools::accuracy(forecasts, sales)$MAE, mean(abs(future$y - expected$pred)))
  expect_error(fabletools::forecast(models, past), "after the end")
})

test_that("transformations, specials and gaps reach the fit", {
  plain <- function(formula, ...) {
    OVERDIFF({{ formula }}, max_p = 0, max_q = 0, variance = "constant", ...)
  }
  gappy <- past[-c(7, 30), ]
  fits <- fabletools::model(
    gappy, plain(log(y)), plain(y, lambda = 0), plain(2 * sqrt(y) - 2),
    plain(y, lambda = 0.5), plain(y ~ 0 + fourier(K = 1) + trend(), seasonal = NULL),
    plain(y ~ season(), lambda = -1, seasonal = NULL)
  )
  upper <- matrix(quantile(fabletools::forecast(fits, h = 3)$y, 0.975), 3)
  filled <- ts(replace(past$y, c(7, 30), NA), frequency = 12)
  logs <- predict(auto_arfima(log(filled), 0, 0, variance = "constant"), 3)
  expect_equal(upper[, 1], c(exp(logs$pred + qnorm(0.975) * logs$se)))
  expect_equal(upper[, c(2, 4)], upper[, c(1, 3)], tolerance = 1e-6)
  seasonal <- fabletools::forecast(fits[6], h = 3)
  expect_equal(seasonal$.mean, median(seasonal$y), tolerance = 0.01)
  terms <- fabletools::tidy(fits[5])$term
  expect_true(sum(grepl("fourier|trend\\(", terms)) == 3 && !"intercept" %in% terms)
  expect_equal(fitted(fits[1])$month, gappy$month)
})

test_that("generated paths have the forecast distribution, or the innovations given", {
  paths <- fabletools::generate(models, future, times = 400, seed = 1)
  expected <- predict(direct, newxreg = future["load"])
  errors <- (paths$.sim - c(expected$pred)) / c(expected$se)
  expect_lt(max(abs(tapply(errors, paths$month, mean))), 4 / sqrt(400))
  expect_equal(sd(errors), 1, tolerance = 0.05)
  held <- fabletools::refit(models, past)
  driven <- future
  driven$.innov <- residuals(fabletools::refit(models, sales))$.resid[121:132]
  expect_equal(fabletools::generate(held, driven)$.sim, future$y)
  expect_false(anyNA(fabletools::generate(models, future, times = 2, bootstrap = TRUE)$.sim))
})

test_that("refit() holds the coefficients or estimates them, and interpolate() fills gaps", {
  held <- fabletools::refit(models, sales)
  expect_equal(fabletools::tidy(held)$estimate, unname(coef(direct)))
  expect_equal(fitted(held)$.fitted[1:120], c(fitted(direct)))
  again <- fabletools::refit(models, sales, reestimate = TRUE)
  whole <- auto_arfima(ts(sales$y, frequency = 12), 0, 0, xreg = sales["load"])
  expect_equal(fabletools::tidy(again)$estimate, unname(coef(whole)))
  holed <- past
  holed$y[c(5, 60)] <- NA
  expected <- fill_missing(refit_arfima(direct, holed$y, holed["load"]))$value
  expect_equal(fabletools::interpolate(models, holed)$y, replace(past$y, c(5, 60), expected))
})

test_that("many keys give the same answers on a future plan", {
  skip_on_cran()
  skip_if_quick()
  skip_if_not_installed("future.apply")
  panel <- tsibble::as_tsibble(ts(sim_arfima(60, 0.8, nsim = 4), start = 1950))
  run <- function() {
    fits <- fabletools::model(panel, m = OVERDIFF(value, max_p = 0, max_q = 0))
    fabletools::forecast(fits, h = 2)
  }
  alone <- quietly(run())
  first <- panel$value[panel$key == alone$key[1]]
  expect_equal(alone$.mean[1:2], c(predict(quietly(auto_arfima(first, 0, 0)), 2)$pred))
  withr::local_package("future")
  before <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(before))
  expect_equal(quietly(run())$.mean, alone$.mean)
})

test_that("bayes = TRUE forecasts from the posterior", {
  posterior <- bayes_arfima(ts(past$y, frequency = 12), 0, 0, xreg = past["load"], seasonal = NULL)
  fits <- fabletools::model(past, OVERDIFF(y ~ load, p = 0, q = 0, seasonal = NULL, bayes = TRUE))
  expected <- predict(posterior, newxreg = future["load"], level = 80)
  forecasts <- fabletools::forecast(fits, future)
  upper <- quantile(forecasts$y, 0.9)
  expect_lt(max(abs(upper - expected$upper) / c(expected$se)), 0.002) # the quantiles' spacing
  expect_equal(fabletools::forecast(fits, future)$.mean, forecasts$.mean)
  expect_equal(fabletools::tidy(fits)$estimate, unname(coef(posterior)))
  expect_equal(fabletools::augment(fits)$.fitted, c(fitted(posterior)))
  expect_equal(fabletools::glance(fits)$d, coef(posterior)[["d"]])
  expect_equal(nrow(fabletools::generate(fits, future, times = 3)), 36)
  expect_equal(nrow(fitted(fabletools::refit(fits, sales, reestimate = TRUE))), 132)
  whole <- refit_arfima(posterior, sales$y, sales["load"])
  expect_equal(fitted(fabletools::refit(fits, sales))$.fitted, fitted(whole))
  expect_equal(fitted(fits, h = 2)$.fitted, c(fitted(posterior, h = 2)))
  sales$y[c(20, 125)] <- NA
  filled <- fill_missing(refit_arfima(posterior, sales$y, sales["load"]))
  expect_equal(fabletools::interpolate(fits, sales)$y[c(20, 125)], filled$value)
  expect_error(fabletools::generate(fits, future, bootstrap = TRUE), "bootstrap")
})

test_that("fat tails reach the fit and its forecast distributions", {
  set.seed(2)
  y <- sim_arfima(200, 0.3, errors = "t", shape = 3)
  table <- fabletools::model(monthly(y = y), OVERDIFF(y, max_p = 0, max_q = 0, errors = "t"))
  fit <- auto_arfima(ts(y, frequency = 12), 0, 0, errors = "t")
  expect_equal(fabletools::tidy(table)$estimate, unname(coef(fit)))
  expected <- predict(fit, 1, level = 99)
  upper <- quantile(fabletools::forecast(table, h = 1)$y, 0.995)
  expect_gt(c(expected$upper), c(expected$pred + qnorm(0.995) * expected$se))
  expect_equal(unlist(upper), c(expected$upper), tolerance = 0.01, ignore_attr = TRUE)
})

test_that("a constant series and an exact line are continued, beside others", {
  data <- tsibble::tsibble(
    shop = rep(c("a", "b", "c"), each = 30), t = rep(11:40, 3),
    y = c(rep(0, 30), replace(5 + 0.1 * 11:40, c(1, 7), NA), Nile[1:30]), key = "shop", index = "t"
  )
  expect_silent(fits <- fabletools::model(data, m = OVERDIFF(y, max_p = 0, max_q = 0)))
  forecasts <- fabletools::forecast(fits, h = 2)
  expect_equal(forecasts$.mean[1:4], c(0, 0, 9.1, 9.2))
  expect_equal(fabletools::generate(fits, h = 2)$.sim[1:4], c(0, 0, 9.1, 9.2))
  expect_equal(fabletools::interpolate(fits, data)$y[c(31, 37)], c(6.1, 6.7))
  expect_equal(fabletools::accuracy(fits)$MAE[1:2], c(0, 0))
  expect_equal(fabletools::tidy(fits)$estimate[3:4], c(6, 0.1)) # step 1 is at t = 11
  expect_equal(fabletools::glance(fits)$sigma2[1:2], c(0, 0))
  later <- data[data$t > 20, ]
  later$y <- later$y + 1
  expect_equal(residuals(fabletools::refit(fits, later))$.resid[1:40], rep(1, 40))
  expect_equal(fitted(fabletools::refit(fits, later, reestimate = TRUE))$.fitted[1:2], c(1, 1))
})

test_that("an index keeps its calendar wherever it runs, and regression residuals fall back", {
  fit_at <- function(time) {
    data <- tsibble::tsibble(time = time, y = c(Nile), index = "time")
    fabletools::model(data, OVERDIFF(y, max_p = 0, max_q = 0))
  }
  expected <- fabletools::forecast(fit_at(1:100), h = 20)$.mean
  for (first in c(1471, 2391)) {
    expect_equal(fabletools::forecast(fit_at(first + 0:99), h = 20)$.mean, expected)
  }
  off_calendar <- tsibble::tsibble(time = c(203, 205), index = "time")
  expect_error(fabletools::forecast(fit_at(2 * 1:100), off_calendar), "calendar")
  expect_warning(given <- residuals(models, type = "regression"), "response")
  expect_equal(given$.resid, c(residuals(direct)))
})

test_that("what OVERDIFF() cannot take is refused", {
  expect_error(OVERDIFF(y, order = 1), "`order`", class = "overdiff_error")
  expect_error(OVERDIFF(y, bayes = NA), class = "overdiff_error")
  refused <- function(data, model, message) {
    expect_error(fabletools::model(data, model, .safely = FALSE), message, class = "overdiff_error")
  }
  refused(past, OVERDIFF(vars(y, load)), "one response")
  refused(past, OVERDIFF(y ~ lag(load)), "lagged column")
  uneven <- tsibble::tsibble(t = (1:50)^1.5, y = past$y[1:50], index = "t", regular = FALSE)
  refused(uneven, OVERDIFF(y), "regular")
  yearly <- fabletools::model(tsibble::as_tsibble(Nile), OVERDIFF(value, max_p = 0, max_q = 0))
  between <- tsibble::as_tsibble(data.frame(index = c(1971.5, 1972.5)), index = "index")
  expect_error(fabletools::forecast(yearly, between), "calendar")
})
