months <- seq(as.Date("1974-01-01"), by = "month", length.out = 75)
deaths <- data.frame(
  sex = rep(c("m", "f"), each = 72), month = months[1:72], deaths = log(c(mdeaths, fdeaths))
)
one_sex <- function(sex) deaths[deaths$sex == sex, -1]

test_that("forecasts add rows and columns, and change no other", {
  series <- list(a = series_a, short = 1, text = letters, nile = Nile)
  for (options in list(list(), list(p = 1, trend = 1, fixed = c(d = 1)), list(noise = TRUE))) {
    each <- function(...) quietly(do.call(fit_arfima_each, c(list(series, ...), options)))
    plain <- each()
    table <- each(h = 3, threads = 2)
    expect_identical(c(table[table$h == 1, seq_along(plain)]), c(plain))
    expect_equal(confint(table), confint(plain))
    fit <- quietly(do.call(fit_arfima, c(list(Nile), options)))
    expect_forecasts(table[10:12, ], fit, se = "pred_se")
  }
  expect_equal(table$time, c(198:200, rep(NA, 6), 1971:1973))
  withr::local_pdf(NULL)
  expect_equal(nrow(plot(table)), 4)
})

test_that("each fitter gives what it gives alone", {
  series <- list(gas = window(UKgas, end = 1972), nile = Nile)
  chosen <- quietly(fit_arfima_each(series, 1, 0, lambda = "auto", fitter = auto_arfima, h = 1))
  averaged <- quietly(fit_arfima_each(
    series, 0, 0, tolerance = 0.05, fitter = bayes_arfima, h = 1, threads = 2
  ))
  for (i in 1:2) {
    fit <- quietly(auto_arfima(series[[i]], 1, 0, lambda = "auto"))
    expect_identical(unlist(chosen[i, names(coef(fit))]), coef(fit))
    expect_equal(c(chosen$D[i], chosen$lambda[i]), c(fit$candidates$D[1], fit$lambda))
    expect_equal(chosen$aic[i], AIC(fit))
    expect_forecasts(chosen[i, ], fit, se = "pred_se")
    posterior <- quietly(bayes_arfima(series[[i]], 0, 0, tolerance = 0.05))
    expect_identical(unlist(averaged[i, names(coef(posterior))]), coef(posterior))
    expect_identical(averaged$stationary[i], posterior$probabilities[["stationary"]])
    expect_forecasts(averaged[i, ], posterior, se = "pred_se")
  }
})

test_that("a long table is split by its key, with its regressors and weights", {
  set.seed(1)
  drivers <- data.frame(sex = rep(c("f", "m"), each = 75), month = months, x = rnorm(150))
  mixed <- deaths[c(1, sample(2:144)), ]
  table <- quietly(fit_arfima_each(mixed, xreg = drivers, key = "sex", h = 3, p = 0))
  expect_equal(table$sex, rep(c("m", "f"), each = 3))
  expect_equal(table$time, rep(months[73:75], 2))
  fit <- quietly(fit_arfima(one_sex("f"), 0, 0, xreg = drivers[1:75, -1]))
  expect_forecasts(table[4:6, ], fit, drivers[73:75, -1], "pred_se")
  listed <- split(drivers[-1], drivers$sex)
  expect_identical(quietly(fit_arfima_each(mixed, xreg = listed, key = "sex", h = 3, p = 0)), table)

  wide <- cbind(deaths, time = 1, x = rnorm(144), w = runif(144, 1, 2))
  table <- quietly(
    fit_arfima_each(wide, xreg = "x", weights = "w", noise = TRUE, key = c("sex", "time"))
  )
  expect_equal(table$series, c("m/1", "f/1"))
  rows <- wide[73:144, ]
  fit <- quietly(fit_arfima(one_sex("f"), xreg = rows["x"], weights = rows$w, noise = TRUE))
  expect_identical(unlist(table[2, names(coef(fit))]), coef(fit))
})

test_that("regressors without times need rows for the forecasts", {
  x <- cos(1:102)
  table <- fit_arfima_each(list(c(Nile)), xreg = x, h = 2, p = 0)
  expect_forecasts(table, fit_arfima(c(Nile), 0, 0, xreg = x[1:100]), x[101:102], "pred_se")
  expect_warning(fit_arfima_each(list(c(Nile)), xreg = x[1:100], h = 2, p = 0), "102 rows")
  expect_warning(fit_arfima_each(list(c(Nile)), xreg = c(x[-1], NA), h = 2, p = 0), "2 steps ahead")
})

