# Which of a table's columns hold its times, its key and its values.

# The places of the columns that `given` names or numbers.
pick_columns <- function(given, table, argument) {
  places <- match(given, if (is.numeric(given)) seq_along(table$names) else table$names)
  places[is.na(places)] <- match(tolower(given), tolower(table$names))[is.na(places)]
  absent <- given[is.na(places)]
  if (anyNA(places)) abort_must(argument, paste("among", listed(table$names)), absent[1])
  places
}

# A file's names are freer than a data frame's, since the message says what was made of them.
is_file_time_name <- function(names) {
  words <- "date|datum|fecha|time(stamp)?|year|jahr|ann\u00e9e|a\u00f1o|age|mjd|kyr|ka|y+mm(dd)?"
  pattern <- paste0("^([a-z0-9]*[ _.]+){0,2}(", words, ")([ _.]?[[(].*|[ _.](ad|ce|ka|kyr|ma))?$")
  is_time_name(names) | !is.na(part_of_name(names)) | grepl(pattern, tolower(names))
}

# The places of the columns of times. Those that give a part of the time are named by it.
time_columns <- function(table, how) {
  table <- rows_of_table(table, table$fits)
  if (!is.null(how$time)) {
    return(if (!isFALSE(how$time)) given_times(table, pick_columns(how$time, table, "time")))
  }
  free <- setdiff(which(table$holds %in% value_kinds), pick_columns(how$value, table, "value"))
  parts <- column_parts(table, free)
  dates <- which(table$holds[free] == "date")
  variety <- vapply(free[dates], function(j) length(unique(table$cells[, j])), 0)
  check_side_by_side(table, free[dates[variety > 1]])
  singles <- dates[which.max(variety)] %or% number_times(table, free)
  chains <- lapply(singles, function(i) c(i, clock_places(table, free[i], parts)))
  if (length(dates) == 0) chains <- c(list(chain_of_parts(parts)), chains)
  candidates <- lapply(Filter(length, chains), function(i) setNames(free[i], names(i)))
  found <- Find(function(j) !is.null(key_columns(table, row_ids(table, j))), candidates)
  found %||% unlist(candidates[1]) %||% check_no_times(table) %||% free[seq_along(how$format)]
}

# Unless they say otherwise, several are a year, a month and so on, or a date and its clock.
given_times <- function(table, places) {
  chain <- chain_of_parts(column_parts(table, places))
  in_parts <- length(places) > 1 && all(nchar(table$cells[, places[1]]) <= 4)
  in_order <- setNames(places, if (in_parts) clock_parts[seq_along(places)])
  if (length(chain) == length(places)) setNames(places[chain], names(chain)) else in_order
}

# Other dates, with numbers on both sides of them, are those of a table beside the first.
check_side_by_side <- function(table, dates) {
  numbers <- cumsum(table$holds == "number")
  others <- dates[numbers[dates] > numbers[dates[1]] & numbers[dates] < max(numbers)]
  if (any(table$cells[, others] != table$cells[, dates[1]])) {
    abort("Columns ", enumerate(dates), " have dates of several tables. Give `time` and `value`.")
  }
}

# The part of a time that each of these columns gives: by its name, its kind, or how it counts.
column_parts <- function(table, columns) {
  parts <- part_of_name(table$names[columns])
  month <- match("month", parts) # `mm` may be of rain
  if (mean(part_number(table$cells[, columns[month]]) %in% 1:12) < 0.8) parts[month] <- NA
  holds <- table$holds[columns]
  initials <- toupper(substr(table$cells[1, columns], 1, 1))
  period <- c("quarter", "week", "month")[match(initials, c("Q", "W"), 3)]
  parts[holds != "number"] <- ifelse(holds == "period", period, holds)[holds != "number"]
  lead <- match("number", holds)
  if (!"year" %in% parts && all(is_year(table$cells[, columns[lead]]))) parts[lead] <- "year"
  for (i in seq_along(columns)[-1]) {
    open <- is.na(parts[i]) && parts[i - 1] %in% names(largest_parts)
    if (open && mean(duplicated(row_ids(table, columns[which(!is.na(parts[1:i]))]))) > 0.4) {
      parts[i] <- counted_part(table, columns[i], largest_parts[[parts[i - 1]]])
    }
  }
  parts
}

# The parts that may follow each part, and what the largest of their numbers may be.
largest_parts <- list(
  year = list(quarter = 4, month = 12, week = 52:53, `day of year` = 54:366),
  month = list(day = 28:31), day = list(hour = 12:24), `day of year` = list(hour = 12:24),
  date = list(hour = c(12:24, 1200:2400)), hour = list(minute = 30:59)
)

# Numbers from 1 to 12 could also be of sites, so a name must suit the part.
counted_part <- function(table, j, largest) {
  x <- plain_numbers(table$cells[, j])
  part <- names(Filter(function(range) max(x) %in% range, largest))[1]
  alike <- grepl(sprintf("(?i)^[%.1spt]|%1$s", part), table$names[j], perl = TRUE)
  suits <- !table$named[j] || part %in% "day of year" || alike
  if (suits && all(x %in% 0:2400) && counts_rows(rle(x)$values)) part else NA
}

