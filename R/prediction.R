# The result of predict(), and its methods.

# `model` is a fit or a posterior. For `bands`, see model_bands().
new_prediction <- function(model, level, bands, of) {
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
    lower = bands$lower, upper = bands$upper, mean = timed(bands$mean), of = of
  )
  if (any(is.na(bands$mean) & !is.na(bands$value))) prediction$no_mean <- no_mean_reason(model)
  structure(prediction, class = "overdiff_prediction", series = series, label = axis_label(model))
}

no_mean_reason <- function(model) {
  paste(
    "The forecast has no mean:",
    if (is_posterior(model) || model$lambda < 0) {
      "under a negative `lambda`, it may be infinite."
    } else {
      "the tails of its errors are too fat for this `lambda`."
    }
  )
}

is_cumulative <- function(prediction) {
  (prediction[["of"]] %||% "value") != "value"
}

is_mixture <- function(prediction) {
  inherits(prediction, "overdiff_mixture_prediction")
}

# A fit's prediction from an earlier release has no `level`.
prediction_level <- function(x) {
  x[["level"]] %||% 95
}

prediction_bands <- function(x, level) {
  has_them <- !is.null(x[["level"]]) && !anyNA(level_columns(x, level))
  c(
    list(value = as.double(x$pred), se = as.double(x$se)),
    if (has_them) ends_at(x, level) else both_ends(quantiles_of(x, both_tails(level)), level)
  )
}

# A prediction from an earlier release has no `law`, but a fit's has that of the transformed series.
quantiles_of <- function(x, probabilities) {
  if (!is.null(attr(x, "law"))) {
    return(ask_law(attr(x, "law"), probabilities)$quantiles)
  }
  if (is_mixture(x)) abort("Give `level` to predict(), which finds the intervals.")
  future <- attr(x, "transformed") %||% list(value = as.double(x$pred), se = as.double(x$se))
  ends <- if (is.null(future$law)) {
    future$value + outer(future$se, qnorm(probabilities))
  } else {
    ask_law(migrated_law(future$law), probabilities)$quantiles
  }
  back_transform(ends, attr(x, "series"))
}

# Of one that was saved beside a fit of format 3.
migrated_law <- function(law) {
  past <- seq_len(length(law$y) - length(law$rows))
  results <- list(parameters = law$parameters, errors = law$spec$held_errors)
  list(
    analysis = new_analysis(list(law$y[past]), list(law$xreg[past, ]), law$spec, results),
    h = length(law$rows), xreg = law$xreg[-past, ]
  )
}

#' @rdname predict.overdiff_fit
#' @export
quantile.overdiff_prediction <- function(x, probs = c(0.05, 0.5, 0.95), ...) {
  check_dots_empty(...)
  by_probability(quantiles_of(x, check_probs(probs)), x, probs)
}

#' @rdname predict.overdiff_fit
#' @export
shortfall <- function(x, probs = 0.025) {
  if (!inherits(x, "overdiff_prediction")) abort_must("x", "the result of predict()", x)
  law <- attr(x, "law") %||% abort("This prediction is from an earlier release. Make it again.")
  by_probability(ask_law(law, check_probs(probs), codes$ask[["shortfalls"]])$shortfalls, x, probs)
}

check_probs <- function(probs) {
  probs <- check_numbers(probs, "probs")
  if (length(probs) == 0 || any(probs <= 0 | probs >= 1)) {
    abort_must("probs", "between 0 and 1", probs)
  }
  probs
}

by_probability <- function(values, prediction, probs) {
  times <- trimws(time_labels(prediction$time, prediction$pred))
  `dimnames<-`(values, list(times, level_names(100 * probs)))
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
  paste0(level, "%", recycle0 = TRUE)
}

bands_frame <- function(time, bands, names) {
  ends <- setNames(data.frame(bands$lower, bands$upper), names)
  cbind(data.frame(time, pred = bands$value, se = bands$se %||% NA_real_), ends)
}

end_names <- function(level, numbered = length(level) > 1) {
  paste0(rep(c("lower", "upper"), each = length(level)), if (numbered) level)
}

#' @rdname predict.overdiff_fit
#' @export
as.data.frame.overdiff_prediction <- function(x, row.names = NULL, optional = FALSE, ...,
                                              stringsAsFactors = FALSE) { # nolint: object_name.
  check_dots_empty(...)
  level <- prediction_level(x)
  frame <- bands_frame(x$time, prediction_bands(x, level), end_names(level))
  if (is_cumulative(x)) frame$mean <- as.double(x$mean)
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
  if (is_cumulative(x)) {
    cat("The", x$of, "of the steps up to each time:\n")
    table$mean <- as.double(x$mean)
  }
  print(cbind(table, ends), digits = digits, row.names = FALSE, ...)
  if (!is.null(x$no_mean)) writeLines(strwrap(x$no_mean))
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
