#' Forecasts, value at risk and synthetic sequences
#'
#' `predict()` gives a fit's exact forecast from the whole series, or the median of a posterior's,
#' with no random numbers. Under a seasonal difference or a cycle, a season that is never observed
#' gets `NA`.
#'
#' `simulate()` draws futures from that same distribution, or whole new series. A new series has the
#' fit's mean terms and no gaps, and starts from the first values of the data if the model is not
#' stationary. A posterior gives each its own parameters.
#'
#' @section The width of the intervals:
#' Real series have calm and stormy spells. So under `variance = "auto"` the intervals are Student's
#' t, and take their scale from the one-step errors:
#' * Older errors count for less, as far as the series asks. Further ahead, the scale of a long
#'   series reverts to its usual level. One wild value is taken for a rise in the variance, so mark
#'   it as an [outlier][overdiff_events].
#' * If the size of the errors clearly follows a season, so do the intervals.
#' * They allow for the uncertainty of d, the AR and MA terms and the model. That takes as long as
#'   `confint()`, so a fit leaves it out past 500 values, or 250 for d alone.
#'
#' With `variance = "constant"`, or your own `method`, `d_max`, `eps` or `fixed`, they are *plain*
#' intervals: normal, with the uncertainty of the mean terms alone.
#'
#' With [fat tails or GARCH][overdiff_errors] they follow the fitted distribution. The mean, the
#' standard error and the first step are exact. Later intervals come from a fixed set of paths, and
#' are good to about 1%. So do those of sums, unless the errors are normal and there is no `lambda`.
#'
#' @aliases predict.overdiff_posterior overdiff_prediction simulate.overdiff_posterior
#' @param object A fit or a posterior.
#' @param ... Must be empty.
#' @param n.ahead,newxreg How many steps to forecast past the last row, and the regressors there.
#'   With neither, `simulate()` draws new series.
#' @param at,width Any times and their spans, for a fit at [uneven times][overdiff_uneven].
#' @param level The intervals' probabilities, as fractions or in per cent. `NULL` means 95 for a
#'   fit, and 80 and 95 for a posterior.
#' @param of What to forecast: each `"value"`, or the `"sum"` or `"mean"` of the steps up to it. Do
#'   not add up medians or intervals instead.
#' @param x,probs A prediction, and probabilities between 0 and 1.
#' @param nsim,seed How many to draw, and any seed, which leaves R's own as it was.
#' @param length The length of the new series, if not that of the data. Trends and cycles run on,
#'   and later regressors come from `newxreg`.
#' @param row.names,optional,stringsAsFactors As for [as.data.frame()]. The last two do nothing.
#' @return `predict()` gives a list that prints and converts as a table, and [plots][overdiff_plots]
#'   as a fan:
#'   * `time`, `pred`, `se`: the times, and the medians and their standard errors, as `ts` objects
#'     or with the input's dates. For a posterior or a sum from paths, `se` is half the width of the
#'     central 68% interval.
#'   * `mean`, which under a power takes the variance of normal errors as known. Under a negative
#'     power, or logs with fat tails, it is `NA`, and `no_mean` says why.
#'   * `level`, `lower`, `upper`: the levels in per cent, and equal-tailed intervals with a column
#'     for each. They are multiples of `se` only if they are plain. A table names several as
#'     `lower80`, and has `mean` only for sums and means.
#'
#'   `quantile()` gives the value at risk, and `shortfall()` the expected shortfall: the mean below
#'   that quantile, or past one half above it. It is `NA` where `mean` is, and under a power a
#'   default forecast's tail is cut at its last ten-thousandth.
#'
#'   `simulate()` gives a data frame with a column for each draw.
#' @examples
#' fit <- fit_arfima(Nile)
#' future <- predict(fit, 3, level = c(80, 95))
#' write.csv(future)
#' shortfall(future, 0.025)
#' matplot(simulate(fit, 3, length = 1000), type = "l")
#' @order 1
#' @export
predict.overdiff_fit <- function(object, n.ahead = 1, newxreg = NULL, level = NULL, ...,
                                 of = "value", at = NULL, width = NULL) {
  check_dots_empty(...)
  if (!missing(n.ahead) && !is.null(at)) refuse_unused("n.ahead", "with `at`")
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  n.ahead <- check_horizon(n.ahead, "n.ahead")
  percentages <- check_percentages(level %||% c(if (is_posterior(object)) 80, 95))
  if (is_continuous(object$series) || length(at) + length(width) > 0) {
    return(predict_at(object, at, n.ahead, width, newxreg, percentages, of))
  }
  xreg <- future_xreg(object, n.ahead, newxreg, "newxreg")
  of <- check_of(of)
  law <- forecast_law(object, n.ahead, xreg, of)
  prediction <- new_prediction(object, percentages, law_bands(law, percentages), of)
  if (is_posterior(object)) class(prediction) <- c("overdiff_mixture_prediction", class(prediction))
  structure(prediction, law = law, fan = if (!is.null(level)) percentages)
}

