# Tables that have a column for each time, or for each month.

# The records, turned if their times run along a row. They then have a `line` for each column, and
# keep the `notes` that they lose.
upright_records <- function(records, how) {
  values <- count_cells(records, records$kinds %in% value_kinds)
  top <- seq_len(min(100, length(values), which(values >= max(values / 2, 4))))
  header <- Find(function(i) records$count[i] > 3 && !is.null(times_along(records, i)), top)
  if (is.null(header)) {
    return(records)
  }
  columns <- times_along(records, header)
  whole <- lay_out(records, header:length(values), character(records$count[header]))
  filled <- count_kinds(whole, c("number", "missing", "date"), columns) > 0
  table <- rows_of_table(whole, union(1, which(filled & !is_comment(whole$text))))
  if (anyNA(time_grain(table$cells[-1, 1]))) turned(records, table, columns, how) else records
}

# The first row of the table has times in these columns.
turned <- function(records, table, columns, how) {
  cells <- table$cells[, columns, drop = FALSE]
  again <- which(cells[, 1] == cells[1, 1] & cells[, 2] == cells[1, 2])[2]
  if (!is.na(again)) abort_second_table(table$line[again - 1])
  check_fields(table, records)
  inform("Read the times along line ", table$line[1], ", and a series from each row below.")
  tell_left_out(Filter(nzchar, table$cells[1, -seq_len(max(columns))]))
  cells[1, ] <- bare_years(cells[1, ])
  labels <- table$cells[-1, seq_len(columns[1] - 1), drop = FALSE]
  cells <- cbind(c("time", series_names(labels)), cells)
  with_kinds(how = how, list(
    cells = c(cells), count = rep(nrow(cells), ncol(cells)), text = cells[1, ], sep = records$sep,
    line = rep(table$line[1], ncol(cells)), column_line = table$line,
    notes = skipped_text(records, table$record)
  ))
}

# The places of a record's times, if it has several in order, and no other numbers.
times_along <- function(records, i) {
  cells <- bare_years(record_cells(records, i))
  places <- which(!is.na(time_grain(cells)))
  numbers <- plain_numbers(cells[places])
  alone <- length(places) > 3 && !any(is_plain_number(cells[-places]), duplicated(cells[places]))
  headed <- identical(records$count[i - 1], records$count[i]) # then uneven years may be data
  in_order <- anyNA(numbers) || (is_monotone(numbers) && (counts_rows(numbers) || !headed))
  if (alone && in_order && !is_comment(records$text[i])) places
}

# 1960 from X1960, FY1960 or "1960 [YR1960]".
bare_years <- function(cells) {
  sub("^(?:[A-Z]{1,2} ?)?([0-9]{4})(?: \\[.*\\])?$", "\\1", cells, perl = TRUE)
}

# The first column of labels that tells the rows apart, or else all that vary.
series_names <- function(labels) {
  variety <- vapply(seq_len(ncol(labels)), function(j) length(unique(labels[, j])), 0)
  columns <- utils::head(which(variety == nrow(labels)), 1) %or% which(variety > 1)
  sub("^$", "value", apply(labels[, columns, drop = FALSE], 1, paste, collapse = " "))
}

# The places of January to December among the columns, if there is a row for each year. Twelve
# that have no names, and stand between spaces, are months too.
month_columns <- function(table, times, columns) {
  months <- month_number(table$names[columns])
  if (!any(table$named) && table$sep == " " && length(columns) == 12) months <- 1:12
  years <- table$cells[, times]
  yearly <- length(times) == 1 && all(is_year(years)) && !anyDuplicated(years)
  if (yearly && identical(as.integer(sort(months)), 1:12)) columns[match(1:12, months)]
}

stack_months <- function(years, values) {
  value <- c(do.call(rbind, values)[, order(years)])
  time <- .Date(month_start(rep(12 * sort(as.double(years)), each = 12) + 0:11))
  inform("Made one monthly series of the twelve columns of months.")
  known <- between(!is.na(value))
  new_frame(list(time = time[known], value = value[known]))
}
