# The one path by which a user's series comes in, and by which results go back in its form.
#
# A series is a list:
#   values    one double for each step of time, oldest first
#   form      "vector", "ts", "zoo", "xts" or "frame"
#   start, frequency    as for ts()
#   msts      the periods of an msts, or NULL
#   time      the input's times in its own order, or NULL
#   rows      where each of the input's rows is in `values`, or NULL if they are in place
#   calendar  see calendar.R, or NULL
#   empty     the input's rows that had nothing in them, and that `rows` does not count, or NULL
#   left_out  see input-screen.R, or NULL
#   packing, written, column    see times.R, or NULL

# A caller that takes continuous time gives the user's `width`, which may be NULL.
as_series <- function(y, name = "y", screen = FALSE, width) {
  series <- if (missing(width)) read_input(y, name) else spanned_series(y, name, width)
  if (missing(width) && is_continuous(series)) {
    abort("`", name, "` must be evenly spaced in time here. fit_arfima() takes uneven times.")
  }
  if (screen) screened(series, name) else unscreened(series, name)
}

read_input <- function(y, name, any_times = FALSE) {
  if (is.null(attributes(y))) {
    new_series(series_values(y, name), "vector")
  } else if (inherits(y, "ts")) {
    if (length(oldClass(y)) == 1) y <- unclass(y) # spares a search for methods at every step
    series <- new_series(series_values(y, name), "ts", attr(y, "tsp")[1], attr(y, "tsp")[3])
    series$msts <- attr(y, "msts")
    series
  } else if (inherits(y, "overdiff_series")) {
    unclass(y)
  } else if (is.data.frame(y)) {
    frame_series(y, name, any_times)
  } else if (inherits(y, "zoo")) {
    times <- index_time(y, name)
    form <- if (inherits(y, "xts")) "xts" else "zoo"
    dated(series_values(zoo::coredata(y), name), times, form, name, any_times)
  } else if (is.matrix(y) && ncol(y) == 2 && any(is_time_name(colnames(y)))) {
    frame_series(as.data.frame(decode_numbers(y, backticked(name))), name, any_times)
  } else {
    values <- series_values(y, name)
    times <- label_time(row_labels(y), name)
    if (is.null(times)) tell_of_early_years(row_labels(y), name)
    dated(values, times, "frame", name, any_times)
  }
}

new_series <- function(values, form, start = 1, frequency = 1) {
  list(values = values, form = form, start = start, frequency = frequency)
}

series_values <- function(y, name) {
  n <- length(y)
  if (n > limits$length) {
    abort(
      "`", name, "` may have at most ", big(limits$length), " points, but it has ", big(n), ".",
      kind = "too_large"
    )
  }
  if (!is.null(dim(y)) && n != nrow(y)) abort_several(name, n / nrow(y))
  values <- as_numbers(y, backticked(name))
  if (n == 0) abort("`", name, "` is empty.", kind = "too_short")
  values
}

abort_several <- function(name, count, columns = NULL) {
  timelike <- names(Filter(function(x) counts_rows(x) && is_monotone(x), columns))
  abort(
    "`", name, "` must hold one series, but it has ", counted(count, "value column"),
    if (length(columns)) paste0(": ", listed(names(columns))), ".\n", pick_one,
    sprintf("\nIf `%s` holds the times, name it `time`, or `age_bp` if it counts back.", timelike)
  )
}

frame_series <- function(frame, name, any_times) {
  parts <- split_frame(frame, name)
  columns <- parts$columns
  labels <- paste0("Column `", names(columns), "` of `", name, "`")
  for (i in which(!vapply(columns, is.numeric, NA))) as_numbers(columns[[i]], labels[i])
  if (length(columns) != 1) abort_several(name, length(columns), columns)
  times <- parts[names(parts) != "columns"]
  if (is.null(times$time)) tell_of_early_years(row_labels(frame), name)
  values <- series_values(columns[[1]], name)
  without_rows(parts$empty, dated(values, times, "frame", name, any_times))
}

# The series of these values at the `times` of times.R, if there are any.
dated <- function(values, times, form, name, any_times) {
  if (is.null(times$time)) {
    return(new_series(values, "vector"))
  }
  calendar <- any_calendar(times$time, name, shown_time(times$time, times), any_times)
  rows <- calendar$rows
  calendar$rows <- NULL
  if (isTRUE(times$doubtful) && is.unsorted(rows)) {
    inform("The names of `", name, "` are read as years, and its values put in their order.")
  }
  series <- new_series(rep(NA_real_, max(rows)), form, calendar$start, calendar$frequency)
  series$values[rows] <- values
  series <- c(series, times[names(times) != "doubtful"], list(rows = rows, calendar = calendar))
  tell_of_periods(series, name)
  series
}

tell_of_periods <- function(series, name) {
  n <- length(series$values)
  if (n > length(series$rows)) {
    first <- shown_time(step_time(series, match(0, tabulate(series$rows))), series)
    inform(
      "`", name, "` skips ", counted(n - length(series$rows), "period"), ", first at ",
      format(first), ". Skipped periods count as missing values."
    )
  }
  if (series$calendar$unit == "month" && step_time(series, n) < calendar_time(series$calendar, n)) {
    inform(
      "`", name, "` ends early in its last period, on ", format(step_time(series, n)),
      ". If its values are totals, drop that row."
    )
  }
}

# The times of these steps, which may lie beyond the end, as the user writes them.
series_time <- function(series, steps = seq_along(series$values)) {
  time <- step_time(series, steps)
  if (is.null(series$written)) {
    return(time)
  }
  if (!is.null(series$packing)) time <- pack_dates(time, series$packing)
  with_given(stored_like(time, series$written), series$written, match(steps, series$rows))
}

# The same as text.
step_labels <- function(series, steps) {
  trimws(time_labels(series_time(series, steps), as_ts(0, series, steps[1])))
}

# The same as dates or numbers to compute with.
step_time <- function(series, steps = seq_along(series$values)) {
  if (is.null(series$calendar)) {
    return(series$start + (steps - 1) / series$frequency)
  }
  with_given(calendar_time(series$calendar, steps), series$time, match(steps, series$rows))
}

with_given <- function(time, given, rows) {
  if (!all(is.na(rows))) time[!is.na(rows)] <- given[rows[!is.na(rows)]]
  time
}

input_rows <- function(series) {
  series$rows %||% seq_along(series$values)
}

# One value for each step, as one for each row of the input, in its form.
like_input <- function(values, series) {
  switch(series$form,
    vector = values,
    ts = as_ts(values, series),
    with_times(values[series$rows], series$written %||% series$time, series$form)
  )
}

as_ts <- function(values, series, first = 1) {
  ts(values, start = series$start + (first - 1) / series$frequency, frequency = series$frequency)
}

with_times <- function(values, time, form) {
  switch(if (form != "frame" && requireNamespace(form, quietly = TRUE)) form else "frame",
    frame = setNames(values, trimws(format(time, trim = TRUE))),
    xts = xts::xts(values, time),
    zoo = zoo::zoo(values, time)
  )
}
