# The dense likelihood of a stretch given its first value, with its own level and variance.
stretch_loglik <- function(y, model, weights) {
  span <- min(which(!is.na(y))):max(which(!is.na(y)))
  measured_loglik(y[span], model, weights[span], m = 1)
}

dense_change <- function(y, model, splits, weights = rep(1, length(y))) {
  range <- c(model$d - 1.2, min(model$d + 1.2, 1.48))
  top <- function(f) {
    unlist(optimize(function(d) f(replace(model, "d", d)), range, maximum = TRUE, tol = 1e-5))
  }
  vapply(splits, function(first) {
    side <- function(rows) function(model) stretch_loglik(y[rows], model, weights[rows])
    before <- side(seq_len(first - 1))
    after <- side(first:length(y))
    c(before = top(before), after = top(after), one = top(function(m) before(m) + after(m)))
  }, numeric(6))
}

test_that("the scan is the dense one, with AR terms, gaps, noise and weights", {
  set.seed(1)
  n <- 60
  y <- c(sim_arfima(30, 0), 3 + 2 * sim_arfima(30, 0.7))
  gappy <- replace(y, c(1, 5, 6, 31, 50), NA)
  weights <- exp(rnorm(n) / 3)
  fits <- list(
    fit_arfima(y, 0, 0), fit_arfima(gappy, 1, 1, fixed = c(ar1 = 0.3, ma1 = -0.2)),
    fit_arfima(gappy, noise = TRUE, weights = weights, fixed = c(noise = 0.3))
  )
  for (fit in fits) {
    values <- fit$series$values
    b <- as.list(coef(fit))
    model <- list(d = b$d, ar = b$ar1, ma = b$ma1)
    if (!is.null(b$noise)) model$noise <- b$noise / fit$sigma2
    test <- test_d_change(fit, trim = 0.44, nsim = 0)
    splits <- which(!is.na(test$ratios))
    dense <- dense_change(values, model, splits, weights)
    ratios <- 2 * (dense[2, ] + dense[4, ] - max(dense[6, ]))
    expect_near(test$ratios[splits], ratios, 2e-3)
    expect_near(test$statistic, max(ratios), 2e-3)
    expect_near(ratios[splits == test$time], max(ratios), 1e-6)
    expect_near(test$estimate, dense[c(1, 3), splits == test$time], 2e-3)
    expect_near(test$common_d, dense[5, which.max(dense[6, ])], 2e-3)
  }
})

test_that("a change is found and dated, whatever the units, the trend and the regressors", {
  set.seed(2)
  y <- c(sim_arfima(300, 0), sim_arfima(200, 0.7))
  days <- as.Date("2020-01-01") + 0:499
  test <- test_d_change(data.frame(day = days, y = y), nsim = 99, p = 0, q = 0)
  expect_equal(test$p.value, 0.01)
  expect_lt(abs(as.double(test$time - days[301])), 20)
  after <- fit_arfima(y[days >= test$time], d_max = 1.5)
  expect_near(test$estimate[["after"]], coef(after)[["d"]], 1e-3)
  expect_near(test$se[["after"]], sqrt(vcov(after)["d", "d"]), 2e-3)
  expect_output(print(test), paste("most likely at", test$time))

  x <- rnorm(500)
  scan <- function(y) test_d_change(y, p = 0, q = 0, trend = "linear", xreg = x, nsim = 0)
  plain <- scan(y)
  moved <- scan(1e6 * (y + 5 * x + 1:500))
  fields <- c("statistic", "estimate", "time")
  expect_equal(moved[fields], plain[fields], tolerance = 1e-3)

  withr::local_pdf(NULL)
  drawn <- plot(test)
  expect_equal(drawn$y[drawn$panel %in% c("before", "after")], y)
  expect_equal(min(drawn$x[drawn$panel == "after"]), as.double(test$time))
  expect_equal(drawn$y[drawn$panel == "critical"], sort(test$draws)[95])
})

test_that("the draws have the law of the statistic, and a new level and variance is no change", {
  skip_if_quick()
  set.seed(3)
  statistic <- function(y) test_d_change(quietly(fit_arfima(y, 0, 0)), nsim = 0)$statistic
  series <- sim_arfima(150, 0.3, nsim = 150)
  tests <- quietly(apply(series, 2, test_d_change, p = 0, q = 0, nsim = 3))
  draws <- unlist(lapply(tests, `[[`, "draws"))
  observed <- vapply(tests, `[[`, 0, "statistic")
  expect_gt(quietly(suppressWarnings(ks.test(observed, draws)))$p.value, 0.01)
  shifted <- rbind(series[1:75, 1:40], 5 + 3 * series[76:150, 1:40])
  expect_lte(sum(apply(shifted, 2, statistic) > quantile(draws, 0.95)), 4)
})

test_that("the draws follow a variance that clusters, and not a shift in level", {
  set.seed(4)
  p_value <- function(y) quietly(test_d_change(y, p = 0, q = 0, nsim = 19))$p.value
  bursts <- ifelse(1:200 %% 50 %in% 21:25, 10, 1)
  expect_lte(mean(replicate(100, p_value(bursts * rnorm(200))) <= 0.05), 0.1)

  y <- replace(sim_arfima(120, 0.3), c(1, 30:32, 60), NA)
  draws <- function(shift) {
    fit <- quietly(fit_arfima(y + shift * (1:120 > 60), 0, 0))
    withr::with_seed(1, quietly(test_d_change(fit, nsim = 20))$draws)
  }
  expect_equal(draws(1e3), draws(1e5), tolerance = 0.01)
})

test_that("what the test cannot take is refused", {
  refused <- function(code, message, kind = "invalid") {
    expect_error(quietly(code), message, class = paste0("overdiff_error_", kind))
  }
  refused(test_d_change(Nile, trim = 0.5, p = 0, q = 0), "`trim`")
  refused(test_d_change(Nile, nsim = -1, p = 0, q = 0), "`nsim`")
  refused(test_d_change(Nile, fixed = c(d = 0.3)), "fixed")
  refused(test_d_change(fit_arfima(Nile, 0, 0), p = 1), "`p`")
  refused(test_d_change(Nile[1:17], p = 0, q = 0), "too short", "too_short")
  refused(test_d_change(c(rep(1000, 30), Nile), p = 0, q = 0), "its start", "degenerate")
  refused(test_d_change(Nile, seasonal = list(period = 4, fractional = TRUE), p = 0, q = 0), "`D`")
})

test_that("the bootstrap stops once p is plainly large, and never while it could be below 5%", {
  set.seed(3)
  steady <- test_d_change(sim_arfima(200, 0.3), p = 0, q = 0)
  expect_lt(length(steady$draws), 999)
  expect_equal(steady$p.value, mean(steady$draws >= steady$statistic))
  expect_gt(steady$p.value, 0.05)
  y <- ts(c(rnorm(100), cumsum(rnorm(100))), 1990, frequency = 12)
  changed <- quietly(test_d_change(y, p = 0, q = 0, nsim = 199))
  expect_length(changed$draws, 199)
  expect_match(changed$alternative, "at [A-Z][a-z]{2} 199[789]$")
})
