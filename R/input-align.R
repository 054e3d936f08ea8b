# Pairing the rows of another argument, such as regressors or weights, with the steps of a series.

# One number for each of these steps of the series. By default that is each step that it has, from
# an `x` with a value for each of its rows, and those that it skips are NA.
step_values <- function(x, series, name, steps = NULL) {
  columns <- align_rows(x, series, name, steps %||% input_rows(series), known = character())
  if (length(columns) != 1) abort_must(name, "one column of numbers", x)
  values <- as_numbers(columns[[1]], backticked(name))
  if (is.null(steps)) replace(series$values * NA, input_rows(series), values) else values
}

# The columns of x, without its times, each with an element for each of `steps`. They are matched by
# time if both carry it, and otherwise by position. `known` names the columns that are not times.
align_rows <- function(x, series, name, steps = input_rows(series), known = NULL) {
  if (!is.data.frame(x) && (!is.atomic(x) || length(dim(x)) > 2)) {
    abort_must(name, "a vector, a matrix or a data frame", x)
  }
  x <- filled_rows(x, series, steps)
  wanted <- if (series$form != "vector") step_time(series, steps)
  parts <- split_times(x, series, wanted, name, known)
  rows <- if (!is.null(parts$time)) match_rows(parts, wanted, series, steps, name)
  if (!is.null(rows)) {
    return(lapply(parts$columns, `[`, rows))
  }
  if (NROW(x) != length(steps)) {
    abort(
      "`", name, "` must have ", counted(length(steps), "row"), ", but it has ", big(NROW(x)), ".",
      if (is_one_row(x, known)) "\nA row of a matrix stays a row with drop = FALSE."
    )
  }
  if (is.null(known) && !is.null(wanted)) check_years(parts$columns, wanted, name)
  parts$columns
}

# x without its empty rows: its own if it has times, or those of the table that the series came in.
filled_rows <- function(x, series, steps) {
  empty <- if (is.data.frame(x) && series$form != "vector") empty_rows(x)
  beside <- NROW(x) == length(steps) + length(series$empty) && identical(steps, series$rows)
  if (is.null(empty) && beside && !inherits(x, c("ts", "zoo"))) empty <- series$empty
  if (is.null(empty)) x else if (is.null(dim(x))) x[-empty] else x[-empty, , drop = FALSE]
}

# A regressor named `year` shows whether the rows pair off. A fiscal year may be out by one.
check_years <- function(columns, wanted, name) {
  x <- columns[[match(TRUE, plain_name(names(columns)) %in% c("year", "yr"))]]
  if (!is.numeric(x) || !looks_like_years(as.double(x)) || !is_historical(wanted)) {
    return()
  }
  row <- match(TRUE, abs(floor(as.double(x)) - count_periods(wanted, 12)) > 1)
  if (!is.na(row)) {
    abort(
      "Row ", row, " of `", name, "` has the year ", x[row], ", but that of the series is at ",
      format_time(wanted[row]), ".\nGive it a column of dates. If that is not its time, rename it."
    )
  }
}

# The `columns` of x, and its times as in times.R.
split_times <- function(x, series, wanted, name, known) {
  if (inherits(x, "zoo")) {
    times <- index_time(x, name)
    return(c(list(columns = as_columns(zoo::coredata(x), name)), times))
  }
  if (is.ts(x)) {
    return(list(columns = as_columns(x, name), time = c(time(x)), frequency = frequency(x)))
  }
  columns <- as_columns(x, name)
  zone <- if (inherits(wanted, "POSIXct")) time_zone(wanted)
  candidates <- if (length(columns) > 1) columns[!names(columns) %in% known]
  key <- date_key(candidates, series, name, zone)
  if (is.null(key) && !is.null(wanted)) {
    key <- number_key(candidates, series, wanted, free = is.null(known), is.data.frame(x))
  }
  if (!is.null(key)) {
    return(c(list(columns = columns[names(columns) != key$column]), key))
  }
  c(list(columns = columns), label_time(row_labels(x), name, zone))
}

as_columns <- function(x, name) {
  if (is.data.frame(x)) {
    columns <- keyless_columns(x, name)
    parts <- lapply(columns, as_columns, name)
    for (i in seq_along(parts)) names(parts[[i]]) <- part_names(parts[[i]], names(columns)[i])
    return(do.call(c, unname(parts)) %||% list())
  }
  x <- decode_numbers(x, backticked(name))
  if (is.ts(x) || inherits(x, "table")) x <- structure(unclass(x), tsp = NULL)
  if (is.matrix(x)) {
    setNames(lapply(seq_len(ncol(x)), function(i) unname(x[, i])), colnames(x))
  } else {
    list(if (inherits(x, "POSIXlt")) as.POSIXct(x) else x)
  }
}

