# Cycles of known period. A spec holds them as the core does: pairs of a period and its harmonics,
# which are NA until a fit has chosen them.

#' Seasons and cycles of known period
#'
#' `cycles` adds sines and cosines to the mean. It suits fixed patterns whose periods are long, not
#' whole, or several, such as the day and the week in hourly data. Cycles follow the local clock
#' through summer time, so for a pattern that follows the sun, give the times in UTC.
#'
#' A `seasonal` term lets the pattern drift, but needs a whole period and is slow at a long one. A
#' model can have both. A cycle whose length varies, like that of the sunspots, needs AR terms.
#'
#' @section Giving cycles:
#' * `cycles = c(24, 168)` gives periods, in steps. Each gets the number of harmonics that is best
#'   by BIC, and at least one. `NULL` or `FALSE` is none.
#' * `list(period = c(24, 168), harmonics = c(4, 2))` gives those numbers too, up to half the
#'   period. All the harmonics of a whole period make any fixed pattern.
#' * `"auto"` tries the periods of which the series spans two, and may keep none. They are its
#'   frequency; for dated data a day, a week and a year; those of an `msts`; and a week for a `ts`
#'   of frequency 24, or a year for one of 7. It is the default of [auto_arfima()] and
#'   [bayes_arfima()], unless you give `seasonal`.
#'
#' Long memory has much power at low frequencies, so a slow cycle must be large to be kept.
#'
#' @section Results:
#' `sinj_24` and `cosj_24` are the coefficients of `sin(2*pi*j*t/24)` and its cosine, where t is 1
#' at the first step. A harmonic that a seasonal difference or a shorter cycle already has is left
#' out. `$cycles` has each `period` and its `harmonics`, which intervals take as known.
#'
#' `summary(fit)$cycles` has each cycle's `amplitude`, which is half its range, and the step and
#' `time` of its first `peak`, with intervals. The amplitude's leaves out zero only if Wald's test
#' finds the cycle, and the peak's spans every time that may be the highest. A fit has the `p_value`
#' of an F test too, which takes d as known, and holds only for a period and harmonics that you
#' named beforehand. A period that you found by looking must pass [arfima_periodogram()] instead.
#'
#' A cycle of h harmonics is unknown across an unobserved stretch of `period/(2*h)` or more, such as
#' the weekend of a series of weekdays. Forecasts and filled values there are `NA`.
#' @name overdiff_cycles
#' @examples
#' summary(fit_arfima(nottem, 0, 0, cycles = 12))$cycles
NULL

# The entries of a spec. `also` is a further period for "auto" to try.
check_cycles <- function(cycles, series, also = NULL) {
  if (is.null(cycles) || isFALSE(cycles)) {
    return(NULL)
  }
  if (is_auto(cycles)) {
    periods <- distinct_periods(c(calendar_periods(series), also))
    spec <- list(cycles = cycle_pairs(periods, NA), optional_cycles = TRUE)
    return(if (length(periods) > 0) with_clock(spec, series))
  }
  given <- if (is.list(cycles)) cycles else list(period = cycles)
  if (!is_cycle_list(given)) {
    abort_must("cycles", "periods, list(period = , harmonics = ) or \"auto\"", cycles)
  }
  spec <- list(cycles = cycle_pairs(given$period, given$harmonics %||% NA))
  made_names(c(spec, if (is_continuous(series)) list(spans = "given"))) # for the core to check
  if (length(spec$cycles) > 0) with_clock(spec, series)
}

# Cycles follow the local clock. `clock` has each step at which that jumps, from ten years before
# the series to ten after it, and how many steps it is then ahead of where it was at the start.
with_clock <- function(spec, series) {
  if (!inherits(series$time, "POSIXct") || is.null(series$calendar) || is_continuous(series)) {
    return(spec)
  }
  on_wall <- function(steps) {
    time <- step_time(series, steps)
    as.double(time) + (as.POSIXlt(time)$gmtoff %or% 0)
  }
  step <- stats::median(diff(on_wall(1:4)))
  if (!isTRUE(step > 0 && step < seconds_a_day)) {
    return(spec)
  }
  lead <- function(steps) round((on_wall(steps) - on_wall(1)) - (steps - 1) * step) / step
  fortnight <- ceiling(14 * seconds_a_day / step)
  grid <- seq(-260 * fortnight, length(series$values) + 260 * fortnight, fortnight)
  jumps <- which(diff(lead(grid)) != 0)
  before <- grid[jumps]
  after <- grid[jumps + 1]
  while (any(after - before > 1)) {
    middle <- (before + after) %/% 2
    is_past <- lead(middle) != lead(before)
    after[is_past] <- middle[is_past]
    before[!is_past] <- middle[!is_past]
  }
  spec$clock <- if (length(jumps) > 0) c(rbind(c(grid[1], after), lead(c(grid[1], after))))
  spec
}

is_cycle_list <- function(x) {
  harmonics <- x[["harmonics"]] %||% NA
  all(
    names(x) %in% c("period", "harmonics"), is.numeric(x[["period"]]),
    is.numeric(harmonics) || all(is.na(harmonics)),
    length(harmonics) %in% c(1, length(x[["period"]]))
  )
}

# Shortest first, since a harmonic that two cycles share belongs to the first.
cycle_pairs <- function(period, harmonics) {
  as.double(rbind(c(period), rep_len(harmonics, length(period)))[, order(period)])
}

# The periods at which a series might repeat.
calendar_periods <- function(series) {
  dated <- inherits(series$time, c("Date", "POSIXct")) && length(series$values) > 1
  if (dated && is_continuous(series)) {
    return(if (inherits(series$time, "Date")) 365.25 else c(1, 365.25) * seconds_a_day)
  }
  implied <- if (dated) day_week_and_year(series) else series$msts %||% companion(series$frequency)
  distinct_periods(c(implied, series$frequency))
}

