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
#' @section A posterior:
#' Given a model's parameters a forecast is Student's t, so the posterior's is a mixture of those.
#' The point forecasts are its medians and the intervals are its quantiles, in the units of `y`.
#' They allow for the uncertainty of the model, d, the AR and MA terms, `sigma2` and the mean terms.
#' The mixture has up to 400 of the posterior's points, evenly spread, and uses no random numbers.
#' Missing values are estimated in the same way, with an `se` as in a
#' [prediction][overdiff_prediction].
#'
#' @aliases predict.overdiff_posterior
#' @param object A fit from [fit_arfima()], or a posterior from [bayes_arfima()].
#' @param fit The same.
#' @param ... Must be empty.
#' @param n.ahead How many steps to forecast past the last row of the series.
#' @param newxreg The regressors at those steps, with the columns that the fit had.
#' @param level The intervals' probabilities, in per cent or as fractions. `NULL` means 80 and 95
#'   for a posterior. For a fit it means 95, to which `plot()` adds 50 and 80.
#' @return `predict()` gives a [prediction][overdiff_prediction], which prints, plots and becomes a
#'   data frame. It has `pred`, `se`, their `time`, and the intervals' ends `lower` and `upper`.
#'
#'   `fill_missing()` gives a data frame with a row for each missing value: `time`, `value`, `se`.
#'   Where a regressor is missing too, the last two are `NA`. So are they, and the forecasts, in a
#'   season that is never observed, if the model has a seasonal difference or a cycle.
#' @examples
#' predict(fit_arfima(Nile), n.ahead = 5)
#' as.data.frame(predict(fit_arfima(Nile), n.ahead = 5, level = 90))
#' plot(predict(bayes_arfima(Nile), n.ahead = 20, level = c(50, 80, 95)))
#' fill_missing(fit_arfima(presidents))
#' @export
predict.overdiff_fit <- function(object, n.ahead = 1, newxreg = NULL, level = NULL, ...) {
  check_dots_empty(...)
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  n.ahead <- check_horizon(n.ahead, "n.ahead")
  percentages <- check_percentages(level %||% c(if (is_posterior(object)) 80, 95))
  xreg <- future_xreg(object, n.ahead, newxreg, "newxreg")
  bands <- model_bands(object, n.ahead, xreg, percentages)
  prediction <- new_prediction(object, percentages, bands)
  if (is_posterior(object)) {
    return(structure(prediction, class = c("overdiff_mixture_prediction", class(prediction))))
  }
  future <- bands$transformed # from which plot() can find other levels
  if (!is_plain(object$spec)) {
    future$law <- list(analysis = analysis_of(on_own_scale(object)), h = n.ahead, xreg = xreg)
  }
  structure(prediction, transformed = future, fan = if (!is.null(level)) percentages)
}

#' @rdname predict.overdiff_fit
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

# Bands are a list in the units of `y`: `value`, `se`, and the matrices `lower` and `upper` with a
# column for each level. A fit's have the `value` and `se` of the `transformed` series too. A roll's
# have a `log_score`.
model_bands <- function(model, h, xreg, level) {
  probabilities <- band_probabilities(model, level)
  own <- analysis_of(on_own_scale(model)) # which spares a pass over `y`
  core <- ask("predict", own, h, xreg, probabilities, NULL)
  core$quantiles <- back_transform(core$quantiles, model$series)
  core_bands(core, model, level)
}

band_probabilities <- function(model, level) {
  c(if (is_posterior(model)) centre_and_spread, 0.5 - level / 200, 0.5 + level / 200)
}

core_bands <- function(core, model, level) {
  ends <- core$quantiles[, ncol(core$quantiles) - rev(seq_len(2 * length(level))) + 1, drop = FALSE]
  bands <- c(both_ends(ends, level), list(log_score = core$log_score))
  if (is_posterior(model)) {
    return(c(estimate_from(core$quantiles), bands))
  }
  bands$transformed <- list(value = core$centre, se = core$deviation)
  c(back_transform_estimate(bands$transformed, model$series), bands)
}

# The columns of the regressors at the steps ahead. `name` is that of the argument `xreg`.
future_xreg <- function(model, h, xreg, name) {
  series <- check_fit_or_posterior(model, "object")$series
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
