test_that("forecasts and interpolations are dense Gaussian conditioning", {
  set.seed(1)
  for (case in 1:60) {
    model <- random_model(c(-1.3, 2.4))
    n <- sample(30:70, 1)
    degree <- sample(-1:2, 1)
    xreg <- if (case %% 2 == 0) cbind(x = rnorm(n + 6))
    y <- replace(simulate_from(model, n), sample(n, sample(c(0, 2, 10), 1)), NA)
    fit <- fit_at(
      y, model, trend = if (degree < 0) "none" else degree, xreg = xreg[1:n, ],
      d_max = max(0, round(model$d)) + sample(c(0.5, 2.5), 1)
    )
    expected <- dense_conditional(
      c(y, rep(NA, 6)), model, cbind(trend_columns(n + 6, degree), xreg)
    )
    filled <- fill_missing(fit)
    future <- predict(fit, 6, xreg[n + 1:6, ])
    expect_equal(filled$time, which(is.na(y)))
    expect_near(c(filled$value, future$pred), expected$mean, 1e-8)
    expect_near(c(filled$se, future$se), expected$sd * sqrt(fit$sigma2), 1e-8)
  }
})

test_that("residuals are the errors of dense one-step forecasts", {
  skip_if_quick()
  set.seed(2)
  for (case in 1:15) {
    model <- random_model(c(-1.3, 2.4))
    y <- replace(simulate_from(model, 30), sample(2:29, sample(c(0, 5), 1)), NA)
    fit <- fit_at(y + 0.3 * 1:30, model, trend = "linear", d_max = 3.5)
    centred <- y + 0.3 * 1:30 - Reduce(`+`, mean_parts(fit))
    observed <- which(!is.na(y))
    times <- observed[seq_along(observed) > max(0, round(model$d))]
    expect_equal(which(!is.na(residuals(fit))), times)
    for (t in times[times > 4]) {
      step <- lapply(dense_conditional(c(centred[seq_len(t - 1)], NA), model), tail, 1)
      expect_near(residuals(fit)[t], centred[t] - step$mean, 1e-8)
      expect_near(residuals(fit, "scaled")[t], (centred[t] - step$mean) / step$sd, 1e-8)
    }
    expect_equal((fitted(fit) + residuals(fit))[times], y[times] + 0.3 * times)
  }
})

test_that("with a whole d, everything agrees with stats::arima", {
  gappy <- function(y, at) replace(y, at, NA)
  cases <- list(
    list(lh, c(1, 0, 1)),
    list(presidents, c(1, 0, 0)),
    list(Nile / 100, c(0, 1, 1)),
    list(gappy(WWWusage, c(2, 30:34, 70)) / 10, c(1, 1, 1)),
    list(LakeHuron, c(2, 0, 0), xreg = function(t) cbind(year = t / 10)),
    list(gappy(LakeHuron - 579, 40:50), c(1, 1, 0), xreg = function(t) cbind(wave = sin(t / 3))),
    list(log(AirPassengers), c(0, 1, 1), seasonal = c(0, 1, 1)),
    list(gappy(log(UKgas), c(3, 20, 24, 50)), c(1, 0, 0), seasonal = c(1, 1, 0)),
    list(gappy(nottem, seq(7, 200, 13)), c(1, 0, 0), seasonal = c(2, 0, 0)),
    list(
      log(UKDriverDeaths), c(1, 1, 1), seasonal = c(0, 1, 1),
      xreg = function(t) cbind(law = 1 * (t > 169))
    )
  )
  for (case in cases) {
    y <- case[[1]]
    order <- case[[2]]
    xreg <- function(t) if (!is.null(case$xreg)) case$xreg(t)
    past <- xreg(seq_along(y))
    fit <- fit_arfima(
      y, order[1], order[3], xreg = past, seasonal = case$seasonal, fixed = c(d = order[2])
    )
    peer <- function(...) {
      do.call(
        arima, list(y, order, case$seasonal %||% c(0, 0, 0), past, method = "ML", kappa = 1e9, ...)
      )
    }
    free <- peer(optim.control = list(reltol = 1e-13, maxit = 1000))
    expect_near(fit$loglik, logLik(free), 2e-4)
    expect_equal(fit$nobs, nobs(free))
    names <- names(coef(free))
    expect_near(
      (coef(fit)[names] - coef(free)) / sqrt(diag(vcov(free))), numeric(length(names)), 0.02
    )

    held <- peer(fixed = coef(fit)[names], transform.pars = FALSE)
    within <- 1e-4 * sqrt(fit$sigma2)
    known <- !is.na(residuals(fit))
    expect_equal(sum(known), nobs(free))
    expect_near(residuals(fit, "scaled")[known], residuals(held)[known], within)
    ours <- predict(fit, 14, xreg(length(y) + 1:14))
    theirs <- predict(held, 14, xreg(length(y) + 1:14))
    expect_equal(tsp(ours$pred), tsp(theirs$pred))
    expect_near(ours$pred, theirs$pred, within)
    expect_true(all(ours$se > theirs$se - within & ours$se < 1.15 * theirs$se))
  }
})

