# Which of a table's rows are data, and accounting for the records that are not.

is_year <- function(cells) {
  grepl("^[12][0-9]{3}$", cells, perl = TRUE)
}

# What span of time each cell stands for, or NA if it is no date.
time_grain <- function(cells) {
  packed <- grepl("^(1[5-9]|20)\\d\\d((0[1-9]|1[0-2])([0-3]\\d)?)?$", cells, perl = TRUE)
  replace(date_grain(cells), packed, c("years", "months", "days")[nchar(cells[packed]) / 2 - 1])
}

# Where years, quarters and months share a column, only the commonest of them are the table's.
with_one_grain <- function(table) {
  grain <- time_grain(table$cells[table$fits, lead_column(table)])
  if (anyNA(grain) || all(grain == grain[1])) {
    return(table)
  }
  inform("The times mix ", enumerate(unique(grain)), ": kept the ", commonest(grain), ".")
  rows_of_table(table, -which(table$fits)[grain != commonest(grain)])
}

# A row is data if it has a time. One that has only numbers should have, unless it is a total.
timed_rows <- function(table, times) {
  has_time <- function(j) table$kinds[, j] %in% value_kinds & table$cells[, j] != "M13"
  blank_year <- length(times) > 1 & table$kinds[, times[1]] == "empty" # it is the one above
  data <- Reduce(`&`, lapply(times[-1], has_time), has_time(times[1]) | blank_year)
  valued <- count_kinds(table, "number", setdiff(which(table$holds == "number"), times)) > 0
  header <- table$cells[, times[1]] == table$names[times[1]]
  lost <- which(valued & !data & between(data) & !header)
  data[lost] <- !is_total(table$cells[lost, , drop = FALSE])
  data & (table$fits | !is_comment(table$text))
}

# These `rows` have no time that can be read. A few may stand for one that never was, such as
# 30 February or an hour that the clocks skip, if they have no values.
without_timeless <- function(table, times, rows, how) {
  columns <- setdiff(which(table$holds == "number"), times)
  coded <- is_code(plain_numbers(table$cells[rows, columns]), how)
  valued <- table$kinds[rows, columns, drop = FALSE] == "number" & !coded
  row <- rows[c(row(valued)[valued], 1)[1]]
  if (any(valued) || length(rows) > length(table$line) / 10) {
    abort_line(
      table$line[row], "has a time that cannot be read or never was: ", excerpt(table$text[row]),
      ".\nCorrect it, leave it out with lines = -", table$line[row], ", or see `format` and `tz`."
    )
  }
  inform("Skipped ", line_ranges(table$line[rows]), ", with no values and no real time.")
  rows_of_table(table, -rows)
}

# With no times, only its place says when a value was taken, so an empty row keeps its place too.
untimed_rows <- function(table, records) {
  blank <- rowSums(table$cells != "") == 0
  spacing <- blank & (table$count < ncol(table$cells) | !any(diff(which(!blank)) == 1))
  total <- is_total(table$cells[, seq_len(lead_column(table)), drop = FALSE], whole = TRUE)
  total <- total & mean(total) < 0.2 & (!table$fits | seq_along(total) == length(total))
  note <- !table$fits & (is_comment(table$text) | table$text %in% records$text[table$header])
  empty <- table$line[blank & !spacing]
  if (length(empty) > 0) inform("Took the empty ", line_ranges(empty), " as missing.")
  !(spacing | note | total)
}

# Whether a row of these labels has a word for a total, or one that is the `whole` of a label.
is_total <- function(labels, whole = FALSE) {
  words <- "((grand |sub-?)?totals?|sum|summe|gesamt|totale|mean|average|annual|M13)"
  pattern <- sprintf(if (whole) "(?i)^%s:?$" else "(?i)\\b%s\\b", words)
  rowSums(array(grepl(pattern, labels, perl = TRUE), dim(labels))) > 0
}

# A field too many, or one too few between spaces, would put numbers in the wrong columns. Only
# the row of an `unfinished` year of months may end early.
check_fields <- function(table, records, unfinished = NULL) {
  width <- length(table$names)
  beyond <- records$kinds %in% value_kinds & sequence(records$count) > width
  cut <- table$sep == "," & grepl("[0-9],[0-9]{3}([.,]|$)", table$text, perl = TRUE)
  spills <- count_cells(records, beyond)[table$record] > 0
  long <- spills | (cut & table$count > max(width, min(table$count)))
  short <- setdiff(which(table$count < max(which(table$holds == "number"), 0)), unfinished)
  row <- c(which(long), short[table$sep == " " & table$count[short] > 1])[1]
  if (!is.na(row)) {
    abort_line(
      table$line[row], "has ", counted(table$count[row], "field"), " where ", width,
      " are expected: ", excerpt(table$text[row]), ".\nIf its numbers hold the separator, save ",
      "the file with another, or with quotes. Otherwise give `sep`, or leave out lines by `lines`."
    )
  }
  if (length(short) > 0) inform("Fields are missing from ", line_ranges(table$line[short]), ".")
}

# The text of the records that are not `used` and have something in them, once the user is told.
skipped_text <- function(records, used) {
  rest <- setdiff(which(count_cells(records, nzchar(records$cells)) > 0), used)
  first <- paste0(", starting ", excerpt(trim(records$text[rest[1]])), ".")
  if (length(rest) > 0) inform("Skipped ", line_ranges(records$line[rest]), " as no data", first)
  c(records$notes, records$text[rest])
}

tell_left_out <- function(names) {
  if (length(names) > 0) inform("Left out ", listed(names, most = 30), ".")
}

abort_line <- function(line, ...) {
  abort("Line ", line, " of the file ", ...)
}

# "line 3", or "lines 1 to 4 and 9".
line_ranges <- function(lines) {
  first <- lines[c(TRUE, diff(lines) > 1)]
  last <- lines[c(diff(lines) > 1, TRUE)]
  ranges <- ifelse(first == last, first, paste(first, "to", last))
  paste(if (length(lines) == 1) "line" else "lines", enumerate(ranges, most = 30))
}

excerpt <- function(text) {
  quoted(ifelse(nchar(text) > 50, paste0(substr(text, 1, 47), "..."), text))
}
