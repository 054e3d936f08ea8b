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

# The `time` and `packing` of such numbers, or NULL. `dates` says that dates are expected.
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

number_months <- function(text) {
  names <- c(month.name, "Sept", month.abb)
  numbers <- c(1:12, 9, 1:12)
  month <- numbers[match(tolower(sub("^[^A-Za-z]*([A-Za-z]+).*", "\\1", text)), tolower(names))]
  rest <- trimws(gsub("[- .,/]+", " ", sub("[A-Za-z]+", " ", text)))
  rest <- sub("^([0-9]{1,2}) ([0-9]{4})", "\\2 \\1", sub("^([0-9]{4})$", "\\1 1", rest))
  known <- !is.na(month) & grepl("^[0-9]{4} [0-9]{1,2}( [0-9:]+)?$", rest)
  ifelse(known, paste(substr(rest, 1, 4), month, substring(rest, 6), sep = "-"), text)
}

# A time with the name of a zone other than UTC is NA: CST has several meanings.
parse_clock <- function(iso, zone) {
  pattern <- "^(\\S+ \\d+:\\d+)(:[0-9.]+)? ?(Z|UTC|GMT|([-+])(\\d\\d):?(\\d\\d)?)?$"
  iso <- sub("^([^ ]+)$", "\\1 00:00", iso)
  iso[!grepl(pattern, iso, perl = TRUE)] <- NA
  part <- function(i) sub(pattern, paste0("\\", i), iso, perl = TRUE)
  number <- function(i) suppressWarnings(as.double(paste0("0", sub(":", "", part(i)))))
  offset <- ifelse(part(4) == "-", -60, 60) * (60 * number(5) + number(6))
  time <- as.POSIXct(part(1), "UTC", format = "%Y-%m-%d %H:%M") + number(2) - offset
  if (anyNA(time) || any(nzchar(part(3)))) time else place_on_clock(as.double(time), zone)
}

# The formats, among those that put the year last, that read every one of these dates.
year_last_formats <- function(text) {
  pattern <- "^[0-9]{1,2}([-/. ])([0-9]{1,2}|[A-Za-z]{3})[-/. ]([0-9]{4}|[0-9]{2})( .*)?$"
  if (!grepl(pattern, text[1])) {
    return(character())
  }
  part <- function(group) sub(pattern, group, text[1])
  year <- if (nchar(part("\\3")) == 4) "%Y" else "%y"
  formats <- paste(c("%d", "%m", "%d"), c("%m", "%d", "%b"), year, sep = part("\\1"))
  clock <- sub("^ [0-9]+:[0-9]+", " %H:%M", sub("(:[0-9]+):[0-9]+", "\\1:%S", part("\\4")))
  if (grepl("[AP]M$", clock)) clock <- sub("%H", "%I", sub("[AP]M$", "%p", clock))
  formats <- paste0(formats, if (grepl("%", clock, fixed = TRUE)) clock)
  Filter(function(format) !anyNA(strptime(text, format, "UTC")), formats)
}

# A spreadsheet's Jan-20, which could also be a day.
month_and_year <- "^[A-Za-z]{3}[- ][0-9]{2}$"

# How to convert text of which nothing could be read.
time_remedy <- function(text) {
  formats <- year_last_formats(text)
  clock <- any(grepl(":", text, fixed = TRUE))
  if (length(formats) > 0) {
    calls <- paste0(if (clock) "as.POSIXct" else "as.Date", "(., format = ", quoted(formats), ")")
    paste0("Convert them with ", enumerate(calls, "or"), ".")
  } else if (all(grepl(month_and_year, text))) {
    paste0(
      "If they are months and years, convert them with as.Date(paste(1, .), format = \"%d %b",
      substr(text[1], 4, 4), "%y\")."
    )
  } else if (all(grepl("^[0-9]{1,2}:", text))) {
    "Paste their dates before them, and keep that one column."
  } else if (clock) {
    "Convert them with as.POSIXct(), and its `format` and `tz`."
  } else {
    "Convert them with as.Date(), and its `format`."
  }
}
