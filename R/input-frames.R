# A data frame's values and times, and the marks that it bears if its file was misread.

# A data frame's value `columns`, and its times if it has any.
split_frame <- function(frame, name) {
  empty <- empty_rows(frame)
  if (length(empty) > 0) {
    parts <- without_rows(empty, split_frame(frame[-empty, , drop = FALSE], name))
    return(c(parts, list(empty = empty)))
  }
  columns <- frame_columns(frame, name)
  check_as_read(frame, name)
  if (inherits(frame, "tbl_ts")) {
    index <- c(attr(frame, "index"))
    return(list(columns = columns[names(columns) != index], time = frame[[index]], column = index))
  }
  numbered <- length(columns) > 1 && is_made_up(names(columns)[1]) && are_row_numbers(columns[[1]])
  if (numbered) columns <- columns[-1]
  split_parts(columns) %||% split_column(columns, name) %||%
    c(list(columns = columns), label_time(row_labels(frame), name))
}

# Beside a column of times, a row with nothing in it is no observation. With none it is a missing
# one, which keeps the others in their places.
empty_rows <- function(frame) {
  rows <- if (length(frame) > 1 && all(lengths(lapply(frame, dim)) == 0)) seq_len(nrow(frame))
  for (x in unclass(frame)[order(vapply(frame, is_text, NA))]) {
    rows <- rows[if (is_text(x)) !nzchar(as_text(x[rows])) else is.na(x[rows])]
  }
  if (!length(rows) %in% c(0, nrow(frame)) && has_time_column(frame[-rows, ])) rows
}

has_time_column <- function(frame) {
  dated <- function(x) inherits(x, time_classes) || (is_text(x) && looks_dated(as_text(x[1])))
  named <- is_time_name(names(frame)) & !vapply(frame, anyNA, NA)
  any(vapply(frame, dated, NA), named, length(chain_of_parts(part_of_name(names(frame)))) > 0)
}

# The value of `code`, whose errors count the rows as if the `empty` ones were not there.
without_rows <- function(empty, code) {
  with_remark(if (length(empty) > 0) "Empty rows are not counted.", code, "(rows?|element) \\d")
}

# Without a tsibble's key, and the empty columns that a separator at the end of each line leaves.
frame_columns <- function(frame, name) {
  keys <- if (inherits(frame, "tbl_ts")) attr(frame, "key")
  if (NROW(keys) > 1) abort("`", name, "` holds ", nrow(keys), " keyed series.\n", pick_one)
  if (nrow(frame) == 0) abort("`", name, "` has no rows.", kind = "too_short")
  columns <- as.list(frame)[!names(frame) %in% names(keys)]
  spare <- is_made_up(names(columns)) & vapply(columns, function(x) all(is.na(x)), NA)
  if (all(spare)) columns else columns[!spare]
}

pick_one <- "Pick one, or fit them all with fit_arfima_each()."

# The names that read.csv() and readr give to a column that has none.
is_made_up <- function(names) {
  grepl("^(X([.][0-9]+)?|[.]{3}[0-9]+|)$", names, useBytes = TRUE)
}

# The `columns` and the `time`, if that is in parts which make every row a time.
split_parts <- function(columns) {
  places <- chain_of_parts(part_of_name(names(columns)))
  if (!length(places) %in% c(0, length(columns)) && !is_dated(columns[[places[2]]])) {
    time <- join_parts(setNames(columns[places], names(places)))
    if (!anyNA(time)) list(columns = columns[-places], time = time)
  }
}

split_column <- function(columns, name) {
  times <- if (length(columns) > 1) Map(column_time, columns, names(columns))
  found <- which(lengths(times) > 0)
  if (length(found) == 2 && length(columns) == 2) { # one is the values, named `index` perhaps
    dated <- vapply(times, function(x) is.object(x$time), NA)
    found <- order(!dated, match(plain_name(names(columns)), c("t", "index"), 0))[1]
  }
  if (length(found) > 1) {
    abort(
      "`", name, "` must have one time column, but it has ", listed(names(columns)[found]), ".\n",
      "Keep the one that tells the rows apart, or name them in read_series() as `time`."
    )
  }
  if (length(found) == 1) {
    c(list(columns = columns[-found], column = names(columns)[found]), times[[found]])
  }
}

# What read.csv() makes of some files looks like a series, but has lost a row or a field. With no
# header, the names are data such as X2021.01.01 and X17.5.
check_as_read <- function(frame, name) {
  labels <- .row_names_info(frame, 0L)
  if (length(frame) == 0) abort("`", name, "` has no columns.")
  numbers <- grepl("^X[.]?[0-9][0-9.]*$", names(frame), useBytes = TRUE)
  fault <- if (all(numbers) && any(grepl("[0-9][.]", names(frame), useBytes = TRUE))) {
    paste("a row of data for its names:", listed(names(frame)))
  } else if (is.character(labels) && length(frame) == 1 && holds_decimals(frame[[1]], labels)) {
    paste0("row names, such as ", quoted(labels[1]), ", from lines with more fields than names")
  }
  if (!is.null(fault)) abort("`", name, "` has ", fault, ".\nRead its file with read_series().")
}

# Decimal commas cut each number in two, and push the first part into the row names.
holds_decimals <- function(x, labels) {
  cut <- grepl("^[-+]?[0-9][0-9.]*$|^[0-9].*[;\t| ][-+]?[0-9]+$", labels, useBytes = TRUE)
  is.numeric(x) && all(cut, abs(round(x)) == x, length(x) > 2, na.rm = TRUE) &&
    !counts_rows(labels) && !looks_dated(labels[1]) && is.null(unpack_dates(plain_numbers(labels)))
}