#' @rdname residuals.overdiff_fit
#' @export
fill_missing <- function(fit) {
  if (inherits(fit, "overdiff_joint")) {
    return(fill_joint(fit))
  }
  series <- check_fit_or_posterior(fit)$series
  estimates_frame(ask("smooth", forecaster_of(fit), "missing"), series, which(is.na(series$values)))
}

estimates_frame <- function(estimate, series, steps) {
  unknown <- if (!is.null(series$xreg)) is.na(rowSums(series$xreg[steps, , drop = FALSE]))
  estimate$value[unknown] <- estimate$se[unknown] <- NA
  data.frame(time = series_time(series, steps), value = estimate$value, se = estimate$se)
}

check_horizon <- function(h, name) {
  check_count(h, name, 1, limits$horizon)
}

check_of <- function(of) {
  check_choice(of, "of", c("value", "sum", "mean"))
}

# Whether its forecasts take their scale from its errors.
follows_errors <- function(model) {
  evaluate(analysis_of(on_own_scale(model)), "follows_errors") == 1
}

# All that sets the distribution of a forecast.
forecast_law <- function(model, h, xreg, of = "value") {
  law <- list(analysis = forecaster_of(model), h = h, xreg = xreg, asks = codes$ask[[of]])
  if (is_continuous(model$series)) law$analysis$spec$at <- next_times(model$series, h)
  law
}

# The results of od_analysis_predict().
ask_law <- function(law, probabilities, more = 0) {
  asks <- (law$asks %||% 0) + more
  core <- ask("predict", law$analysis, law$h, law$xreg, probabilities, NULL, asks)
  in_order <- function(x) as.matrix(x)[law$rows, , drop = !is.matrix(x)] # of the user's `at`
  if (is.null(law[["rows"]])) core else lapply(core, in_order)
}

# Bands are a list in the units of `y`: `value`, `se`, `mean`, and the matrices `lower` and `upper`
# with a column for each level. A fit's have the `value` and `se` of the `transformed` series too.
law_bands <- function(law, level) {
  core <- ask_law(law, both_tails(level))
  c(
    list(value = core$median), core[c("se", "mean")], both_ends(core$quantiles, level),
    list(transformed = list(value = core$centre, se = core$deviation))
  )
}

model_bands <- function(model, h, xreg, level) {
  law_bands(forecast_law(model, h, xreg), level)
}

both_tails <- function(level) {
  0.5 + c(-level, level) / 200
}

# The series with `h` missing values and their regressors appended.
extend <- function(series, h, xreg, name) {
  if (!is.null(series$xreg)) {
    ahead <- if (is.null(series[["unlagged"]])) plain_future else lagged_future
    future <- ahead(series, h, xreg, name)
    row <- match(TRUE, is.na(rowSums(future)))
    if (!is.na(row)) abort("`", name, "` must have no missing value, but row ", row, " has.")
    series$xreg <- rbind(series$xreg, future)
  } else if (!is.null(xreg)) {
    abort("`", name, "` was given, but the fit has no regressors.")
  }
  series$values <- c(series$values, rep(NA, h))
  series
}

# The columns of the regressors at the steps ahead. `name` is that of the argument `xreg`.
future_xreg <- function(model, h, xreg, name) {
  series <- check_fit_or_posterior(model, "object")$series
  extend(series, h, xreg, name)$xreg[length(series$values) + seq_len(h), , drop = FALSE]
}

# The `value` and `se` of the transformed series at these steps, given all that `series` has.
conditional <- function(fit, series, steps) {
  if (is_plain(fit$spec)) fit$spec$variance <- NULL
  filled <- ask("smooth", analysis_of(on_own_scale(fit, series)), "missing")
  missing <- is.na(series$values)
  list(
    value = replace(series$values, missing, filled$value)[steps],
    se = replace(double(length(missing)), missing, filled$se)[steps]
  )
}