# As data.frame() names the columns of a matrix inside it.
part_names <- function(parts, name) {
  if (length(parts) == 1) {
    names(parts) %||% name
  } else {
    sprintf("%s.%s", name, names(parts) %||% seq_along(parts))
  }
}

# The one column of dates, or among several the one that is named like the series' own.
date_key <- function(columns, series, name, zone) {
  read <- function(x, column) {
    times <- if (inherits(x, time_classes) || is_date_text(x, column)) {
      column_time(x, paste0(name, "$", column), is_time_name(column), zone)
    }
    if (!is.null(times)) c(times, list(column = column))
  }
  keys <- Filter(length, Map(read, columns, names(columns) %||% character(length(columns))))
  if (length(keys) > 1) keys <- keys[plain_name(names(keys)) %in% plain_name(series$column)]
  if (length(keys) == 1) keys[[1]]
}

# A regressor's labels, such as "Jan 2020", repeat.
is_date_text <- function(x, column) {
  is_text(x) &&
    (plain_name(column) == "date" || (mean(duplicated(x)) <= 0.5 && any(looks_dated(as_text(x)))))
}

# A numeric column is the time if it is named like the series' own, or holds dates or years on the
# series' scale. But where columns are `free` to be regressors, years that already pair off with the
# rows are a trend.
number_key <- function(columns, series, wanted, free, in_frame) {
  numeric <- vapply(columns, function(x) is.numeric(x) || inherits(x, "difftime"), NA)
  for (column in names(columns)[numeric & is_time_name(names(columns))]) {
    own <- in_frame && identical(plain_name(column), plain_name(series$column))
    key <- c(read_like(columns[[column]], series, wanted, own), list(column = column))
    if (all(own, free, identical(as.double(key$time), as.double(seq_along(wanted))))) {
      inform("Column `", column, "` is read as the time, and not as a regressor: see `trend`.")
    }
    if (own || is_calendar_key(key, series, wanted, free)) {
      return(key)
    }
  }
}

# Any numbers could be ages or serials, so only the series' `own` column is taken for those.
read_like <- function(x, series, wanted, own) {
  if (is.object(x)) {
    return(list(time = x))
  }
  packed <- if (isTRUE(series$packing$scale > 0 | own)) unpack_as(x, series$packing)
  if (!is.null(packed)) {
    return(list(time = packed, packing = series$packing))
  }
  unpack_dates(x, dates = is_historical(wanted)) %||% list(time = x)
}

is_calendar_key <- function(key, series, wanted, free) {
  x <- as.double(key$time)
  packed <- !is.null(key$packing)
  years <- is_historical(wanted) & looks_like_years(x) & (series$frequency <= 1 | any(x %% 1 > 0))
  if (anyDuplicated(x) || !isTRUE(packed | years)) {
    return(FALSE)
  }
  rows <- match_times(wanted, key$time, series)
  if (all(is.na(rows))) {
    return(packed && key$packing$scale == 1) # decimals can look like months by chance
  }
  packed || !free || !identical(c(rows), seq_along(x))
}

# Whether the times are dates or years, and not numbers on some other scale.
is_historical <- function(time) {
  is_dated(time) || looks_like_years(as.double(unclass(time)))
}

is_dated <- function(time) {
  inherits(time, c("POSIXct", day_classes))
}

# The row of x for each wanted time, or NULL if its rows are to be taken as they stand.
match_rows <- function(parts, wanted, series, steps, name) {
  given <- parts$time
  rows <- if (!is.null(wanted)) match_times(wanted, given, series)
  doubtful <- isTRUE(parts$doubtful) || counts_from_one(given)
  alike <- abs((parts$frequency %||% series$frequency) / series$frequency - 1) <= 1e-3
  unrelated <- all(is.na(rows)) || !alike
  if (is.null(rows) || (unrelated && (doubtful || counts_from_one(wanted)))) {
    if (!doubtful) check_same_order(given, wanted, steps, name)
    return(NULL)
  }
  if (!alike) {
    abort(
      "`", name, "` must have the frequency of the series, ", format(series$frequency),
      ", but it has ", format(parts$frequency), ".\nSee aggregate()."
    )
  }
  check_matches(rows, wanted, given, name)
}

