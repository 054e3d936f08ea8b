# Finding the times that an object carries: in its index, in a column, or in its labels.
#
# They are returned as a list:
#   time      dates, date-times or numbers, one for each row
#   packing   how the dates were packed into numbers (see dates.R), or NULL
#   written   the times as given, if they go back in that form and it is not that of `time`
#   column    the name of their column, or NULL
#   doubtful  TRUE for numbers that may only count the rows

time_classes <- c("Date", "POSIXt", "yearmon", "yearqtr", "yearmonth", "yearquarter", "yearweek")
time_names <- c(
  "time", "t", "date", "year", "quarter", "month", "week", "day", "period", "index", "datetime",
  "timestamp", "yr", "mjd"
)

# Without the case, and what read.csv() makes of spaces, `#` and a byte-order mark.
plain_name <- function(names) {
  tolower(gsub("^(X[.]U[.]FEFF[.]|X[.]+|\u00ef[.][.])|[.]+$", "", as_text(names), perl = TRUE))
}

is_time_name <- function(names) {
  plain_name(names) %in% time_names | is_age_name(names)
}

# Names for time before the present, such as age_bp, yrBP, cal.yr.BP and age_ka. An `age` alone may
# run forwards, and `bp` is more often a blood pressure.
is_age_name <- function(names) {
  letters <- gsub("[^a-z2]", "", plain_name(names))
  grepl("(age|years?|yrs?|cal|ka|^k?y)(bp|b2k)$|^(age(ka|kyr|ma)|yearsago)$", letters)
}

# A data frame's value `columns`, and its times if it has any.
split_frame <- function(frame, name) {
  empty <- empty_rows(frame)
  if (length(empty) > 0) {
    parts <- without_rows(empty, split_frame(frame[-empty, , drop = FALSE], name))
    return(c(parts, list(empty = empty)))
  }
  columns <- keyless_columns(frame, name)
  check_table(columns, text_row_names(frame), name)
  if (inherits(frame, "tbl_ts")) {
    index <- c(attr(frame, "index"))
    values <- columns[names(columns) != index]
    return(list(columns = values, time = columns[[index]], column = index))
  }
  if (length(columns) > 1 && numbers_rows(columns[1])) columns <- columns[-1]
  split_parts(columns) %||% split_column(columns, name) %||%
    c(list(columns = columns), label_time(row_labels(frame), name))
}

split_column <- function(columns, name) {
  found <- if (length(columns) > 1) find_time_column(columns, name)
  if (!is.null(found)) c(list(columns = columns[-found$place]), found[names(found) != "place"])
}

# Beside a column of times, a row with nothing in it is no observation. With none it is a missing
# one, which keeps the others in their places.
empty_rows <- function(frame) {
  if (length(frame) < 2 || !all(vapply(frame, function(x) is.null(dim(x)), NA))) {
    return(NULL)
  }
  rows <- seq_len(nrow(frame))
  for (x in unclass(frame)[order(vapply(frame, is_text, NA))]) {
    rows <- rows[if (is_text(x)) !nzchar(as_text(x[rows])) else is.na(x[rows])]
  }
  if (!length(rows) %in% c(0, nrow(frame)) && has_time_column(frame[-rows, ])) rows
}

has_time_column <- function(frame) {
  dated <- function(x) inherits(x, time_classes) || (is_text(x) && looks_dated(as_text(x[1])))
  named <- is_time_name(names(frame)) & !vapply(frame, anyNA, NA)
  any(vapply(frame, dated, NA), named, length(find_parts(names(frame))) > 0)
}

# The value of `code`, whose errors count the rows as if the `empty` ones were not there.
without_rows <- function(empty, code) {
  withCallingHandlers(code, overdiff_error = function(e) {
    if (length(empty) > 0 && grepl("\\b([Rr]ows?|element) [0-9]", e$message)) {
      e$message <- paste0(e$message, "\nEmpty rows are not counted.")
      stop(e)
    }
  })
}

keyless_columns <- function(frame, name) {
  keys <- if (inherits(frame, "tbl_ts")) attr(frame, "key")
  if (NROW(keys) > 1) {
    abort(
      "`", name, "` holds ", nrow(keys), " keyed series.\n",
      "Pick one, or fit them all with fit_arfima_each()."
    )
  }
  columns <- table_columns(frame, name)
  columns[!names(columns) %in% names(keys)]
}

