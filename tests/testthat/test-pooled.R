set.seed(1)
wells <- lapply(
  1:8, function(i) sim_arfima(80 + 10 * i, c(0.6, 1.2)[1 + i %% 2], sigma2 = i, mean = i)
)
group <- rep(c("high", "low"), 4)

summed <- function(d, series, d_max, ...) {
  sum(vapply(series, arfima_loglik, 0, d, d_max = d_max, ...))
}

best <- function(series, d_max) {
  optimize(summed, c(0, 1.49), series, d_max, maximum = TRUE, tol = 1e-8)
}

test_that("a pooled fit maximises the sum of the likelihoods", {
  fit <- fit_arfima_pooled(wells, group)
  parts <- lapply(split(wells, group), best, fit$d_max)
  expect_named(coef(fit), c("d.high", "d.low"))
  expect_near(coef(fit), c(parts$high$maximum, parts$low$maximum), 1e-5)
  expect_near(fit$loglik, parts$high$objective + parts$low$objective, 1e-6)
  expect_near(fit$test$statistic, 2 * (fit$loglik - best(wells, fit$d_max)$objective), 1e-5)
  curvature <- optimHess(coef(fit)[2], summed, series = wells[group == "low"], d_max = fit$d_max)
  expect_near(vcov(fit)[2, 2] * -curvature, 1, 1e-3)
  own <- arfima_loglik(wells[[4]], coef(fit)[["d.low"]], d_max = fit$d_max)
  expect_equal(fit$series$sigma2[4], attr(own, "sigma2"))
  expect_equal(fit$series$series, as.character(1:8))
  expect_snapshot(fit)
})

test_that("one series pooled is its own fit", {
  pooled <- fit_arfima_pooled(list(series_c), p = 1)
  fit <- fit_arfima(series_c, p = 1)
  expect_equal(coef(pooled), coef(fit)[1:2])
  expect_equal(confint(pooled, "d"), confint(fit, "d"), ignore_attr = TRUE)
  expect_equal(AIC(pooled), AIC(fit))
  expect_null(pooled$test)
})

test_that("groups keep their own AR terms, and share the highest bound", {
  fit <- quietly(fit_arfima_pooled(list(series_a, series_c), c("a", "c"), p = 1))
  expect_named(coef(fit), c("d.a", "d.c", "ar1.a", "ar1.c"))
  alone <- fit_arfima(series_c, p = 1)
  expect_equal(fit$d_max, alone$d_max)
  expect_equal(vcov(fit)[c(2, 4), c(2, 4)], vcov(alone)[1:2, 1:2], ignore_attr = TRUE)
})

test_that("a bad series is named", {
  expect_error(
    fit_arfima_pooled(list(a = series_a, b = rep(1, 9))), "\"b\".*constant",
    class = "overdiff_error_degenerate"
  )
  expect_error(fit_arfima_pooled(wells, 1:3), "`group`", class = "overdiff_error")
})

test_that("a pooled fit has residuals, and guards its comparisons", {
  series <- list(a = series_a, b = Nile, c = series_a[1:99])
  fit <- fit_arfima_pooled(series, c(2, 1, 2), d_max = 1.5)
  alone <- fit_arfima(series$c, fixed = c(d = coef(fit)[["d.2"]]))
  expect_named(residuals(fit), names(series))
  expect_equal(residuals(fit)$c, residuals(alone))
  expect_equal(fitted(fit)$b + residuals(fit)$b, replace(Nile, is.na(fitted(fit)$b), NA))
  expect_silent(AIC(fit, update(fit, group = NULL)))
  expect_warning(BIC(fit, update(fit, method = "reml")), class = "overdiff_warning_not_comparable")
  expect_error(vcov(fit, "robust"), "`type`")
})
