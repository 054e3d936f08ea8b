# Finding the times that an object carries: in its index, in a column, or in its labels.
#
# They are returned as a list:
#   time      dates, date-times or numbers, one for each row
#   packing   how the dates were packed into numbers (see packed.R), or NULL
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
  units <- "(age|years?|yrs?|cal|ka|ma|^k?y)"
  grepl(paste0(units, "(bp|b2k|ago|beforepresent)$|^age(ka|kyrs?|ma|myrs?)$"), letters)
}

are_row_numbers <- function(x) {
  is.numeric(x) && x[1] %in% 0:1 && all(diff(x) %in% 1)
}

is_monotone <- function(x) {
  isTRUE(all(diff(x) > 0) || all(diff(x) < 0))
}

# Whether the numbers mostly move by one step, as times and row numbers do and measurements do not.
counts_rows <- function(x) {
  gaps <- signif(diff(suppressWarnings(as.double(x))), 1)
  length(gaps) > 0 && !anyNA(gaps) && commonest(gaps) != 0 && mean(gaps == commonest(gaps)) >= 0.5
}

# The times in a column, or NULL if it holds something else. `expected` says that its name is one
# for times.
column_time <- function(x, name, expected = is_time_name(name), zone = NULL) {
  if (inherits(x, time_classes) || (expected && inherits(x, "difftime"))) {
    list(time = as_instants(x))
  } else if (is.numeric(x) && expected) {
    named_number_time(x, name)
  } else if (is_text(x)) {
    text_time(as_text(x), name, expected, zone)
  }
}

# as.POSIXct() gives both passes through a repeated hour the same instant.
as_instants <- function(time) {
  if (inherits(time, "POSIXlt")) time <- as.POSIXct(time)
  repeats <- inherits(time, "POSIXct") && !anyNA(time) && anyDuplicated(time)
  parted <- if (repeats) in_zone(wall_time(time), time_zone(time))
  if (repeats && !anyDuplicated(parted)) parted else time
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
  dated <- plain_name(name) %in% c("date", "datetime", "timestamp", "month", "quarter", "week")
  if (is.null(times$packing) && !is.object(x) && are_serials(x, dated)) {
    times <- list(time = serial_time(x), packing = count_packings$serial)
    tell_dates(x, times$time)
  }
  if (is.null(times$packing)) times else times[c("time", "packing")]
}

text_time <- function(text, name, expected, zone) {
  numbers <- if (expected) plain_numbers(text)
  if (expected && mean(!is.na(numbers)) > 0.5) {
    if (anyNA(numbers)) abort_time(text, is.na(numbers), name)
    named_number_time(numbers, name)
  } else if (expected || mean(looks_dated(utils::head(text, 1000))) > 0.5) {
    list(time = one_reading(text, name, zone))
  }
}

one_reading <- function(text, name, zone) {
  readings <- date_readings(text, zone)
  remedy <- "Convert them with as.Date() or as.POSIXct(), and a format that starts "
  if (length(readings) > 1) abort_readings(readings, text, paste0("Column `", name, "`"), remedy)
  if (anyNA(readings[[1]])) abort_time(text, is.na(readings[[1]]), name)
  if (!has_one_meaning(text[1])) tell_dates(text, readings[[1]])
  readings[[1]]
}

has_one_meaning <- function(text) {
  grepl("^(Y|[^Y]*[bQ].*Y$|nY$|$)", date_fields(split_stamps(text)$date)$shape)
}

abort_time <- function(text, unread, name) {
  row <- which(unread)[1]
  abort(
    "Column `", name, "` must hold times, but row ", row, " is ", quoted(text[row]), ".\nCorrect ",
    "it, or convert the column with as.Date() or as.POSIXct(). Drop it if it is a total or a ",
    "note, as read_series() does."
  )
}

row_labels <- function(x) {
  if (is.null(dim(x))) names(x) else if (!is.data.frame(x) || .row_names_info(x) > 0) rownames(x)
}

# The times in names or row names, or NULL. Whole numbers there are usually row numbers, so they
# count only in the range of recent years, or as packed dates.
label_time <- function(labels, name, zone = NULL) {
  middle <- labels[ceiling(length(labels) / 2)] # spares most labels the tests below
  if (!any(grepl("[0-9]{4}|[-/. ][0-9]{2}$", middle, useBytes = TRUE))) {
    return(NULL)
  }
  text <- as_text(labels)
  numbers <- plain_numbers(sub("^X", "", text))
  years <- !is.na(numbers) & numbers >= 1600 & numbers <= 2100
  name <- paste0("rownames(", name, ")")
  if (!anyNA(numbers)) {
    unpack_dates(numbers) %||% if (all(years)) list(time = numbers, doubtful = TRUE)
  } else if (mean(years) > 0.5) {
    abort_time(text, !years, name)
  } else if (mean(looks_dated(text)) > 0.5 && !only_label_rows(text)) {
    list(time = one_reading(text, name, zone))
  }
}

# Text of doubtful meaning, such as Jan 20, can be passed over if in some meaning the rows are
# consecutive. 2004 had a leap day.
only_label_rows <- function(text) {
  unzoned <- sub("(?<=[0-9]) (?!UTC|GMT)[A-Z]{3,4}$", "", text, perl = TRUE)
  consecutive <- function(time) identical(calendar_rows(time), seq_along(text))
  readings <- function(text) suppressMessages(date_readings(text))
  (!has_one_meaning(text[1]) || any(unzoned != text)) &&
    any(vapply(c(readings(unzoned), readings(paste(text, 2004))), consecutive, NA))
}

# Labels that could be early years could as well number a part of a long table.
tell_of_early_years <- function(labels, name) {
  numbers <- function(rows) plain_numbers(sub("^X", "", as_text(labels[rows])))
  ends <- numbers(c(1, length(labels)))
  if (length(ends) == 2 && max(ends) %in% 21:2100 && !any(numbers(TRUE) %in% c(NA, 1:9))) {
    inform(
      "The names of `", name, "`, from ", ends[1], " to ", ends[2], ", are taken for row numbers ",
      "and ignored. If they are years, give them in a data frame's column `year`."
    )
  }
}

index_time <- function(x, name) {
  need_package(if (inherits(x, "xts")) "xts" else "zoo", backticked(name))
  index <- zoo::index(x)
  plain <- is.numeric(index) && !inherits(index, time_classes)
  if (plain) number_time(index) else list(time = as_instants(index))
}