# The unnamed first column that write.csv() and pandas add.
numbers_rows <- function(column) {
  is_made_up(names(column)) && are_row_numbers(column[[1]])
}

are_row_numbers <- function(x) {
  is.numeric(x) && x[1] %in% 0:1 && all(diff(x) %in% 1)
}

find_time_column <- function(columns, name, zone = NULL) {
  expected <- is_time_name(names(columns))
  times <- Map(column_time, columns, names(columns), expected, list(zone))
  found <- which(lengths(times) > 0)
  if (length(found) == 2 && length(columns) == 2) { # one is the values, named `index` perhaps
    dated <- vapply(times, function(x) is.object(x$time), NA)
    found <- order(!dated, match(plain_name(names(columns)), c("t", "index"), 0))[1]
  }
  if (length(found) > 1) {
    abort(
      "`", name, "` must have one time column, but it has ",
      enumerate(backticked(names(columns)[found])), ".\n",
      "Keep the one that tells the rows apart, or name them in read_series() as `time`."
    )
  }
  if (length(found) == 1) c(times[[found]], list(column = names(columns)[found], place = found))
}

# The times in a column, or NULL if it holds something else. `expected` says that its name is one
# for times.
column_time <- function(x, name, expected, zone = NULL) {
  if (inherits(x, time_classes) || (expected && inherits(x, "difftime"))) {
    list(time = as_instants(x))
  } else if (is.numeric(x) && expected) {
    named_number_time(x, name)
  } else if (is_text(x)) {
    text_time(as_text(x), name, expected, zone)
  }
}

as_instants <- function(time) {
  if (inherits(time, "POSIXlt")) time <- as.POSIXct(time)
  if (inherits(time, "POSIXct") && !anyNA(time) && anyDuplicated(time)) {
    time <- part_repeated_hour(time)
  }
  time
}

number_time <- function(x) {
  time <- suppressWarnings(decode_numbers(x, "A column of times")) # of lost nanoseconds
  times <- (if (!is.object(time)) unpack_dates(time)) %||% list(time = time)
  c(times, if (inherits(x, "integer64") || !is.null(times$packing)) list(written = x))
}

# A column's dates come back as dates, and its ages as ages.
named_number_time <- function(x, name) {
  if (is_age_name(name) && !is.object(x)) {
    inform("`", name, "` counts back from the present, so its largest comes first.")
    return(list(time = -x, packing = count_packings$age, written = x))
  }
  times <- number_time(x)
  if (!is.null(times$packing)) {
    return(times[c("time", "packing")])
  }
  dated <- plain_name(name) %in% c("date", "datetime", "timestamp", "month", "quarter", "week")
  if (is.object(x) || !are_serials(x, dated)) {
    return(times)
  }
  time <- serial_time(x)
  inform("Read `", name, "` as a spreadsheet's dates, so that ", x[1], " is ", format(time[1]), ".")
  list(time = time, packing = count_packings$serial)
}

text_time <- function(text, name, expected, zone) {
  if (!looks_dated(text[1])) {
    numbers <- reads_as_number(text)
    if (expected && mean(numbers) > 0.5) {
      if (!all(numbers)) abort_time(text, !numbers, name)
      return(column_time(as.double(text), name, expected))
    }
    if (!expected && mean(looks_dated(text)) <= 0.5) {
      return(NULL)
    }
  }
  list(time = one_reading(text, name, zone, looks_dated(text)))
}

one_reading <- function(text, name, zone, dated) {
  readings <- date_readings(text, zone)
  if (length(readings) > 1) {
    convert <- if (grepl(":", text[1])) "as.POSIXct" else "as.Date"
    calls <- paste0(convert, "(., format = ", quoted(names(readings)), ")")
    abort(
      "Column `", name, "` holds dates, such as ", quoted(text[1]), ", that can be read in more ",
      "than one way.\nConvert them with ", enumerate(calls, "or"), "."
    )
  }
  if (anyNA(readings[[1]])) abort_time(text, is.na(readings[[1]]), name, dated)
  readings[[1]]
}

