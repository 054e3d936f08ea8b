test_that("a fit has the documented names and fields", {
  set.seed(1)
  xreg <- cbind(rain = rnorm(197))
  fit <- quietly(fit_arfima(series_a, 1, 1, "linear", xreg, d_max = 1.5))
  expect_named(coef(fit), c("d", "ar1", "ma1", "intercept", "trend1", "rain"))
  expect_named(fit$path, c("d_max", "slope", "d", "se", "decision"))
  expect_named(fit$modes, c("d", "ar1", "ma1", "loglik", "weight"))
  expect_equal(nobs(fit), 196)
  expect_equal(attr(logLik(fit), "df"), 6)
  at <- as.list(coef(fit))
  value <- arfima_loglik(series_a, at$d, at$ar1, at$ma1, 1.5, "linear", xreg)
  expect_near(c(logLik(fit), fit$sigma2), c(value, attr(value, "sigma2")), 1e-9)
})

test_that("the path records each decision", {
  expect_equal(fit_arfima(series_c, 0, 0)$path$decision, c("rising", "rising", "accepted"))
  expect_equal(fit_arfima(series_a, 0, 0)$path$decision, c("too close", "accepted"))
  expect_equal(fit_arfima(series_a, d_max = "bnd")$d_max, 0.5)
  expect_equal(fit_arfima(series_a, eps = 0.05)$d_max, 0.5)
  expect_equal(quietly(fit_arfima(series_c, fixed = c(d = 1)))$d_max, 1.5)
  expect_equal(fit_arfima(series_c, method = "css")$d_max, 5.5)
  for (method in c("reml", "whittle", "scss")) {
    expect_equal(fit_arfima(series_c, method = method)$d_max, 2.5)
  }
})

test_that("d is recovered, whatever it is", {
  set.seed(2)
  for (d in c(-1.6, -0.7, 0, 0.5, 1, 1.5, 2.2, 3.4)) {
    fit <- fit_arfima(sim_arfima(2000, d), 0, 0)
    se <- sqrt(6 / 2000) / pi
    expect_near(coef(fit)["d"], d, 4 * se)
    expect_near(sqrt(vcov(fit)["d", "d"]), se, 0.15 * se)
  }
})

test_that("mean coefficients are GLS estimates under the least differencing", {
  set.seed(3)
  n <- 150
  for (d in c(0.2, 1.1)) {
    xreg <- cbind(x = rnorm(n))
    y <- sim_arfima(n, d, 0.3, mean = 50 + 0.2 * 1:n + 2 * xreg[, 1])
    fit <- fit_arfima(y, 1, 0, "quadratic", xreg, d_max = 2.5, fixed = c(d = d))
    m <- round(d)
    x <- differenced(cbind(trend_columns(n, 2), xreg), m)[, (m + 1):4]
    precision <- solve(toeplitz(dense_acvf(n - m, d - m, coef(fit)[["ar1"]])))
    spread <- solve(t(x) %*% precision %*% x)
    kept <- c("intercept", "trend1", "trend2", "x")[(m + 1):4]
    expected <- spread %*% t(x) %*% precision %*% differenced(y, m)
    expect_near(coef(fit)[kept], expected, 1e-8)
    expect_equal(vcov(fit)[kept, kept], fit$sigma2 * spread, ignore_attr = TRUE)
    expect_equal(is.na(coef(fit)[["intercept"]]), m == 1)
  }
})

test_that("fixed values are held, as in stats::arima", {
  peer <- arima(lh, c(3, 0, 0), fixed = c(NA, 0, NA, NA), transform.pars = FALSE, method = "ML")
  fit <- fit_arfima(lh, p = 3, fixed = c(d = 0, ar2 = 0))
  expect_near(coef(fit)[-1], coef(peer), 1e-4)
  expect_near(AIC(update(fit, d_max = 0.5)), AIC(peer), 1e-6)
  expect_equal(rownames(vcov(fit)), c("ar1", "ar3", "intercept"))

  peer <- arima(lh, c(1, 0, 0), xreg = 1:48, fixed = c(NA, 2, NA), method = "ML")
  fit <- fit_arfima(lh, p = 1, trend = "linear", fixed = c(d = 0, intercept = 2))
  expect_near(coef(fit)[-1], coef(peer), 1e-3)
  expect_near(AIC(update(fit, d_max = 0.5)), AIC(peer), 1e-4)
})

