#' Series at uneven times
#'
#' If the times of `y` make no [calendar][overdiff_input], or if you give `width`, the model is in
#' continuous time, and nothing is interpolated. The process has the spectrum
#' \eqn{|\omega|^{-2d}}{|omega|^(-2d)}, for a d from -0.5 to 2.5. Each value is its mean over a
#' *span* that is centred on the value's time, as a slice of an ice core is. Even spans that touch
#' give fractional Gaussian noise, and spans of 0 fractional Brownian motion, whose d is above 0.5.
#'
#' Taking means for instants moves d by 0.05 to 0.3, so give `width` if you know it: one number, one
#' for each row, or the name of a column, in the units of the times (days for dates, seconds for
#' date-times). Spans may not overlap, but with `noise = TRUE` a time may be repeated.
#'
#' Without `width`, each span is an estimated share of the distance to the nearer neighbour, and the
#' coefficient `clearance` is 1 less that share. The times must then be in order, and a calendar
#' with a few stray times is an error. Values as rough as white noise get a d near 0.5 whatever
#' their memory, unless you give `width` or `noise`.
#'
#' [Tempering and noise][overdiff_measured] take the place of AR and MA terms, and are chosen unless
#' the call states a model. In `fit$candidates` and in [bayes_arfima()], a `p` of 1 means tempering
#' and a `q` of 1 noise. The tempering and `sigma2` are for the median distance between times.
#' Trends and [cycles][overdiff_cycles] are in the times' own units, forwards from the earliest, at
#' the middle of each span.
#'
#' `predict(fit, at = )` estimates the series at any times. Each estimate is of a mean over `width`,
#' by default the nearest value's span, or the distance between your times if that is less. `of =
#' "signal"` leaves out the noise.
#'
#' The errors are normal. Rolling forecasts, refits, lags, sums, shortfalls, simulated futures,
#' impulse responses and other estimators need even steps. A fit takes time in proportion to the
#' rows, but far more than at even times. Spans with a d above 2 and gaps in a ratio of thousands
#' are refused, because of rounding.
#' @examples
#' time <- sort(runif(100, 0, 50))
#' walk <- data.frame(time, y = cumsum(rnorm(100) * sqrt(diff(c(0, time)))))
#' predict(fit_arfima(walk, 0, 0, width = 0), at = c(10, 60))
#' @name overdiff_uneven
NULL

# A series in continuous time has a calendar of numbers with `times`, one for each value in the
# order of time, and any `width`.
is_continuous <- function(series) {
  !is.null(series$calendar[["times"]])
}

continuous_calendar <- function(time) {
  order <- order(as.double(unclass(time)))
  list(
    unit = "number", times = as.double(unclass(time))[order], origin = time[order[1]],
    rows = order(order), start = 1, frequency = 1
  )
}

# The user's series with `width` as the user gave it.
spanned_series <- function(y, name, width) {
  if (is_string(width) && is.data.frame(y)) {
    check_among(width, "width", names(y), paste0("`", name, "` has only"))
    return(spanned_series(y[names(y) != width], name, y[[width]]))
  }
  series <- read_input(y, name, any_times = !is.null(width))
  if (!is.null(width) && !is_continuous(series)) {
    steps <- input_rows(series)
    series$values <- series$values[sort(steps)]
    series$time <- step_time(series, steps)
    series$calendar <- continuous_calendar(series$time)
    series[c("rows", "start", "frequency")] <- series$calendar[c("rows", "start", "frequency")]
    if (series$form == "ts") series$form <- "frame"
  }
  if (!is.null(width)) {
    given <- check_width(width, length(series$rows) + length(series$empty), series)
    series$calendar$width <- given[ordered_rows(series)]
  }
  series
}

# The input's row of each value. Empty rows count.
ordered_rows <- function(series) {
  setdiff(seq_len(length(series$rows) + length(series$empty)), series$empty)[order(series$rows)]
}

# `width` as fit_arfima() took it.
width_input <- function(series) {
  width <- series$calendar[["width"]]
  rows <- seq_len(length(width) + length(series$empty))
  if (all(width == width[1])) width[1] else width[match(rows, ordered_rows(series))]
}

check_width <- function(width, count, series) {
  if (is.data.frame(width) && length(width) == 1) width <- width[[1]]
  if (inherits(width, "difftime")) width <- in_time_units(width, series$calendar$origin, "width")
  if (!is.numeric(width) || !length(width) %in% c(1, count)) {
    abort_must("width", paste("one number, or one for each of the", big(count), "times"), width)
  }
  rep_len(as.double(width), count)
}

