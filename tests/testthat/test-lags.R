# Lags of regressors, and sums of coefficients.

set.seed(1)
x <- data.frame(oil = rnorm(153), shift = gl(2, 1, 153, c("a", "b")))
back <- function(v, lag) c(rep(NA, lag), v)[seq_along(v)]
made <- cbind(oil_lag1 = back(x$oil, 1), oil_lag2 = back(x$oil, 2), shiftb = x$shift == "b")
y <- sim_arfima(150, 0.3) + c(0, 0, made[3:150, ] %*% c(1, 0.5, 1))
fit <- fit_arfima(y, 0, 0, xreg = x[1:150, ], lags = list(oil = 1:2))
peer <- quietly(fit_arfima(y, 0, 0, xreg = made[1:150, ]))

test_that("lags are the columns that one would make by hand", {
  expect_equal(coef(fit), coef(peer))
  expected <- predict(peer, newxreg = made[151:153, ])
  expect_equal(predict(fit, newxreg = x[151:153, ])$upper, expected$upper)
  expect_equal(predict(fit, 1, x[151, "shift", drop = FALSE])$pred[1], expected$pred[1])
  expect_error(predict(fit, 2, x[151:152, ]["shift"]), "`oil`", class = "overdiff_error")
  expect_equal(coef(update(fit, lags = 0)), coef(fit_arfima(y, 0, 0, xreg = x[1:150, ])))
  expect_equal(coef(update(fit, p = 1)), coef(update(peer, p = 1)))
  expect_equal(fitted(refit_arfima(fit, y, x[1:150, ])), fitted(fit), tolerance = 0.2)
  batch <- fit_arfima_each(list(y), p = 0, xreg = x, lags = list(oil = 1:2), h = 3)
  expect_equal(batch$pred, c(expected$pred))
  for (fitter in list(auto_arfima, bayes_arfima)) {
    known <- fitter(y, xreg = x$oil[1:150], lags = 1:2)
    expect_equal(predict(known)$pred[1], predict(known, 2, x$oil[151])$pred[1])
  }
  expect_error(fit_arfima(y, lags = 1), "`xreg`", class = "overdiff_error")
  expect_error(update(fit, lags = list(gas = 1)), "name columns", class = "overdiff_error")
  expect_error(update(fit, lags = -1), "`lags`", class = "overdiff_error")
})

test_that("fits with other lags are compared on the rows that they share", {
  small <- update(fit, lags = list(oil = 1))
  shared <- quietly(fit_arfima(replace(y, 2, NA), 0, 0, xreg = made[1:150, -2]))
  expect_equal(anova(small, fit)$Chisq, anova(shared, peer)$Chisq)
  expect_equal(expect_silent(AIC(small, fit))$AIC, AIC(shared, peer)$AIC)
})

test_that("a sum of coefficients has the interval of the coefficient that equals it", {
  turned <- cbind(total = made[, 1], change = made[, 2] - made[, 1], made[, 3])[1:150, ]
  long_run <- list(total = c("oil_lag1", "oil_lag2"))
  for (own in list(list(d_max = 0.5), list())) {
    direct <- quietly(do.call(fit_arfima, c(list(y, 0, 0, xreg = turned), own)))
    found <- confint(do.call(update, c(list(fit), own)), long_run)
    expect_equal(found, confint(direct, "total"), tolerance = if (length(own) > 0) 1e-6 else 0.02)
  }
  posterior <- function(...) quietly(bayes_arfima(y, 0, 0, ...))
  expect_equal(
    confint(posterior(xreg = made[1:150, ]), long_run), confint(posterior(xreg = turned), "total"),
    tolerance = 0.005
  )
  expect_equal(c(confint(fit, list(c(shiftb = 2)))), 2 * c(confint(fit, "shiftb")))
  expect_error(confint(fit, list(c("d", "shiftb"))), "`parm`", class = "overdiff_error")
})
