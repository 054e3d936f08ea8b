set.seed(1)
values <- sim_arfima(1500, 0.3)

fit_on <- function(time) {
  fit_arfima(data.frame(time, y = values[seq_along(time)]), fixed = c(d = 0.3))
}

# The times, but for the last `h`, are consecutive and forecast those. `given` may differ from them,
# and the user is told if it ends early.
continues <- function(time, h = 24, given = head(time, -h), partial = FALSE) {
  expect_message(fit <- fit_on(given), if (partial) paste("early.*", tail(given, 1)) else NA)
  expect_equal(fit$series$values, values[seq_along(given)])
  expect_equal(predict(fit, h)$time, tail(time, h))
}

test_that("rounded decimal years keep their gaps", {
  day <- setdiff(0:1999, c(300:380, 900:1400))
  date <- as.POSIXlt(as.Date("2007-05-18") + day)
  in_own_year <- date$year + 1900 + (date$yday + 0.5) / (365 + (date$year %% 4 == 0))
  for (year in list(2007.3758 + day / 365.25, in_own_year, 2007 + day / 365)) {
    for (digits in c(3:5, 10)) {
      fit <- suppressMessages(fit_on(round(year, digits)))
      expect_equal(fit$series$rows, day + 1)
      expect_near(predict(fit)$time, year[length(year)] + 1 / 365.25, 6e-4)
    }
  }
  continues(1990 + 0:123 / 12, given = round(1990 + 0:99 / 12, 2))
  continues(1990 + 0:123 / 4, given = round(1990 + 0:99 / 4, 1))
  middles <- as.POSIXlt(month_starts(100) + 14)
  expect_equal(fit_on(round(1900 + middles$year + middles$yday / 365, 4))$series$frequency, 12)
  expect_equal(fit_on(round(0:99 / 30, 2))$series$rows, 1:100)
})

test_that("months keep their rule, and the first and last may be partial", {
  starts <- month_starts(124)
  third_friday <- starts + 14 + (5 - as.double(format(starts, "%u"))) %% 7
  rules <- list(
    off_weekends(starts - 1, -1), off_weekends(starts, 1), off_weekends(starts + 14, 1),
    third_friday, off_weekends(month_starts(124, by = "quarter") - 1, -1),
    sort(c(starts + 14, starts - 1)), sort(c(starts, starts + 10, starts + 20)),
    starts[1] + 28 * 0:123, starts[1] + 30 * 0:123
  )
  for (time in rules) continues(time)
  working <- rules[[1]]
  continues(working, given = replace(working[1:100], 40, working[40] - 1))
  for (early in c(1, 8, 27)) {
    continues(starts - 1, given = starts[1:100] - c(rep(1, 99), 1 + early), partial = TRUE)
    continues(working, given = c(working[1:99], starts[100] - 1 - early), partial = TRUE)
  }
  continues(starts, given = replace(starts[1:100], 1, starts[1] + 19))
  for (by in c("quarter", "year")) {
    ends <- month_starts(64, by = by) - 1
    continues(ends, given = replace(ends[1:40], 40, ends[40] - 50), partial = TRUE)
  }
})

test_that("a holiday may move a week's day", {
  fridays <- as.Date("2020-01-03") + 7 * 0:123
  moved <- replace(double(100), c(1, 15, 52, 53, 100), c(-1, -1, 3, -2, -1))
  continues(fridays, given = fridays[1:100] + moved)
  expect_equal(names(residuals(fit_on(fridays[1:100] + moved))), format(fridays[1:100] + moved))
})

test_that("local times are regular across a change of the clocks", {
  for (zone in c("Europe/Berlin", "America/New_York", "Australia/Sydney")) {
    days <- rep(as.Date("2021-02-01") + 0:299, each = 4)
    continues(as.POSIXct(paste0(days, " ", c(0, 6, 12, 18), ":00"), zone), h = 400)
  }
  for (start in c("2021-03-26", "2021-10-29")) {
    hours <- as.POSIXct(start, "Europe/Berlin") + 1800 * 0:223
    text <- format(hours[1:200])
    continues(hours, given = as.POSIXct(text, "Europe/Berlin"))
    expect_message(fit <- fit_on(text), "clocks change")
    expect_equal(format(predict(fit, 24)$time), format(hours[201:224]))
    expect_equal(suppressMessages(fit_on(rev(text)))$series$rows, 200:1)
  }
  refused(data.frame(as.POSIXct(text, "UTC"), values[1:200]), "`tz`")
  midnights <- as.POSIXct(paste(as.Date("2017-09-01") + 0:123, "12:00"), "America/Sao_Paulo")
  continues(midnights - 3600 * ifelse(format(midnights, "%m%d") == "1015", 11, 12))
  continues(.POSIXct(as.double(as.POSIXct(month_starts(124))), "America/New_York"))
})

test_that("an uneven calendar is refused by its row, with no advice to close its gaps", {
  ends <- month_starts(60) - 1
  weeks <- ends[1] + 7 * 0:59
  faults <- list(
    `30` = replace(ends, 30, ends[30] - 12), `61` = c(ends + 1, ends[60] + 18),
    `41` = append(weeks, weeks[40] + 2, 40), `1` = c(0.6, 2:60), `31` = rev(c(1:29, 30.4, 31:60)),
    `7` = replace(1961:2020, 7, 19670), `20` = round(2000 + replace(0:59, 20, 19.5) / 12, 3)
  )
  for (row in names(faults)) {
    error <- expect_error(fit_on(faults[[row]]), paste0("see row ", row, "[.]"))
    expect_false(grepl("alone|consecutive", conditionMessage(error)))
  }
})
