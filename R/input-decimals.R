# Numeric times that were rounded, such as the decimal years 2007.376, 2007.379 and 2007.381.

days_a_year <- 365.25

# How often a year is sampled: by day, week, ten days, half month, month and quarter.
yearly_counts <- c(days_a_year, 365, 366, 360, days_a_year / 7, 52, 36, 24, 12, 4)

# In steps, how far a time may lie from its place: the middles of months are up to 0.06 from
# twelfths of a year. With rounding the limit stays well under the 1/2 at which places are confused.
calendar_slack <- 0.1
most_offset <- 0.3

looks_like_years <- function(x) {
  all(is.finite(x) & x >= 1000 & x < 3000)
}

# The calendar of sorted numbers that are even but for rounding, with their `places`, or NULL.
rounded_calendar <- function(x) {
  gaps <- diff(x)
  unit <- last_place(x)
  if (unit == 1 || all(abs(gaps / min(gaps) - round(gaps / min(gaps))) < 1e-6)) {
    return(NULL)
  }
  grids <- if (looks_like_years(x)) year_grids(x, unit)
  if (length(grids) == 0) {
    step <- mean(gaps[gaps < min(gaps) + 1.5 * unit])
    grids <- if (unit > 0) fit_grid(x / step, step, unit, slack = 0.02)
  }
  if (length(grids) == 0) {
    return(NULL)
  }
  grid <- grids[[which.min(vapply(grids, `[[`, 0, "offset"))]]
  n <- length(x)
  first <- x[n] - (grid$last_offset + grid$places[n] - 1) * grid$step
  whole <- round(first / grid$step) * grid$step
  if (abs(first - whole) < unit / 2) first <- whole
  list(unit = "number", step = grid$step, first = first, rounded = TRUE, places = grid$places)
}

# The unit of the last decimal place in use, or 0 if there are more than six.
last_place <- function(x) {
  Find(function(unit) all(abs(x / unit - round(x / unit)) < 1e-3), 10^-(0:6)) %||% 0
}

# A day is a fixed share of a year in some files, and of its own year, leap or not, in others.
year_grids <- function(x, unit) {
  even <- lapply(yearly_counts, function(count) fit_grid(x * count, 1 / count, unit))
  start <- month_start(12 * floor(x))
  days <- start + x %% 1 * (month_start(12 * floor(x) + 12) - start)
  c(
    unlist(even, recursive = FALSE), fit_grid(days, 1 / days_a_year, unit),
    fit_grid(days / 7, 7 / days_a_year, unit)
  )
}

# A list of one grid, if the `positions` are near whole numbers once their common phase is removed.
fit_grid <- function(positions, step, unit, slack = calendar_slack) {
  positions <- positions - Arg(sum(exp(2i * pi * positions))) / (2 * pi)
  places <- round(positions)
  offsets <- positions - places
  offset <- diff(range(offsets)) / 2
  gaps <- diff(places)
  if (offset <= min(unit / step / 2 + slack, most_offset) && all(gaps > 0) && is_dense(gaps)) {
    last <- offsets[length(offsets)]
    list(list(step = step, places = places - places[1] + 1, offset = offset, last_offset = last))
  }
}
