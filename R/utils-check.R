# Checks of plain arguments. Each returns its argument in the form that the core takes.

is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}

is_string <- function(x, pattern = ".") {
  is.character(x) && length(x) == 1 && grepl(pattern, x, perl = TRUE, useBytes = TRUE)
}

are_whole <- function(x) {
  is.numeric(x) && length(x) > 0 && all(is.finite(x) & x == trunc(x))
}

check_number <- function(x, name) {
  if (!is_number(x)) abort_must(name, "one finite number", x)
  as.double(x)
}

check_positive <- function(x, name) {
  if (!is_number(x) || x <= 0) abort_must(name, "one positive number", x)
  as.double(x)
}

check_probability <- function(x, name) {
  if (!is_number(x) || x <= 0 || x >= 1) abort_must(name, "a number between 0 and 1", x)
  as.double(x)
}

# An interval's probability, which may come in per cent.
check_level <- function(level) {
  if (!is_number(level) || level <= 0 || level == 1 || level >= 100) {
    abort_must("level", "a probability, such as 0.95, or one in per cent", level)
  }
  as.double(if (level > 1) level / 100 else level)
}

check_flag <- function(x, name) {
  if (!is.logical(x) || length(x) != 1L || is.na(x)) abort_must(name, "TRUE or FALSE", x)
  x
}

check_count <- function(x, name, least = 0, most = limits$length) {
  if (!is_number(x) || x != trunc(x) || x < least) {
    abort_must(name, paste("a whole number, at least", least), x)
  }
  if (x > most) abort_must(name, paste("at most", big(most)), x, kind = "too_large")
  as.double(x)
}

check_numbers <- function(x, name) {
  if (!is.numeric(x) && !is.null(x)) abort_must(name, "numeric", x)
  if (!all(is.finite(x))) {
    first <- which(!is.finite(x))[1]
    abort("`", name, "` must be finite, but element ", first, " is ", x[first], ".")
  }
  as.double(x)
}

# As match.arg() does, takes the whole set of choices to mean the first.
check_choice <- function(x, name, choices) {
  if (is.character(x) && length(x) == 1L && !is.na(x) && any(x == choices)) {
    return(x)
  }
  if (identical(x, choices)) {
    return(x[1])
  }
  abort_must(name, paste("one of", enumerate(quoted(choices), "or")), x)
}

# `only` are the words that lead to a list of those that are `known`.
check_among <- function(x, name, known, only) {
  unknown <- setdiff(x, known)
  if (length(unknown) > 0) {
    has <- enumerate(quoted(known))
    abort("`", name, "` names ", enumerate(quoted(unknown)), ", but ", only, " ", has, ".")
  }
  x
}

check_cells <- function(rows, columns, name) {
  if (rows * columns > limits$cells) {
    abort(
      "`", name, "` is too large: ", big(columns), " series of ", big(rows), " points exceed ",
      big(limits$cells), " values.",
      kind = "too_large"
    )
  }
}

check_dots_empty <- function(...) {
  if (...length() > 0) refuse_unknown(names(substitute(list(...)))[-1] %||% character(...length()))
}

refuse_unknown <- function(given) {
  if (length(given) > 0) {
    given <- ifelse(nzchar(given), backticked(given), "an unnamed one")
    abort("Some arguments are not known here: ", enumerate(given), ".")
  }
}

# Printing a list hands the arguments of print.default() on to the methods of its elements.
check_print_dots <- function(..., quote, na.print, print.gap, right, max, width, useSource) { # nolint
  check_dots_empty(...)
}

need_package <- function(package, user) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      user, " needs the ", package, " package. Install it with install.packages(\"", package,
      "\").",
      kind = "missing_package"
    )
  }
}
