# From a user's column to doubles, or to plain text.

# `label` is how messages refer to x.
as_numbers <- function(x, label) {
  if (is_text(x)) abort_text(x, label)
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) { # a column with no values is logical
    abort(label, " must be numeric, but it is ", if (is.object(x)) class(x)[1] else mode(x), ".")
  }
  if (!is.null(attributes(x))) x <- decode_numbers(x, label)
  x <- as.double(x)
  largest <- .Call(c_largest, x)
  if (largest == Inf || (largest > 0 && largest < 2^-1022)) abort_range(x, largest, label)
  x
}

# Two classes store something other than what they mean: integer64 keeps its bits in doubles, and
# an SPSS variable keeps the codes that stand for missing values. The shape and names of x stay.
decode_numbers <- function(x, label) {
  if (inherits(x, "integer64")) {
    need_package("bit64", label)
    numbers <- as.double(x)
  } else if (!is.null(c(attr(x, "na_values"), attr(x, "na_range"))) && is.numeric(x)) {
    numbers <- as.double(unclass(x))
    range <- attr(x, "na_range") %||% c(Inf, -Inf)
    coded <- numbers %in% attr(x, "na_values") | (numbers >= range[1] & numbers <= range[2])
    numbers[which(coded)] <- NA
  } else {
    return(x)
  }
  attributes(numbers) <- attributes(x)[names(attributes(x)) %in% c("names", "dim", "dimnames")]
  numbers
}

abort_range <- function(x, largest, label) {
  first <- match(TRUE, is.infinite(x))
  if (!is.na(first)) {
    cause <- if (x[first] < 0) "\nThe log of a zero is the usual cause."
    abort(label, " must be finite or NA, but element ", first, " is ", x[first], ".", cause)
  }
  abort(
    label, " holds nothing larger than ", format(largest, digits = 3), ", as an integer64 does ",
    "once ts(), unlist() or as.matrix() has dropped its class.\nApply as.numeric() before them."
  )
}

# Trimmed and valid UTF-8, whatever the file's encoding and the locale were. NA becomes "".
as_text <- function(x) {
  text <- as.character(x)
  marked <- Encoding(text) == "latin1"
  text[marked] <- enc2utf8(text[marked])
  text <- trimws(iconv(text, "UTF-8", "UTF-8", sub = "\ufffd"))
  replace(text, is.na(text), "")
}

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

is_plain_number <- function(text) {
  grepl("^[-+]?(\\d+[.]?\\d*|[.]\\d+)([eE][-+]?\\d+)?$", text, perl = TRUE, useBytes = TRUE)
}

# NA for any other text.
plain_numbers <- function(text) {
  as.double(replace(text, !is_plain_number(text), NA))
}

commonest <- function(x) {
  values <- sort(unique(x), method = "radix")
  values[which.max(tabulate(match(x, values)))]
}

abort_text <- function(x, label) {
  text <- as_text(x)
  first <- c(which(!is_plain_number(text) & nzchar(text)), 1)[1]
  abort(
    label, " must be numeric, but it is ", if (is.factor(x)) "a factor" else "character",
    ": element ", first, " is ", quoted(text[first]), ".\nIf it came from a file, use ",
    "read_series(), which knows separators, titles, marks in numbers and words for no value.",
    "\nOtherwise convert it to numbers with no unit, or leave it out if it only labels the rows."
  )
}
