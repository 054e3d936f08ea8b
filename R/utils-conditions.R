# Classed errors, warnings and messages, and the words that they share.

abort <- function(..., kind = "invalid") {
  classes <- c(paste0("overdiff_error_", kind), "overdiff_error")
  stop(errorCondition(paste0(...), class = classes))
}

warn <- function(..., kind, classes = paste0("overdiff_warning_", kind)) {
  warning(warningCondition(paste0(...), class = c(classes, "overdiff_warning")))
}

refuse_unused <- function(names, where) {
  if (length(names) > 0) {
    verb <- if (length(names) == 1) " has" else " have"
    abort(enumerate(backticked(names)), verb, " no effect ", where, ".")
  }
}

# Only a handler for one of its classes hears of it, and may muffle it as it would a warning.
signal_note <- function(..., classes) {
  condition <- list(message = paste0(...), call = NULL)
  class(condition) <- c(classes, "overdiff_note", "condition")
  withRestarts(signalCondition(condition), muffleWarning = function() NULL)
}

inform <- function(...) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c("overdiff_message", class(condition))
  message(condition)
}

# The value of `code`. Any remark is added to those of its errors that match the pattern.
with_remark <- function(remark, code, pattern = "") {
  withCallingHandlers(code, overdiff_error = function(e) {
    if (!is.null(remark) && grepl(pattern, e$message, perl = TRUE)) {
      e$message <- paste0(e$message, "\n", remark)
      stop(e)
    }
  })
}

# Like tryCatch(code, error = handler), but the end of the time that setTimeLimit() allowed is no
# failure of the code, and passes on. R gives those errors no class.
catch_failure <- function(code, handler) {
  tryCatch(code, error = function(e) {
    kinds <- c("elapsed", "CPU", "session elapsed", "session CPU")
    limits <- gettext(paste("reached", kinds, "time limit"), domain = "R")
    if (any(conditionMessage(e) %in% limits)) stop(e) else handler(e)
  })
}

# Called from C with an od_status.
abort_from_core <- function(status, message) {
  abort(message, kind = name_of(status, codes$status))
}

abort_must <- function(name, expected, x, kind = "invalid") {
  abort("`", name, "` must be ", expected, ", but it is ", describe(x), ".", kind = kind)
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !is.atomic(x)) {
    paste("of class", class(x)[1])
  } else if (is.numeric(x) && length(x) %in% 2:4) {
    paste0("c(", toString(x), ")")
  } else if (length(x) != 1) {
    paste("a", mode(x), "vector of length", length(x))
  } else if (is.character(x)) {
    quoted(x)
  } else {
    format(x)
  }
}

quoted <- function(x) {
  encodeString(as.character(x), quote = "\"")
}

backticked <- function(x) {
  paste0("`", x, "`")
}

# "a, b and c", cut short after `most`.
enumerate <- function(words, last = "and", most = 10) {
  if (length(words) > most) {
    words <- c(words[seq_len(most)], paste(length(words) - most, "more"))
  }
  n <- length(words)
  if (n < 2) words else paste(paste(words[-n], collapse = ", "), last, words[n])
}

listed <- function(names, ...) {
  enumerate(backticked(names), ...)
}

big <- function(n) {
  format(n, big.mark = ",", scientific = FALSE, trim = TRUE)
}

counted <- function(n, noun) {
  paste0(big(n), " ", noun, if (n != 1) "s")
}
