# Values that are plainly no data: codes for a missing value, and a last row of totals. A screened
# series has NA in their places, and their `step` and `value` in `left_out`.

# Whether a call with these arguments leaves them out. The paper's methods fit what they are given.
screens <- function(options) {
  check_flag(options[["screen"]] %||% TRUE, "screen") && is_default_call(options)
}

screened <- function(series, name = "y") {
  kept <- .Call(c_screen, series$values)
  if (!is.null(kept)) {
    step <- which(is.na(kept) & !is.na(series$values))
    series$left_out <- list(step = step, value = series$values[step])
    series$values <- kept
    inform(left_out_message(series, name), " To fit such values, give screen = FALSE.")
  }
  series
}

unscreened <- function(series, name = "y") {
  if (!is.null(series$left_out)) {
    series$values[series$left_out$step] <- series$left_out$value
    series$left_out <- NULL
  }
  if (.Call(c_ends_in_total, series$values)) {
    warn(
      "The last value of `", name, "`, ", format(series$values[length(series$values)]),
      ", is the sum of the others.\nIf it is a row of totals, drop it.",
      kind = "total_row"
    )
  }
  series
}

# NULL if there are none.
left_out_message <- function(series, name = "y") {
  out <- series$left_out
  if (is.null(out)) {
    return(NULL)
  }
  last <- length(series$values)
  values <- untransformed(series)$values
  is_last <- out$step == last
  is_total <- is_last & .Call(c_ends_in_total, c(values[-last], out$value[is_last]))
  code_text <- function(code) {
    times <- step_labels(series, out$step[out$value == code & !is_total])
    paste0(format(code, digits = 15), ", a code, at time ", enumerate(times, most = 3))
  }
  paste0(
    "Left out of `", name, "` as missing: ",
    paste(collapse = "; ", c(
      vapply(unique(out$value[!is_total]), code_text, ""),
      if (any(is_total)) paste0(format(out$value[is_total]), ", a total, in the last row")
    )), "."
  )
}
