box_cox <- function(y, lambda) {
  if (lambda == 0) log(y) else (y^lambda - 1) / lambda
}

test_that("a fit with lambda is that of the transformed series, with the Jacobian", {
  y <- replace(c(Nile), c(1, 50), NA)
  for (lambda in c(-0.5, 0, 0.4)) {
    fit <- fit_arfima(y, d_max = 1.5, lambda = lambda)
    plain <- fit_arfima(box_cox(y, lambda), d_max = 1.5)
    jacobian <- (lambda - 1) * sum(log(y[-(1:2)]), na.rm = TRUE)
    expect_equal(coef(fit), coef(plain), tolerance = 1e-6)
    expect_equal(logLik(fit), logLik(plain) + jacobian)
    expect_equal(fit$modes$loglik[1], fit$loglik)
    expect_equal(profile(fit)$loglik, profile(plain)$loglik + jacobian, tolerance = 1e-6)
    expect_equal(test_d(fit, 1, type = "lr")$statistic, test_d(plain, 1, type = "lr")$statistic)
    expect_equal(box_cox(fitted(fit), lambda), fitted(plain))
    expect_equal(residuals(fit), y - fitted(fit))
    expect_equal(residuals(fit, "standardised"), residuals(plain, "standardised"), tolerance = 1e-6)
    expect_equal(box_cox(predict(fit, 3)$pred, lambda), predict(plain, 3)$pred)
    expect_equal(box_cox(fill_missing(fit)$value, lambda), fill_missing(plain)$value)
    for (steps in list(NULL, 3)) {
      draws <- lapply(list(fit, plain), function(f) as.matrix(simulate(f, 2, 1, steps)))
      expect_equal(box_cox(draws[[1]], lambda), draws[[2]])
    }
  }
})

test_that("the likelihood is a density of y, under every method", {
  white <- quietly(fit_arfima(Nile, fixed = c(d = 0), lambda = 0))
  density <- dlnorm(Nile, coef(white)[["intercept"]], sigma(white), log = TRUE)
  expect_equal(white$loglik, sum(density))
  for (method in names(codes$method)) {
    fit <- quietly(fit_arfima(AirPassengers, seasonal = c(0, 1, 0), method = method, lambda = 0))
    curve <- profile(fit, points = 3)
    expect_equal(curve$loglik[curve$d == coef(fit)[["d"]]], c(logLik(fit)))
  }
})

test_that("\"auto\" maximises the likelihood, whatever the units", {
  airline <- function(y, ...) {
    fit_arfima(y, q = 1, seasonal = c(0, 1, 1), fixed = c(d = 1), ...)
  }
  fit <- airline(AirPassengers, lambda = "auto")
  by_arima <- function(lambda) {
    z <- diff(diff(box_cox(AirPassengers, lambda), 12))
    peer <- arima(z, c(0, 0, 1), c(0, 0, 1), include.mean = FALSE, method = "ML")
    peer$loglik + (lambda - 1) * sum(log(AirPassengers[-(1:13)]))
  }
  best <- optimize(by_arima, c(-1, 2), maximum = TRUE)
  expect_lt(abs(fit$lambda - best$maximum), 0.002)
  expect_equal(fit$loglik, best$objective, tolerance = 1e-6)
  expect_equal(airline(1e9 * AirPassengers, lambda = "auto")$lambda, fit$lambda, tolerance = 1e-4)
  logs <- airline(AirPassengers, lambda = 0)
  expect_equal(anova(logs, fit)$Df[2], 1)
  expect_lt(expect_silent(AIC(logs, airline(AirPassengers)))$AIC[1], AIC(airline(AirPassengers)))
  expect_error(anova(logs, airline(AirPassengers)), class = "overdiff_error_not_comparable")
  expect_output(print(fit), "Box-Cox lambda = .*, estimated")
})

test_that("\"auto\" finds the power that made the series, or the end of its range", {
  set.seed(1)
  z <- 5 + c(scale(sim_arfima(2000, 0.7)))
  for (lambda in c(0.5, 1.5)) {
    se <- abs(lambda) * mean(z) / sd(z) / sqrt(2 * length(z)) # from the trend in the variance
    expect_lt(abs(fit_arfima(z^(1 / lambda), 0, 0, lambda = "auto")$lambda - lambda), 3 * se)
  }
  expect_equal(fit_arfima(z^(1 / 5), 0, 0, lambda = "auto")$lambda, 2)
  expect_equal(fit_arfima(z^-2, 0, 0, lambda = "auto")$lambda, 0)
  chosen <- quietly(auto_arfima(exp(z), 1, 0, lambda = "auto"))
  expect_lt(abs(chosen$lambda), 0.05)
})

test_that("auto_arfima() gives the winner its own power, and scores on the scale of y", {
  chosen <- quietly(auto_arfima(AirPassengers, 0, 1, lambda = "auto"))
  expect_equal(chosen$lambda, quietly(update(chosen))$lambda)
  logs <- quietly(auto_arfima(Nile, 1, 0, lambda = 0))$candidates
  plain <- quietly(auto_arfima(log(Nile), 1, 0))$candidates
  expect_equal(logs$loglik, plain$loglik - sum(log(Nile[-(1:2)])))
})