test_that("a tsibble brings its key and its index", {
  skip_if_not_installed("tsibble")
  keyed <- data.frame(sex = deaths$sex, when = tsibble::yearmonth(deaths$month), y = deaths$deaths)
  keyed <- tsibble::as_tsibble(keyed, key = "sex", index = "when")
  table <- quietly(fit_arfima_each(keyed, seasonal = c(0, 1, 1), h = 1, p = 0))
  expect_equal(table$sex, c("f", "m"))
  expect_equal(table$time, tsibble::yearmonth(months[c(73, 73)]))
  fit <- quietly(fit_arfima(one_sex("m"), 0, 0, seasonal = c(0, 1, 1)))
  expect_forecasts(table[2, ], fit, se = "pred_se")
  expect_equal(quietly(fit_arfima_each(keyed[1:72, ], p = 0))$series, "y")
})

test_that("each kind of warning comes once, and names its series", {
  total <- ts(c(Nile, sum(Nile)))
  for (h in 0:1) {
    series <- list(ok = Nile, a = total, b = total, hot = nottem, bad = "text")
    heard <- warnings_of(fit_arfima_each(series, h = h, p = 0, screen = FALSE))
    expect_length(heard, 2)
    expect_match(heard[1], "For series \"a\": The last value.*Likewise for \"b\"")
    expect_match(heard[2], "For \"bad\"")
  }
  expect_warning(fit_arfima_each(list(hot = nottem), p = 0), "missed_pattern: \"hot\"")
  expect_warning(table <- fit_arfima_each(list(Nile, -Nile), lambda = 0, p = 0), "\"2\".*positive")
  expect_equal(table$lambda, c(0, NA))
})

test_that("bad keys and arguments are refused", {
  refused <- function(pattern, ...) {
    expect_error(fit_arfima_each(...), pattern, class = "overdiff_error")
  }
  refused("`key` names \"id\"", deaths, key = "id")
  refused("a data frame", list(Nile), key = "id")
  refused("missing in row 1", transform(deaths, sex = NA), key = "sex")
  refused("must have one column", cbind(deaths, more = sin(1:144)), key = "sex")
  refused("`xreg` names \"x\"", deaths, key = "sex", xreg = "x")
  refused("has no \"m\"", deaths, key = "sex", xreg = list(1:72, 1:72))
  refused("`h`", list(Nile), h = -1)
  refused("`max_p`", list(Nile), fitter = auto_arfima, max_p = -1)
})

test_that("threads for one series change nothing in a choice or a posterior", {
  y <- replace(log(UKgas), c(20, 51), NA)
  expect_identical(quietly(auto_arfima(y, threads = 2)), quietly(auto_arfima(y)))
  bare <- function(posterior) posterior[!names(posterior) %in% c("call", "arguments")]
  expect_identical(bare(quietly(bayes_arfima(y, threads = 2))), bare(quietly(bayes_arfima(y))))
  expect_error(bayes_arfima(y, threads = 0), "`threads`", class = "overdiff_error")
  expect_error(auto_arfima(y, threads = 0), "`threads`", class = "overdiff_error")
})

test_that("a constant series and an exact line get their obvious forecasts", {
  series <- list(flat = rep(0, 30), line = ts(c(5 + 0.1 * 1:29, NA), start = 1991), nile = Nile)
  for (fitter in list(fit_arfima, auto_arfima, bayes_arfima)) {
    heard <- capture_messages(table <- fit_arfima_each(series, fitter = fitter, h = 2))
    expect_match(paste(heard, collapse = ""), "flat.* is constant.*line.* is an exact line")
    expect_equal(table$pred[1:4], c(0, 0, 8.1, 8.2))
    expect_equal(table$upper[1:4], table$pred[1:4])
    expect_equal(table$time[3:4], 2021:2022)
    expect_equal(is.na(table$d), rep(c(TRUE, FALSE), c(4, 2)))
    expect_true(all(is.na(table$error)))
  }
})
