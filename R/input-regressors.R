# Regressors, from a user's vector, matrix or data frame to a finite numeric matrix.

# Returns the series with `xreg`, a row for each step, and `levels`, a list with an element for each
# of the user's columns: a factor's levels, or NULL. `scales` has the scale_of() each column.
# Both must agree with those of `like`, the series of an earlier fit, whose lags it takes too.
add_regressors <- function(series, xreg, like = NULL, lags = like[["unlagged"]]$lags) {
  force(lags)
  like <- without_lags(like)
  levels <- like$levels
  rows <- input_rows(series)
  wanted <- !is.null(xreg) || !is.null(levels)
  columns <- if (wanted) regressor_columns(xreg, series, rows, "xreg", names(levels))
  if (length(columns) == 0) {
    return(if (is.null(lags)) series else with_lags(series, lags))
  }
  if (!is.null(levels)) check_scales(columns, like, "xreg")
  series$levels <- levels %||% Map(regressor_levels, columns, names(columns))
  series$scales <- vapply(columns, scale_of, "")
  given <- regressor_matrix(columns, series$levels, "xreg")
  series$xreg <- matrix(NA_real_, length(series$values), ncol(given), dimnames = dimnames(given))
  series$xreg[rows, ] <- given
  if (!is.null(lags)) series <- with_lags(series, lags)
  lost <- which(!is.na(series$values) & is.na(rowSums(series$xreg)))
  empty <- names(Filter(function(x) all(is.na(x)), columns))
  if (length(empty) > 0) abort("Column `", empty[1], "` of `xreg` has no values. Leave it out.")
  if (length(lost) > 0) {
    warn(
      if (!is.null(lags)) "A lag of ", "`xreg` is NA in ", counted(length(lost), "row"),
      ", first row ", min(match(lost, rows)), ", so `y` is treated as missing there.",
      kind = "missing_regressor"
    )
    series$values[lost] <- NA
  }
  series
}

# A named list of columns. With `expected` names, those columns in that order.
regressor_columns <- function(xreg, series, steps, name, expected = NULL) {
  if (is.null(xreg)) abort("`", name, "` must give the fit's regressors: ", listed(expected), ".")
  if (is.data.frame(xreg) && is.null(expected) && length(xreg) > 0) check_as_read(xreg, name)
  if (length(steps) == 1 && is_one_row(xreg, expected)) xreg <- t(decode_numbers(xreg, name))
  columns <- align_rows(xreg, series, name, steps, expected)
  if (is.null(expected)) name_columns(columns) else match_columns(columns, expected, name)
}

# x[i, ] drops a row of a matrix to a vector.
is_one_row <- function(xreg, expected) {
  vector <- is.atomic(xreg) && is.null(dim(xreg)) && !inherits(xreg, c("ts", "zoo"))
  fits <- length(xreg) == length(expected) || all(expected %in% names(xreg))
  vector && length(expected) > 1 && fits
}

# How many steps these future regressors are for.
future_rows <- function(xreg, series) {
  if (is_one_row(xreg, names(without_lags(series)$levels))) 1 else NROW(xreg)
}

name_columns <- function(columns) {
  given <- names(columns) %||% character(length(columns))
  default <- if (length(columns) == 1) "xreg" else paste0("xreg", seq_along(columns))
  blank <- is.na(given) | given == ""
  setNames(columns, make.unique(replace(given, blank, default[blank])))
}

match_columns <- function(columns, expected, name) {
  unnamed <- is.null(names(columns)) || all(grepl("^xreg[0-9]*$", expected))
  if (unnamed && !all(expected %in% names(columns)) && length(columns) == length(expected)) {
    return(setNames(columns, expected))
  }
  columns <- name_columns(columns)
  if (!all(expected %in% names(columns))) {
    abort("`", name, "` must have ", listed(expected), ", but it has ", listed(names(columns)), ".")
  }
  columns[expected]
}