test_that("intervals are transformed quantiles, and biasadj gives means", {
  skip_if_not_installed("generics")
  withr::local_pdf(NULL)
  for (lambda in c(0, 0.5)) {
    fit <- fit_arfima(lynx, 2, fixed = c(d = 0), lambda = lambda)
    plain <- predict(fit_arfima(box_cox(lynx, lambda), 2, fixed = c(d = 0)), 5)
    back <- function(z) if (lambda == 0) exp(z) else pmax(0, 1 + lambda * z)^(1 / lambda)
    future <- generics::forecast(fit, 5, 95, biasadj = TRUE)
    expect_equal(c(future$lower), back(c(plain$pred - qnorm(0.975) * plain$se)))
    expect_equal(plot(predict(fit, 5))$upper95, c(future$upper))
    expect_equal(future$x, lynx)
    mean <- integrate(function(x) back(plain$pred[5] + plain$se[5] * x) * dnorm(x), -12, 12)
    expect_equal(future$mean[5], mean$value, tolerance = 1e-5)
    drawn <- plot(fit)
    expect_equal(drawn$y[drawn$panel == "series"], c(lynx))
  }
  unbounded <- generics::forecast(quietly(fit_arfima(lynx, fixed = c(d = 1), lambda = -0.5)), 50)
  expect_equal(plot(unbounded)$upper95[50], Inf)
})

test_that("under a negative power, biasadj gives the mean of all but the far tail", {
  skip_if_not_installed("generics")
  fit <- quietly(fit_arfima(Nile, fixed = c(d = 0), lambda = -0.5))
  plain <- predict(quietly(fit_arfima(box_cox(Nile, -0.5), fixed = c(d = 0))), 1)
  back <- function(x) (1 - (c(plain$pred) + c(plain$se) * x) / 2)^-2
  bias <- integrate(function(x) back(x) * dnorm(x), -6, 6)$value - back(0)
  found <- generics::forecast(fit, 1, biasadj = TRUE)$mean - back(0)
  expect_near(found / bias, 1, 0.06) # the next term of the expansion is 0.05 of this one
})

test_that("what lambda cannot take is refused by name", {
  refused <- function(code, message) expect_error(code, message, class = "overdiff_error")
  refused(fit_arfima(c(Nile, 0), 0, 0, lambda = 0), "element 101 is 0")
  refused(auto_arfima(-Nile, lambda = "auto"), "must be positive")
  for (lambda in list(NA, Inf, "log", 1:2, TRUE, 11)) {
    refused(fit_arfima(Nile, 0, 0, lambda = lambda), "`lambda` must")
  }
  refused(fit_arfima(1e12 * Nile, 0, 0, lambda = -1), "units")
  refused(fit_arfima(Nile, fixed = c(intercept = 900), lambda = "auto"), "mean term is held")
  refused(fit_arfima(Nile, noise = TRUE, fixed = c(noise = 1), lambda = "auto"), "variance")
})

test_that("a positive power takes zeros", {
  y <- sunspot.year # it has three
  fit <- fit_arfima(y, 2, lambda = 0.5)
  plain <- fit_arfima(2 * sqrt(y) - 2, 2)
  expect_equal(coef(fit), coef(plain), tolerance = 1e-6)
  counted <- pmax(y, min(y[y > 0]) / 2)[-(1:2)]
  expect_near(c(logLik(fit)), c(logLik(plain)) - 0.5 * sum(log(counted)), 1e-6)
  scaled <- fit_arfima(10 * y, 2, lambda = 0.5)
  expect_near(c(logLik(scaled)), c(logLik(fit)) - nobs(fit) * log(10), 1e-6)
  expect_equal(c(predict(fit, 2)$pred), c(predict(plain, 2)$pred / 2 + 1)^2, tolerance = 1e-6)

  posterior <- function(y, ...) bayes_arfima(y, 2, 0, "constant", ...)
  expected <- c(predict(posterior(2 * sqrt(y) - 2), 2)$pred / 2 + 1)^2
  expect_equal(c(predict(posterior(y, lambda = 0.5), 2)$pred), expected, tolerance = 1e-3)

  zero <- max(which(y == 0))
  future <- predict(fit_arfima(2 * sqrt(y[seq_len(zero - 1)]) - 2, 2, variance = "constant"), 1)
  rolled <- roll_arfima(y[seq_len(zero)], 1, zero - 1, p = 2, lambda = 0.5, variance = "constant")
  expect_near(rolled$log_score[1], c(pnorm(-2, future$pred, future$se, log.p = TRUE)), 1e-5)

  expect_error(fit_arfima(y, 0, 0, lambda = 0), "Give a power above 0", class = "overdiff_error")
  expect_error(
    fit_arfima(y, 0, 0, lambda = "auto"), "Give a power above 0", class = "overdiff_error"
  )
  expect_error(fit_arfima(y - 1, 0, 0, lambda = 0.5), "positive or zero", class = "overdiff_error")
})
