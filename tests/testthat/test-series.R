clean <- as.double(series_a)
days <- as.Date("2021-03-01") + seq_along(clean) - 1

same_fit <- function(y, like = clean) {
  expect_equal(coef(fit_arfima(y, 0, 0)), coef(fit_arfima(like, 0, 0)), tolerance = 1e-12)
}

test_that("every form of a series gives the same answer from every function", {
  for (package in c("zoo", "xts", "tibble")) skip_if_not_installed(package)
  set.seed(1)
  frame <- data.frame(when = days, value = clean)
  keyed <- structure(frame, index = "when", class = c("tbl_ts", "tbl_df", "tbl", "data.frame"))
  forms <- list(
    ts(clean, frequency = 12), zoo::zoo(clean), zoo::zoo(clean, days), xts::xts(clean, days),
    matrix(clean), frame, frame[2], frame[2:1], tibble::as_tibble(frame), keyed, frame[197:1, ],
    frame[sample(197), ], transform(frame, when = format(when)), c(NA, clean, NA, NA),
    data.frame(year = 1801:1997, clean), array(clean), I(clean), setNames(clean, days),
    cbind(year = 1801:1997, clean)
  )
  answers <- function(y) {
    c(
      coef(fit_arfima(y, 0, 0)), arfima_loglik(y, 0.3), estimate_d(y, "gph")$d,
      profile_d(y, 0.3, 1.5)$loglik, sort(as.double(frac_diff(y, 0.3))),
      coef(auto_arfima(y, 0, 0, seasonal = NULL)), fit_arfima_each(list(y), p = 0)$d,
      coef(fit_arfima_pooled(list(y, y), p = 0))
    )
  }
  for (y in forms) expect_equal(answers(y), answers(clean), tolerance = 1e-10)
  same_fit(as.integer(round(10 * clean)), round(10 * clean))
})

test_that("neither the level nor the unit matters", {
  whole <- round(10 * clean)
  plain <- quietly(fit_arfima(whole, p = 1, variance = "constant"))
  for (change in list(c(1e12, 1), c(0, 1e150), c(0, 1e-150))) {
    y <- change[1] + change[2] * whole
    fit <- quietly(fit_arfima(y, p = 1, variance = "constant"))
    expect_near(coef(fit)[1:2], coef(plain)[1:2], 1e-6)
    expect_near(sqrt(diag(vcov(fit))) / c(1, 1, change[2]), sqrt(diag(vcov(plain))), 1e-3)
    expect_near(residuals(fit) / change[2], residuals(plain), 1e-4)
    expect_near(predict(fit, 3)$se / change[2], predict(plain, 3)$se, 1e-4)
    followed <- lapply(list(y, whole), function(x) predict(quietly(fit_arfima(x, 0, 0)), 3)$se)
    expect_near(followed[[1]] / change[2], followed[[2]], 1e-4)
    expect_near(sqrt(diag(vcov(fit, "robust")))[1], sqrt(vcov(plain, "robust")[1]), 1e-4)
    expect_near(estimate_d(y, "gmd")$d, estimate_d(whole, "gmd")$d, 1e-6)
  }
})

test_that("dates carry through to residuals and forecasts", {
  fit <- fit_arfima(data.frame(days, clean)[197:1, ], 0, 0)
  expect_equal(residuals(fit), setNames(rev(residuals(fit_arfima(clean, 0, 0))), rev(days)))
  expect_equal(predict(fit, 2)$time, days[197] + 1:2)
  next_after <- function(time) predict(fit_arfima(data.frame(time, clean), 0, 0), 2)$time
  regular <- list(
    seq(days[1], by = "month", length.out = 199), seq(days[1], by = "month", length.out = 199) - 1,
    seq(days[1], by = "quarter", length.out = 199), seq(days[1], by = "year", length.out = 199),
    seq(days[1], by = "week", length.out = 199), 1990 + 0:198 / 4,
    seq(as.POSIXct("2021-03-25", "Europe/London"), by = "hour", length.out = 199),
    seq(as.POSIXct("2021-03-25", "Europe/London"), by = "DSTday", length.out = 199)
  )
  for (time in regular) expect_equal(next_after(time[1:197]), time[198:199])
  skip_if_not_installed("xts")
  fit <- fit_arfima(xts::xts(clean, days), 0, 0)
  expect_equal(format(zoo::index(residuals(fit))), format(days))
  expect_equal(format(zoo::index(predict(fit, 2)$pred)), format(days[197] + 1:2))
  months <- zoo::as.yearmon(2000 + 0:198 / 12)
  expect_equal(predict(fit_arfima(zoo::zoo(clean, months[1:197]), 0, 0), 2)$time, months[198:199])
})

