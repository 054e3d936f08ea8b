#' Read a series from a file
#'
#' Reads a table as people and programs save it. Every record of the file is in the result, or is
#' named in one message, which also says what was assumed. Where a file has two meanings, an error
#' names the argument that settles it.
#'
#' @section What it reads:
#' * Fields between commas, semicolons, tabs, bars or spaces, perhaps in quotes, with any line ends,
#'   perhaps compressed by gzip, bzip2 or xz. With the readxl package, a sheet of an Excel workbook.
#' * One table. Titles, comments, units, empty rows, repeated headers, totals and notes are skipped.
#'   So is a small second table; between two large ones `lines` must choose. Of years, quarters and
#'   months in one column, the commonest are kept.
#' * Columns of numbers, but not those that hold one number throughout, or give the time again.
#' * Numbers such as `1,234.5`, `1.234,5`, `1 234`, `(12.5)`, `12.5-`, `$12` and `12%`, which is 12.
#'   The flag of an estimate, as in `12.3*` or `12.3 p`, is dropped.
#' * [Times][overdiff_input] in one column, or in several: a date with a clock time and perhaps a
#'   zone, or a year with a quarter, a week, a day, or a month and perhaps a day and an hour.
#' * Times along a row, as the World Bank and Eurostat give them: each row below becomes a column.
#'   A table with a row for each year and a column for each month is one monthly series.
#' * So, FRED's files, the USGS's RDB files, and NOAA's CSV files, monthly indices and buoy records.
#'
#' @section Missing values:
#' * Empty cells, `NA`, `n/a`, `NaN`, `null`, `.`, `-`, `?`, `***`, a gauge's codes such as `Ice`
#'   and `MM`, and a spreadsheet's errors, such as `#DIV/0!`. With no times, an empty row too.
#' * What the notes declare, as in `Missing: -999` or `missing days are shown as -99.9`.
#' * Unless you give `na`, a recurring 99 or 999 that is over twice the size of every other value.
#'   Between spaces, any such run of nines.
#' * Any other word, and the padded dash of an accounting format, needs `na` or `zero`.
#'
#' @section Limits:
#' A file may have 100 MB once it is unpacked, 2 million lines, 5000 columns and 10 million fields.
#' Below those limits, time and memory grow in proportion to its size.
#'
#' @param file The path of a file.
#' @param value The names or numbers of the columns to keep. By default, all that hold numbers. Name
#'   a column of text to keep it as a key or a regressor.
#' @param time The name or number of the column of times, or several in the order year, month, day,
#'   hour, minute, second. `FALSE` says that there is none.
#' @param na,zero More numbers or words that stand for a missing value, such as `-9999`, and words
#'   that stand for 0, such as `"Dry"`.
#' @param ... Not used. The arguments below need their full names, and are found if `NULL`.
#' @param sep The character between fields. `" "` is any run of spaces and tabs.
#' @param dec The decimal mark, `"."` or `","`.
#' @param format How the times are written: a format of [strptime()] such as `"%d/%m/%Y"`,
#'   `"serial"` for a spreadsheet's count of days, `"age"` for time before the present, or
#'   `"number"` for numbers to take as they are. A format must have a year, and use the whole text
#'   but for a clock time.
#' @param tz The zone of clock times that give none, such as `"Europe/Paris"`.
#' @param encoding The file's encoding if it is not UTF-8, such as `"UTF-16"` or `"CP1252"`.
#' @param lines The numbers of the lines to read or, if negative, to leave out.
#' @param sheet The name or number of a workbook's sheet. By default, the first.
#' @return A data frame that any fitting function takes, oldest row first. Its first column is
#'   `time`, or `age_bp` for ages, unless the file has no times. If times repeat, the columns that
#'   tell their rows apart are kept as a `key` for [fit_arfima_each()]: those of text, and those
#'   with a name such as `site` or `id`.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' rows <- paste0(1970:1871, ";", rev(Nile), ",0;")
#' writeLines(c("The Nile at Aswan", "", "Year;Flow;Remark", rows, "Total;91935,0;"), file)
#' fit_arfima(read_series(file))
#' @export
read_series <- function(file, value = NULL, time = NULL, na = NULL, ..., sep = NULL, dec = NULL,
                        format = NULL, tz = NULL, encoding = NULL, lines = NULL, sheet = NULL,
                        zero = NULL) {
  check_dots_empty(...)
  how <- mget(setdiff(names(formals()), c("file", "...")))
  check_reading(how)
  notes <- character()
  keep_note <- function(note) {
    notes <<- c(notes, conditionMessage(note))
    invokeRestart("muffleMessage")
  }
  frame <- withCallingHandlers(read_frame(file, how), overdiff_message = keep_note)
  read <- paste("Read", counted(nrow(frame), "row"), "of", listed(names(frame)), "from")
  notes <- trimws(paste(sprintf("* %s", unique(notes)), collapse = ""))
  if (nzchar(notes)) inform(read, " ", basename(file), ".\n", notes)
  frame
}

