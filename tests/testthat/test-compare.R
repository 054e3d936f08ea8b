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
  fit <- fit_arfima(series_a)
  others <- list(
    `d_max` = update(fit, d_max = 2.5), method = update(fit, method = "reml"),
    series = fit_arfima(series_a + sin(1:197))
  )
  for (name in names(others)) {
    other <- others[[name]]
    expect_error(anova(fit, other), name, class = "overdiff_error_not_comparable")
    for (criterion in c(AIC, BIC)) {
      expect_match(capture_warnings(criterion(fit, other))[1], name)
    }
  }
  held <- update(fit, d_max = 1.5, fixed = c(d = 0))
  expect_equal(
    AIC(fit, held), data.frame(df = 2:1, AIC = c(AIC(fit), AIC(held)), row.names = c("fit", "held"))
  )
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