test_that("skipped periods are missing values, but weekends are not", {
  gone <- c(5, 50:53)
  expect_message(
    fit <- fit_arfima(data.frame(days, clean)[-gone, ], 0, 0),
    "skips 5 periods, first at 2021-03-05"
  )
  expect_equal(coef(fit), coef(fit_arfima(replace(clean, gone, NA), 0, 0)))
  expect_equal(fill_missing(fit)$time, days[gone])
  working <- days[1] + 0:300
  working <- working[as.POSIXlt(working)$wday %in% 1:5]
  expect_silent(same_fit(data.frame(working[1:197], clean)))
  expect_equal(
    predict(fit_arfima(data.frame(working[1:197], clean), 0, 0), 9)$time, working[198:206]
  )
})

test_that("bad times are named", {
  refused(data.frame(replace(days, 9, days[8]), clean), "2021-03-08 more than once")
  refused(data.frame(time = replace(1:197, 9, 9.4), clean), "9.4 follows 8")
  refused(data.frame(replace(days, 4, NA), clean), "no time in row 4")
  refused(data.frame(date = format(days, "%d/%m/%Y"), clean)[1:12, ], "%d/%m/%Y.* or .*%m/%d/%Y")
})

test_that("text shows the offending value and the remedy", {
  refused(read.csv(text = "y\n\"17,2\"\n\"16,9\""), "element 1 is \"17,2\".*read_series")
  words <- replace(as.character(clean), 3, "n/a")
  refused(data.frame(days, words), "element 3 is \"n/a\".*read_series")
  refused(factor(words), "a factor: element 3")
  refused(EuStockMarkets, "fit_arfima_each")
  keyed <- structure(data.frame(days, clean), key = data.frame(site = 1:2))
  refused(structure(keyed, class = c("tbl_ts", "data.frame")), "2 keyed series")
  refused(data.frame(days, a = clean, b = clean), "`a` and `b`.*fit_arfima_each")
})

test_that("a series with nothing to model is refused by name", {
  skip_if_quick()
  refused(rep(3.3, 50), "constant")
  refused(0.1 * (1:50)^2, "polynomial")
  refused(1e6 + 0.3 * 1:500, "polynomial")
  refused(rep(NA, 50), "no observed value")
  refused(clean[1:6], "too short", p = 2, q = 2)
})

test_that("awkward series give finite results or a warning", {
  skip_if_quick()
  set.seed(2)
  awkward <- list(
    rpois(300, 0.3), round(rnorm(300, sd = 0.3)), replace(rnorm(300), 150, 1e9),
    replace(double(300), 300, 1), rnorm(300) + 1e3 * (1:300 > 150), rep(0:1, each = 150),
    100 * sin(pi * 1:300 / 6) + rnorm(300), sin(1:300), rep(0:1, 150), exp(1:300 / 10) + rnorm(300),
    2^(1:300), as.double(AirPassengers)
  )
  for (y in awkward) {
    for (order in 0:1) {
      fit <- quietly(fit_arfima(y, order, order))
      future <- predict(fit, 5)
      expect_true(all(is.finite(c(coef(fit)[["d"]], logLik(fit), future$pred, future$se))))
      expect_true(is.finite(vcov(fit)[1]) || length(fit$doubts) > 0)
      expect_output(print(summary(fit)), "What d means here")
    }
  }
})

test_that("dates are read as people write them", {
  months <- seq(as.Date("1990-01-01"), by = "month", length.out = 198)
  quarters <- seq(months[1], by = "quarter", length.out = 198)
  hours <- seq(as.POSIXct("2021-10-28", "Europe/London"), by = "hour", length.out = 198)
  reads <- function(time, written) {
    expect_silent(fit <- fit_arfima(data.frame(date = written[1:197], index = clean), 0, 0))
    expect_equal(as.double(predict(fit)$time), as.double(time[198]))
  }
  for (style in c("%Y%m", "%Y%m%d", "%Y.%m")) reads(months, as.double(format(months, style)))
  for (mark in c("-", "Q", " Q")) reads(quarters, paste0(format(quarters, "%Y"), mark, 1:4))
  reads(hours, format(hours, "%Y-%m-%dT%H:%M:%S%z"))
  reads(hours, format(hours, "%Y-%m-%d %H:%M-03:00", tz = "Etc/GMT+3"))
  reads(hours, format(hours, "%Y-%m-%dT%H:%MZ", tz = "UTC"))
  reads(1:198, 1:198)
  refused(data.frame(format(hours[-1], usetz = TRUE), clean), "BST")
  same_fit(data.frame(Index = clean, Year = 1801:1997))
})

