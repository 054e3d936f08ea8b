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
  years <- is.numeric(x) && looks_like_years(as.double(x)) && is_historical(wanted)
  row <- match(TRUE, if (years) abs(floor(as.double(x)) - count_periods(wanted, 12)) > 1)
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
    return(c(index_time(x, name), list(columns = as_columns(zoo::coredata(x), name))))
  }
  if (is.ts(x)) {
    return(list(columns = as_columns(x, name), time = c(time(x)), frequency = frequency(x)))
  }
  columns <- as_columns(x, name)
  zone <- if (inherits(wanted, "POSIXct")) time_zone(wanted)
  candidates <- if (length(columns) > 1) columns[!names(columns) %in% known]
  key <- date_key(candidates, series, name, zone) %||%
    if (!is.null(wanted)) number_key(candidates, series, wanted, is.null(known), is.data.frame(x))
  if (!is.null(key)) columns <- columns[names(columns) != key$column]
  c(list(columns = columns), key %||% label_time(row_labels(x), name, zone))
}

as_columns <- function(x, name) {
  if (is.data.frame(x)) { # a matrix inside it gives names such as x.1 and x.2
    named <- function(x) setNames(x, if (length(x) > 1) names(x) %||% seq_along(x))
    parts <- lapply(frame_columns(x, name), as_columns, name)
    return(as.list(unlist(lapply(parts, named), recursive = FALSE)))
  }
  x <- decode_numbers(x, backticked(name))
  if (is.ts(x) || inherits(x, "table")) x <- structure(unclass(x), tsp = NULL)
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  column <- function(i) unname(x[, i])
  if (is.matrix(x)) setNames(lapply(seq_len(ncol(x)), column), colnames(x)) else list(x)
}

# The one column of dates, or among several the one that is named like the series' own. A
# regressor's labels, such as "Jan 2020", repeat.
date_key <- function(columns, series, name, zone) {
  read <- function(x, column) {
    text <- is_text(x) &&
      (plain_name(column) == "date" || (mean(duplicated(x)) <= 0.5 && any(looks_dated(as_text(x)))))
    dated <- text || inherits(x, time_classes)
    times <- if (dated) column_time(x, paste0(name, "$", column), is_time_name(column), zone)
    if (!is.null(times)) c(times, list(column = column))
  }
  keys <- Filter(length, Map(read, columns, names(columns) %||% character(length(columns))))
  if (length(keys) > 1) keys <- keys[plain_name(names(keys)) %in% plain_name(series$column)]
  if (length(keys) == 1) keys[[1]]
}

# A numeric column is the time if it holds ages, is named like the series' own, or holds dates or
# years on the series' scale. But where columns are `free` to be regressors, years that already
# pair off with the rows are a trend.
number_key <- function(columns, series, wanted, free, in_frame) {
  columns <- Filter(function(x) is.numeric(x) || inherits(x, "difftime"), columns)
  names <- plain_name(names(columns))
  ages <- is_age_name(names) | (is_age(series$packing) & grepl("^(age|time)($|[^a-z])", names))
  own <- ages | (in_frame & names %in% plain_name(series$column))
  for (i in which(ages | is_time_name(names))) {
    packing <- if (ages[i]) count_packings$age else series$packing
    key <- c(read_like(columns[[i]], packing, wanted, own[i]), list(column = names(columns)[i]))
    counts <- own[i] && free && identical(as.double(key$time), as.double(seq_along(wanted)))
    if (counts) inform("Column `", key$column, "` is the time, and no regressor: see `trend`.")
    if (own[i] || is_calendar_key(key, series, wanted, free)) {
      return(key)
    }
  }
}

# Any numbers could be ages or serials, so only the series' `own` column is taken for those.
read_like <- function(x, packing, wanted, own) {
  packed <- if (!is.object(x) && isTRUE(packing$scale > 0 | own)) unpack_as(x, packing)
  alike <- if (!is.null(packed)) list(time = packed, packing = packing)
  alike %||% (if (!is.object(x)) unpack_dates(x, is_historical(wanted))) %||% list(time = x)
}