test_that("a model's maximum is never below that of a model that it nests", {
  set.seed(4)
  for (n in c(40, 80, 150, 300, 1500)) {
    y <- simulate_from(random_model(c(-0.4, 1.3)), n)
    best <- function(p, q) quietly(fit_arfima(y, p, q, d_max = 1.5))$loglik
    table <- outer(0:2, 0:2, Vectorize(best))
    expect_gte(min(diff(table), diff(t(table))), -1e-9)
  }
})

test_that("the search matches the best of many random starts", {
  set.seed(5)
  matched <- replicate(30, {
    y <- sim_arfima(150, runif(1, -0.4, 1.4), runif(1, -0.9, 0.9), runif(1, -0.9, 0.9))
    from <- function(start) {
      quietly(fit_arfima(y, 1, 1, d_max = 1.5, control = arfima_control(start = start)))$loglik
    }
    starts <- cbind(d = runif(15, -1, 1.5), ar1 = runif(15, -1, 1), ma1 = runif(15, -1, 1))
    from(NULL) > max(apply(starts, 1, from)) - 1e-3
  })
  expect_gte(sum(matched), 29)
})

test_that("the engines give the same fit, and update() refits", {
  fit <- fit_arfima(series_c, p = 1, d_max = 1.5)
  slow <- update(fit, control = arfima_control(engine = "levinson"))
  expect_near(coef(slow)[1:2], coef(fit)[1:2], 1e-4)
  expect_equal(update(fit, p = 0, d_max = 2.5)$modes, fit_arfima(series_c, 0, 0)$modes)
})

test_that("Levinson's failure under heavy overdifferencing is reported", {
  set.seed(6)
  y <- sim_arfima(500, -0.7)
  expect_near(coef(fit_arfima(y, d_max = 3.5))["d"], -0.7, 0.1)
  expect_error(
    fit_arfima(y, d_max = 3.5, control = arfima_control(engine = "levinson")),
    "Levinson", class = "overdiff_error_inaccurate"
  )
})

test_that("a doubtful fit warns", {
  warns <- function(doubt, ...) {
    expect_warning(fit_arfima(...), class = paste0("overdiff_warning_", doubt))
  }
  warns("at_bound", series_c, d_max = 0.5)
  warns("at_limit", series_c, control = arfima_control(d_limit = 1.5), p = 0)
  warns("at_minimum", diff(series_a, differences = 2), control = arfima_control(d_min = -0.5), 0)
  expect_condition(fit_arfima(series_a, q = 1), class = "overdiff_note_rival_mode")
  warns("not_converged", series_c, p = 2, control = arfima_control(max_iterations = 1))
  expect_condition(fit_arfima(diff(lh), 1, 1, fixed = c(d = 0)), class = "overdiff_note_unit_root")
  warns("dropped_regressor", series_a, xreg = cbind(a = sin(1:197), b = 2 * sin(1:197)))
})

test_that("bad input gets a classed error that names the argument and the cause", {
  refuses <- function(kind, message, ...) {
    expect_error(fit_arfima(...), message, class = paste0("overdiff_error_", kind), fixed = TRUE)
  }
  refuses("invalid", "`y` must be numeric, but it is list", list(1, 2))
  refuses("invalid", "element 2 is Inf", c(1, Inf, 3))
  refuses("degenerate", "`y` is constant", rep(3, 50))
  refuses("degenerate", "exact polynomial", (1:50)^2)
  refuses("too_short", "`y` is too short", c(1, 3, 2))
  refuses("too_short", "`y` has no observed value", rep(NA, 10))
  refuses("invalid", "`xreg` must have 197 rows, but it has 5", series_a, xreg = 1:5)
  refuses("invalid", "`p` must be a whole number", series_a, p = 1.5)
  refuses("too_large", "may add up to 30", series_a, p = 20, q = 20)
  refuses("invalid", "`d_max` must be a number", series_a, d_max = "high")
  refuses("invalid", "`eps` must be between", series_a, eps = 0.7)
  refuses("invalid", "`fixed` names \"ar1\"", series_a, fixed = c(ar1 = 0))
  refuses("invalid", "stationary AR part", series_a, p = 1, fixed = c(ar1 = 1.2))
  refuses("invalid", "must be below `d_max`", series_a, fixed = c(d = 1), d_max = 0.5)
  expect_error(arfima_control(limit = 3), "`limit`", class = "overdiff_error")
})

