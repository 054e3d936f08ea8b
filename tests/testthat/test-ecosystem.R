test_that("tidy(), glance(), augment() and coeftest() agree with the fit", {
  skip_if_not_installed("generics")
  skip_if_not_installed("lmtest")
  fit <- fit_arfima(series_c, p = 1)
  tidied <- generics::tidy(fit, conf.int = TRUE)
  expect_equal(tidied$estimate, unname(coef(fit)))
  expect_equal(c(tidied$conf.low[1], tidied$conf.high[1]), c(confint(fit, "d")))
  expect_equal(tidied$p.value[1], test_d(fit, 0)$p.value)
  expect_equal(generics::glance(fit)$BIC, BIC(fit))
  expect_equal(generics::augment(fit)$.resid, c(residuals(fit)))
  expect_equal(unname(lmtest::coeftest(fit)[, 2]), tidied$std.error)
  held <- fit_arfima(series_c, p = 1, fixed = c(d = 1))
  expect_equal(lmtest::coeftest(held)["ar1", 2], sqrt(vcov(held)[1]))
})

test_that("the summary's Ljung-Box test has the right degrees of freedom", {
  fit <- quietly(fit_arfima(log(AirPassengers), 0, 1, seasonal = c(0, 1, 1), d_max = 1.5))
  expected <- Box.test(residuals(fit, "standardised"), 24, "Ljung-Box", fitdf = 3)
  expect_equal(summary(fit)$ljung_box[1:3], expected[1:3])
  set.seed(1)
  skewed <- function(n) rexp(n) - 1
  expect_lt(
    summary(fit_arfima(sim_arfima(6000, 0.3, rand_gen = skewed), 0, 0))$normality$p.value, 1e-6
  )
  expect_gt(summary(fit_arfima(sim_arfima(6000, 0.3), 0, 0))$normality$p.value, 0.01)
})

test_that("Jarque and Bera's statistic has its known value for two-valued residuals", {
  y <- rep(c(0, 0, 0, 1), 1500) # its squared skewness is 4 / 3, and its excess kurtosis -2 / 3
  fit <- quietly(fit_arfima(y - 0.25, trend = "none", fixed = c(d = 0)))
  expect_equal(summary(fit)$normality$statistic, c(JB = 6000 * (2 / 9 + 1 / 54)))
})

test_that("augment() uses the data that it is given", {
  skip_if_not_installed("generics")
  fit <- fit_arfima(window(Nile, end = 1950), 0, 0)
  later <- generics::augment(fit, newdata = Nile)
  expect_equal(later$time, 1871:1970)
  expect_equal(later$.fitted[1:81], c(fitted(fit), predict(fit)$pred))
  labelled <- generics::augment(fit, data = data.frame(id = 80:1))
  expect_named(labelled, c("id", ".fitted", ".resid", ".std.resid"))
  expect_error(generics::augment(fit, data = later), "80 rows", class = "overdiff_error")
  expect_error(generics::augment(fit, newxreg = 1), "newdata", class = "overdiff_error")
})

test_that("the tidiers ignore what table packages pass to every model, and can exponentiate", {
  skip_if_not_installed("generics")
  fit <- fit_arfima(Nile, 0, 0)
  posterior <- bayes_arfima(Nile, 0, 0)
  for (model in list(fit, posterior, fit_arfima_each(list(Nile), p = 0))) {
    plain <- generics::tidy(model, TRUE)
    expect_identical(generics::tidy(model, TRUE, exponentiate = FALSE, effects = "fixed"), plain)
    raised <- generics::tidy(model, TRUE, exponentiate = TRUE)[1, ]
    expect_equal(log(c(raised$conf.low, raised$conf.high)), unname(confint(model)[1, ]))
    expect_equal(log(raised$estimate), plain$estimate[1])
    expect_equal(raised$std.error, plain$std.error[1])
  }
  for (model in list(fit, posterior)) {
    expect_identical(generics::glance(model, effects = "fixed"), generics::glance(model))
    expect_identical(generics::augment(model, se_fit = FALSE), generics::augment(model))
  }
})

test_that("tidy() and glance() give what texreg builds a table from", {
  skip_if_not_installed("generics")
  models <- quietly(list(
    fit_arfima(Nile, 0, 0), bayes_arfima(Nile, 0, 0),
    fit_arfima_joint(cbind(mdeaths, fdeaths), p = 0)
  ))
  for (model in models) {
    table <- generics::tidy(model)[c("term", "estimate", "std.error", "p.value")]
    expect_equal(table$estimate, unname(coef(model)[table$term]))
    glanced <- generics::glance(model)
    expect_equal(nrow(glanced), 1)
    expect_false(anyNA(as.double(glanced)))
  }
  expect_equal(glanced$BIC, BIC(model))
})
