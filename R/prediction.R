#' What a prediction holds
#'
#' [predict()][predict.overdiff_fit] gives the same kind of list for a fit and for a posterior.
#' It prints as a table, and [plots][overdiff_plots] as a fan.
#' * `pred`: the point forecasts, which are medians in the units of `y`.
#' * `se`: for a fit, their standard errors. A posterior's forecast is not normal and may have no
#'   variance, so its `se` is half the width of the central 68% interval. For a normal variable that
#'   is the standard deviation.
#' * `time`: the times of the steps. `pred` and `se` are `ts` objects, or carry dates if the series
#'   did.
#' * `level`: the intervals' probabilities in per cent, in rising order.
#' * `lower`, `upper`: the ends of the equal-tailed intervals, as matrices with a row for each step
#'   and a column for each level. Use these and not multiples of `se`, which are wrong for a
#'   posterior, for errors that are not normal, and under a Box-Cox `lambda`.
#'
#' @param x The result of `predict()`.
#' @param row.names,stringsAsFactors As for [data.frame()].
#' @param optional Has no effect, since the columns always have names.
#' @param ... Must be empty.
#' @return `as.data.frame()` gives a row for each step, with `time`, `pred`, `se`, `lower` and
#'   `upper`. With several levels the ends are named as `lower80`, `lower95`, `upper80` and
#'   `upper95`. [data.frame()] and [write.csv()] take a prediction in the same way.
#' @examples
#' future <- predict(fit_arfima(Nile), n.ahead = 3, level = c(80, 95))
#' future
#' write.csv(future, row.names = FALSE)
#' @name overdiff_prediction
NULL

# `model` is a fit or a posterior. For `bands`, see model_bands().
new_prediction <- function(model, level, bands) {
  series <- model$series
  steps <- length(series$values) + seq_along(bands$value)
  time <- series_time(series, steps)
  timed <- function(values) {
    if (is.null(series$calendar)) {
      as_ts(values, series, steps[1])
    } else {
      with_times(values, time, series$form)
    }
  }
  prediction <- list(
    pred = timed(bands$value), se = timed(bands$se), time = time, level = level,
    lower = bands$lower, upper = bands$upper
  )
  structure(prediction, class = "overdiff_prediction", series = series, label = axis_label(model))
}

is_mixture <- function(prediction) {
  inherits(prediction, "overdiff_mixture_prediction")
}

# A fit's prediction from an earlier release has no `level`.
prediction_level <- function(x) {
  x[["level"]] %||% 95
}

# A fit's forecast gives any level. A posterior's has only those that predict() found.
prediction_bands <- function(x, level) {
  estimate <- list(value = as.double(x$pred), se = as.double(x$se))
  if (!is.null(x[["level"]]) && !anyNA(level_columns(x, level))) {
    return(c(estimate, ends_at(x, level)))
  }
  if (is_mixture(x)) abort("Give `level` to predict(), which finds the intervals.")
  future <- attr(x, "transformed") %||% estimate
  tails <- 0.5 + c(-level, level) / 200
  ends <- if (is.null(future$law)) {
    future$value + outer(future$se, qnorm(tails))
  } else {
    forecast_law(future$law, tails)
  }
  c(estimate, both_ends(back_transform(ends, attr(x, "series")), level))
}

# From a column for the lower end at each level, and then one for each upper end.
both_ends <- function(ends, level) {
  colnames(ends) <- rep(level_names(level), 2)
  lower <- seq_along(level)
  list(lower = ends[, lower, drop = FALSE], upper = ends[, -lower, drop = FALSE])
}

# The `lower` and `upper` of a prediction or a forecast, at some of its levels.
ends_at <- function(x, level) {
  columns <- level_columns(x, level)
  pick <- function(ends) matrix(ends, ncol = length(x$level))[, columns, drop = FALSE]
  lapply(x[c("lower", "upper")], pick)
}

level_columns <- function(x, level) {
  match(level_names(level), level_names(x$level))
}

level_names <- function(level) {
  paste0(level, "%")
}

bands_frame <- function(time, bands, suffixes) {
  ends <- data.frame(bands$lower, bands$upper)
  names(ends) <- paste0(rep(c("lower", "upper"), each = length(suffixes)), suffixes)
  cbind(data.frame(time, pred = bands$value, se = bands$se %||% NA_real_), ends)
}

#' @rdname overdiff_prediction
#' @export
as.data.frame.overdiff_prediction <- function(x, row.names = NULL, optional = FALSE, ...,
                                              stringsAsFactors = FALSE) { # nolint: object_name.
  check_dots_empty(...)
  level <- prediction_level(x)
  frame <- bands_frame(x$time, prediction_bands(x, level), if (length(level) > 1) level else "")
  if (stringsAsFactors && is.character(frame$time)) frame$time <- factor(frame$time)
  row.names(frame) <- row.names
  frame
}

#' @export
print.overdiff_prediction <- function(x, digits = 5, ...) {
  check_print_dots(...)
  level <- prediction_level(x)
  bands <- prediction_bands(x, level)
  ends <- cbind(bands$lower[, rev(seq_along(level)), drop = FALSE], bands$upper)
  colnames(ends) <- paste(50 + c(-rev(level), level) / 2, "%")
  table <- data.frame(time = time_labels(x$time, x$pred), pred = bands$value)
  if (!is_mixture(x)) table$se <- bands$se
  print(cbind(table, ends), digits = digits, row.names = FALSE, ...)
  invisible(x)
}

time_labels <- function(time, values) {
  seasons <- if (is.ts(values)) {
    list(`4` = paste0("Q", 1:4), `12` = month.abb)[[format(frequency(values))]]
  }
  if (is.object(time) || is.null(seasons) || abs(time[1] - tsp(values)[1]) > 1) {
    return(format(time))
  }
  period <- count_periods(time, 12 / length(seasons))
  paste(seasons[period %% length(seasons) + 1], period %/% length(seasons))
}
