# The marks that a data frame bears when its file was read with the wrong settings.

# The frame's columns, without the empty ones that a separator at the end of each line leaves.
table_columns <- function(frame, name) {
  if (nrow(frame) == 0) abort("`", name, "` has no rows.", kind = "too_short")
  columns <- as.list(frame)
  spare <- is_made_up(names(columns)) & vapply(columns, function(x) all(is.na(x)), NA)
  if (all(spare)) columns else columns[!spare]
}

# The names that read.csv() and readr give to a column that has none.
is_made_up <- function(names) {
  grepl("^(X([.][0-9]+)?|[.]{3}[0-9]+|)$", names, useBytes = TRUE)
}

# Where lines have one field more than the header, read.csv() takes the first for row names.
text_row_names <- function(frame) {
  labels <- .row_names_info(frame, 0L)
  if (is.character(labels)) labels
}

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

check_table <- function(columns, labels, name) {
  if (length(columns) == 0) abort("`", name, "` has no columns.")
  check_header(columns, name)
  if (!is.null(labels) || any(vapply(columns, is_text, NA))) {
    cells <- top_cells(c(if (!is.null(labels)) list(labels), columns))
    check_separator(cells, name)
    check_headings(cells, name)
  }
  if (!is.null(labels)) check_split(columns, as_text(labels), name)
}

# A text matrix of the first rows, which show how the file was laid out.
top_cells <- function(columns, rows = 50) {
  rows <- seq_len(min(rows, NROW(columns[[1]])))
  do.call(cbind, lapply(unname(columns), function(x) as_text(x[rows])))
}

# A file without a header loses its first row to the names, as X2021.01.01 and X17.5.
check_header <- function(columns, name) {
  names <- names(columns)
  if (!all(grepl("^X[.]?[0-9][0-9.]*$", names, useBytes = TRUE))) {
    return()
  }
  lost <- suppressWarnings(as.double(sub("^X", "", sub("^X[.]", "-", names))))
  belongs <- function(x, value) {
    if (!is.numeric(x)) {
      return(is.na(value) || grepl("^[0-9]", as_text(x[1])))
    }
    x <- x[is.finite(x)]
    length(x) > 0 && isTRUE(abs(value - median(x)) <= diff(range(x)))
  }
  numbered <- all(lost %in% 0:99) | all(lost %in% 1900:2099) | isTRUE(median(diff(lost)) == 1)
  if (!numbered && all(mapply(belongs, columns, lost))) {
    abort(
      "`", name, "` has a row of data for its names: ", enumerate(backticked(names)), ".\n",
      "Read the file with read_series(). If they are names, change them."
    )
  }
}

check_separator <- function(cells, name) {
  remedy <- separator_remedy(cells[, 1])
  if (!is.null(remedy)) {
    abort(
      "`", name, "` has several fields in one column, as in ", quoted(cells[nrow(cells), 1]), ".\n",
      remedy
    )
  }
}

# What to say of a file whose lines came in as `text`, or NULL if they are single fields.
separator_remedy <- function(text) {
  mostly <- function(pattern) isTRUE(mean(grepl(pattern, text, perl = TRUE)) > 0.5)
  separator <- names(Filter(mostly, separator_patterns()))[1]
  if (!is.na(separator)) {
    paste0("The file is separated by ", separator, ": read it with read_series().")
  }
}

# Commas and spaces also occur within numbers, so they must follow a time.
separator_patterns <- function() {
  between <- function(mark) paste0("[0-9]\"?", mark, " ?\"?[-+.0-9]")
  date <- "[0-9]+[-/][0-9]+[-/][0-9]+([ T][0-9:]+)?"
  c(
    semicolons = between(";"), tabs = between("\t"), bars = between(" ?[|]"),
    commas = paste0("^(", date, ", ?[-+.0-9]|[0-9]{4,}, ?-?[0-9]*[.]|[0-9]+, ?-?[0-9]{1,2}[.])"),
    spaces = paste0("^(", date, "|[0-9]{4}[.0-9]*|[0-9]+(?=.*[.]))( +[-+]?[.0-9]+)+$")
  )
}

# Rows of words above the data: the header under a title, or units under the header.
check_headings <- function(cells, name) {
  data <- array(grepl("^[^\\p{L}#]?[-+.]?\\p{Nd}", cells, perl = TRUE), dim(cells))
  in_data <- colMeans(data) > 0.5
  row <- match(TRUE, rowSums(data[, in_data, drop = FALSE]) > sum(in_data) / 2) - 1
  if (!isTRUE(row > 0) || any(data[row, in_data]) || !are_headings(cells[row, in_data])) {
    return()
  }
  abort(
    "Row ", row, " of `", name, "` holds headings, not data: ", toString(quoted(cells[row, ])), ".",
    "\nRead the file with read_series(), which finds the header and skips titles and units."
  )
}

# One word alone may be a missing or spoilt value.
are_headings <- function(words) {
  value <- grepl("^(n/?a|nan|null|none|missing|#.*|[-.?]+)$|[0-9]$", words, ignore.case = TRUE)
  any(nzchar(words)) && (length(words) > 1 || !value)
}

# Unquoted decimal commas cut each number in two, and push the first field into the row names.
check_split <- function(columns, labels, name) {
  first <- columns[[1]]
  if (!is.numeric(first) || is.object(first) || length(labels) < 3) {
    return()
  }
  if (length(columns) == 1) {
    cut <- holds_decimals(first, labels)
    remedy <- "If the file has decimal commas, read it with read_series(). If not, drop row names."
  } else {
    cut <- is_time_name(names(columns)[1]) && holds_next_field(first, labels)
    remedy <- "If its numbers hold commas, save it with decimal points and no thousands marks."
  }
  if (all(is.na(columns[[length(columns)]]))) remedy <- "Read the file with read_series()."
  if (cut) {
    abort(
      "The lines of `", name, "` had more fields than its header, so that ", quoted(labels[1]),
      " became a row name and ", first[1], " a value of `", names(columns)[1], "`.\n", remedy
    )
  }
}

# Whether x could be the decimals of its labels, which neither count the rows nor date them.
holds_decimals <- function(x, labels) {
  all(x >= 0 & x == round(x), grepl("^[-+]?[0-9][0-9.]*$", labels), na.rm = TRUE) &&
    !counts_rows(labels) && is.null(label_time(labels, "")$packing)
}

# Whether the labels are times, and x, which should be, is not.
holds_next_field <- function(x, labels) {
  times <- mean(looks_dated(labels)) > 0.5 || !is.null(label_time(labels, ""))
  times && is.null(unpack_dates(x)) && (anyDuplicated(x) || !counts_rows(sort(x)))
}

# Whether the numbers mostly move by one step, as times and row numbers do and measurements do not.
counts_rows <- function(x) {
  gaps <- signif(diff(suppressWarnings(as.double(x))), 1)
  length(gaps) > 0 && !anyNA(gaps) && commonest(gaps) != 0 && mean(gaps == commonest(gaps)) >= 0.5
}