# Among the `parts`, those of the clock, if the dates in column j repeat and have none.
clock_places <- function(table, j, parts) {
  places <- match(if ("clock" %in% parts) "clock" else clock_parts[4:6], parts)
  needed <- anyDuplicated(table$cells[, j]) && !grepl(":", table$cells[1, j], fixed = TRUE)
  if (needed) places[cumsum(is.na(places)) == 0]
}

# Among the `free` columns, those that are named for times, and a first that moves as times do. A
# name such as `index` or `wait_time` counts only if the numbers are in order. Row numbers are last.
number_times <- function(table, free) {
  varies <- vapply(free, function(j) any(table$cells[, j] != table$cells[1, j]), NA)
  numeric <- if (sum(table$holds == "number") > 1) which(table$holds[free] == "number" & varies)
  numbers <- function(i) parse_numbers(chartr(",", ".", table$cells[, free[i]]), ".")
  sure <- grepl("(?i)^(t|yr|mjd|day|week|month)$|^(date|time|year)|age|bp", table$names[free])
  named <- numeric[is_file_time_name(table$names[free[numeric]])]
  named <- Filter(function(i) sure[i] || is_monotone(unique(numbers(i))), named)
  counter <- Filter(function(i) are_row_numbers(numbers(i)), utils::head(numeric, 1))
  first <- if (length(numeric) > 2 * length(counter)) setdiff(numeric, counter)[1]
  c(named, Filter(function(i) moves_as_times(numbers(i)), first)) %or% counter
}

# Only years and dates may repeat, since other numbers that do are more likely a key or a level.
moves_as_times <- function(x) {
  times <- unpack_dates(unique(x))$time %||% unique(x)
  length(times) > 2 && is_monotone(times) && !is.null(calendar_rows(times)) &&
    (!anyDuplicated(x) || is_historical(times))
}

# To pass over times that cannot be read might close a gap, or leave the rows newest first.
check_no_times <- function(table) {
  digits <- grepl("[0-9]", table$cells[ceiling(nrow(table$cells) / 2), ])
  j <- match(TRUE, table$holds == "word" & is_file_time_name(table$names) & digits)
  if (!is.na(j)) {
    abort(
      "Column `", table$names[j], "` has times that cannot be read, such as ",
      excerpt(table$cells[1, j]), ".\nGive their `format`, or time = FALSE to do without them."
    )
  }
}

# A number for each row, the same for those that agree in these columns and in `ids`.
row_ids <- function(table, columns, ids = NULL) {
  group_numbers(c(if (!is.null(ids)) list(ids), text_columns(table, columns)))
}

# The fewest columns that tell apart the rows with the same `ids`, or NULL if none do. A key is
# text, or has the name of one.
key_columns <- function(table, ids) {
  named <- grepl("(?i)(id|no|nr|code|key)$|^(site|station|series|group|plot|region)", table$names)
  recurs <- function(j) all(nzchar(table$cells[, j])) && mean(duplicated(table$cells[, j])) >= 0.5
  parts_rows <- function(columns) !anyDuplicated(row_ids(table, columns, ids))
  columns <- if (anyDuplicated(ids)) Filter(recurs, which(table$holds == "word" | named))
  columns <- as.integer(utils::head(columns, 20))
  for (j in rev(columns)) if (parts_rows(setdiff(columns, j))) columns <- setdiff(columns, j)
  if (parts_rows(columns)) columns
}

# With no key, times that start again after a break are those of another table.
find_key <- function(table, time) {
  ids <- match(time, time)
  key <- key_columns(table, ids)
  again <- which(duplicated(ids))
  if (length(key) > 0) {
    inform("Several series differ in ", listed(table$names[key]), ": a key for fit_arfima_each().")
  } else if (length(again) > 2 && diff(table$record[again[1] - 1:0]) > 1) {
    abort_second_table(table$line[again[1] - 1])
  } else if (length(again) > 0) {
    inform(
      "Lines ", table$line[ids[again[1]]], " and ", table$line[again[1]], " have the same time. ",
      "A fit needs one row for each: see `time`, or the `key` of fit_arfima_each()."
    )
  }
  key
}

number_columns <- function(table, times) {
  others <- setdiff(seq_along(table$names), times)
  j <- c(others[table$holds[others] != "empty"], others, times)[1]
  others[table$holds[others] == "number"] %or% abort(
    "The file has no column of numbers, besides any times: `", table$names[j], "` has such as ",
    excerpt(commonest(table$cells[, j])), ".\nSee `sep`, `na`, `zero` and `lines`."
  )
}

# Whether column j holds one number throughout, numbers the rows, or gives the `time` again.
is_idle <- function(j, table, time) {
  x <- plain_numbers(table$cells[, j])
  named <- is_file_time_name(table$names[j]) & tolower(table$names[j]) != "index" & !is.null(time)
  day <- if (is.object(time) && !anyNA(x)) as.POSIXlt(time)
  any(
    all(table$cells[, j] == table$cells[1, j]), !table$named[j] & are_row_numbers(x),
    named && (is_monotone(unique(x)) | counts_rows(rle(x)$values)),
    identical(floor(x), day$year + 1900), identical(x, day$mon + 1), identical(x, day$yday + 1)
  )
}