test_that("times in names, row names and tables are read as a column's are", {
  frame <- data.frame(days, clean)[-(31:40), ][187:1, ]
  want <- suppressMessages(predict(fit_arfima(frame, 0, 0), 2))
  labels <- format(frame$days)
  forms <- list(
    setNames(frame$clean, labels), data.frame(v = frame$clean, row.names = labels),
    matrix(frame$clean, dimnames = list(labels, "v")), tapply(frame$clean, frame$days, sum),
    setNames(frame$clean, make.names(labels)), xtabs(clean ~ days, frame),
    setNames(frame$clean, format(frame$days, "%Y%m%d"))
  )
  for (y in forms) {
    expect_message(fit <- fit_arfima(y, 0, 0), "skips 10 periods")
    expect_equal(predict(fit, 2)[1:3], want[1:3])
  }
  counts <- round(10 * clean)
  years <- table(rep(1801:1997, counts)[rep(1:197, counts) != 9])
  expect_message(same_fit(years, replace(counts, 9, NA)), "first at 1809")
  expect_message(same_fit(rev(setNames(clean, 1801:1997))), "read as years")
  both <- matrix(rev(clean), 197, 2, dimnames = list(rev(format(days)), NULL))
  expect_equal(fit_arfima_each(both, p = 0)$loglik, rep(fit_arfima(clean, 0, 0)$loglik, 2))
})

test_that("labels that are not times change nothing, and unread ones may hide nothing", {
  set.seed(1)
  harmless <- list(
    sample(197), paste0("s", 197:1), format(days, "%d/%m/%Y"), format(month_starts(197), "%b-%y"),
    format(days, "%b %d"), sprintf("%d/%02d", 1801:1997, 2:198 %% 100),
    format(.POSIXct(1.6e9 + 3600 * 1:197, "Europe/Berlin"), usetz = TRUE)
  )
  for (labels in harmless) expect_silent(same_fit(setNames(clean, labels)))
  expect_silent(same_fit(data.frame(v = c(clean, clean))[c(1:99, 297:394), , drop = FALSE]))
  expect_message(same_fit(rev(setNames(clean, format(days, "%d/%m/%Y")))), "Read dates")
  refused(c(setNames(clean, days), Total = 1), "row 198 is \"Total\"")
})

test_that("times come back in their own class, storage and scale", {
  for (package in c("zoo", "generics")) skip_if_not_installed(package)
  whole_days <- structure(18000L + 0:198, class = c("IDate", "Date"))
  for (time in list(whole_days, 1801:1999, as.difftime(5 * 0:198, units = "mins"))) {
    fit <- fit_arfima(data.frame(time = time[1:197], clean), 0, 0)
    expect_identical(predict(fit, 2)$time, time[198:199])
  }
  months <- month_starts(199)
  packed <- list(
    as.integer(format(months, "%Y%m")), as.double(format(months, "%Y.%m")),
    as.integer(format(days[1] + 0:198, "%Y%m%d")), 10 * (1950 + 0:198 %/% 4) + 0:198 %% 4 + 1,
    as.integer(format(days[1] - 70 + 7 * 0:198, "%G%V")),
    as.integer(format(days[197] + 0:198, "%Y%j")),
    as.integer(format(.POSIXct(1.6e9 + 3600 * 0:198, "UTC"), "%Y%m%d%H"))
  )
  for (index in packed) {
    expect_silent(fit <- fit_arfima(zoo::zoo(clean, index[1:197]), 0, 0))
    expect_equal(fit$series$values, clean)
    expect_identical(zoo::index(residuals(fit)), index[1:197])
    expect_identical(zoo::index(predict(fit, 2)$pred), index[198:199])
  }
  for (index in list(2000 + 0:198 / 365.25, 1500 + 5 * 0:198, 1900.5 + 0:198, 0.3 * 0:198)) {
    future <- generics::forecast(fit_arfima(zoo::zoo(clean, index[1:197]), 0, 0), 2)
    expect_equal(c(time(future$x), time(future$mean)), index, tolerance = 1e-12)
  }
})

test_that("integer64 is read by its value", {
  skip_if_not_installed("bit64")
  whole <- round(10 * clean)
  wide <- bit64::as.integer64(whole)
  same_fit(wide, whole)
  refused(unclass(wide), "integer64")
  time <- bit64::as.integer64(1.6e12 + 6e4 * 0:198)
  fit <- fit_arfima(data.frame(time = time[1:197], wide), 0, 0)
  expect_identical(predict(fit, 2)$time, time[198:199])
  x <- matrix(c(1:197 %% 7, 1:197 %% 5), 197)
  wide <- structure(bit64::as.integer64(x), dim = dim(x))
  expect_equal(coef(fit_arfima(clean, 0, 0, xreg = wide)), coef(fit_arfima(clean, 0, 0, xreg = x)))
})

