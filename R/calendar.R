# Finding the regular calendar that a set of times lies on.
#
# A calendar counts whole `unit`s ("month", "day", "weekday" or "number") in steps of `step`, from
# the time `origin`, whose count is `first`.

# Also gives `rows`, the step of each time, and the `start` and `frequency` of a matching ts.
find_calendar <- function(time, name) {
  if (inherits(time, "POSIXlt")) time <- as.POSIXct(time)
  if (!is.numeric(unclass(time)) || is.factor(time)) abort_must(name, "indexed by times", time)
  if (!all(is.finite(unclass(time)))) {
    abort("`", name, "` has no time in row ", which(!is.finite(unclass(time)))[1], ".")
  }
  if (anyDuplicated(unclass(time))) {
    abort(
      "`", name, "` has the time ", format(time[anyDuplicated(unclass(time))]), " more than once."
    )
  }
  order <- order(as.double(unclass(time)))
  sorted <- time[order]
  calendar <- choose_unit(sorted)
  count <- count_units(sorted, calendar$unit)
  calendar$step <- find_step(count, sorted, name)
  calendar$origin <- sorted[1]
  calendar$first <- count[1]
  calendar$rows <- integer(length(time))
  calendar$rows[order] <- as.integer(cumsum(c(1, round(diff(count) / calendar$step))))
  c(calendar, ts_scale(calendar))
}

local_date <- function(time) {
  if (inherits(time, "POSIXct")) {
    as.Date(as.POSIXlt(time))
  } else {
    .Date(floor(as.double(unclass(time))))
  }
}

# Whether the times are whole days apart on the local clock, whatever summer time does.
falls_on_days <- function(time) {
  if (!inherits(time, "POSIXct")) {
    return(inherits(time, c("Date", "yearmonth", "yearquarter", "yearweek")))
  }
  clock <- as.POSIXlt(time)
  length(unique(3600 * clock$hour + 60 * clock$min + clock$sec)) == 1
}

choose_unit <- function(time) {
  if (!falls_on_days(time)) {
    return(list(unit = "number"))
  }
  date <- local_date(time)
  gaps <- diff(as.double(date))
  day <- as.POSIXlt(date)
  if (is_monthly(day, gaps)) {
    list(unit = "month", day = if (min(day$mday) >= 25) max(day$mday) else min(day$mday))
  } else if (any(gaps == 1) && all(day$wday %in% 1:5)) {
    list(unit = "weekday")
  } else {
    list(unit = "day")
  }
}

# The first or last working day of each month wanders by a few days.
is_monthly <- function(day, gaps) {
  length(gaps) > 0 && median(gaps) >= 28 && !all(gaps %% 7 == 0) &&
    !anyDuplicated(count_months(day)) && diff(range(day$mday)) <= 6
}

count_months <- function(day) {
  12 * (day$year + 1900) + day$mon
}

count_units <- function(time, unit) {
  if (unit == "number") {
    return(as.double(unclass(time)))
  }
  days <- as.double(local_date(time))
  switch(unit,
    day = days,
    weekday = 5 * ((days + 3) %/% 7) + (days + 3) %% 7, # day -3 was a Monday
    month = count_months(as.POSIXlt(.Date(days)))
  )
}

# The commonest gap. The rest must be multiples of it, and may not skip most of the calendar.
find_step <- function(count, time, name) {
  gaps <- diff(count)
  if (length(gaps) == 0) {
    return(1)
  }
  rounded <- signif(gaps, 3)
  sizes <- sort(unique(rounded))
  step <- median(gaps[rounded == sizes[which.max(tabulate(match(rounded, sizes)))]])
  steps <- round(gaps / step)
  odd <- steps < 1 | abs(gaps / step - steps) > 0.02 * pmin(steps, 5)
  if (!any(odd) && (sum(steps) > 10 * length(gaps) || mean(steps == 1) < 0.5)) odd <- steps > 1
  if (any(odd)) {
    first <- which(odd)[1]
    abort(
      "`", name, "` must be evenly spaced in time, but ", format(time[first + 1]), " follows ",
      format(time[first]), ".\nPass the values alone to treat them as consecutive."
    )
  }
  sum(gaps) / sum(steps)
}

ts_scale <- function(calendar) {
  step <- calendar$step
  clock <- inherits(calendar$origin, "POSIXct")
  cycle <- switch(calendar$unit, month = 12, weekday = 5, day = if (step == 7) 364 else 7,
    number = if (clock) 86400 else 1
  )
  frequency <- round(cycle / step)
  whole <- frequency >= 1 && abs(cycle / step - frequency) < 1e-3 * frequency
  in_years <- calendar$unit == "month" || (calendar$unit == "number" && !clock)
  if (whole && in_years) {
    list(start = floor(calendar$first / step + 1e-3) / frequency, frequency = frequency)
  } else {
    list(start = 1, frequency = if (whole) frequency else 1)
  }
}

calendar_time <- function(calendar, steps) {
  count <- calendar$first + (steps - 1) * calendar$step
  origin <- calendar$origin
  if (calendar$unit != "number") {
    count <- switch(calendar$unit,
      day = count,
      weekday = 7 * (count %/% 5) + count %% 5 - 3,
      month = pmin(month_start(count) + calendar$day - 1, month_start(count + 1) - 1)
    )
    if (inherits(origin, "POSIXct")) {
      text <- paste(format(.Date(count)), format(origin, "%H:%M:%S"))
      count <- as.double(as.POSIXct(text, attr(origin, "tzone")[1] %||% ""))
    }
  }
  attributes(count) <- attributes(unname(origin))
  count
}

# In days since 1970, for months since the year 0.
month_start <- function(months) {
  day <- as.POSIXlt(.Date(rep(0, length(months))))
  day$year <- as.integer(months %/% 12 - 1900)
  day$mon <- as.integer(months %% 12)
  as.double(as.Date(day))
}