test_that("a mode that a plain Whittle likelihood hides is found", {
  for (seed in c(665, 737, 834, 927)) {
    set.seed(seed)
    y <- sim_arfima(500, 0.3, 0.5, 0.3)
    at_truth <- fit_arfima(y, 1, 1, d_max = 1.5, fixed = c(d = 0.3))
    expect_gte(quietly(fit_arfima(y, 1, 1, d_max = 1.5))$loglik, at_truth$loglik)
  }
})

test_that("a mode whose two AR roots near 1 stand in for d is found", {
  modes <- list(
    list(seed = 27, d = -1.7575, ar = c(1.98118, -0.98328), ma = 0.3182),
    list(seed = 44, d = -1.8906, ar = c(1.97763, -0.98039), ma = 0.1730)
  )
  for (mode in modes) {
    set.seed(mode$seed)
    y <- sim_arfima(150, 0.4)
    there <- arfima_loglik(y, mode$d, mode$ar, mode$ma, d_max = 1.5)
    expect_gte(quietly(fit_arfima(y, 2, 1, d_max = 1.5))$loglik, there - 1e-3)
  }
})

test_that("a deep dip at frequency zero does not mislead the search", {
  from_truth <- arfima_control(start = c(d = -0.7, ar1 = -0.57, ma1 = -0.13, ma2 = -0.85))
  set.seed(1)
  for (case in 1:3) {
    y <- sim_arfima(1000, -0.7, -0.57, c(-0.13, -0.85))
    loglik <- function(...) quietly(fit_arfima(y, 1, 2, d_max = 0.5, ...))$loglik
    expect_gte(loglik(), loglik(control = from_truth) - 1e-4)
  }
})

test_that("a mode that only the estimated mean favours is doubted", {
  skip_if_quick()
  set.seed(1)
  series <- sim_arfima(500, 0.3, nsim = 100)
  fits <- quietly(fit_arfima_each(series, p = 1, d_max = "bfr"))
  expect_gt(sum(grepl("reml_rival", fits$doubts)), 0)
  expect_lt(mean(fits$d < -0.2 & fits$doubts == ""), 0.1)
  expect_lt(mean(quietly(fit_arfima_each(series, p = 1))$d < -0.2), 0.05)
})

test_that("a unit root is seen beside a fixed coefficient", {
  set.seed(1)
  fit <- quietly(fit_arfima(diff(rnorm(102), 2), q = 2, fixed = c(d = 0, ma1 = 0)))
  expect_true("unit_root" %in% fit$doubts)
})

test_that("the narrow peak of a long series counts as converged", {
  set.seed(2)
  for (case in 1:3) expect_true(fit_arfima(sim_arfima(1e6, 1.4), 0, 0)$converged)
})

test_that("a long fit of d alone is the maximum, with its curvature, even for a wrong model", {
  set.seed(1)
  y <- c(sim_arfima(50001, 0.6, 0.5))
  for (z in list(treering, y, replace(y[1:4000], seq(7, 4000, 5), NA))) {
    fit <- quietly(fit_arfima(z, d_max = 1.5))
    at <- function(d) c(arfima_loglik(z, d, d_max = 1.5))
    top <- optimize(at, c(0, 1.45), maximum = TRUE, tol = 1e-8)
    expect_near(coef(fit)[["d"]], top$maximum, 2e-5)
    curvature <- sum(c(-1, 2, -1) * vapply(top$maximum + c(-1e-3, 0, 1e-3), at, 0)) / 1e-6
    expect_near(vcov(fit)[1, 1] * curvature, 1, 1e-3)
  }
})
