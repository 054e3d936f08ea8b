# A stretch of a series, as if the user had given only that.

# The series with what series_window() needs to take a time that depends on the window alone.
indexed <- function(series) {
  if (!is.null(series$rows)) series$row_at <- match(seq_along(series$values), series$rows)
  series
}

# The steps `first` to `last` of an indexed() series. Plain numbers keep their places as times, so
# that a trend can be carried from one window to the next.
series_window <- function(series, first, last, levels = NULL) {
  steps <- first:last
  window <- series
  window$values <- series$values[steps]
  window[c("left_out", "unlagged")] <- NULL
  window$start <- series$start + (first - 1) / series$frequency
  if (series$form == "vector") window$form <- "ts"
  if (!is.null(series$rows)) {
    rows <- series$row_at[steps]
    present <- !is.na(rows) | steps == first | steps == last
    window$rows <- which(present)
    window$row_at <- NULL
    edges <- anyNA(rows[present])
    window$time <- if (edges) step_time(series, steps[present]) else series$time[rows[present]]
    if (!is.null(series$written)) {
      window$written <-
        if (edges) series_time(series, steps[present]) else series$written[rows[present]]
    }
    window$calendar$first <- series$calendar$first + (first - 1) * series$calendar$step
  }
  if (!is.null(series$xreg)) {
    window$levels <- levels %||% levels_within(series, steps)
    window$xreg <- regressors_at(series, steps, window$levels)
    unseen <- anyNA(window$xreg) && anyNA(window$xreg[!is.na(window$values), ])
    if (unseen) abort("`xreg` has a level that the last fit has not seen.")
  }
  window
}

# The regressors as a column for each of the user's.
decoded_regressors <- function(series, steps) {
  widths <- pmax(1, lengths(series$levels) - 1)
  Map(function(levels, places) {
    decode_regressor(series$xreg[steps, places, drop = FALSE], levels)
  }, series$levels, split(seq_len(sum(widths)), rep(seq_along(widths), widths)))
}

levels_within <- function(series, steps) {
  if (all(lengths(series$levels) == 0)) {
    return(series$levels)
  }
  lapply(decoded_regressors(series, steps), function(x) if (is.factor(x)) levels(droplevels(x)))
}

# The rows of the regressors for a fit that knows only these levels. Any other level is NA.
regressors_at <- function(series, steps, levels) {
  if (identical(levels, series$levels)) {
    return(series$xreg[steps, , drop = FALSE])
  }
  known <- function(x, levels) if (is.null(levels)) x else factor(x, levels)
  regressor_matrix(Map(known, decoded_regressors(series, steps), levels), levels, "xreg")
}

# The series with `h` more rows, all missing.
lengthened <- function(series, h) {
  steps <- length(series$values) + seq_len(h)
  if (!is.null(series$rows)) {
    rows <- c(series$rows, steps)
    written <- if (!is.null(series$written)) series_time(series, rows)
    series$time <- step_time(series, rows)
    series$written <- written
    series$rows <- rows
  }
  series$values[steps] <- NA
  series
}
