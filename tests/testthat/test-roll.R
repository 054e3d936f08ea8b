flow <- as.double(Nile)
small_posterior <- list(p = 0:1, q = 0, trend = "constant", tolerance = 0.05, effective_size = 60)

test_that("each origin has the forecasts of a separate fit, on any number of threads", {
  rolled <- roll_arfima(Nile, h = c(4, 1), initial = 90, p = 1)
  expect_equal(rolled$origin, rep(1960:1969, rep(2:1, c(7, 3))))
  expect_equal(rolled$time, rolled$origin + rolled$h)
  expect_equal(rolled$actual, flow[rolled$time - 1870])
  for (origin in c(1960, 1966, 1969)) {
    rows <- rolled[rolled$origin == origin, ]
    fit <- fit_arfima(window(Nile, end = origin), p = 1)
    expect_forecasts(rows, fit)
    expect_identical(rows$d[1], coef(fit)[["d"]])
    expect_equal(c(rows$d_lower[1], rows$d_upper[1]), c(confint(fit, "d")))
  }
  normal <- roll_arfima(Nile, h = c(4, 1), initial = 90, p = 1, variance = "constant")
  expect_equal(normal$log_score, dnorm(normal$actual, normal$pred, normal$se, log = TRUE))
  expect_equal(normal$pit, pnorm(normal$actual, normal$pred, normal$se))
  expect_identical(roll_arfima(Nile, c(1, 4), 90, p = 1, threads = 2, progress = TRUE), rolled)
  expect_equal(unique(roll_arfima(Nile, 3, 95, p = 0)$h), 1:3)
})

test_that("a window moves, and between refits the fit is held with its trend", {
  rolled <- quietly(
    roll_arfima(flow, 2, window = 60, every = 25, trend = "linear", lambda = 0.5, p = 0)
  )
  expect_equal(unique(rolled$origin[rolled$refit]), c(60, 85))
  part <- function(last) window(ts(flow), last - 59, last)
  fit <- quietly(fit_arfima(part(85), 0, 0, trend = "linear", lambda = 0.5))
  expect_forecasts(rolled[rolled$origin == 85, ], fit)
  expect_forecasts(rolled[rolled$origin == 93, ], quietly(refit_arfima(fit, part(93))))
  once <- roll_arfima(flow, initial = 70, every = Inf, p = 0)
  errors <- residuals(refit_arfima(fit_arfima(flow[1:70], 0, 0), flow), type = "raw")
  expect_equal(once$actual - once$pred, errors[71:100])
})

test_that("an automatic choice and its power are those of the past", {
  y <- window(UKgas, end = c(1974, 4))
  choose <- function(f, ...) quietly(f(..., max_p = 1, max_q = 0, lambda = "auto"))
  rolled <- choose(roll_arfima, y, 2, 57, fitter = auto_arfima, threads = 2)
  fit <- choose(auto_arfima, window(y, end = c(1974, 2)))
  rows <- rolled[rolled$origin == 1974.25, ]
  expect_forecasts(rows, fit)
  expect_equal(rows$lambda[1], fit$lambda)
  chosen <- c("p", "D", "trend")
  expect_equal(as.list(rows[1, chosen]), as.list(fit$candidates[1, chosen]))
})

test_that("a posterior is that of a separate call, and is held as refit_arfima() holds it", {
  with_settings <- function(f, ...) do.call(f, c(list(...), small_posterior))
  rolled <- with_settings(roll_arfima, flow, 2, 95, every = 3, fitter = bayes_arfima, threads = 2)
  posterior <- with_settings(bayes_arfima, flow[1:95])
  expect_forecasts(rolled[rolled$origin == 95, ], posterior)
  expect_forecasts(rolled[rolled$origin == 97, ], refit_arfima(posterior, flow[1:97]))
  expect_equal(c(rolled$d_lower[1], rolled$d_upper[1]), c(confint(posterior, "d")))
})

test_that("the log score is the slope of the forecast's distribution, in the units of y", {
  cases <- list(
    list(fit_arfima, lambda = 0.3), c(bayes_arfima, small_posterior),
    c(bayes_arfima, small_posterior, lambda = "auto")
  )
  for (case in cases) {
    model <- do.call(case[[1]], c(list(flow[1:40]), case[-1]))
    ends <- predict(model, 2, level = c(89.9, 90, 90.1))$upper
    y <- c(flow[1:40], ends[, 2])
    rolled <- do.call(roll_arfima, c(list(y, 2, 40, every = 2, fitter = case[[1]]), case[-1]))
    expect_equal(rolled$log_score[1:2], log(0.001 / (ends[, 3] - ends[, 1])), tolerance = 1e-4)
  }
})

