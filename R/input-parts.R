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

# The places among these parts of a year and of what divides it, named by their parts, or NULL.
chain_of_parts <- function(parts) {
  if (!any(c("month", "week") %in% parts)) parts[parts %in% "day"] <- "day of year"
  clock <- if ("clock" %in% parts) "clock" else clock_parts[4:6]
  chains <- list(c("month", "day", clock), c("day of year", clock), "week", "quarter")
  chain <- c("year", Find(function(chain) chain[1] %in% parts, chains))
  places <- setNames(match(chain, parts), chain)
  if (length(places) > 1 && !is.na(places[1])) places[cumsum(is.na(places)) == 0]
}

month_number <- function(names) {
  c(1:12, 9, 1:12)[match(tolower(names), tolower(c(month.name, "Sept", month.abb)))]
}

# Of 7, Q3, M07 or July. Three months, as in JJA, stand for the middle one.
part_number <- function(text) {
  distinct <- unique(text)
  numbers <- as.double(captures("^(?:[QMWqmw](?=..?$))?(\\d+)(?:[.]0*)?$", distinct))
  seasons <- match(distinct, substring("DJFMAMJJASONDJ", 1:12, 3:14))
  pmin(numbers, month_number(distinct), seasons, na.rm = TRUE)[match(text, distinct)]
}

# The times of a list of such columns, with NA where there is none. A blank year is the one above.
join_parts <- function(parts, zone = NULL) {
  text <- lapply(parts, as_text)
  x <- lapply(text, part_number)
  given <- nzchar(text$year)
  x$year <- c(NA, x$year[given])[cumsum(given) + 1]
  if (all(nchar(text$year[given]) == 2)) x$year <- full_years(x$year)
  clock <- text[names(text) %in% c(clock_parts[4:6], "clock")]
  at_clock(as.double(date_of_parts(x)), if (length(clock) > 0) clock_text(clock), zone)
}

# From a column of clock times, or of 1430 for 14:30, or from hours and perhaps minutes and seconds.
clock_text <- function(columns) {
  text <- sub(" - .*", "", do.call(paste, c(unname(columns), sep = ":")))
  packed <- plain_numbers(text)
  if (any(packed >= 100, na.rm = TRUE)) text <- paste0(packed %/% 100, ":", packed %% 100)
  sub("^(\\d+)$", "\\1:00", text)
}

date_of_parts <- function(x) {
  period <- if ("day" %in% names(x)) "day" else setdiff(names(x), "year")[1]
  number <- if (period == "day") 100 * x$month + match(x$day, 1:31) else x[[period]]
  period_start(x$year, number, period)
}

# The first day of a period, or NA if the year has none of that number.
period_start <- function(year, number, period) {
  first <- function(month) month_start(ifelse(year %in% 100:9999, 12 * year + month - 1, NA))
  nth_day <- function(day, from, to) ifelse(day >= 1 & from + day <= to, from + day - 1, NA)
  month <- function(number) match(number, 1:12)
  days <- switch(period,
    day = nth_day(number %% 100, first(month(number %/% 100)), first(number %/% 100 + 1)),
    `day of year` = nth_day(number, first(1), first(13)),
    month = first(month(number)),
    quarter = first(month(3 * number - 2)),
    week = week_start(first(1), first(13), number)
  )
  .Date(as.double(days))
}

# A week is in the year of its fourth day. It starts on Monday, as in ISO 8601, unless the years'
# weeks run on better from Sunday, as epidemiologists' do.
week_start <- function(new_year, next_year, number) {
  starts <- lapply(0:1, function(earlier) {
    days <- new_year + 3 - weekday(new_year + 3 + earlier) + 7 * (match(number, 1:53) - 1)
    ifelse(days + 3 < next_year, days, NA)
  })
  faults <- vapply(starts, function(x) 2 * sum(is.na(x)) + sum(diff(sort(unique(x))) > 7), 0)
  starts[[which.min(faults)]]
}