test_that("forecasts do not jump at d = 0.5, nor depend on the horizon", {
  at <- function(d, h) {
    predict(quietly(fit_arfima(series_a, 1, fixed = c(d = d, ar1 = 0.2), d_max = 1.5)), h)
  }
  expect_near(at(0.5 - 1e-8, 50)$pred, at(0.5, 50)$pred, 1e-6)
  expect_near(at(0.5 - 1e-8, 50)$se, at(0.5, 50)$se, 1e-6)
  expect_near(at(0.8, 3500)$pred[1], at(0.8, 1)$pred, 1e-12)
  expect_near(at(0.8, 3500)$se[1], at(0.8, 1)$se, 1e-12)
})

test_that("fixed mean terms carry into forecasts", {
  held <- predict(
    fit_arfima(series_a, trend = 1, fixed = c(d = 0.3, intercept = 17, trend1 = 0.001)), 4
  )
  plain <- predict(fit_arfima(series_a - 17 - 0.001 * 1:197, trend = "none", fixed = c(d = 0.3)), 4)
  expect_near(held$pred, plain$pred + 17 + 0.001 * 198:201, 1e-10)
})

test_that("future regressors are matched by name, or refused", {
  set.seed(3)
  xreg <- data.frame(a = rnorm(197), f = factor(sample(c("u", "v", "w"), 197, TRUE)))
  fit <- fit_arfima(series_a, 0, 0, xreg = xreg)
  expect_named(coef(fit), c("d", "intercept", "a", "fv", "fw"))
  future <- data.frame(a = 1:2, f = c("w", "w"))
  expect_equal(predict(fit, newxreg = future[2:1]), predict(fit, 2, future))
  refuses <- function(message, ...) {
    expect_error(predict(fit, ...), message, class = "overdiff_error")
  }
  refuses("`newxreg` must give the fit's regressors", 2)
  refuses("must have 3 rows", 3, future)
  refuses("must have `a` and `f`", 2, data.frame(a = 1:2, g = "u"))
  refuses("has not seen: \"z\"", 2, data.frame(a = 1:2, f = "z"))
  refuses("row 2", 2, data.frame(a = c(1, NA), f = "u"))
  refuses("`h`", h = 2)
  expect_error(predict(fit_arfima(Nile, 0, 0), 2, 1:2), "no regressors", class = "overdiff_error")
})

test_that("refit_arfima() keeps the parameters", {
  early <- fit_arfima(series_c[1:150], p = 1, d_max = 1.5)
  refit <- refit_arfima(early, series_c)
  expect_equal(c(coef(refit)[1:2], refit$sigma2), c(coef(early)[1:2], early$sigma2))
  expect_equal(residuals(refit)[1:150], residuals(early))
  expect_equal(fitted(refit)[151], c(predict(early)$pred))
  errors <- na.omit(residuals(refit) / residuals(refit, "standardised"))
  expected <- sum(dnorm(na.omit(residuals(refit)), sd = errors, log = TRUE))
  expect_equal(c(logLik(refit)), expected)
})

test_that("simulated futures have the forecasts' distribution", {
  fit <- fit_arfima(replace(series_a[1:60], c(20, 60), NA), q = 1, trend = 1, fixed = c(d = 0.8))
  draws <- as.matrix(simulate(fit, 20000, seed = 1, n.ahead = 30))
  future <- predict(fit, 30)
  expect_near((rowMeans(draws) - future$pred) / future$se, numeric(30), 4 / sqrt(20000))
  expect_near(apply(draws, 1, sd) / future$se, rep(1, 30), 4 / sqrt(40000))
})

test_that("new series follow the fitted model, and a seed leaves R's own alone", {
  fit <- fit_arfima(log(AirPassengers), q = 1, seasonal = c(0, 1, 1), fixed = c(d = 1))
  set.seed(4)
  before <- .Random.seed
  draws <- as.matrix(simulate(fit, 2000, seed = 1))
  expect_identical(.Random.seed, before)
  expect_equal(draws[1:13, 7], log(AirPassengers)[1:13], ignore_attr = TRUE)
  x <- diff(diff(draws, 12))
  ma <- coef(fit)[2:3]
  expected <- fit$sigma2 * dense_acvf(14, 0, NULL, c(ma[1], numeric(10), ma[2], prod(ma)))
  expect_near(
    vapply(0:13, function(k) mean(x[1:100, ] * x[1:100 + k, ]), 0), expected, 0.02 * expected[1]
  )
  expect_near(mean(as.matrix(simulate(quietly(fit_arfima(lh, fixed = c(d = 0))), 500))), 2.4, 0.02)
})
