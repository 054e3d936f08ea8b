test_that("anova() tests nested fits", {
  small <- fit_arfima(series_c, d_max = 2.5)
  large <- update(small, p = 1)
  table <- anova(large, small)
  expect_near(table$Chisq[2], 2 * (129.77188 - 125.82245), 1e-3)
  expect_equal(table$Df[2], 1)
  expect_equal(table$AIC, c(AIC(small), AIC(large)))
  held <- update(large, fixed = c(d = 1))
  expect_equal(anova(held, large)[2, "Pr(>Chisq)"], test_d(large, 1)$p.value)
  expect_error(anova(held, small), "not nested", class = "overdiff_error")
  expect_error(
    anova(update(small, xreg = sin(1:226)), update(large, xreg = cos(1:226))), "not nested"
  )
})

test_that("likelihoods that differ in kind are not compared in silence", {
  fit <- fit_arfima(series_a, d_max = "bfr")
  others <- list(
    `d_max` = update(fit, d_max = 2.5), method = update(fit, method = "reml"),
    series = quietly(fit_arfima(series_a + sin(1:197), 0, 0))
  )
  for (name in names(others)) {
    other <- others[[name]]
    expect_error(anova(fit, other), name, class = "overdiff_error_not_comparable")
    for (criterion in c(AIC, BIC)) {
      expect_match(capture_warnings(criterion(fit, other))[1], name)
    }
  }
  expect_error(anova(fit, others$d_max), "or with d_max = 2.5")
  expect_error(anova(fit, update(others$method, d_max = 2.5)), "`method` and `d_max`.$")
  held <- quietly(update(fit, d_max = 1.5, fixed = c(d = 0)))
  expect_equal(
    AIC(fit, held), data.frame(df = 2:1, AIC = c(AIC(fit), AIC(held)), row.names = c("fit", "held"))
  )
})

test_that("a default fit beside an explicit one takes its likelihood", {
  fit <- fit_arfima(series_a, 0, 0)
  for (method in c("exact", "predictive")) {
    other <- fit_arfima(series_a, 1, method = method, d_max = 3.5)
    own <- arfima_loglik(series_a, coef(fit)[["d"]], d_max = 3.5, method = method)
    expect_equal(AIC(fit, other)$AIC, c(4 - 2 * own, AIC(other)))
    expect_equal(anova(fit, other)$AIC, AIC(fit, other)$AIC)
  }
  expect_error(anova(fit, update(fit, p = 1, method = "reml")), "Refit them all")
})

# Default fits of several models, as functions of the series.
default_models <- list(
  plain = function(y) fit_arfima(y, 0, 0), ar = function(y) fit_arfima(y, 1),
  arma = function(y) fit_arfima(y, 1, 1), trend = function(y) fit_arfima(y, 0, 0, trend = "linear"),
  noise = function(y) fit_arfima(y, noise = TRUE),
  power = function(y) fit_arfima(y, 0, 0, lambda = "auto"),
  logs = function(y) fit_arfima(y, 0, 0, lambda = 0)
)

test_that("a default fit's likelihood is that of the series given its first two values", {
  y <- as.double(Nile)[1:60]
  for (fit in lapply(default_models[1:3], function(model) quietly(model(y)))) {
    estimate <- as.list(coef(fit))
    model <- list(d = estimate$d, ar = estimate$ar1, ma = estimate$ma1)
    expect_near(logLik(fit), dense_predictive(y, model, 2), 1e-8)
    expect_equal(attributes(logLik(fit))[1:2], list(df = 1 + length(unlist(model)), nobs = 58L))
  }
  fit <- fit_arfima(y, 0, 0, lambda = 0)
  expect_equal(c(logLik(fit)), c(logLik(fit_arfima(log(y), 0, 0))) - sum(log(y[-(1:2)])))
})

test_that("default fits compare alike in any units, and every nested pair has a test", {
  for (y in list(WWWusage, austres, presidents)) {
    fits <- lapply(c(1, 1e-3), function(unit) {
      lapply(default_models, function(model) quietly(model(unit * y)))
    })
    aic <- vapply(fits, function(f) diff(do.call(AIC, unname(f))$AIC), double(6))
    expect_near(aic[, 1], aic[, 2], 0.01)
    for (name in c("ar", "arma", "trend", "noise")) {
      table <- anova(fits[[1]]$plain, fits[[1]][[name]])
      expect_equal(table$Df[2], 1 + (name == "arma"))
      expect_equal(table$logLik, vapply(fits[[1]][c("plain", name)], logLik, 0), ignore_attr = TRUE)
    }
    expect_equal(anova(fits[[1]]$logs, fits[[1]]$power)$Df[2], 1)
  }
})