test_that("dates, gaps, regressors and weights are cut as the user would cut them", {
  set.seed(1)
  n <- 90
  table <- data.frame(
    date = as.Date("2021-03-01") + 1:n, x = rnorm(n), w = runif(n, 1, 3),
    y = sim_arfima(n, 0.7) + rnorm(n)
  )
  table$y <- table$y + table$x
  table$y[c(30, 75)] <- NA
  kept <- table[sample(setdiff(1:n, c(24, 50, 86))), ]
  measured <- function(f, rows, ...) {
    suppressMessages(quietly(
      f(rows[c("date", "y")], ..., xreg = rows["x"], weights = rows$w, noise = TRUE)
    ))
  }
  rolled <- measured(roll_arfima, kept, 2, table$date[80], 60, 2)
  expect_s3_class(rolled$time, "Date")
  expect_equal(is.na(rolled$pred), rolled$time == table$date[86])
  expect_equal(rolled$error, rep(NA_character_, 19))
  seen <- function(last) kept[kept$date %in% table$date[(last - 59):last], ]
  fit <- measured(fit_arfima, seen(80))
  expect_forecasts(rolled[1:2, ], fit, table[81:82, "x", drop = FALSE])
  later <- seen(81)
  held <- suppressMessages(quietly(
    refit_arfima(fit, later[c("date", "y")], later["x"], weights = later$w)
  ))
  expect_forecasts(rolled[3:4, ], held, table[82:83, "x", drop = FALSE])
})

test_that("a factor has only the levels seen so far", {
  set.seed(2)
  kind <- c(sample(c("b", "c"), 96, TRUE), "a", "b", "a", "c")
  rolled <- quietly(roll_arfima(flow, initial = 95, every = 3, xreg = data.frame(kind), p = 0))
  for (origin in c(95, 98)) {
    fit <- fit_arfima(flow[1:origin], 0, 0, xreg = data.frame(kind = kind[1:origin]))
    expect_forecasts(rolled[rolled$origin == origin, ], fit, data.frame(kind = kind[origin + 1]))
  }
  expect_equal(is.na(rolled$pred), c(FALSE, TRUE, TRUE, FALSE, FALSE))
  expect_match(rolled$error[3], "has not seen")
})

test_that("no origin sees later data", {
  set.seed(3)
  x <- rnorm(60)
  w <- runif(60, 1, 2)
  cases <- list(
    list(lambda = "auto", window = 40), list(every = 2, trend = "linear"), list(noise = TRUE),
    list(fitter = auto_arfima, max_p = 1, max_q = 0, lambda = "auto"),
    c(fitter = bayes_arfima, small_posterior, lambda = "auto", every = 2)
  )
  for (case in cases) {
    early <- function(y, x, w) {
      data <- list(y, 2, 54, xreg = x, weights = if (isTRUE(case$noise)) w)
      rolled <- suppressMessages(quietly(do.call(roll_arfima, c(data, case))))
      as.list(rolled[rolled$origin <= 55, !names(rolled) %in% c("actual", "log_score", "pit")])
    }
    before <- early(flow[1:60], x, w)
    expect_false(anyNA(before$pred))
    after <- early(c(flow[1:55], -5e3, NA, 7, 1e5, 0), replace(x, 58:60, 99), replace(w, 56:60, 50))
    expect_identical(after[names(before)], c(before))
  }
})

test_that("origins that fail get rows, and all share one warning", {
  y <- c(rep(1000, 30), flow)
  heard <- warnings_of(rolled <- roll_arfima(y, initial = 21, p = 0))
  expect_length(heard, 1)
  expect_match(heard, "10 of 109 origins could not be fitted.*For 21: .*constant.*22, 23")
  expect_equal(is.na(rolled$pred), rolled$origin <= 30)
  expect_equal(unlist(summary(rolled)[c("n", "failed")]), c(n = 99, failed = 10))
  expect_output(print(rolled), "109 origins.*10 origins failed.*99 more rows")
  none <- quietly(roll_arfima(y[1:25], initial = 20, p = 0))
  expect_equal(summary(none)$rmse, NA_real_)
  expect_error(plot(none), "nothing to draw")
  expect_warning(roll_arfima(nottem, initial = 238, p = 0), "missed_pattern: Oct 1939 and Nov 1939")
})