test_that("the codes that SPSS keeps for missing values are missing", {
  coded <- function(x, ...) structure(x, ..., class = c("haven_labelled_spss", "haven_labelled"))
  holed <- replace(clean, c(9, 50), NA)
  same_fit(coded(replace(clean, c(9, 50), -99), na_values = -99), holed)
  same_fit(coded(replace(clean, c(9, 50), 998:999), na_range = c(990, Inf)), holed)
  same_fit(ts(unclass(coded(replace(clean, c(9, 50), -99), na_values = -99))), holed)
  xreg <- coded(replace(sin(1:197), 7, -99), na_values = -99)
  expect_warning(fit_arfima(clean, 0, 0, xreg = xreg), "first row 7")
})

test_that("text with one meaning is read as dates", {
  months <- month_starts(198)
  name <- month.abb[as.POSIXlt(months)$mon + 1]
  year <- format(months, "%Y")
  written <- list(
    paste(name, year), paste(year, name), paste0("1-", toupper(name), "-", year),
    paste0(month.name[match(name, month.abb)], " 1, ", year), format(months, "%YM%m"),
    format(months, "%Y.%m.%d"), format(months, "%Y%m"), format(months, "%m/%Y")
  )
  next_after <- function(date) predict(fit_arfima(data.frame(date = date[1:197], clean), 0, 0))$time
  for (date in written) expect_equal(next_after(date), months[198])
  expect_equal(next_after(format(days[1] + 7 * 0:196, "%G-W%V")), days[1] + 7 * 197)
  expect_equal(next_after(paste0("Q", 1:4, " ", rep(1951:2000, each = 4))), as.Date("2000-04-01"))
})

test_that("a data frame's dates may be in any form that a file's may", {
  months <- month_starts(199, "1960-01-01")
  given <- months[1:197]
  serial <- function(dates) as.double(dates - as.Date("1899-12-30"))
  forms <- list(
    list(date = format(given, "%d.%m.%Y")), list(date = format(given, "%m/%d/%y")),
    list(time = serial(given)), list(Year = format(given, "%Y"), Month = month.abb[0:196 %% 12 + 1])
  )
  for (form in forms) {
    fit <- suppressMessages(fit_arfima(data.frame(form, clean)[197:1, ], 0, 0))
    expect_equal(fit$series$values, clean)
    expect_equal(predict(fit, 2)$time, months[198:199])
  }
  rain <- data.frame(date = serial(days[1] + 0:198), rain = sin(1:199))
  expect_message(
    fit <- fit_arfima(data.frame(date = serial(days), clean), 0, 0, xreg = rain[199:1, ])
  )
  plain <- fit_arfima(clean, 0, 0, xreg = rain$rain[1:197])
  expect_equal(unname(predict(fit, 2, rain)$pred), c(predict(plain, 2, rain$rain[198:199])$pred))
  expect_equal(predict(fit_arfima(data.frame(date = 18001:18197, clean), 0, 0), 1)$time, 18198)
})

test_that("beside times, an empty row is no observation", {
  rows <- c(1:50, NA, 51:197, NA)
  rain <- sin(1:197)
  want <- coef(fit_arfima(clean, 0, 0, xreg = cbind(rain)))
  for (date in list(days, format(days), 1801:1997)) {
    table <- data.frame(date, clean, rain)[rows, ]
    if (is.character(date)) table$date[is.na(rows)] <- " "
    for (xreg in list(table["rain"], table[-2], cbind(rain), cbind(rain = table$rain))) {
      expect_equal(coef(fit_arfima(table[1:2], 0, 0, xreg = xreg)), want)
    }
  }
  same_fit(data.frame(clean)[rows, , drop = FALSE], clean[rows])
  refused(data.frame(date = replace(format(days), 60, "?"), clean)[rows, ], "row 60.*not counted")
})

test_that("a gap that a function cannot take is named as the user knows it", {
  gappy <- data.frame(days, clean)[-11, ]
  expect_error(suppressMessages(frac_diff(gappy, 0.2)), "no row for 2021-03-11.*holidays")
  expect_error(frac_diff(data.frame(rev(days), replace(clean, 5, NA)), 0.2), "value 5 is missing")
})

test_that("names that may be early years are not ignored in silence", {
  expect_message(frac_diff(setNames(clean, 1500:1696), 0), "1500 to 1696.*column `year`")
  expect_message(frac_diff(data.frame(clean, row.names = seq(1960, 0, -10)), 0), "row numbers")
  expect_message(frac_diff(setNames(clean, 622:818), 0), "622 to 818")
  expect_silent(frac_diff(setNames(sin(1:1700), 1:1700), 0))
})