test_that("a fit shows one log-likelihood, with a trend or a fixed d too", {
  y <- c(LakeHuron)
  none <- fit_arfima(y, 0, 0)
  trend <- fit_arfima(y, 0, 0, "linear")
  held <- fit_arfima(y, 1, 0, "linear", fixed = c(d = 0))
  for (fit in list(trend, held)) {
    estimate <- as.list(coef(fit))
    flat <- y - estimate$trend1 * seq_along(y)
    model <- list(d = estimate$d, ar = estimate$ar1)
    expect_near(logLik(fit), dense_predictive(flat, model, 2), 1e-8)
    expect_output(print(fit), sprintf("log-likelihood = %.2f, AIC = %.2f", logLik(fit), AIC(fit)))
  }
  expect_equal(AIC(none, trend, held)$AIC, c(AIC(none), AIC(trend), AIC(held)))
  table <- anova(none, trend)
  expect_equal(c(table$AIC, table$Df[2]), c(AIC(none), AIC(trend), 1))
  expect_equal(table$Chisq[2], 2 * c(logLik(trend) - logLik(none)))
  curve <- profile(trend, range = c(0.7, 1.1), points = 5)
  expect_equal(curve$loglik[curve$d == coef(trend)[["d"]]], c(logLik(trend)))
  expect_equal(curve$loglik[1], c(logLik(update(trend, fixed = c(d = 0.7)))))
  expect_equal(anova(update(none, trend = "none"), none)$Df[2], 1)
})

test_that("a profile that needs a higher bound still passes through the fit", {
  fit <- quietly(fit_arfima(uspop, 0, 0))
  curve <- profile(fit)
  expect_gt(max(curve$d), fit$d_max)
  expect_equal(curve$loglik[curve$d == coef(fit)[["d"]]], c(logLik(fit)))
  dense <- vapply(curve$d[c(20, 90)], function(d) dense_predictive(c(uspop), list(d = d), 3), 0)
  expect_near(diff(curve$loglik[c(20, 90)]), diff(dense), 1e-6)
})

test_that("fits that are given different values are put on the longest set", {
  y <- log(UKgas)[1:40]
  plain <- quietly(fit_arfima(y, 0, 0))
  seasonal <- quietly(fit_arfima(y, 0, 0, seasonal = list(order = c(0, 1, 1), period = 4)))
  walk <- quietly(fit_arfima(y, fixed = c(d = 1)))
  loglik <- vapply(c(coef(plain)[["d"]], 1), function(d) dense_predictive(y, list(d = d), 6), 0)
  expect_equal(AIC(seasonal, plain, walk)$AIC, c(AIC(seasonal), c(4, 2) - 2 * loglik))
  expect_equal(BIC(seasonal, plain)$BIC[2], 2 * log(34) - 2 * loglik[1])
  expect_error(anova(plain, seasonal), "not nested")
})

test_that("the first candidate is the fit", {
  for (lambda in list(NULL, 0, "auto")) {
    for (y in list(WWWusage, lynx, uspop)) {
      fit <- quietly(auto_arfima(y, 2, 1, lambda = lambda))
      expect_equal(fit$candidates$d[1], coef(fit)[["d"]])
      expect_equal(fit$candidates$bic[1], BIC(fit))
      expect_equal(coef(quietly(update(fit))), coef(fit))
    }
  }
})

test_that("under an explicit rule, auto_arfima() compares its candidates under one bound", {
  set.seed(1)
  y <- sim_arfima(1000, 1.2, ar = -0.6)
  fit <- quietly(auto_arfima(y, 2, 1, d_max = "bfr"))
  expect_named(coef(fit), c("d", "ar1", "intercept"))
  expect_equal(fit$candidates$d_max, rep(fit$d_max, 6))
  expect_equal(fit$candidates$bic, sort(fit$candidates$bic))
  expect_equal(fit$candidates$bic[1], BIC(fit))
  expect_equal(coef(quietly(update(fit))), coef(fit))
  short <- quietly(auto_arfima(series_a[1:8], 3, 3, d_max = 0.5))
  expect_match(tail(short$candidates$error, 1), "too short")
})

test_that("a regressor that the larger model holds fixed does not nest a free one", {
  x <- cbind(x = cos(1:197))
  free <- fit_arfima(series_a, xreg = x, d_max = 1.5)
  held <- quietly(fit_arfima(series_a, 2, xreg = x, fixed = c(x = 0), d_max = 1.5))
  expect_error(anova(free, held), "not nested")
  expect_equal(anova(update(free, fixed = c(x = 0.1)), free)$Df[2], 1)
})

test_that("fits that a missing regressor parts are told so", {
  x <- replace(cos(1:100), 50, NA)
  fits <- quietly(list(fit_arfima(Nile, 0, 0), fit_arfima(Nile, 0, 0, xreg = x)))
  expect_error(do.call(anova, fits), "`xreg` is missing", class = "overdiff_error")
  expect_s3_class(anova(fit_arfima(replace(Nile, 50, NA), 0, 0), fits[[2]]), "anova")
})