is_calendar_key <- function(key, series, wanted, free) {
  x <- as.double(key$time)
  packed <- !is.null(key$packing)
  years <- is_historical(wanted) & looks_like_years(x) & (series$frequency <= 1 | any(x %% 1 > 0))
  possible <- !anyDuplicated(x) && isTRUE(packed | years)
  rows <- if (possible) match_times(wanted, key$time, series)
  unmatched <- packed && key$packing$scale == 1 # decimals can look like months by chance
  matched <- packed || !free || !identical(c(rows), seq_along(x))
  possible && if (all(is.na(rows))) unmatched else matched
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
  if (is.null(rows) || (unrelated && any(doubtful, counts_from_one(wanted)))) {
    if (!doubtful) check_same_order(given, wanted, steps, name)
    return(NULL)
  }
  if (!alike) abort_must(paste0("frequency(", name, ")"), format(series$frequency), parts$frequency)
  shown <- shown_time(given, parts)
  if (anyNA(rows)) abort_no_row(shown_time(wanted[is.na(rows)][1], series), shown, name)
  again <- rows[rows %in% attr(rows, "repeated")][1]
  if (!is.na(again)) abort("`", name, "` has more than one row for ", format(shown[again]), ".")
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
# time is not theirs alone. Failing the very day, months and quarters match in any form.
match_times <- function(wanted, given, series) {
  rows <- if (is_dated(wanted) == is_dated(given)) match_alike(wanted, given, series)
  months <- if (is_historical(wanted) && is_historical(given)) months_a_step(series)
  if (!is.null(months) && (is.null(rows) || (is_dated(wanted) && anyNA(rows)))) {
    by_period <- match_near(count_periods(wanted, months), count_periods(given, months))
    if (is.null(rows) || length(attr(by_period, "repeated")) == 0) rows <- by_period
  }
  rows
}

match_alike <- function(wanted, given, series) {
  step <- series$calendar$step %||% (1 / series$frequency)
  if (is_continuous(series)) step <- min(diff(sort(unique(series$calendar$times))), Inf)
  if (inherits(wanted, "difftime") && inherits(given, "difftime")) units(given) <- units(wanted)
  if (is_continuous(series) && identical(wanted, given)) { # replicates pair off by position
    seq_along(wanted)
  } else if (!is_dated(wanted)) {
    slack <- if (isTRUE(series$calendar$rounded)) 1.5 * most_offset else calendar_slack
    match_near(wanted, given, slack * step)
  } else if (inherits(wanted, "POSIXct") && inherits(given, "POSIXct")) {
    match_near(wanted, given, min(1e-3, step / 10))
  } else if (series$calendar$unit %in% c("number", "clock")) {
    match_near(wall_time(wanted), seconds_a_day * as.double(local_date(given)))
  } else {
    match_near(local_date(wanted), local_date(given))
  }
}

# How many months a step of the series lasts, if a year is a whole number of them.
months_a_step <- function(series) {
  months <- if (!is_dated(series$calendar$origin)) round(12 / series$frequency, 2)
  if (identical(series$calendar$unit, "month")) months <- series$calendar$step
  if (isTRUE(months %in% c(1, 2, 3, 4, 6, 12))) months
}

# Rounding can put a decimal year a tenth of a month before the month that it stands for.
count_periods <- function(time, months) {
  count <- if (is_dated(time)) count_months(local_date(time)) else 12 * as.double(time) + 0.1
  count %/% months
}

match_near <- function(wanted, given, tolerance = 0) {
  wanted <- as.double(unclass(wanted))
  given <- as.double(unclass(given))
  known <- sort(unique(given))
  nearest <- known[findInterval(wanted, (known[-1] + known[-length(known)]) / 2) + 1]
  nearest[!abs(nearest - wanted) <= tolerance | is.na(nearest)] <- Inf
  structure(match(nearest, given), repeated = which(given %in% given[duplicated(given)]))
}
