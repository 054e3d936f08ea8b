# A long table, split into its series by a key.

# The `series`, their `keys`, and the `options` with regressors and weights for each. NULL if there
# is no key.
split_by_key <- function(table, key, options) {
  if (inherits(table, "tbl_ts")) key <- key %||% tsibble_key(table)
  if (is.null(key)) {
    return(NULL)
  }
  check_key(table, key)
  named <- Filter(function(x) is_column_names(x, table), options[c("xreg", "weights", "width")])
  ids <- key_ids(table, key, table)
  rows <- split(seq_along(ids), factor(ids, unique(ids)))
  keys <- lapply(as.list(table)[key], `[`, which(!duplicated(ids)))
  labels <- make.unique(do.call(paste, c(unname(lapply(keys, as.character)), sep = "/")))
  for (name in intersect(c("xreg", "weights", "width"), names(options))) {
    options[name] <- list(split_option(options[[name]], name, table, key, setNames(rows, labels)))
  }
  series <- lapply(rows, rows_of, table, setdiff(names(table), c(key, unlist(named))))
  check_one_value(series[[1]])
  list(series = setNames(series, labels), keys = keys, options = options)
}

# A tsibble of one key is a wide table.
tsibble_key <- function(table) {
  keys <- attr(table, "key")
  if (NROW(keys) > 1) setdiff(names(keys), ".rows")
}

check_key <- function(table, key) {
  if (!is.data.frame(table)) abort_must("series", "a data frame if there is a `key`", table)
  if (nrow(table) == 0) abort("`series` has no rows.", kind = "too_short")
  if (!is.character(key) || length(key) == 0) abort_must("key", "the names of columns", key)
  check_among(key, "key", names(table), "`series` has only")
  for (name in key) {
    row <- match(TRUE, is.na(table[[name]]))
    if (!is.na(row)) abort("The key `", name, "` is missing in row ", row, " of `series`.")
  }
}

# Longer text is a regressor itself.
is_column_names <- function(x, table) {
  is.character(x) && length(x) < length(table)
}

# Text that tells the keys of `table` apart, in the same way for every table.
key_ids <- function(table, key, like) {
  do.call(paste, lapply(key, function(name) match(table[[name]], unique(like[[name]]))))
}

# The regressors or weights of each series, unless they are shared. `rows` are each series' own.
split_option <- function(given, name, table, key, rows) {
  if (is_column_names(given, table)) {
    check_among(given, name, names(table), "`series` has only")
    lapply(rows, rows_of, plain_frame(table), given)
  } else if (is.data.frame(given) && any(key %in% names(given))) {
    check_among(key, "key", names(given), paste(backticked(name), "has only"))
    owners <- factor(key_ids(given, key, table), unique(key_ids(table, key, table)))
    lapply(split(seq_len(nrow(given)), owners), rows_of, given, setdiff(names(given), key))
  } else if (is.list(given) && !is.data.frame(given)) {
    by_labels(given, name, names(rows))
  } else {
    given
  }
}

by_labels <- function(given, name, labels) {
  absent <- setdiff(labels, names(given))
  if (length(absent) > 0) {
    abort("`", name, "` must name an element for each series, but has no ", quoted(absent[1]), ".")
  }
  given[labels]
}

# A tsibble's index is the time, whatever its name.
rows_of <- function(rows, table, columns) {
  part <- new_frame(lapply(unclass(table)[columns], `[`, rows))
  if (!inherits(table, "tbl_ts")) {
    return(part)
  }
  names(part)[names(part) == "time"] <- "time."
  names(part)[columns == c(attr(table, "index"))] <- "time"
  part
}

# A fault that every series would share.
check_one_value <- function(frame) {
  columns <- attempt(split_frame(frame, "series"))$value$columns
  if (length(columns) > 1) {
    abort(
      "Besides its key and its times, `series` must have one column, but it has ",
      listed(names(columns)), ".\n",
      "Keep one, or name the others in `key`, `xreg` or `weights`."
    )
  }
}
