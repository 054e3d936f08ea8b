#' Read a series from a file
#'
#' Reads a table as people and programs save it. Every record is in the result, or is named in one
#' message, which also says what was assumed. Where a file has two meanings, an error names the
#' argument that settles it.
#'
#' @section What it reads:
#' * Fields between commas, semicolons, tabs, bars or spaces, perhaps compressed by gzip, bzip2 or
#'   xz; and with the readxl package, Excel workbooks. That includes FRED's files, the USGS's RDB
#'   files, and NOAA's CSV files, monthly indices and buoy records.
#' * One table. Titles, comments, units, empty rows, repeated headers, totals, notes and a small
#'   second table are skipped. Of years, quarters and months in one column, the commonest are kept.
#' * Numbers such as `1,234.5`, `1.234,5`, `1 234`, `(12.5)`, `12.5-`, `$12`, and `12%`, which
#'   is 12. The flag of an estimate, as in `12.3*`, is dropped.
#' * [Times][overdiff_input] in one column or several, perhaps with a clock time and a zone.
#' * Times along a row, as the World Bank and Eurostat give them. A row for each year and a column
#'   for each month make one monthly series.
#'
#' A file may have 100 MB once unpacked, 2 million lines, 5000 columns and 10 million fields. Time
#' and memory are proportional to its size.
#'
#' @section Missing values:
#' * Empty cells, `NA`, `n/a`, `NaN`, `null`, `.`, `-`, `?`, `***`, a gauge's codes such as `Ice`,
#'   and a spreadsheet's errors. With no times, an empty row too.
#' * What the notes declare, as in `Missing: -999`.
#' * Unless you give `na`, a recurring 99 or 999 over twice the size of every other value, or
#'   between spaces any such run of nines.
#'
#' Any other word, and an accounting format's padded dash, needs `na` or `zero`.
#'
#' @param file The path of a file.
#' @param value The names or numbers of the columns to keep. By default they are those of numbers
#'   that vary and do not repeat the time. Name a column of text to keep it too.
#' @param time The column of times, or several from the year down to the second, or `FALSE` for
#'   none.
#' @param na,zero More numbers or words that mean a missing value, and words that mean 0, such as
#'   `"Dry"`.
#' @param ... Not used. The arguments below need their full names.
#' @param sep,dec The field separator, where `" "` is any run of spaces and tabs, and the decimal
#'   mark.
#' @param format A format of [strptime()], which must have a year and use all the text but a clock
#'   time; `"serial"` for a spreadsheet's days; `"age"`; or `"number"`.
#' @param tz The zone of clock times that give none, such as `"Europe/Paris"`.
#' @param encoding The encoding if it is not UTF-8, such as `"CP1252"`.
#' @param lines The lines to read or, if negative, to leave out, as when there are two large tables.
#' @param sheet A workbook's sheet, by default the first.
#' @return A data frame, oldest row first, whose first column is any `time` or `age_bp`. If times
#'   repeat, the columns of text, or with a name such as `site` or `id`, that tell their rows apart
#'   are kept as a `key` for [fit_arfima_each()].
#' @examples
#' file <- tempfile()
#' writeLines(c("The Nile", "Year;Flow", paste0(1871:1970, ";", Nile, ",0")), file)
#' head(read_series(file))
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
