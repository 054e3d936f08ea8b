#' Exact forecasts and interpolations
#'
#' The mean and standard error of each unknown value, given the whole series. They use the least
#' differencing that makes the fitted model stationary, whatever `d_max` was. The standard errors
#' include the uncertainty of the mean coefficients, but not that of d or the AR and MA terms.
#'
#' Under a Box-Cox `lambda` the values are medians in the units of `y`, and the standard errors come
#' from the delta method. The intervals are exact, and not symmetric.
#'
#' With [fat tails or a changing variance][overdiff_errors], the intervals follow the fitted law.
#'
#' @inheritParams overdiff_fit
#' @param n.ahead How many steps to forecast past the last row of the series.
#' @param newxreg The regressors at those steps, with the columns that the fit had.
#' @param level The intervals' probabilities, in per cent or as fractions. `NULL` means 95, to which
#'   `plot()` adds 50 and 80.
#' @return `predict()` gives a [prediction][overdiff_prediction], which prints, plots and becomes a
#'   data frame. It has `pred`, `se`, their `time`, and the intervals' ends `lower` and `upper`.
#'
#'   `fill_missing()` gives a data frame with a row for each missing value: `time`, `value`, `se`.
#'   Where a regressor is missing too, the last two are `NA`. So are they, and the forecasts, in a
#'   season that is never observed, if the model has a seasonal difference or a cycle.
#' @examples
#' predict(fit_arfima(Nile), n.ahead = 5)
#' as.data.frame(predict(fit_arfima(Nile), n.ahead = 5, level = 90))
#' fill_missing(fit_arfima(presidents))
#' @export
predict.overdiff_fit <- function(object, n.ahead = 1, newxreg = NULL, level = NULL, ...) {
  check_dots_empty(...)
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  n.ahead <- check_horizon(n.ahead, "n.ahead")
  series <- check_fit(object, "object")$series
  future <- forecast_steps(object, n.ahead, newxreg, "newxreg")
  percentages <- check_percentages(level %||% 95)
  structure(
    new_prediction(object, percentages, fit_bands(future, percentages, series)),
    transformed = if (!is.null(series$transform) || !is.null(future$law)) future,
    fan = if (!is.null(level)) percentages
  )
}

#' @rdname predict.overdiff_fit
#' @param fit A fit from [fit_arfima()], or a posterior from [bayes_arfima()]. A posterior gives
#'   the median and half the width of the central 68% interval, which allow for the uncertainty of
#'   the model and of all its parameters.
#' @export
fill_missing <- function(fit) {
  series <- check_fit_or_posterior(fit)$series
  estimates_frame(ask("smooth", analysis_of(fit), "missing"), series, which(is.na(series$values)))
}

estimates_frame <- function(estimate, series, steps) {
  unknown <- if (!is.null(series$xreg)) is.na(rowSums(series$xreg[steps, , drop = FALSE]))
  estimate$value[unknown] <- estimate$se[unknown] <- NA
  data.frame(time = series_time(series, steps), value = estimate$value, se = estimate$se)
}

check_horizon <- function(h, name) {
  check_count(h, name, 1, limits$horizon)
}

# The `value` and `se` of the transformed series' forecasts. Those that are not normal have a `law`.
forecast_steps <- function(fit, h, xreg, name) {
  law <- list(
    analysis = analysis_of(on_own_scale(fit)), h = h, xreg = future_xreg(fit$series, h, xreg, name)
  )
  core <- ask("predict", law$analysis, h, law$xreg, NULL, NULL)
  future <- list(value = core$centre, se = core$deviation)
  if (!is_plain(fit$spec)) future$law <- law
  c(future, list(steps = length(fit$series$values) + seq_len(h)))
}

# The columns of the regressors at the steps ahead. `name` is that of the argument `xreg`.
future_xreg <- function(series, h, xreg, name) {
  extend(series, h, xreg, name)$xreg[length(series$values) + seq_len(h), , drop = FALSE]
}

# The `value` and `se` of the transformed series at these steps, given all that `series` has.
conditional <- function(fit, series, steps) {
  filled <- ask("smooth", analysis_of(on_own_scale(fit, series)), "missing")
  missing <- is.na(series$values)
  list(
    value = replace(series$values, missing, filled$value)[steps],
    se = replace(double(length(missing)), missing, filled$se)[steps]
  )
}