day_week_and_year <- function(series) {
  n <- length(series$values)
  days <- diff(as.double(step_time(series, c(1, n))))
  if (inherits(series$time, "POSIXct")) days <- days / seconds_a_day
  day <- (n - 1) / days
  week <- round(7 * day)
  has_whole_weeks <- abs(week / (7 * day) - 1) < 0.02 # unlike months, or days less holidays
  year <- 365.25 * if (has_whole_weeks) week / 7 else day
  c(round(day), week, if (year < 25) round(year) else year)
}

# The other period that usually goes with the frequency of a ts.
companion <- function(frequency) {
  frequencies <- c(24, 48, 96, 168, 7, 365, 365.25)
  c(168, 336, 672, 24, 365.25, 7, 7)[frequencies == frequency]
}

# Of periods within 5% of each other, the first.
distinct_periods <- function(periods) {
  periods <- periods[periods >= 2]
  near <- abs(outer(periods, periods, "/") - 1) <= 0.05
  periods[rowSums(near & lower.tri(near)) == 0]
}

has_cycles <- function(spec) {
  length(spec[["cycles"]]) > 0
}

# The spec with the harmonics that the core has chosen.
with_cycles <- function(spec, pairs) {
  spec$optional_cycles <- NULL
  spec$cycles <- if (length(pairs) > 0) pairs
  if (length(pairs) == 0) spec$clock <- NULL
  spec
}

# `$cycles`, which is also a value for the argument; or NULL.
cycles_frame <- function(pairs) {
  if (length(pairs) > 0) new_frame(columns_of_rows(pairs, c("period", "harmonics")))
}

made_settings <- c("spans", "cycles", "events", "origin", "seasonal_d", "period")

# With no mean terms but those that the core makes.
made_analysis <- function(spec, results = NULL) {
  new_analysis(spec = c(spec[made_settings], trend = -1), results = results)
}

# The names of the mean terms that the core makes: events, and then waves.
made_names <- function(spec) {
  names <- if (has_cycles(spec) || has_events(spec)) ask("names", made_analysis(spec), "mean")
  if (has_events(spec)) replace(names, seq_along(spec$event_names), spec$event_names) else names
}

# A row for each wave: `name`, `period`, `harmonic` and `is_cosine`.
waves_of <- function(spec) {
  waves <- columns_of_rows(
    c(evaluate(made_analysis(spec), "waves")), c("period", "harmonic", "is_cosine")
  )
  waves$name <- as.character(utils::tail(made_names(spec), length(waves$period)))
  new_frame(waves)
}

# For summary(): the cycles, with their amplitudes and the steps of their first peaks.
cycles_table <- function(spec, coefficients, covariance, series, level, nobs = NA) {
  names <- waves_of(spec)$name
  waves <- list(mean = coefficients[names], mean_covariance = covariance[names, names])
  waves$nobs <- as.double(nobs)
  waves$df <- 1 + sum(diag(covariance) > 0, na.rm = TRUE)
  shapes <- evaluate(made_analysis(spec[names(spec) != "events"], waves), "cycles", level)
  table <- cycles_frame(spec$cycles)
  columns <- paste0(rep(c("amplitude", "peak"), each = 3), c("", "_lower", "_upper"))
  columns <- c(columns, "p_value")
  table[columns] <- columns_of_rows(c(shapes), columns)
  peaks <- peak_steps(series, replace(table$peak, is.na(table$peak), 1))
  table$time <- series_time(peaks$series, peaks$steps)
  table[!is.na(table$peak), ]
}

# In continuous time a peak is so long after the first time, and is given a step of its own.
peak_steps <- function(series, peak) {
  times <- series$calendar[["times"]]
  if (!is.null(times)) series$calendar$times <- c(times, times[1] + peak)
  steps <- if (is.null(times)) round(peak) else length(times) + seq_along(peak)
  list(series = series, steps = steps)
}

cycles_label <- function(pairs, series = NULL) {
  cycles <- cycles_frame(pairs)
  harmonics <- vapply(cycles$harmonics, counted, "", "harmonic")
  sprintf("%g %s (%s)", cycles$period, time_unit(series, "steps"), harmonics)
}

cycles_line <- function(pairs, series = NULL) {
  if (length(pairs) > 0) {
    labels <- enumerate(cycles_label(pairs, series))
    paste(if (length(pairs) > 2) "\nCycles" else "\nA cycle", "of", labels)
  }
}

print_cycles <- function(table, series, level) {
  if (NROW(table) > 0) {
    peaks <- peak_steps(series, table$peak)
    times <- vapply(peaks$steps, step_labels, "", series = peaks$series)
    p <- table$p_value %||% NA_real_
    tests <- ifelse(is.na(p), "", paste0(" ", vapply(p, p_text, ""), ","))
    cat(sprintf("\nCycles, with %g%% intervals:\n", 100 * level), sep = "")
    cat(sep = "", sprintf(
      "  %s: amplitude %.3g (%.3g to %.3g),%s\n    first peak at %s, %s %.1f (%.1f to %.1f)\n",
      cycles_label(c(rbind(table$period, table$harmonics)), series), table$amplitude,
      table$amplitude_lower, table$amplitude_upper, tests, times,
      if (is_continuous(series)) "after" else "step", table$peak, table$peak_lower, table$peak_upper
    ))
  }
}

# The waves are too many to print one by one.
is_wave <- function(names, spec) {
  names %in% if (has_cycles(spec)) waves_of(spec)$name
}