regressor_levels <- function(x, name) {
  if (!is_text(x)) {
    return(NULL)
  }
  label <- paste0("Column `", name, "` of `xreg`")
  levels <- levels(droplevels(as.factor(x)))
  if (holds_numbers(x, as_text(levels))) abort_text(x, label)
  if (length(levels) > min(limits$lag, max(2, length(x) - 2))) {
    abort(
      label, " has ", counted(length(levels), "level"), " in ", counted(length(x), "row"),
      ", such as ", quoted(levels[1]), ".\nIf it only labels the rows, leave it out.",
      kind = if (length(levels) > limits$lag) "too_large" else "invalid"
    )
  }
  if (is.character(x)) warn_of_spellings(levels, label)
  levels
}

# A factor of a few plain numbers, such as months, or of a few doses, was made on purpose.
holds_numbers <- function(x, levels) {
  levels <- levels[nzchar(levels)]
  numbers <- cell_kinds(gsub("\ufffd", "", levels)) == "number"
  quantities <- grepl("^[-+]?[0-9][0-9.,]*( \\D{1,6}|[kKMB]|bn|[kmc]?[gm])$", levels, perl = TRUE)
  isTRUE(mean(numbers | quantities) > 0.5) &&
    (is.character(x) || length(levels) > length(x) / 4 || any(numbers & !is_plain_number(levels)))
}

warn_of_spellings <- function(levels, label) {
  folded <- vapply(as_text(levels), fold_label, "")
  again <- anyDuplicated(folded)
  if (again) {
    warn(
      label, " has both ", quoted(levels[match(folded[again], folded)]), " and ",
      quoted(levels[again]), ", which count as different levels.\n",
      "Spell them alike, or make the column a factor if they do differ.",
      kind = "similar_levels"
    )
  }
}

# A label without its case, width, accents and final stop.
fold_label <- function(text) {
  codes <- utf8ToInt(text)
  wide <- codes %in% 0xff01:0xff5e # the full-width forms of ASCII
  codes[wide] <- codes[wide] - 0xfee0
  accented <- codes %in% 0xe0:0xff # Latin-1's small letters
  codes[accented] <- utf8ToInt("aaaaaa?ceeeeiiii?nooooo?ouuuuy?y")[codes[accented] - 0xdf]
  sub("[.]$", "", tolower(intToUtf8(codes[!codes %in% 0x300:0x36f]))) # combining accents
}

# What a column's numbers count, or "" if it does not say.
scale_of <- function(x) {
  unit <- if (inherits(x, "units")) attr(x, "units")
  times <- c("days (Date)", "seconds (POSIXct)")[inherits(x, c("Date", "POSIXct"), TRUE) > 0]
  times %or% paste(c(paste(unit$numerator, collapse = " "), unit$denominator), collapse = "/")
}

check_scales <- function(columns, series, name) {
  given <- vapply(columns, scale_of, "")
  known <- c(series$scales, character())[names(columns)]
  i <- match(TRUE, nzchar(given) & nzchar(known) & given != known)
  if (!is.na(i)) {
    abort(
      "Column `", names(columns)[i], "` of `", name, "` must be in ", known[i],
      ", as in the fit, but it is in ", given[i], ".\nConvert it first."
    )
  }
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
  new <- setdiff(x, c(levels, NA))
  if (length(new) > 0) abort(label, " has a level that the fit has not seen: ", quoted(new[1]), ".")
  kept <- if (length(levels) > 1) levels[-1] else levels
  `colnames<-`(1 * outer(x, kept, "=="), sprintf("%s%s", name, kept))
}

# The regressors of the next `h` steps, from those of the user's columns that are `wanted`.
plain_future <- function(series, h, xreg, name, wanted = TRUE) {
  steps <- length(series$values) + seq_len(h)
  columns <- regressor_columns(xreg, series, steps, name, names(series$levels)[wanted])
  check_scales(columns, series, name)
  regressor_matrix(columns, series$levels[wanted], name)
}
