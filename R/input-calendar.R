# Finding the regular calendar that a set of times lies on.
#
# A calendar counts whole `unit`s in steps of `step`, from the time `origin`, whose count is
# `first`. The units, and the fields that go with them:
#   "number"       the times themselves; `rounded` if they only approximate the steps
#   "clock"        seconds on the local clock
#   "day", "weekday"
#   "month"        the rule of day_in_month()
#   "part month"   the `days` of each month
# Date-times that are whole days apart also have the `zone` in which they are, and their `clock`.

# Also gives `rows`, the step of each time, and the `start` and `frequency` of a matching ts. Errors
# name the times as they are `shown`.
find_calendar <- function(time, name, shown = time) {
  check_repeats(check_times(shown, name), name)
  order <- order(as.double(unclass(time)))
  sorted <- time[order]
  uneven <- function(i, ...) abort_uneven(shown[order], order, i, name, ...)
  rounded <- if (!is.object(time) && length(time) > 2) rounded_calendar(sorted)
  calendar <- rounded %||% exact_calendar(sorted, uneven)
  calendar$origin <- sorted[1]
  calendar$rows <- replace(order, order, as.integer(calendar$places))
  calendar$places <- calendar$strays <- NULL
  c(calendar, ts_scale(calendar))
}

# That of continuous time, if any times will do or if too many are uneven to be strays.
any_calendar <- function(time, name, shown, any_times) {
  if (any_times && length(check_times(shown, name)) > 0) {
    return(continuous_calendar(time))
  }
  tryCatch(find_calendar(time, name, shown), overdiff_error = function(e) {
    distinct <- tryCatch(find_calendar(time[!duplicated(time)], name), overdiff_error = identity)
    if (!inherits(distinct, "overdiff_no_calendar")) stop(e)
    steps <- sign(diff(unique(as.double(unclass(time)))))
    turn <- match(-steps[1], steps)
    if (is.na(turn)) {
      return(continuous_calendar(time))
    }
    abort( # a column of measurements looks just the same
      "`", name, "` must be in order if its times are uneven, but they turn back at ",
      format_time(unique(shown)[turn + 1]), ".\nIf they are times, sort the rows or give `width`."
    )
  })
}

# NULL if the times make no calendar.
calendar_rows <- function(time) {
  tryCatch(find_calendar(time, "")$rows, overdiff_error = function(e) NULL)
}

check_times <- function(time, name) {
  numbers <- unclass(time)
  if (!is.numeric(numbers) || is.factor(time)) abort_must(name, "indexed by times", time)
  row <- match(FALSE, is.finite(numbers))
  if (!is.na(row)) abort("`", name, "` has no time in row ", row, ".\nDrop it if it is a total.")
  time
}

check_repeats <- function(time, name) {
  numbers <- unclass(time)
  again <- anyDuplicated(numbers)
  if (again) {
    abort(
      "`", name, "` has the time ", format_time(time[again]), " more than once: in rows ",
      match(numbers[again], numbers), " and ", again, ".\n",
      "Keep one row for each time: drop or combine repeats, and split() several series apart.",
      if (inherits(time, "POSIXct")) " If the clocks went back then, give as.POSIXct() their `tz`."
    )
  }
}

format_time <- function(time) {
  if (is.object(time)) format(time) else format(time, digits = 12, scientific = FALSE)
}

# `i` is the first of the sorted times that is out of step with the one before.
abort_uneven <- function(sorted, order, i, name, is_stray = TRUE) {
  if (!is_stray) stop(errorCondition("", class = c("overdiff_no_calendar", "overdiff_error")))
  gaps <- diff(as.double(unclass(sorted)))
  at_fault <- if (i == 2 && length(gaps) > 2 && abs(gaps[2] / median(gaps) - 1) < 0.12) 1 else i
  abort(
    "`", name, "` must be evenly spaced in time, but ", format_time(sorted[i]), " follows ",
    format_time(sorted[i - 1]), ": see row ", order[at_fault], ".\n",
    "Correct or drop that row: periods with no row count as missing values. If the times are ",
    "right, give `width`, for a fit in continuous time."
  )
}

exact_calendar <- function(time, uneven) {
  calendar <- choose_unit(time)
  if (length(calendar$strays) > 0) uneven(calendar$strays[1])
  count <- count_units(time, calendar)
  if (calendar$unit == "month") count <- complete_last_period(count, calendar)
  if (calendar$unit == "day") count <- keep_to_weekday(count)
  calendar$step <- find_step(diff(count) %or% 1, uneven)
  calendar$first <- count[1]
  calendar$places <- cumsum(c(1, round(diff(count) / calendar$step)))
  calendar
}

local_date <- function(time) {
  if (inherits(time, "POSIXct")) time <- as.Date(as.POSIXlt(time))
  .Date(floor(as.double(unclass(time))))
}

# Classes that count days.
day_classes <- c("Date", "yearmonth", "yearquarter", "yearweek")

