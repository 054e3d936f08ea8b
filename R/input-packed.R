# Times that are packed into the digits of a number.

# Each way of packing a date: the `scale` that makes the number whole, and the `base` under which
# the period within the year stands.
packings <- list(
  list(period = "day", scale = 1, base = 1e4), # 20200131
  list(period = "hour", scale = 1, base = 1e6), # 2020013123
  list(period = "day of year", scale = 1, base = 1e3), # 2020366
  list(period = "month", scale = 1, base = 100), # 202001
  list(period = "month", scale = 100, base = 100), # 2020.01
  list(period = "quarter", scale = 1, base = 10), # 20201
  list(period = "quarter", scale = 10, base = 10), # 2020.1
  list(period = "week", scale = 1, base = 100) # 202052
)

# Two counts that are read and written back in the same way: a spreadsheet's days, and ages.
count_packings <- list(
  serial = list(period = "serial", scale = 0), age = list(period = "age", scale = 0)
)
serial_of_1970 <- 25569

is_age <- function(packing) {
  identical(packing, count_packings$age)
}

# Ages are kept negative, so that they run forwards. `times` is a series, or the list of times.R.
shown_time <- function(time, times) {
  if (is_age(times$packing)) -time else time
}

# Serials are told from other counts of days by falling on the firsts or lasts of months or, where
# dates are `expected`, by ending between 1982 and 2050.
are_serials <- function(x, expected) {
  possible <- all(is.finite(x) & x > 60 & x < 1e5)
  mday <- if (possible && all(x == round(x))) set_day(utils::head(unique(x), 50) - serial_of_1970)
  by_month <- length(mday) > 3 && (all(mday == 1) || all(mday == 31))
  by_month || (possible && expected && max(x) > 3e4 && max(x) < 5.5e4)
}

serial_time <- function(x) {
  days <- x - serial_of_1970
  seconds <- seconds_a_day * days
  on_minutes <- all(abs(seconds - 60 * round(seconds / 60)) < 5, na.rm = TRUE) # at four decimals
  time <- .POSIXct(if (on_minutes) 60 * round(seconds / 60) else round(seconds), "UTC")
  if (all(days == round(days), na.rm = TRUE)) .Date(days) else time
}

# The `time` and `packing` of packed dates, or NULL. `dates` says that dates are expected.
unpack_dates <- function(x, dates = FALSE) {
  for (packing in packings) {
    time <- unpack_as(x, packing)
    if (!is.null(time) && (dates || is_telling(x, packing))) {
      return(list(time = time, packing = packing))
    }
  }
}

# Until a year turns, a dozen such numbers could be a plain count, as could more of the rarer forms.
is_telling <- function(x, packing) {
  digits <- round(x * packing$scale)
  spans <- diff(range(digits %% packing$base)) > 0 && diff(range(digits %/% packing$base)) > 0
  needed <- if (packing$period %in% c("hour", "day", "month")) 1 else 2
  (length(x) > 12) + spans >= needed
}

unpack_as <- function(x, packing) {
  if (packing$scale == 0) {
    return(if (is_age(packing)) -x else serial_time(x))
  }
  digits <- round(x * packing$scale)
  year <- digits %/% packing$base
  if (!all(is.finite(x)) || any(abs(x * packing$scale - digits) > 1e-5, year < 1e3, year >= 3e3)) {
    return(NULL)
  }
  number <- digits %% packing$base
  dates <- if (packing$period == "hour") {
    at_clock(as.double(period_start(year, number %/% 100, "day")), paste(number %% 100), "UTC")
  } else {
    period_start(year, number, packing$period)
  }
  if (!anyNA(dates)) dates
}

pack_dates <- function(dates, packing) {
  if (is_age(packing)) {
    return(-dates)
  }
  if (packing$period == "week") dates <- dates + 3 # a week is in the year of its fourth day
  day <- as.POSIXlt(dates)
  in_year <- 100 * (day$mon + 1) + day$mday
  number <- switch(packing$period,
    day = in_year, hour = 100 * in_year + day$hour, `day of year` = day$yday + 1,
    month = day$mon + 1, quarter = day$mon %/% 3 + 1, week = day$yday %/% 7 + 1
  )
  ((day$year + 1900) * packing$base + number) / packing$scale
}