test_that("bad arguments are refused before any fit", {
  refused <- function(words, ...) {
    expect_error(roll_arfima(Nile, ...), words, class = "overdiff_error")
  }
  refused("Give `initial`")
  refused("`initial` is 1,950 steps", initial = 1950)
  refused("one time of `y`", initial = Sys.Date())
  refused("`initial` must hold times", initial = "soon")
  refused("`h`", h = c(1, 0), initial = 50)
  refused("`window`", window = 2.5)
  refused("`every`", initial = 50, every = 0)
  refused("`fitter`", initial = 50, fitter = mean)
  refused("`p`", initial = 50, p = -1)
  refused("`d_max` is not an argument", initial = 50, fitter = bayes_arfima, d_max = 1.5)
  refused("100 rows", initial = 50, xreg = 1:50)
  refused("`level`", initial = 50, level = c(80, 195))
  refused("`of`", initial = 50, of = "total")
})

test_that("the summary and the plots are of the table's rows", {
  rolled <- roll_arfima(replace(Nile, 90, NA), 2, 70, level = 0.5, p = 0, variance = "constant")
  rows <- na.omit(as.data.frame(rolled)[rolled$h == 2, c("actual", "pred", "se")])
  error <- rows$actual - rows$pred
  expect_equal(unlist(summary(rolled)[2, 1:8]), c(
    h = 2, n = 28, failed = 0, me = mean(error), rmse = sqrt(mean(error^2)), mae = mean(abs(error)),
    coverage = mean(abs(error) < qnorm(0.75) * rows$se),
    log_score = mean(dnorm(error, 0, rows$se, log = TRUE))
  ))
  withr::local_pdf(NULL)
  expect_equal(plot(rolled, h = 2)$pred, rolled$pred[rolled$h == 2])
  expect_equal(plot(rolled, "d")$d_upper, rolled$d_upper[rolled$h == 1])
  expect_error(plot(rolled, h = 3), "1 or 2")
  expect_error(summary(rolled[1:3]), "lost `pred`")
  expect_output(print(rolled[1:2, 1:3]), "origin h time")
})

test_that("a future plan changes no result and no warning", {
  withr::defer(rm("prior_centre", envir = globalenv()))
  prior <- evalq(envir = globalenv(), {
    prior_centre <- 0.4
    function(d) dnorm(d, prior_centre)
  })
  run <- function() {
    heard <- warnings_of(tables <- list(
      roll_arfima(c(rep(1, 22), flow), 2, 20, every = 2, p = 0),
      roll_arfima(flow, 1, 98, fitter = bayes_arfima, p = 0, q = 0, d_prior = prior),
      fit_arfima_each(list(Nile, nottem, "a", 1:3), p = 0),
      fit_arfima_each(list(Nile, nottem), h = 2, p = 0)
    ))
    list(tables, heard)
  }
  expected <- run()
  local_cluster()
  expect_identical(run(), expected)
})

test_that("the first origin may be a time that is written as text", {
  first <- function(y, initial) quietly(roll_arfima(y, 1, initial, every = Inf, p = 0))$origin[1]
  weekly <- data.frame(date = as.Date("2020-01-06") + 7 * 0:49, value = series_a[1:50])
  expect_equal(first(weekly, "2020-11-30"), as.Date("2020-11-30"))
  expect_equal(first(weekly, "2020-12-02"), as.Date("2020-11-30"))
  hours <- as.POSIXct("2020-01-06", "Asia/Tokyo") + 3600 * 0:49
  expect_equal(first(data.frame(hours, value = series_a[1:50]), "2020-01-07 21:00"), hours[46])
  expect_equal(first(Nile, "1965"), 1965)
  expect_equal(first(nottem, "1939-07"), 1939.5)
})

test_that("a roll of months prints them by name", {
  roll <- quietly(roll_arfima(log(AirPassengers), 1, 141, p = 0))
  expect_output(print(roll), "Sep 1960 1 Oct 1960")
})
