# Times that are spread over columns, such as a year, a month and a day.

clock_parts <- c("year", "month", "day", "hour", "minute", "second")

part_names_in_use <- list(
  year = c("year", "yr", "yy", "yyyy", "year_nu", "jahr"),
  month = c("month", "mon", "mo", "mm", "month_nu", "monat"),
  day = c("day", "dy", "dd", "day_nu", "tag"), hour = c("hour", "hr", "hh"),
  minute = c("minute", "mn"), second = c("second", "ss"), quarter = c("quarter", "qtr"),
  week = "week", `day of year` = c("doy", "yday")
)

part_of_name <- function(names) {
  parts <- rep(names(part_names_in_use), lengths(part_names_in_use))
  parts <- parts[match(plain_name(names), unlist(part_names_in_use))]
  after_hour <- c(FALSE, parts %in% "hour")[seq_along(parts)]
  replace(parts, after_hour & plain_name(names) %in% c("mm", "min"), "minute")
}

# The places among these names of a year and of what divides it, named by their parts, or NULL.
find_parts <- function(names) {
  parts <- part_of_name(names)
  if (!"month" %in% parts) parts[parts %in% "day"] <- "day of year"
  by_day <- c("year", "day of year", clock_parts[4:6])
  for (chain in list(clock_parts, by_day, c("year", "week"), c("year", "quarter"))) {
    places <- setNames(match(chain, parts), chain)
    places <- places[cumsum(is.na(places)) == 0]
    if (length(places) > 1) {
      return(places)
    }
  }
}

# The times of a list of such columns, with NA where there is none. A blank year is the one above.
join_parts <- function(parts, zone = NULL) {
  x <- lapply(parts, function(part) {
    text <- as_text(part)
    numbers <- suppressWarnings(as.double(sub("^[QMW]", "", iconv(text, "UTF-8", "ASCII"))))
    ifelse(is.na(numbers), month_number(text), ifelse(numbers == round(numbers), numbers, NA))
  })
  given <- nzchar(as_text(parts$year))
  year <- c(NA, x$year[given])[cumsum(given) + 1]
  year[year < 100] <- NA
  date <- if (is.null(x[["day"]])) {
    period_start(year, x[[2]], names(x)[2])
  } else {
    period_start(year, ifelse(x$day %in% 1:31, 100 * x$month + x$day, NA), "day")
  }
  if (is.null(x$hour)) {
    return(date)
  }
  within <- function(part, most) match(part %||% 0, 0:most) - 1
  clock <- 3600 * within(x$hour, 24) + 60 * within(x$minute, 59) + within(x$second, 59)
  wall <- seconds_a_day * as.double(date) + clock
  if (anyNA(wall)) .POSIXct(wall, "UTC") else place_on_clock(wall, zone)
}

# A frame's value `columns` and its `time`, if that is in parts which make every row a time.
split_parts <- function(columns) {
  places <- find_parts(names(columns))
  if (length(places) %in% c(0, length(columns)) || is_dated(columns[[places[2]]])) {
    return(NULL)
  }
  time <- join_parts(setNames(columns[places], names(places)))
  if (!anyNA(time)) list(columns = columns[-places], time = time)
}