choose_unit <- function(time) {
  daily <- if (inherits(time, "POSIXct")) daily_zone(time)
  on_days <- inherits(time, day_classes) && !anyDuplicated(local_date(time))
  if (is.null(daily) && !on_days) {
    local <- inherits(time, "POSIXct") && keeps_to_clock(time)
    return(list(unit = if (local) "clock" else "number"))
  }
  days <- count_units(time, c(list(unit = "day"), daily))
  gaps <- diff(days)
  monthly <- if (length(gaps) > 0) monthly_calendar(days) %||% part_month_calendar(days)
  working <- any(gaps == 1) && all(weekday(days) < 5) && median(gaps) < 7
  c(monthly %||% list(unit = if (working) "weekday" else "day"), daily)
}

count_units <- function(time, calendar) {
  if (!is.null(calendar$zone)) attr(time, "tzone") <- calendar$zone
  set <- calendar[["days"]]
  days <- if (!calendar$unit %in% c("number", "clock")) as.double(local_date(time))
  switch(calendar$unit,
    number = as.double(unclass(time)),
    clock = wall_time(time),
    day = days,
    weekday = 5 * ((days + 3) %/% 7) + weekday(days), # day -3 was a Monday
    month = count_months(days),
    `part month` = length(set) * count_months(days) + match(set_day(days), set) - 1
  )
}

# In weekly data, a day that a holiday moved counts as the nearest usual one.
keep_to_weekday <- function(days) {
  usual <- commonest(weekday(days))
  weekly <- length(days) >= 5 && mean(weekday(days) == usual) >= 0.75
  if (weekly) days - ((weekday(days) - usual + 3) %% 7 - 3) else days
}

# A calendar is credible if most rows follow the last directly, and a tenth of its steps have one.
is_dense <- function(steps) {
  mean(steps == 1) >= 0.5 && sum(steps) <= 10 * length(steps)
}

# The commonest gap. The rest must be multiples of it, to 2% a step and a tenth of a step in all.
find_step <- function(gaps, uneven) {
  if (any(gaps == 0)) uneven(which(gaps == 0)[1] + 1)
  rounded <- signif(gaps, 3)
  step <- median(gaps[rounded == commonest(rounded)])
  steps <- round(gaps / step)
  odd <- steps < 1 | abs(gaps / step - steps) > 0.02 * pmin(steps, 5)
  if (any(odd)) uneven(which(odd)[1] + 1, sum(odd) <= max(4, length(odd) / 5))
  if (!is_dense(steps)) uneven(which.max(steps) + 1, mean(steps == 1) >= 0.5 || length(steps) < 8)
  sum(gaps) / sum(steps)
}

# Numbers keep their scale, and months are counted in years. Other calendars start at 1, with the
# cycle of a day, a week or a year as their frequency.
ts_scale <- function(calendar) {
  step <- calendar$step
  if (calendar$unit == "number" && !inherits(calendar$origin, "POSIXct")) {
    return(number_scale(calendar$first, step))
  }
  cycle <- switch(calendar$unit,
    month = 12, `part month` = 12 * length(calendar$days), weekday = 5,
    day = if (step == 7) 364 else 7, seconds_a_day
  )
  frequency <- round(cycle / step)
  whole <- abs(cycle / step - frequency) < 1e-3 * frequency
  in_years <- whole && calendar$unit %in% c("month", "part month")
  start <- if (in_years) floor(calendar$first / step + 1e-3) / frequency else 1
  list(start = start, frequency = if (whole) frequency else 1)
}

# ts() checks its times to 1e-5, which doubles cannot hold beyond 1e10.
number_scale <- function(first, step) {
  if (abs(first) > 1e10) first <- step <- 1
  whole <- round(1 / step)
  list(start = first, frequency = if (abs(whole * step - 1) < 1e-4) whole else 1 / step)
}

# The times of these steps, in the class and storage of the origin.
calendar_time <- function(calendar, steps) {
  count <- calendar$first + (steps - 1) * calendar$step
  origin <- calendar$origin
  if (!is.null(calendar[["times"]])) count <- continuous_time(calendar, steps)
  if (calendar$unit == "number") {
    return(stored_like(count, origin))
  }
  if (calendar$unit != "clock") count <- counted_days(count, calendar)
  if (inherits(origin, "POSIXct")) {
    clock <- calendar$clock %||% (wall_time(origin) %% seconds_a_day)
    wall <- if (calendar$unit == "clock") count else seconds_a_day * count + clock
    count <- as.double(from_wall_time(wall, calendar$zone %||% time_zone(origin)))
  }
  stored_like(count, origin)
}

counted_days <- function(count, calendar) {
  parts <- length(calendar[["days"]])
  switch(calendar$unit,
    day = count,
    weekday = 7 * (count %/% 5) + count %% 5 - 3,
    month = day_in_month(count, calendar),
    `part month` = day_in_month(count %/% parts, list(day = calendar$days[count %% parts + 1]))
  )
}

stored_like <- function(numbers, model) {
  if (inherits(model, "integer64")) {
    need_package("bit64", "A series with integer64 times")
    return(bit64::as.integer64(round(numbers)))
  }
  if (is.integer(model) && all(abs(numbers) < 2^31 - 1 & abs(numbers - round(numbers)) < 1e-6)) {
    numbers <- as.integer(round(numbers))
  }
  attributes(numbers) <- attributes(unname(model[1]))
  numbers
}
