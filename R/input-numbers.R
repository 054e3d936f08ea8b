# From a user's column to doubles, and what to advise when it is text.

# `label` is how messages refer to x.
as_numbers <- function(x, label) {
  if (!is.numeric(x)) check_all_missing(x, label)
  if (!is.null(attributes(x))) x <- decode_numbers(x, label)
  x <- as.double(x)
  largest <- .Call(c_largest, x)
  if (largest == Inf || (largest > 0 && largest < least_normal)) abort_range(x, largest, label)
  x
}

least_normal <- .Machine$double.xmin

# A column with no values is read as logical.
check_all_missing <- function(x, label) {
  if (is.character(x) || is.factor(x)) abort_text(x, label)
  if (!is.logical(x) || !all(is.na(x))) {
    abort(label, " must be numeric, but it is ", if (is.object(x)) class(x)[1] else mode(x), ".")
  }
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
  attributes(numbers) <- attributes(x)[intersect(names(attributes(x)), shape_attributes)]
  numbers
}

shape_attributes <- c("names", "dim", "dimnames")

abort_range <- function(x, largest, label) {
  first <- match(TRUE, is.infinite(x))
  if (!is.na(first)) {
    abort(
      label, " must be finite or NA, but element ", first, " is ", x[first], ".",
      if (x[first] < 0) "\nThe log of a zero is the usual cause."
    )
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

reads_as_number <- function(text) {
  !is.na(suppressWarnings(as.double(iconv(text, "UTF-8", "ASCII"))))
}

# Whether each text is a number as people format them: -1.5, $1,200, 12 %, (3,5), EUR 8 or 1 200.
is_formatted_number <- function(text) {
  mark <- "(?:[-+%\\p{Sc}\\p{Zs}\u2212\u2013\ufffd]|[A-Z]{1,2}[$]|USD|EUR|GBP|CHF|JPY)*"
  digits <- "[.,]?\\p{Nd}[\\p{Nd}.,'\u2019\uff0e\ufffd\\p{Zs}]*(?:[eE][-+]?[0-9]+)?"
  number <- paste0(mark, digits, mark)
  grepl(paste0("^(?:", number, "|", mark, "[(]", number, "[)])$"), text, perl = TRUE) &
    !endsWith(text, "+") # "65+" is a group
}

# The same, or a number with the unit that most of them have (3 kg), or with a multiplier (1.2M).
is_quantity <- function(text) {
  unit <- sub("^.*[0-9] ?", "", text)
  units <- c(unit[unit == commonest(unit)], "k", "K", "M", "B", "bn")
  bare <- substr(text, 1, nchar(text) - nchar(unit))
  is_formatted_number(text) | (unit %in% units & unit != "+" & is_formatted_number(bare))
}

commonest <- function(x) {
  values <- sort(unique(x), method = "radix")
  values[which.max(tabulate(match(x, values)))]
}

abort_text <- function(x, label) {
  text <- as_text(x)
  bad <- which(!reads_as_number(text) & nzchar(text))
  first <- c(bad, 1)[1]
  abort(
    label, " must be numeric, but it is ", if (is.factor(x)) "a factor" else "character",
    ": element ", first, " is ", quoted(text[first]), ".\n", text_remedy(text[nzchar(text)])
  )
}

text_remedy <- function(text) {
  bad <- unique(text[!reads_as_number(text)])
  markers <- bad[!grepl("^[^#]*[0-9]", bad)] # words, and a spreadsheet's errors
  numbers <- is_quantity(text)
  separated <- separator_remedy(text)
  if (!is.null(separated)) {
    separated
  } else if (length(bad) == 0) {
    conversion_remedy(text)
  } else if (is_quantity(bad)[1]) {
    format_remedy(bad[is_quantity(bad)])
  } else if (!any(numbers) || mean(numbers[grepl("[0-9]", text)]) < 0.5) {
    "If it only labels the rows, leave it out."
  } else if (!bad[1] %in% markers) {
    "Correct that element, and convert the rest with as.numeric()."
  } else {
    paste0(
      "If that marks a missing value, read the file with read_series(na = ",
      deparse1(markers[seq_len(min(length(markers), 5))]), ")."
    )
  }
}

conversion_remedy <- function(text) {
  pointed <- grepl("^[-+]?[1-9][0-9]{0,2}([.][0-9]{3})+$", text)
  paste0(
    if (any(pointed) && all(pointed | !grepl(".", text, fixed = TRUE))) {
      "If the points mark thousands, remove them first with gsub(\"[.]\", \"\", .). "
    },
    "Convert it with as.numeric(as.character(.)), or with factor() if it is a regressor's labels."
  )
}

format_remedy <- function(text) {
  if (all(cell_kinds(text) == "number")) {
    "Read the file with read_series(), which knows numbers that are written in that way."
  } else if (any(grepl("[0-9] ?([kKMB]|bn)$", text))) {
    "Multiply out suffixes such as k and M, then convert it with as.numeric()."
  } else {
    "Remove its units and all marks but a decimal point, then convert it with as.numeric()."
  }
}