in_time_units <- function(duration, like, name) {
  if (is_dated(like)) like <- .difftime(0, if (inherits(like, "POSIXct")) "secs" else "days")
  if (!inherits(like, "difftime")) abort_must(name, "numbers, as the times are", duration)
  as.double(duration, units(like))
}

# The spec's part, once the core has checked the spans.
check_spans <- function(series, noise) {
  naming_rows(ordered_rows(series), time_step(series, noise))
  list(spans = if (is.null(series$calendar$width)) "estimated" else "given")
}

# The core's errors number the rows in the order of time. `rows` has the user's numbers for them.
naming_rows <- function(rows, code) {
  withCallingHandlers(code, overdiff_error = function(e) {
    places <- gregexpr("(?<=row )[0-9]+", e$message, perl = TRUE)
    regmatches(e$message, places) <- list(big(rows[as.double(regmatches(e$message, places)[[1]])]))
    stop(e)
  })
}

refuse_orders <- function(spec) {
  if (!is.null(spec$spans) && spec$p + spec$q > 0) {
    abort("AR and MA terms have no meaning in continuous time. Tempering and `noise` serve there.")
  }
}

time_step <- function(series, noise = TRUE) {
  evaluate(new_analysis(list(series$values), list(core_xreg(series)), list(noise = noise)), "step")
}

# The times of these steps. Those past the last go on by the median distance.
continuous_time <- function(calendar, steps) {
  times <- calendar$times
  beyond <- pmax(steps - length(times), 0)
  times[pmax(steps - beyond, 1)] + if (any(beyond > 0)) beyond * median(diff(unique(times))) else 0
}

next_times <- function(series, h) {
  continuous_time(series$calendar, length(series$values) + seq_len(h))
}

# The `times` of a user's `at`, as the series counts them.
check_at <- function(at, series) {
  like <- series$calendar$origin
  check_horizon(length(at), "length(at)")
  if (is_text(at)) at <- read_event_times(as_text(at), like, "at")
  if (inherits(at, c("POSIXt", "Date"))) {
    if (inherits(like, "POSIXct")) at <- as.POSIXct(at, time_zone(like))
    if (inherits(like, "Date")) at <- as.Date(at)
  }
  alike <- if (is.object(like)) inherits(at, class(like)) else !is.object(at)
  if (!alike) abort_must("at", paste("times of the class", class(like)[1]), at)
  if (inherits(at, "difftime")) at <- in_time_units(at, like, "at")
  shown_time(check_numbers(unclass(at), "at"), series)
}

predict_at <- function(model, at, h, width, newxreg, level, of) {
  series <- model$series
  if (!is_continuous(series)) {
    abort("`at` and `width` need a fit in continuous time. Give fit_arfima() a `width`.")
  }
  at <- if (is.null(at)) next_times(series, h) else check_at(at, series)
  first <- order(at)
  law <- forecast_law(model, length(first), NULL, check_choice(of, "of", c("value", "signal")))
  law$rows <- order(first)
  law$analysis$spec$at <- at[first]
  law$analysis$spec$at_width <- if_given(check_width, width, length(at), series)[first]
  model$series$calendar$times <- c(series$calendar$times, at)
  law$xreg <- future_xreg(model, length(at), newxreg, "newxreg")[first, , drop = FALSE]
  if (is.unsorted(at, strictly = TRUE)) model$series$form <- "frame" # zoo would sort them
  bands <- naming_rows(first, law_bands(law, level))
  bands$mean <- if (is.null(series$transform)) bands$value else NA * bands$value
  prediction <- new_prediction(model, level, bands, "value")
  prediction$no_mean <- NULL
  structure(prediction, law = law)
}

# The choice of a model, whose orders stand for its short memory.
continuous_model <- function(model) {
  short <- list(memory = if (model$p > 0) "tempered", noise = if (model$q > 0) TRUE)
  c(replace(model, c("p", "q"), 0), short[lengths(short) > 0])
}

# That of the periods of cycles.
time_unit <- function(series, otherwise) {
  if (!is_continuous(series)) {
    return(otherwise)
  }
  switch(class(series$calendar$origin)[1], Date = "days", POSIXct = "seconds", "units of time")
}

spans_line <- function(series) {
  if (is_continuous(series)) {
    width <- unique(signif(range(series$calendar$width %||% NA), 3))
    sprintf(
      "\nThe median step is %.3g, and %s", time_step(series),
      if (anyNA(width)) {
        "the spans are estimated"
      } else if (identical(width, 0)) {
        "the values are at points, which puts d above 0.5"
      } else {
        paste("the spans are", paste(width, collapse = " to "))
      }
    )
  }
}
