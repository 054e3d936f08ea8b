#' Exact forecasts and interpolations
#'
#' The mean and standard error of each unknown value, given the whole series. They use the least
#' differencing that makes the fitted model stationary, whatever `d_max` was. The standard errors
#' include the uncertainty of the mean coefficients, but not that of d or the AR and MA terms.
#'
#' Under a Box-Cox `lambda` the values are medians in the units of `y`, and the standard errors come
#' from the delta method. The intervals of `print()` and `plot()` are exact, and not symmetric.
#'
#' @inheritParams overdiff_fit
#' @param n.ahead How many steps to forecast past the last row of the series.
#' @param newxreg The regressors at those steps, with the columns that the fit had.
#' @return `predict()` gives a list with `pred`, `se` and their `time`. `pred` and `se` are `ts`
#'   objects, or carry dates if the series did.
#'
#'   `fill_missing()` gives a data frame with a row for each missing value: `time`, `value`, `se`.
#'   Where a regressor is missing too, the last two are `NA`.
#' @examples
#' predict(fit_arfima(Nile), n.ahead = 5)
#' fill_missing(fit_arfima(presidents))
#' @export
predict.overdiff_fit <- function(object, n.ahead = 1, newxreg = NULL, ...) {
  check_dots_empty(...)
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  n.ahead <- check_horizon(n.ahead, "n.ahead")
  series <- check_fit(object, "object")$series
  future <- forecast_steps(object, n.ahead, newxreg, "newxreg")
  prediction <- new_prediction(back_transform_estimate(future, series), series)
  structure(prediction, transformed = if (!is.null(series$transform)) future)
}

# `estimate` has the `value` and `se` of the steps after the series.
new_prediction <- function(estimate, series) {
  steps <- length(series$values) + seq_along(estimate$value)
  time <- series_time(series, steps)
  timed <- function(values) {
    if (is.null(series$calendar)) {
      as_ts(values, series, steps[1])
    } else {
      with_times(values, time, series$form)
    }
  }
  structure(
    list(pred = timed(estimate$value), se = timed(estimate$se), time = time),
    class = "overdiff_prediction", series = series
  )
}

prediction_bands <- function(x, level) {
  future <- attr(x, "transformed") %||% list(value = as.double(x$pred), se = as.double(x$se))
  normal_bands(future, level, attr(x, "series"))
}

#' @export
print.overdiff_prediction <- function(x, digits = 5, ...) {
  check_print_dots(...)
  table <- data.frame(time_labels(x$time, x$pred), prediction_bands(x, 95))
  names(table) <- c("time", "pred", "se", "2.5 %", "97.5 %")
  print(table, digits = digits, row.names = FALSE)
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

#' @rdname predict.overdiff_fit
#' @param fit A fit from [fit_arfima()].
#' @export
fill_missing <- function(fit) {
  series <- check_fit(fit)$series
  steps <- which(is.na(series$values))
  filled <- if (length(steps) > 0) {
    back_transform_estimate(conditional(fit, series, steps), series)
  } else {
    list(value = double(), se = double())
  }
  unknown <- if (!is.null(series$xreg)) is.na(rowSums(series$xreg[steps, , drop = FALSE]))
  filled$value[unknown] <- filled$se[unknown] <- NA
  data.frame(time = series_time(series, steps), value = filled$value, se = filled$se)
}

check_horizon <- function(h, name) {
  check_count(h, name, 1, limits$horizon)
}

forecast_steps <- function(fit, h, xreg, name) {
  steps <- length(fit$series$values) + seq_len(h)
  c(conditional(fit, extend(fit$series, h, xreg, name), steps), list(steps = steps))
}

conditional <- function(fit, series, steps) {
  problem <- core_problem(series, fit$spec)
  first <- min(steps, match(FALSE, is.na(problem$y))) # missing values before that cost time only
  if (!is.null(problem$spec$held_trend)) first <- 1
  rows <- first:max(steps, which(!is.na(problem$y)))
  xreg <- problem$xreg[rows, , drop = FALSE]
  problem$spec$weights <- problem$spec$weights[rows]
  core <- .Call(c_predict, problem$y[rows], xreg, problem$spec, parameters_of(fit))
  list(
    value = core$value[steps - first + 1],
    se = core$deviation[steps - first + 1] * sqrt(fit$sigma2)
  )
}
