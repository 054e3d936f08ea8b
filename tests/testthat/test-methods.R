without_call <- function(fit) {
  unclass(fit)[names(fit) != "call"]
}

test_that("update() needs nothing but the fit", {
  set.seed(1)
  days <- as.Date("2020-01-01") + 0:99
  xreg <- data.frame(shift = gl(3, 1, 100, c("b", "c", "a")), d = rnorm(100))
  cases <- list(
    list(y = c(Nile), trend = "none", method = "whittle", d_max = "bnd", lambda = "auto"),
    list(y = Nile, xreg = xreg, trend = "linear", fixed = c(d = 0.2, trend1 = -2)),
    list(y = data.frame(days, c(Nile))[100:1, ], xreg = cbind(days, xreg), eps = 0.01),
    list(y = Nile, noise = TRUE, weights = rep(1:2, 50), fixed = c(noise = 9000)),
    list(y = ldeaths, seasonal = c(1, 0, 0), d_max = 1.5, control = list(start = c(sar1 = 0.5)))
  )
  for (case in cases) {
    fit <- quietly(do.call(fit_arfima, case))
    fit$call <- quote(fit_arfima(y = gone, xreg = also_gone, p = 0))
    expected <- quietly(do.call(fit_arfima, c(case, p = 1)))
    expect_equal(without_call(quietly(update(fit, p = 1))), without_call(expected))
  }
})

test_that("update() takes new data, restores defaults and refuses what it does not know", {
  y <- Nile
  fit <- fit_arfima(y, xreg = sin(1:100), fixed = c(d = 0.1))
  y <- rev(Nile)
  expect_equal(coef(update(fit, fixed = NULL, xreg = NULL)), coef(fit_arfima(Nile, 0, 0)))
  expect_equal(coef(update(fit, y = 2 * Nile))[-1], 2 * coef(fit)[-1])
  expect_equal(
    update(fit, xreg = NULL, p = later, evaluate = FALSE),
    quote(fit_arfima(y = y, fixed = c(d = 0.1), p = later))
  )
  late <- update(fit, y = Nile[51:100], xreg = sin(51:100))
  expect_equal(coef(update(fit, y = window(Nile, 1921))), coef(late))
  expect_error(update(fit, order = 1), "`order`", class = "overdiff_error")
  expect_error(update(fit, . ~ . + x), "by name", class = "overdiff_error")
})

test_that("update() works on chosen, applied, pooled and saved fits", {
  chosen <- lapply(list(series_c), auto_arfima, 1, 0)[[1]]
  expect_equal(update(chosen)$loglik, chosen$loglik)
  expect_equal(update(chosen, p = 0)$d_max, chosen$d_max)
  early <- fit_arfima(Nile[1:50], 0, 0)
  refit <- (function(y) refit_arfima(early, y))(Nile[1:70])
  expect_equal(without_call(update(refit, y = Nile)), without_call(refit_arfima(early, Nile)))
  expect_equal(coef(update(refit, p = 1))[c("d", "intercept")], coef(early))
  series <- list(a = Nile, b = lh, c = series_a)
  pooled <- (function(all) fit_arfima_pooled(all, c(2, 1, 2), p = 0))(series)
  expect_equal(
    without_call(quietly(update(pooled, d_max = 1.5))),
    without_call(quietly(fit_arfima_pooled(series, c(2, 1, 2), d_max = 1.5)))
  )
  saved <- readRDS(test_path("saved", "format-1.rds"))$objects
  for (fit in saved[c("plain", "auto", "seasonal", "dated")]) {
    expect_equal(coef(update(fit)), coef(fit), tolerance = 1e-4)
  }
  expect_equal(coef(update(saved$pooled, d_max = "bfr")), coef(saved$pooled), tolerance = 1e-4)
})

test_that("update() works on a posterior", {
  made <- function(y, q) {
    quietly(bayes_arfima(y, 0, q, "constant", xreg = seq_along(y)^2, seasonal = NULL))
  }
  posterior <- made(ldeaths, 0)
  expect_equal(quietly(update(posterior, q = 1))$models, made(ldeaths, 1)$models)
  doubled <- quietly(update(posterior, y = 2 * ldeaths))
  expect_equal(doubled$models, posterior$models, tolerance = 1e-4)
})

test_that("every method but the tidiers refuses an argument that it does not know", {
  skip_if_not_installed("generics")
  fit <- fit_arfima(Nile, 0, 0)
  objects <- list(
    fit, summary(fit), predict(fit), generics::forecast(fit), estimate_d(Nile, "gph"),
    fit_arfima_pooled(list(Nile, lh), p = 0), bayes_arfima(Nile, 0, 0, "constant")
  )
  registered <- getNamespaceInfo("overdiff", "S3methods")
  tidiers <- c("tidy", "glance", "augment")
  takes_dots <- c("$", "plot", "autoplot", "autolayer", "anova", "AIC", "BIC", tidiers)
  for (object in objects) {
    for (row in which(registered[, 2] == class(object)[1] & !registered[, 1] %in% takes_dots)) {
      method <- get(registered[[row, 3]], asNamespace("overdiff"))
      expect_error(
        method(object, nonsense = 1), class = "overdiff_error", label = registered[[row, 3]]
      )
    }
  }
  expect_error(plot(fit, nonsense = 1), class = "overdiff_error")
  expect_output(print(list(fit), quote = FALSE), "ARFIMA")
})

test_that("generics give the model's answer or none, and not that of a list", {
  fit <- quietly(fit_arfima(log(AirPassengers), fixed = c(d = 1), d_max = 1.5))
  peer <- arima(log(AirPassengers), c(0, 1, 0))
  expect_equal(sigma(fit), sqrt(peer$sigma2), tolerance = 1e-6)
  expect_equal(deviance(fit), -2 * peer$loglik, tolerance = 1e-6)
  expect_equal(time(fit), time(AirPassengers))
  expect_equal(frequency(fit), 12)
  expect_equal(weights(quietly(fit_arfima(Nile, noise = TRUE, weights = 1:100))), 1:100)
  expect_named(coef(fit, complete = FALSE), "d")
  expect_equal(nobs(fit, use.fallback = TRUE), 143)
  expect_named(sigma(fit_arfima_pooled(list(a = Nile, b = lh), p = 0)), c("a", "b"))
  expect_error(start(fit), "start() has no meaning", fixed = TRUE, class = "overdiff_error")
  expect_error(residuals(estimate_d(Nile, "gph")), class = "overdiff_error")
})

test_that("an interval's level is the same as a fraction and in per cent", {
  fit <- fit_arfima(Nile, 0, 0)
  shown <- function(verb, ...) capture.output(print(verb(fit, ...)))
  for (verb in list(confint, summary, profile, hurst, arfima_periodogram, predict)) {
    expect_identical(shown(verb, level = 90), shown(verb, level = 0.9))
  }
  expect_error(confint(fit, level = 1), "`level`", class = "overdiff_error")
})