looks_dated <- function(text) {
  month <- paste0("(", paste(month.abb, collapse = "|"), ")[a-z]*")
  patterns <- c(
    "[0-9]{4}[-/][0-9]{1,2}($|[-/][0-9])", "X?[0-9]{4}[.][0-9]{1,2}[.][0-9]{1,2}$",
    "[0-9]{4}[- :.]?[QMW][0-9]{1,2}$", "Q[1-4][- /]?[0-9]{4}$",
    "(0?[1-9]|1[0-2])[-/][0-9]{4}$",
    "[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2,4}", paste0("[0-9]{4}[- ]", month),
    paste0("([0-9]{1,2}[- ])?", month, "[-., ]+([0-9]{1,2}, )?[0-9]{2,4}")
  )
  grepl(paste0("^(", paste(patterns, collapse = "|"), ")"), text, ignore.case = TRUE, perl = TRUE)
}

# A row that is no time at all is blamed before a format that is not known.
abort_time <- function(text, unread, name, dated = !unread) {
  stray <- if (mean(dated) > 0.5) match(FALSE, dated) else NA
  row <- if (is.na(stray)) which(unread)[1] else stray
  remedy <- if (is.na(stray) && mean(unread) > 0.5) {
    time_remedy(text)
  } else if (!nzchar(text[row])) {
    "Drop that row if it is a total. Otherwise give it its time."
  } else if (plain_name(text[row]) == plain_name(name)) {
    "The header is repeated there. Read the file with read_series(), which skips it."
  } else if (grepl("^[0-9]", text[row])) {
    "Correct that row."
  } else {
    "Drop the rows that are not data, or read the file with read_series(), which skips them."
  }
  abort(
    "Column `", name, "` must hold times, but row ", row, " is ", quoted(text[row]), ".\n", remedy
  )
}

row_labels <- function(x) {
  if (is.data.frame(x)) {
    if (.row_names_info(x) > 0) row.names(x)
  } else if (is.null(dim(x))) {
    names(x)
  } else {
    rownames(x)
  }
}

# The times in names or row names, or NULL. Whole numbers there are usually row numbers, so they
# count only in the range of recent years, or as packed dates.
label_time <- function(labels, name, zone = NULL) {
  middle <- labels[ceiling(length(labels) / 2)] # spares most labels the tests below
  if (!any(grepl("[0-9]{4}|[-/. ][0-9]{2}$", middle, useBytes = TRUE))) {
    return(NULL)
  }
  text <- as_text(labels)
  numbers <- suppressWarnings(as.double(sub("^X", "", iconv(text, "UTF-8", "ASCII"))))
  years <- !is.na(numbers) & numbers >= 1600 & numbers <= 2100
  if (!anyNA(numbers)) {
    return(unpack_dates(numbers) %||% if (all(years)) list(time = numbers, doubtful = TRUE))
  }
  dated <- looks_dated(text)
  if (mean(dated | years) <= 0.5) {
    return(NULL)
  }
  time <- parse_time(text, zone)
  if (!anyNA(time)) {
    return(list(time = time))
  }
  name <- paste0("rownames(", name, ")")
  if (any(years)) abort_time(text, is.na(time) & !years, name, dated | years)
  if (!in_plain_order(text)) list(time = one_reading(text, name, zone, dated))
}

# Labels that end in recent years and begin before them could as well number a part of a long table.
tell_of_early_years <- function(labels, name) {
  ends <- suppressWarnings(as.double(sub("^X", "", as_text(labels[c(1, length(labels))]))))
  if (length(ends) == 2 && max(ends) %in% 1600:2100 && !min(ends) %in% 1:20) {
    inform(
      "The names of `", name, "`, from ", ends[1], " to ", ends[2], ", are taken for row numbers ",
      "and ignored. If they are years, give them in a data frame's column `year`."
    )
  }
}

# Whether text that may have several meanings has one in which the rows are consecutive.
in_plain_order <- function(text) {
  read <- function(format, text) as.POSIXct(text, "UTC", format = format)
  readings <- c(
    suppressMessages(year_last_readings(text)),
    lapply(c("%d %b %y", "%y %b %d"), read, paste("04", chartr("-", " ", text))), # a leap year
    list(suppressMessages(parse_time(sub(" [A-Z]{3,4}$", "", text))))
  )
  consecutive <- function(time) {
    rows <- tryCatch(find_calendar(time, "")$rows, overdiff_error = function(e) NULL)
    identical(rows, seq_along(text))
  }
  any(vapply(readings, consecutive, NA))
}

index_time <- function(x, name) {
  need_package(if (inherits(x, "xts")) "xts" else "zoo", backticked(name))
  index <- zoo::index(x)
  if (is.numeric(index) && !inherits(index, time_classes)) {
    number_time(index)
  } else {
    list(time = as_instants(index))
  }
}