check_reading <- function(how) {
  need <- function(name, what, valid) {
    if (!is.null(how[[name]]) && !valid(how[[name]])) abort_must(name, what, how[[name]])
  }
  columns <- function(x) length(x) > 0 && (is.character(x) || are_whole(x)) && !anyDuplicated(x)
  like <- function(pattern) function(x) is_string(x, pattern)
  need("value", "the names or numbers of columns", columns)
  need("time", "FALSE, or columns' names or numbers", function(x) isFALSE(x) || columns(x))
  need("na", "numbers or text", function(x) is.numeric(x) || is.character(x))
  need("zero", "text", is.character)
  need("sep", "a punctuation mark, a space or a tab", like("^[!#-/:-@^_|~ \t]$"))
  need("dec", "\".\" or \",\"", like("^[.,]$"))
  formats <- "a format with a year and no %Z, \"serial\", \"age\" or \"number\""
  need("format", formats, like("^(?!.*%[Z+]).*%[YyFDxcs]|^(serial|age|number)$"))
  need("tz", "one of OlsonNames()", function(x) is_string(x) && x %in% c("UTC", OlsonNames()))
  need("encoding", "the name of an encoding", is_string)
  need("sheet", "one name or number", function(x) columns(x) && length(x) == 1)
  need("lines", "whole numbers of one sign", function(x) are_whole(x) && all(sign(x) * x[1] > 0))
}

read_frame <- function(file, how) {
  source <- file_text(file, how)
  how$sep <- how$sep %||% source$sep
  if (!is.null(source$hint)) inform(source$hint)
  with_remark(source$hint, {
    records <- split_records(source$text, how)
    if (!isFALSE(how$time)) records <- upright_records(records, how)
    table <- find_table(records)
    if (!isFALSE(how$time)) table <- with_one_grain(table)
    times <- time_columns(table, how)
    data <- if (length(times) > 0) timed_rows(table, times) else untimed_rows(table, records)
    rows <- which(data) %or% abort("The file has no rows of data.", kind = "too_short")
    table_frame(rows_of_table(table, rows), times, records, how)
  })
}

table_frame <- function(table, times, records, how) {
  notes <- skipped_text(records, c(table$header, table$record))
  how$declared <- declared_codes(notes)
  columns <- pick_columns(how$value, table, "value") %or% number_columns(table, times)
  months <- month_columns(table, times, columns)
  check_fields(table, records, if (!is.null(months)) which.max(table$cells[, times]))
  found <- if (length(times) > 0) read_times(table, times, how, notes)
  if (anyNA(found$time)) {
    table <- without_timeless(table, times, which(is.na(found$time)), how)
    found <- read_times(table, times, how, notes)
  }
  key <- setdiff(find_key(table, found$time), if (!is.null(how$value)) columns)
  if (is.null(how$value)) {
    idle <- if (is.null(months)) vapply(columns, is_idle, NA, table, found$time)
    columns <- setdiff(months %||% (columns[!idle] %or% columns), key)
    left <- setdiff(which(table$named | table$holds != "empty"), c(times, key, columns))
    tell_left_out(table$names[left])
  }
  values <- c(text_columns(table, key), read_values(table, months %||% columns, how))
  if (is.null(months)) timed_frame(found, values) else stack_months(table$cells[, times], values)
}

timed_frame <- function(time, columns) {
  if (is.null(time)) {
    inform("Found no times, so the rows are taken in their order.")
    return(new_frame(columns))
  }
  if (is.unsorted(time$time)) inform("Put the rows in order of time, oldest first.")
  names <- make.unique(c(if (is_age(time$packing)) "age_bp" else "time", names(columns)))
  columns <- setNames(c(list(shown_time(time$time, time)), columns), names)
  new_frame(lapply(columns, `[`, order(time$time)))
}
