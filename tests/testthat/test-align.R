set.seed(1)
x <- rnorm(126)
y <- 2 * x[4:123] + rnorm(120, sd = 0.3)
plain <- fit_arfima(y, 0, 0, xreg = x[4:123])
months <- month_starts(126, "1999-10-01")

# `xreg` holds x from three steps before the series to three after it.
matched <- function(y, xreg) {
  fit <- fit_arfima(y, 0, 0, xreg = xreg)
  expect_equal(unname(coef(fit)), unname(coef(plain)))
  expect_equal(as.double(predict(fit, 3, xreg)$pred), c(predict(plain, 3, x[124:126])$pred))
}

test_that("months are matched in any form, on either side", {
  skip_if_not_installed("zoo")
  years <- 1999.75 + 0:125 / 12
  forms <- function(v, i) {
    list(
      ts(v, years[i[1]], frequency = 12), zoo::zoo(v, years[i]), zoo::zoo(v, months[i]),
      zoo::zoo(v, zoo::as.yearmon(years[i])), rev(setNames(v, months[i])),
      data.frame(date = months[i] + 27, v), data.frame(year = rev(round(years[i], 2)), v = rev(v)),
      data.frame(month = as.integer(format(months[i], "%Y%m")), v)
    )
  }
  for (series in forms(y, 4:123)) for (xreg in forms(x, 1:126)) matched(series, xreg)
})

test_that("numeric times are matched, and are no regressor", {
  year <- 1898:2023
  yearly <- data.frame(year, x)[126:1, ]
  for (xreg in list(yearly, as.matrix(yearly), ts(x, 1898), setNames(x, year))) {
    matched(data.frame(year = year[4:123], y), xreg)
    matched(ts(y, 1901), xreg)
  }
  matched(data.frame(t = 4:123, y), data.frame(t = 1:126, x))
  fit <- fit_arfima(data.frame(year = year[4:123], y), 0, 0, xreg = yearly[4:123, ])
  expect_named(coef(fit), c("d", "intercept", "x"))
})

test_that("columns and indices that are not the series' times stay what they were", {
  trend <- data.frame(year = 1901:2020, x = x[4:123])
  fit <- fit_arfima(ts(y, 1901), 0, 0, xreg = trend)
  expect_equal(coef(fit), coef(fit_arfima(y, 0, 0, xreg = trend)))
  expect_length(predict(fit, newxreg = data.frame(year = 2021, x = 0))$pred, 1)
  calendar <- data.frame(year = rep(2000:2009, each = 12), month = 1:12)
  expect_length(coef(fit_arfima(data.frame(months[4:123], y), 0, 0, xreg = calendar)), 4)
  expect_equal(coef(fit_arfima(ts(y, frequency = 12), 0, 0, xreg = ts(x[4:123]))), coef(plain))
  fit <- fit_arfima(ts(y, 2000, frequency = 12), 0, 0, xreg = ts(x[4:123]))
  expect_equal(c(predict(fit, 3, ts(x[124:126]))$pred), c(predict(plain, 3, x[124:126])$pred))
})

test_that("times that cannot be matched are refused", {
  monthly <- ts(y, 2000, frequency = 12)
  refused(monthly, "no row for 2000:", xreg = stats::lag(monthly, -1))
  refused(ts(y[1:10], 2000), "frequency.* must be 1, but it is 12", xreg = monthly)
  refused(monthly, "more than one row for 2000-01", xreg = data.frame(months, x)[c(4, 1:126), ])
  refused(monthly, "year 2009", xreg = data.frame(year = rep(2009:2000, each = 12), month = 12:1))
  refused(y, "another order", xreg = data.frame(months, x)[123:4, ])
  fit <- fit_arfima(monthly, 0, 0, xreg = x[4:123])
  expect_error(predict(fit, 3, ts(1:3, 2011, frequency = 12)), "no row for 2010:")
  weekly <- ts(y, 2000, frequency = 52)
  expect_message(
    fit_arfima(weekly, 0, 0, xreg = setNames(x[1:120], months[1] + 7 * 1:120)), "position"
  )
})

test_that("text with no offset is on the series' clock", {
  hours <- as.POSIXct("2021-10-29", "Europe/Berlin") + 3600 * 0:125
  matched(data.frame(hours[4:123], y), data.frame(time = format(hours), x))
})

test_that("any argument with a value for each row is aligned in the same way", {
  series <- suppressMessages(overdiff:::as_series(data.frame(months, x)[c(5, 4, 1), ]))
  want <- c(1, NA, NA, 4, 5)
  expect_equal(overdiff:::step_values(c(5, 4, 1), series, "w"), want)
  expect_equal(overdiff:::step_values(data.frame(months, 1:126), series, "w"), want)
  expect_equal(overdiff:::step_values(data.frame(months, 1:126), series, "w", 6:7), 6:7)
})
