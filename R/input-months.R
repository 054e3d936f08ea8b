# Calendars of months, and of parts of months. Days are counted from 1970, and months from year 0.

# 0 is Monday, and 6 is Sunday.
weekday <- function(days) {
  (days + 3) %% 7
}

count_months <- function(days) {
  day <- as.POSIXlt(.Date(days))
  12 * (day$year + 1900) + day$mon
}

day_of_month <- function(days) {
  as.POSIXlt(.Date(days))$mday
}

month_start <- function(months) {
  distinct <- unique(months)
  day <- as.POSIXlt(.Date(rep(0, length(distinct))))
  day$year <- as.integer(distinct %/% 12 - 1900)
  day$mon <- as.integer(distinct %% 12)
  as.double(as.Date(day))[match(months, distinct)]
}

# The day of each month under a rule: its `day`, or the last if the month is shorter, and then
# perhaps a `roll` off the weekend (-1 back, 1 on), or back to the weekday `on`.
day_in_month <- function(months, rule) {
  days <- pmin(month_start(months) + rule[["day"]] - 1, month_start(months + 1) - 1)
  if (!is.null(rule[["on"]])) {
    return(days - (weekday(days) - rule[["on"]]) %% 7)
  }
  roll <- rule[["roll"]] %||% 0
  days + (roll != 0 & weekday(days) > 4) * (if (roll < 0) 4 - weekday(days) else 7 - weekday(days))
}

# The rule that gives the most of these days, and the plainest of those. Holidays spoil a few.
month_rule <- function(days) {
  mday <- day_of_month(days)
  usual <- unique(c(if (min(mday) >= 25) c(max(mday), 31) else min(mday), commonest(mday)))
  rules <- c(
    Map(list, day = usual, roll = rep(c(0, -1, 1), each = length(usual))),
    Map(list, day = c(7, 14, 21, 28, 31), on = commonest(weekday(days)))
  )
  months <- count_months(days)
  rules[[which.max(vapply(rules, function(rule) sum(day_in_month(months, rule) == days), 0))]]
}

# A working day, or a set weekday, wanders over this many days of the month.
wander <- 6

# The monthly calendar of these sorted days, or NULL. Its `strays` are the days that do not keep to
# it. The first and the last may fall anywhere, since their months may be partial.
monthly_calendar <- function(days) {
  gaps <- diff(days)
  if (median(gaps) < 28 || has_fixed_step(gaps)) {
    return(NULL)
  }
  mday <- day_of_month(days)
  kept <- abs(mday - median(mday)) <= wander
  if (diff(range(mday[kept], median(mday))) > wander) kept <- abs(mday - median(mday)) <= wander / 2
  if (mean(kept) < 0.8) {
    return(NULL)
  }
  strays <- !kept
  strays[c(1, length(days))] <- FALSE
  strays <- strays | duplicated(count_months(days))
  c(list(unit = "month", strays = which(strays)), month_rule(days[kept]))
}

# Every 28 or 30 days is not monthly. A few months, or years, can be equally long by chance.
has_fixed_step <- function(gaps) {
  step <- commonest(gaps)
  mean(gaps %% step == 0) > 0.9 && (step %% 7 == 0 || length(gaps) > 7)
}

# The last row of data on the ends of quarters or years may be the period so far.
complete_last_period <- function(months, rule) {
  n <- length(months)
  gaps <- diff(months)
  if (n > 3 && rule[["day"]] >= 25) months[n] <- max(months[n], months[n - 1] + commonest(gaps))
  months
}

# Twice or three times a month on set `days`, such as the 15th and the last, or NULL.
part_month_calendar <- function(days) {
  gap <- median(diff(days))
  set <- if (gap %in% 10:16 && length(days) >= 12) sort(unique(set_day(days)))
  if (length(set) %in% 1:3 && gap < 30 / length(set) + 3) list(unit = "part month", days = set)
}

# The day of the month, but 31 for its last.
set_day <- function(days) {
  ifelse(day_of_month(days + 1) == 1, 31, day_of_month(days))
}
