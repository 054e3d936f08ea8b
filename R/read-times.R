# Which of a file's columns hold its times, and reading them by the rules of input-times.R.

# A file's names are freer than a data frame's, since the message says what was made of them.
is_file_time_name <- function(names) {
  words <- "date|datum|fecha|time|timestamp|year|jahr|ann\u00e9e|a\u00f1o|age"
  is_time_name(names) | !is.na(part_of_name(names)) |
    grepl(paste0("^([a-z]+[ _.])?(", words, ")([ _.]?[(].*|[ _.](ad|ce))?$"), tolower(names))
}

# The places of the columns of times. Several are named by the part that each gives.
time_columns <- function(table, how) {
  if (isFALSE(how$time)) {
    return(integer())
  }
  if (!is.null(how$time)) {
    return(given_time_columns(pick_columns(how$time, table, "time"), table))
  }
  free <- which(table$holds %in% value_kinds)
  if (!is.null(how$value)) free <- setdiff(free, pick_columns(how$value, table, "value"))
  parts <- find_parts(table$names[free])
  found <- date_columns(table, free) %||% if (!is.null(parts)) setNames(free[parts], names(parts))
  if (is.null(found) && sum(table$holds == "number") > 1) {
    found <- number_time_columns(table, free[table$holds[free] == "number"])
  }
  if (is.null(found)) check_no_times(table)
  found %||% utils::head(free, length(how$format))
}

# To pass over times that cannot be read might close a gap, or leave the rows newest first.
check_no_times <- function(table) {
  for (j in which(table$holds == "word" & is_file_time_name(table$names))) {
    cells <- held_cells(table, j)
    if (mean(grepl("[0-9]", cells)) > 0.5) {
      abort(
        "Column `", table$names[j], "` has times that cannot be read, such as ", excerpt(cells[1]),
        ".\nGive their `format`, or time = FALSE to take the rows in their order."
      )
    }
  }
}

given_time_columns <- function(places, table) {
  if (length(places) == 1) {
    return(places)
  }
  if (table$holds[places[1]] == "date") {
    return(setNames(places[1:2], c("date", "clock")))
  }
  parts <- find_parts(table$names[places])
  if (length(parts) == length(places)) {
    return(setNames(places[parts], names(parts)))
  }
  if (length(places) > length(clock_parts)) abort("`time` may have at most six columns.")
  setNames(places, clock_parts[seq_along(places)])
}

# The column of dates that varies the most, with a column of clock times if the dates repeat.
date_columns <- function(table, free) {
  dates <- free[table$holds[free] == "date"]
  if (length(dates) == 0) {
    return(NULL)
  }
  variety <- vapply(dates, function(j) length(unique(held_cells(table, j))), 0)
  date <- dates[which.max(variety)]
  clock <- free[table$holds[free] == "clock" | part_of_name(table$names[free]) %in% "hour"][1]
  repeats <- anyDuplicated(held_cells(table, date)) > 0
  if (repeats && !is.na(clock)) c(date = date, clock = clock) else date
}

held_cells <- function(table, j) {
  table$cells[table$kinds[, j] == table$holds[j], j]
}

# One with a name for times, or else the first if it moves as times do.
number_time_columns <- function(table, free) {
  numbers <- function(j) parse_numbers(sub(",", ".", held_cells(table, j), fixed = TRUE), ".")
  named <- free[is_file_time_name(table$names[free])]
  if (length(named) > 0) {
    place <- named[which.max(vapply(named, function(j) is_monotone(numbers(j)), NA))]
    clock <- match("clock", table$holds)
    return(if (is.na(clock)) place else c(date = place, clock = clock))
  }
  if (length(free) > 1 && are_row_numbers(numbers(free[1]))) {
    return(number_time_columns(table, free[-1]) %||% free[1])
  }
  found <- free[unnamed_parts(lapply(utils::head(free, 3), numbers))]
  if (length(found) == 0) {
    return(NULL)
  }
  inform("Took ", enumerate(backticked(table$names[found])), " for the time: see `time`.")
  if (length(found) == 1) found else setNames(found, clock_parts[seq_along(found)])
}

# How many of these leading columns are a time, or a year, a month and a day, as their places.
unnamed_parts <- function(columns) {
  x <- unlist(columns[1])
  if (length(x) < 3 || anyNA(x)) {
    return(NULL)
  }
  if (is_monotone(x)) {
    return(if (makes_calendar(unpack_dates(x)$time %||% x)) 1)
  }
  ranges <- list(1000:2999, 1:12, 1:31)[seq_along(columns)]
  fits <- mapply(function(part, range) all(part %in% range), columns, ranges)
  for (count in seq_len(sum(cumprod(fits & lengths(columns) == length(x))))[-1]) {
    if (is_monotone(Reduce(function(a, b) 100 * a + b, columns[1:count]))) {
      return(1:count)
    }
  }
}

