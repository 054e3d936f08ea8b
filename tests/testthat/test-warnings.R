findings <- function(...) {
  quietly(fit_arfima(..., p = 0, screen = FALSE))$findings
}

test_that("a missed season or cycle is named, and the advice removes the warning", {
  expect_warning(fit <- fit_arfima(nottem, 0, 0), "season of 12 steps.*seasonal = c[(]0, 1, 1[)]")
  expect_equal(fit$doubts, "missed_pattern")
  expect_identical(summary(fit)$stationary, NA)
  expect_silent(update(fit, seasonal = c(0, 1, 1), p = 1))
  expect_warning(fit <- fit_arfima(lynx, 0, 0), "cycle of about 9.7 steps.*p = 8")
  expect_silent(update(fit, p = 8))
  expect_near(findings(sunspots)$period, 11 * 12, 6)
  expect_warning(bayes_arfima(nottem, 0, 0, seasonal = NULL), "season of 12")
  expect_equal(
    quietly(fit_arfima_each(list(nottem, ldeaths), p = 0))$doubts, rep("missed_pattern", 2)
  )
  expect_warning(fit_arfima_pooled(list(mdeaths, fdeaths), p = 0), "season of 12")
})

test_that("a yearly cycle is found from the dates of a daily series", {
  set.seed(1)
  t <- 1:1500
  y <- 3 * cospi(2 * t / 365.25) + sim_arfima(1500, 0.1, 0.4, sigma2 = 6)
  daily <- data.frame(day = as.Date("2020-01-01") + t, y)
  expect_warning(fit_arfima(daily, 1), "season of 365.25 steps.*Try cycles = 365.25")
  expect_silent(fit_arfima(daily, 1, cycles = 365.25))
})

test_that("fits of the true model seldom warn", {
  set.seed(1)
  warned <- replicate(300, {
    y <- sim_arfima(sample(c(20, 60, 200, 1000), 1), runif(1, -0.3, 1.6))
    y <- ts(y, frequency = sample(c(1, 4, 12), 1))
    inherits(tryCatch(fit_arfima(y, 0, 0), warning = identity), "warning")
  })
  expect_lt(mean(warned), 0.02)
})

test_that("an outlier that decides the fit is named, wherever it is", {
  for (at in c(1, 2, 50, 99, 100)) {
    found <- findings(replace(Nile, at, 10 * Nile[at]))
    expect_equal(found$outliers, at)
    expect_equal(found$d_without, coef(fit_arfima(replace(Nile, at, NA), 0, 0))[["d"]])
  }
  expect_setequal(findings(replace(series_c, c(30, 90), c(60, -20)))$outliers, c(30, 90))
  expect_warning(auto_arfima(replace(Nile, 100, 7400)), "7400 at time 1970")
  set.seed(1)
  long <- sim_arfima(10000, 1)
  expect_equal(findings(replace(long, 700, long[700] + 200))$outliers, 700)
  expect_null(findings(replace(long, 700, long[700] + 7)))
})

test_that("a code for missing values is named", {
  expect_warning(fit_arfima(replace(LakeHuron, c(5, 9), -99.99), d_max = "bfr"), "-99.99 2 times")
  expect_equal(findings(replace(Nile, 7, 9999), lambda = 0)$code, 9999)
  expect_equal(findings(replace(LakeHuron, 3:5, 0))$code, 0)
  expect_null(findings(discoveries))
})

test_that("what the interval shows is a note, which only its own class hears", {
  expect_silent(fit <- fit_arfima(Nile, 1))
  expect_true("rival_mode" %in% fit$doubts)
  expect_output(print(summary(fit)), "Note: The likelihood has another peak")
  heard <- 0
  withCallingHandlers(fit_arfima(Nile, 1), overdiff_note_rival_mode = function(condition) {
    heard <<- heard + 1
    invokeRestart("muffleWarning")
  })
  expect_equal(heard, 1)
})

test_that("a choice that could not be made is reported", {
  expect_output(print(summary(auto_arfima(Nile[11:19]))), "AR or MA terms.*too short")
})

test_that("the advice after a departure from BFR changes the fit", {
  fit <- fit_arfima(uspop, 0, 0)
  expect_match(departure_message(fit), "trend = \"quadratic\"")
  expect_gt(abs(coef(update(fit, trend = "quadratic"))[["d"]] - coef(fit)[["d"]]), 0.01)
})

test_that("a skewed, positive series whose pattern is missed is sent to its logarithm, once", {
  advice <- function(...) tryCatch(fit_arfima(lynx, 0, 0, ...), warning = conditionMessage)
  expect_match(advice(), "lambda = 0")
  expect_false(grepl("lambda", advice(lambda = 0)))
})
