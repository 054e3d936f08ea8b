estimates_of <- function(fit) fit[c("coefficients", "loglik", "candidates")]

test_that("a call that states no model is the automatic choice under its trend", {
  for (y in list(lh, nottem, log(UKgas))) {
    expect_equal(estimates_of(fit_arfima(y)), estimates_of(auto_arfima(y, trend = "constant")))
  }
  expect_equal(
    estimates_of(fit_arfima(LakeHuron, trend = "linear", lambda = 0)),
    estimates_of(auto_arfima(LakeHuron, trend = "linear", lambda = 0))
  )
  fit <- fit_arfima(nottem)
  expect_near(predict(fit, 12)$pred, tapply(nottem, cycle(nottem), mean), 2)
  expect_output(print(fit), "Chosen by BIC from")
})

test_that("what a call states is not chosen", {
  stating <- list(
    p = 0, q = 0, method = "exact", d_max = "auto", eps = 1e-3, fixed = c(d = 1), noise = FALSE,
    memory = "fractional", control = arfima_control(start = c(d = 0.3))
  )
  for (name in names(stating)) {
    fit <- quietly(do.call(fit_arfima, c(list(nottem), stating[name])))
    expect_equal(model_label(fit$spec), "ARFIMA(0,d,0)")
    expect_null(fit$candidates)
  }
  tried <- function(...) quietly(fit_arfima(nottem, ...))$candidates
  expect_equal(unique(tried(seasonal = c(0, 1, 1))[c("P", "D", "Q", "waves")])$Q, 1)
  expect_equal(unique(unlist(tried(seasonal = FALSE)[c("P", "D", "Q", "waves")])), 0)
  expect_equal(unique(unlist(tried(cycles = 12)[c("P", "D", "Q")])), 0)
  passed_on <- function(y, method) fit_arfima(y, method = method)
  expect_equal(coef(passed_on(lh)), coef(fit_arfima(lh)))
})

test_that("a series too short to choose for gets the plain model, and says so", {
  expect_silent(fit <- fit_arfima(Nile[11:19]))
  expect_equal(coef(fit), coef(fit_arfima(Nile[11:19], 0, 0)))
  expect_output(print(fit), "too short to choose")
  expect_error(fit_arfima(1:2 + 0), "too short", class = "overdiff_error_too_short")
})

test_that("update() keeps the model that was chosen, unless the series changes", {
  fit <- fit_arfima(lh)
  expect_equal(fit$call, quote(fit_arfima(y = lh)))
  expect_equal(coef(update(fit, trend = "linear")), coef(fit_arfima(lh, 1, 0, "linear")))
  expect_equal(estimates_of(update(fit, y = nottem)), estimates_of(fit_arfima(nottem)))
  expect_equal(anova(fit, update(fit, q = 1))$Df[2], 1)
})

test_that("batches and rolls choose for each series and origin", {
  table <- fit_arfima_each(list(lh, Nile))
  expect_equal(table$p, c(1, 0))
  expect_equal(table$d, c(coef(fit_arfima(lh))[[1]], coef(fit_arfima(Nile))[[1]]))
  expect_equal(roll_arfima(c(lh, 2), initial = 48)$pred, c(predict(fit_arfima(lh))$pred))
})

test_that("without their intervals they give the same estimates and forecasts", {
  for (model in list(list(), list(p = 1), list(p = 1, d_max = "bfr"))) {
    each <- function(...) quietly(do.call(fit_arfima_each, c(list(list(lh, Nile), ...), model)))
    roll <- function(...) quietly(do.call(roll_arfima, c(list(lh, initial = 46, ...), model)))
    for (run in c(each, roll)) {
      bare <- run(intervals = FALSE)
      expect_equal(c(bare), replace(c(run()), c("d_lower", "d_upper"), list(bare$d * NA)))
    }
  }
})

test_that("what is plainly no data is left out and named, wherever the series is fitted", {
  y <- c(Nile)
  dirty <- replace(y, c(20, 21, 70), c(-9999, -9999, 99999))
  clean <- replace(y, c(20, 21, 70), NA)
  expect_message(fit <- fit_arfima(dirty, lambda = 0), "-9999, a code, at time 20 and 21; 99999")
  expect_equal(coef(fit), coef(fit_arfima(clean, lambda = 0)))
  expect_output(print(fit), "Left out of `y` as missing: -9999")
  alike <- function(f) expect_equal(suppressMessages(f(dirty)), f(clean))
  alike(function(y) coef(bayes_arfima(y, 0, 0)))
  alike(function(y) fit_arfima_each(list(y, lh), p = 0)$d)
  alike(function(y) coef(fit_arfima_pooled(list(y, lh), p = 0)))
  alike(function(y) c(roll_arfima(y, initial = 65, every = 10, p = 0)))
  alike(function(y) predict(refit_arfima(fit, y))$pred)
  expect_message(total <- fit_arfima(c(y, sum(y)), 0, 0), "91935, a total")
  expect_equal(coef(total), coef(fit_arfima(y, 0, 0)))
  expect_match(capture_warnings(kept <- update(total, screen = FALSE))[1], "sum of the others")
  expect_equal(quietly(update(kept, p = 1))$series$values, c(y, sum(y)))
})

test_that("a value that may be real stays in", {
  prices <- replace(50 + c(Nile) / 50, 40, 99.99)
  for (y in list(prices, replace(c(LakeHuron), 3:5, 0), 2^(0:20))) {
    expect_equal(quietly(fit_arfima(y, 0, 0))$series$values, y)
  }
  expect_warning(
    fit_arfima(replace(Nile, 3, -9999), d_max = "bfr"), class = "overdiff_warning_missing_code"
  )
})
