# Reading times that are written as text, or packed into the digits of a number.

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

# Serials are told from other counts of days by falling on the firsts or lasts of months or, where
# dates are `expected`, by ending between 1982 and 2050.
are_serials <- function(x, expected) {
  if (!all(is.finite(x) & x > 60 & x < 1e5)) {
    return(FALSE)
  }
  mday <- set_day(utils::head(unique(x), 50) - serial_of_1970)
  by_month <- length(mday) > 3 && all(x == round(x)) && (all(mday == 1) || all(mday == 31))
  by_month || (expected && max(x) > 3e4 && max(x) < 5.5e4)
}

serial_time <- function(x) {
  days <- x - serial_of_1970
  if (all(days == round(days), na.rm = TRUE)) {
    return(.Date(days))
  }
  seconds <- seconds_a_day * days
  on_minutes <- all(abs(seconds - 60 * round(seconds / 60)) < 5, na.rm = TRUE) # at four decimals
  .POSIXct(if (on_minutes) 60 * round(seconds / 60) else round(seconds), "UTC")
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
  period <- round(unique(x) * packing$scale) %% packing$base
  year <- round(unique(x) * packing$scale) %/% packing$base
  spans <- c(periods = any(period != period[1]), years = any(year != year[1]))
  if (packing$period %in% c("hour", "day", "month")) {
    length(x) > 12 || all(spans)
  } else {
    length(x) > 12 && all(spans)
  }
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
  dates <- period_start(year, digits %% packing$base, packing$period)
  if (!anyNA(dates)) dates
}

# The first day of a period, or NA if the year has none of that number. Weeks are ISO 8601's.
period_start <- function(year, number, period) {
  date <- function(month, day) as.Date(sprintf("%.0f-%.0f-%.0f", year, month, day), "%Y-%m-%d")
  switch(period,
    day = date(number %/% 100, number %% 100),
    hour = .POSIXct(
      seconds_a_day * as.double(period_start(year, number %/% 100, "day")) +
        3600 * (match(number %% 100, 0:24) - 1), "UTC"
    ),
    `day of year` = date(1, 1) + match(number, 1:366) - 1,
    month = date(number, 1),
    quarter = date(3 * number - 2, 1),
    week = date(1, 4) - weekday(as.double(date(1, 4))) + 7 * (match(number, 1:53) - 1)
  )
}

pack_dates <- function(dates, packing) {
  if (is_age(packing)) {
    return(-dates)
  }
  if (packing$period == "week") dates <- dates + 3 # a week is in its Thursday's year
  day <- as.POSIXlt(dates)
  number <- switch(packing$period,
    day = 100 * (day$mon + 1) + day$mday,
    hour = 1e4 * (day$mon + 1) + 100 * day$mday + day$hour,
    `day of year` = day$yday + 1,
    month = day$mon + 1,
    quarter = day$mon %/% 3 + 1,
    week = day$yday %/% 7 + 1
  )
  ((day$year + 1900) * packing$base + number) / packing$scale
}

# Dates or date-times, with NA for text that is neither. Only text with one meaning is read, which
# 01/02/2020 is not. A clock time that gives no offset is on the clocks of `zone`, if that is known.
parse_time <- function(text, zone = NULL) {
  if (are_split_years(text)) {
    return(as.double(substr(text, 1, 4)))
  }
  iso <- text
  other <- !grepl("^[0-9]{4}-[0-9][-0-9 :]*$", text, perl = TRUE)
  iso[other] <- sub("^(?![0-9]{4}-[0-9]).*", NA, year_first(text[other]), perl = TRUE)
  if (any(grepl(":", iso, fixed = TRUE))) {
    return(parse_clock(iso, zone))
  }
  time <- as.Date(sub("^([0-9]+-[0-9]+)$", "\\1-01", iso), "%Y-%m-%d")
  if (anyNA(time) || all(nchar(text) == 6)) parse_periods(text, time) else time
}

