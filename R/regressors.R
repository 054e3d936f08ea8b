# Regressors, from a user's vector, matrix or data frame to a finite numeric matrix.

# Returns the series with `xreg`, a row for each step, and `levels`, a list with an element for each
# of the user's columns: a factor's levels, or NULL. `levels` may come from an earlier call.
add_regressors <- function(series, xreg, levels = NULL) {
  if (is.null(xreg) && is.null(levels)) {
    return(series)
  }
  rows <- input_rows(series)
  xreg <- align_regressors(xreg, series$time, "xreg")
  columns <- regressor_columns(xreg, length(rows), "xreg", names(levels))
  if (length(columns) == 0) {
    return(series)
  }
  series$levels <- levels %||% Map(regressor_levels, columns, names(columns))
  given <- regressor_matrix(columns, series$levels, "xreg")
  series$xreg <- matrix(NA_real_, length(series$values), ncol(given), dimnames = dimnames(given))
  series$xreg[rows, ] <- given
  lost <- which(!is.na(series$values) & is.na(rowSums(series$xreg)))
  if (length(lost) > 0) {
    warn(
      "`xreg` is NA in ", counted(length(lost), "row"), ", first row ", min(match(lost, rows)),
      ", so `y` is treated as missing there.",
      kind = "missing_regressor"
    )
    series$values[lost] <- NA
  }
  series
}

# A named list of columns. With `expected` names, those columns in that order.
regressor_columns <- function(xreg, rows, name, expected = NULL) {
  if (is.null(xreg)) {
    abort(
      "`", name, "` must give the regressors of the fit: ", enumerate(backticked(expected)), "."
    )
  }
  if (!is.data.frame(xreg) && (!is.atomic(xreg) || length(dim(xreg)) > 2)) {
    abort_must(name, "a vector, a matrix or a data frame", xreg)
  }
  if (NROW(xreg) != rows) {
    abort("`", name, "` must have ", counted(rows, "row"), ", but it has ", big(NROW(xreg)), ".")
  }
  columns <- as_columns(xreg)
  if (is.null(expected)) name_columns(columns) else match_columns(columns, expected, name)
}

as_columns <- function(x) {
  if (is.data.frame(x)) {
    as.list(do.call(data.frame, c(as.list(x), check.names = FALSE))) # splits matrix columns
  } else if (is.matrix(x)) {
    setNames(lapply(seq_len(ncol(x)), function(i) as.vector(x[, i])), colnames(x))
  } else {
    list(x)
  }
}

name_columns <- function(columns) {
  given <- names(columns) %||% character(length(columns))
  default <- if (length(columns) == 1) "xreg" else paste0("xreg", seq_along(columns))
  setNames(columns, make.unique(ifelse(is.na(given) | given == "", default, given)))
}

match_columns <- function(columns, expected, name) {
  unnamed <- is.null(names(columns)) || all(grepl("^xreg[0-9]*$", expected))
  if (unnamed && !all(expected %in% names(columns)) && length(columns) == length(expected)) {
    return(setNames(columns, expected))
  }
  columns <- name_columns(columns)
  if (!all(expected %in% names(columns))) {
    abort(
      "`", name, "` must have the columns of the fit, ", enumerate(backticked(expected)),
      ", but it has ", enumerate(backticked(names(columns))), "."
    )
  }
  columns[expected]
}

regressor_levels <- function(x, name) {
  if (!is.character(x) && !is.factor(x)) {
    return(NULL)
  }
  levels <- levels(droplevels(as.factor(x)))
  numeric <- reads_as_number(sub(",", ".", levels, fixed = TRUE, useBytes = TRUE))
  spoilt <- mean(numeric) > 0.5 && (is.character(x) || length(levels) > length(x) / 4)
  if (length(levels) > 0 && spoilt) abort_text(x, paste0("Column `", name, "` of `xreg`"))
  if (length(levels) > limits$lag) {
    abort("Column `", name, "` of `xreg` has too many levels: ", big(length(levels)), ".",
      kind = "too_large"
    )
  }
  levels
}

# Coefficients, and the columns that stand beside them in tables.
reserved_names <- c(
  "d", "intercept", "loglik", "series", "group", "se", "d_max", "sigma2", "nobs", "converged",
  "at_bound", "doubts", "error"
)

regressor_matrix <- function(columns, levels, name) {
  labels <- paste0("Column `", names(columns), "` of `", name, "`")
  x <- do.call(cbind, unname(Map(encode_regressor, columns, levels, names(columns), labels)))
  taken <- colnames(x) %in% reserved_names | grepl("^(s?ar|s?ma|trend)[0-9]+$", colnames(x))
  colnames(x) <- make.unique(paste0(ifelse(taken, "xreg.", ""), colnames(x)))
  x
}

# A factor becomes an indicator for each level but the first.
encode_regressor <- function(x, levels, name, label) {
  if (is.null(levels)) {
    if (is.logical(x) || inherits(x, c("Date", "POSIXct"))) x <- as.double(x)
    return(matrix(as_numbers(x, label), dimnames = list(NULL, name)))
  }
  x <- as.character(x)
  unknown <- setdiff(x, c(levels, NA))
  if (length(unknown) > 0) {
    abort(label, " has a level that the fit has not seen: ", quoted(unknown[1]), ".")
  }
  kept <- if (length(levels) > 1) levels[-1] else levels
  matrix(
    as.double(outer(x, kept, "==")), length(x), dimnames = list(NULL, sprintf("%s%s", name, kept))
  )
}

# The series with `h` missing values and their regressors appended.
extend <- function(series, h, xreg, name) {
  series$values <- c(series$values, rep(NA, h))
  if (is.null(series$xreg)) {
    if (!is.null(xreg)) abort("`", name, "` was given, but the fit has no regressors.")
    return(series)
  }
  xreg <- align_regressors(xreg, series_time(series, length(series$values) - h + seq_len(h)), name)
  columns <- regressor_columns(xreg, h, name, names(series$levels))
  future <- regressor_matrix(columns, series$levels, name)
  if (anyNA(future)) {
    abort(
      "`", name, "` must have no missing value, but row ", which(is.na(rowSums(future)))[1], " has."
    )
  }
  series$xreg <- rbind(series$xreg, future)
  series
}

# One number for each step of the series, from an argument that has one for each of its rows or
# carries times of its own. Steps that the series skips are NA.
step_values <- function(x, series, name) {
  rows <- input_rows(series)
  columns <- regressor_columns(align_regressors(x, series$time, name), length(rows), name)
  if (length(columns) != 1) abort_must(name, "one column of numbers", x)
  replace(rep(NA_real_, length(series$values)), rows, as_numbers(columns[[1]], backticked(name)))
}