check_matches <- function(rows, wanted, given, name) {
  if (anyNA(rows)) abort_no_row(wanted[is.na(rows)][1], given, name)
  repeated <- rows[rows %in% attr(rows, "repeated")]
  if (length(repeated) > 0) {
    abort("`", name, "` has more than one row for ", format_time(given[repeated[1]]), ".")
  }
  c(rows)
}

# ts() and zoo() number their rows from 1 when they are given no times.
counts_from_one <- function(time) {
  !is.object(time) && isTRUE(min(time) == 1)
}

abort_no_row <- function(time, given, name) {
  shown <- function(x) if (inherits(x, "POSIXct")) format(x, usetz = TRUE) else format_time(x)
  ends <- given[c(which.min(unclass(given)), which.max(unclass(given)))]
  abort(
    "`", name, "` has no row for ", shown(time), ": its times run from ", shown(ends[1]), " to ",
    shown(ends[2]), ".\nGive it that row, or use only the times that both have. To pair the rows ",
    "by position, pass it without its times."
  )
}

# Times that cannot be compared must at least run the same way.
check_same_order <- function(given, wanted, steps, name) {
  forward <- diff(as.double(unclass(given))) >= 0
  against <- if (length(given) == length(steps)) which(forward != (diff(steps) > 0))
  if (length(against) > 0) {
    abort(
      "The times of `", name, "` cannot be matched to the series, and from row ", against[1] + 1,
      " they run in another order.\nGive the series the same kind of times, or sort both by time."
    )
  }
  if (!is.null(wanted) && !counts_from_one(wanted) && length(given) == length(steps)) {
    inform("The times of `", name, "` are not on the series' scale: rows are paired by position.")
  }
}

# As match(), or NULL if the two are not on one scale. The attribute `repeated` has the rows whose
# time is not theirs alone.
match_times <- function(wanted, given, series) {
  dated <- c(is_dated(wanted), is_dated(given))
  months <- months_a_step(series)
  if (all(dated)) {
    match_dates(wanted, given, series)
  } else if (!any(dated)) {
    match_numbers(wanted, given, series)
  } else if (all(length(months) > 0, is_historical(wanted), is_historical(given))) {
    match_keys(count_periods(wanted, months), count_periods(given, months))
  }
}

match_numbers <- function(wanted, given, series) {
  if (inherits(wanted, "difftime") && inherits(given, "difftime")) units(given) <- units(wanted)
  slack <- if (isTRUE(series$calendar$rounded)) 1.5 * most_offset else calendar_slack
  step <- series$calendar$step %||% (1 / series$frequency)
  match_near(as.double(unclass(wanted)), as.double(unclass(given)), slack * step)
}

# Failing the very day, months and quarters are matched whichever day stands for them.
match_dates <- function(wanted, given, series) {
  clock <- function(time) inherits(time, "POSIXct")
  days <- function(time) as.double(local_date(time))
  rows <- if (clock(wanted) && clock(given)) {
    match_near(as.double(wanted), as.double(given), min(1e-3, series$calendar$step / 10))
  } else if (series$calendar$unit %in% c("number", "clock")) {
    match_keys(wall_time(wanted), seconds_a_day * days(given))
  } else {
    match_keys(days(wanted), days(given))
  }
  months <- months_a_step(series)
  if (anyNA(rows) && !is.null(months)) {
    by_period <- match_keys(count_periods(wanted, months), count_periods(given, months))
    if (length(attr(by_period, "repeated")) == 0) rows <- by_period
  }
  rows
}

# How many months a step of the series lasts, if a year is a whole number of them.
months_a_step <- function(series) {
  calendar <- series$calendar
  months <- if (is_dated(calendar$origin)) {
    if (calendar$unit == "month") calendar$step
  } else {
    round(12 / series$frequency, 2)
  }
  if (isTRUE(months %in% c(1, 2, 3, 4, 6, 12))) months
}

# Rounding can put a decimal year this many months before the month that it stands for.
month_slack <- 0.1

count_periods <- function(time, months) {
  if (is_dated(time)) {
    count_months(as.double(local_date(time))) %/% months
  } else {
    (12 * as.double(unclass(time)) + month_slack) %/% months
  }
}

match_keys <- function(wanted, given) {
  structure(match(wanted, given), repeated = which(given %in% given[duplicated(given)]))
}

match_near <- function(wanted, given, tolerance) {
  known <- sort(unique(given))
  nearest <- known[findInterval(wanted, (known[-1] + known[-length(known)]) / 2) + 1]
  nearest[!abs(nearest - wanted) <= tolerance | is.na(nearest)] <- Inf
  match_keys(nearest, given)
}