# The times, with those that the text gives as quarters or weeks put in.
parse_periods <- function(text, time) {
  numbered <- c(quarter = "^([0-9]{4})-Q([1-4])$", week = "^([0-9]{4})-W([0-9]{1,2})$")
  text <- sub("^Q([1-4])[- /]?([0-9]{4})$", "\\2Q\\1", toupper(text))
  text <- sub("^([0-9]{4})[- :.]?([QW])", "\\1-\\2", text)
  if (all(grepl("^[0-9]{4}-[1-4]$", text))) text <- sub("-", "-Q", text)
  for (period in names(numbered)) {
    rows <- grep(numbered[[period]], text)
    part <- function(group) as.double(sub(numbered[[period]], group, text[rows]))
    time[rows] <- period_start(part("\\1"), part("\\2"), period)
  }
  time
}

# Fiscal years such as 2019/20, which are read as the number of the first.
are_split_years <- function(text) {
  length(text) > 1 && all(grepl("^[0-9]{4}[-/]([0-9]{2}){1,2}$", text, perl = TRUE)) &&
    all((as.double(substring(text, 6)) - as.double(substr(text, 1, 4))) %% 100 == 1)
}

# As 2020-01-31, from 2020/01/31, 2020.01.31, 2020M01, 01/2020, 31 Jan 2020 and the like.
year_first <- function(text) {
  named <- grep("^[-0-9 .]*[A-Za-z]{3}", text)
  text[named] <- number_months(text[named])
  text <- sub("^X?([0-9]{4})[.]([0-9]{1,2})[.]", "\\1-\\2-", chartr("/", "-", text))
  text <- sub("^([0-9]{1,2})-([0-9]{4})$", "\\2-\\1", text)
  sub("([0-9])T", "\\1 ", sub("^([0-9]{4})[- ]?[Mm]([0-9]{1,2})$", "\\1-\\2", text))
}

month_number <- function(names) {
  c(1:12, 9, 1:12)[match(tolower(names), tolower(c(month.name, "Sept", month.abb)))]
}

number_months <- function(text) {
  month <- month_number(sub("^[^A-Za-z]*([A-Za-z]+).*", "\\1", text))
  rest <- trimws(gsub("[- .,/]+", " ", sub("[A-Za-z]+", " ", text)))
  rest <- sub("^([0-9]{1,2}) ([0-9]{4})", "\\2 \\1", sub("^([0-9]{4})$", "\\1 1", rest))
  known <- !is.na(month) & grepl("^[0-9]{4} [0-9]{1,2}( [0-9:]+)?$", rest)
  ifelse(known, paste(substr(rest, 1, 4), month, substring(rest, 6), sep = "-"), text)
}

# A time with the name of a zone other than UTC is NA: CST has several meanings.
parse_clock <- function(iso, zone) {
  pattern <- "^(\\S+ \\d+:\\d+)(:[0-9.]+)? ?(Z|UTC|GMT|([-+])(\\d\\d):?(\\d\\d)?)?$"
  iso <- sub("^([^ ]+)$", "\\1 00:00", iso)
  twelve <- which(endsWith(iso, "M") | endsWith(iso, "m"))
  iso[twelve] <- paste(sub(" .*", "", iso[twelve]), day_clock(sub("^\\S+ ", "", iso[twelve])))
  iso[!grepl(pattern, iso, perl = TRUE)] <- NA
  part <- function(i) sub(pattern, paste0("\\", i), iso, perl = TRUE)
  number <- function(i) suppressWarnings(as.double(paste0("0", sub(":", "", part(i)))))
  offset <- ifelse(part(4) == "-", -60, 60) * (60 * number(5) + number(6))
  time <- as.POSIXct(part(1), "UTC", format = "%Y-%m-%d %H:%M") + number(2) - offset
  if (anyNA(time) || any(nzchar(part(3)))) time else place_on_clock(as.double(time), zone)
}

# How to convert text of which nothing could be read.
time_remedy <- function(text) {
  if (all(grepl("^[0-9]{1,2}:", text))) {
    "Paste their dates before them, and keep that one column."
  } else if (any(grepl(":", text, fixed = TRUE))) {
    "Convert them with as.POSIXct(), and its `format` and `tz`."
  } else {
    "Convert them with as.Date(), and its `format`."
  }
}