# The `time` of each row, and its `packing`.
read_times <- function(table, times, how) {
  cells <- function(j) table$cells[, j]
  if (identical(names(times)[1], "year")) {
    found <- list(time = join_parts(lapply(times, cells), how$tz))
  } else if (table$holds[times[1]] == "number" && !isTRUE(grepl("%", how$format))) {
    numbers <- read_numbers(table, times[1], how["dec"])[[1]]
    found <- number_file_time(numbers, table$names[times[1]], how$format)
    if (length(times) > 1) {
      found <- text_file_time(paste(format(found$time), clock_text(cells(times[2]))), how)
    }
  } else {
    text <- cells(times[1])
    if (length(times) > 1) text <- paste(text, clock_text(cells(times[2])))
    found <- text_file_time(with_usgs_zones(text, table), how)
  }
  row <- match(TRUE, is.na(found$time))
  if (!is.na(row)) {
    abort_line(
      table$line[row], "has the time ", excerpt(paste(table$cells[row, times], collapse = " ")),
      ", which cannot be read.\nCorrect it, or give `format` or `time`."
    )
  }
  found
}

clock_text <- function(cells) {
  sub("^([0-9]{1,2})$", "\\1:00", sub("^([0-9]{1,2})([0-9]{2})$", "\\1:\\2", cells))
}

number_file_time <- function(x, name, format) {
  if (identical(format, "number")) {
    return(list(time = x))
  }
  if (!is.null(format)) {
    return(list(time = unpack_as(x, count_packings[[format]]), packing = count_packings[[format]]))
  }
  if (grepl("(^|[ _.])age\\b", tolower(name)) && !is_age_name(name)) {
    abort(
      "Column `", name, "` could count time forwards, or back from the present.\n",
      "Give format = \"number\" for the first, or format = \"age\" for the second."
    )
  }
  dated <- grepl("date|datum|fecha", tolower(name)) && !is_age_name(name)
  found <- named_number_time(x, if (dated) "date" else name)
  if (is.null(found$packing) && dated) found <- unpack_dates(x, all(x > 1e5)) %||% found
  if (!is.null(found$packing$base)) {
    inform("Read times such as ", format_time(x[1]), " as ", format(found$time[1]), ".")
  }
  found
}

text_file_time <- function(text, how) {
  if (isTRUE(grepl("%", how$format))) {
    return(list(time = formatted_time(text, how$format, how$tz)))
  }
  readings <- date_readings(without_weekday(text), how$tz)
  if (length(readings) > 1) {
    abort(
      "The file's dates, such as ", quoted(text[1]), ", can be read in more than one way.\n",
      "Give format = ", enumerate(quoted(names(readings)), "or"), "."
    )
  }
  list(time = readings[[1]])
}

# A month with no day is its first.
wall_by_format <- function(text, format) {
  if (!grepl("%[dejFDsc]", format)) {
    text <- paste(text, 1)
    format <- paste(format, "%d")
  }
  as.POSIXct(strptime(substr(text, 1, 100), format, "UTC"))
}

formatted_time <- function(text, format, zone) {
  time <- wall_by_format(text, format)
  if (grepl("%y", format, fixed = TRUE)) time <- in_likely_century(time)
  if (!grepl("%[HIRTsc]", format)) {
    return(as.Date(time))
  }
  if (anyNA(time) || grepl("%[zs]", format)) time else place_on_clock(as.double(time), zone)
}

# A row for each year, and a column for each month.
is_by_month <- function(time, values) {
  is.numeric(time$time) && looks_like_years(time$time) && !anyDuplicated(time$time) &&
    identical(sort(month_number(names(values))), as.double(1:12))
}

stack_months <- function(years, values) {
  months <- match(1:12, month_number(names(values)))
  value <- c(do.call(rbind, values[months])[, order(years)])
  time <- .Date(month_start(rep(12 * sort(years), each = 12) + 0:11))
  inform(
    "Made one monthly series of the columns of months",
    if (length(values) > 12) paste(", without", enumerate(backticked(names(values)[-months]))), "."
  )
  known <- cumsum(!is.na(value)) > 0 & rev(cumsum(rev(!is.na(value)))) > 0
  new_frame(list(time = time[known], value = value[known]))
}
