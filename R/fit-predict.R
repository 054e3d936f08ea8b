#' Forecasts, their intervals and their tails
#'
#' A fit's point forecast is the exact one of its model given the whole series. A posterior's is the
#' median of a mixture of t laws, from up to 400 of its points, which allows for the uncertainty of
#' the model and of every parameter. Neither uses random numbers. Under a seasonal difference or a
#' cycle, a season that is never observed gets `NA`.
#'
#' @section The width of the intervals:
#' Real series have calm and stormy spells, and often grow more variable as they grow. So under the
#' default `variance = "auto"` the intervals take their scale from the one-step errors:
#' * Older errors are discounted as much as the series asks, which for a steady one is hardly at
#'   all. The forecast is then Student's t. A step further ahead looks further back, so in a long
#'   series the scale reverts to its usual level.
#' * If the size of the errors clearly follows a season, so do the intervals.
#' * They allow for the uncertainty of d, the AR and MA terms, and the choice of model. That takes
#'   as long as [confint()][confint.overdiff_fit], and is left out past 500 values, or 250 for d
#'   alone.
#'
#' With `variance = "constant"`, or your own `method`, `d_max`, `eps` or `fixed`, they are the
#' *textbook's*: normal, with the uncertainty of the mean coefficients alone.
#'
#' With [fat tails or a changing variance][overdiff_errors] they follow the fitted law. The mean,
#' the standard error and the first step are exact. Later intervals come from a fixed set of up to
#' 20,000 paths, and each end is good to about 1% of its distance from the mean. So do sums, to
#' about 1% of the interval's width, unless the errors are normal and there is no `lambda`.
#'
#' @aliases predict.overdiff_posterior overdiff_prediction
#' @param object A fit from [fit_arfima()], or a posterior from [bayes_arfima()].
#' @param ... Must be empty.
#' @param n.ahead How many steps to forecast past the last row of the series.
#' @param at,width For a fit in [continuous time][overdiff_uneven]: any times, and their spans.
#' @param newxreg The regressors at those steps, with the columns that the fit had.
#' @param level The intervals' probabilities, in per cent or as fractions. `NULL` means 95 for a
#'   fit, and 80 and 95 for a posterior.
#' @param of What to forecast: each `"value"`, or the `"sum"` or `"mean"` of the steps up to it, in
#'   the units of `y`. Do not add up the medians or the ends of intervals instead.
#' @param x,probs The result of `predict()`, and probabilities between 0 and 1.
#' @param row.names,optional,stringsAsFactors As for [as.data.frame()]. The last two do nothing.
#' @return A list that prints as a table and [plots][overdiff_plots] as a fan.
#'   * `pred`, `se`, `time`: the medians and standard errors, as `ts` objects or with the input's
#'     dates, and their times. For a posterior or a sum from paths, `se` is half the width of the
#'     central 68% interval.
#'   * `mean`: under logs these lie above the medians. A power takes the variance of normal errors
#'     as known. Under a negative power, or logs with fat tails, it is `NA`, and `no_mean` says why.
#'   * `level`, `lower`, `upper`: the levels in per cent, rising, and the ends of equal-tailed
#'     intervals, with a column for each. Multiples of `se` are right only for the textbook's.
#'
#'   As a data frame, and so in [write.csv()], it has `time`, `pred`, `se`, the ends (named as
#'   `lower80` if there are several levels), and for sums and means `mean`.
#'
#'   `quantile()` and `shortfall()` give the value at risk and the expected shortfall, with a column
#'   for each probability. That is the mean below the quantile, or past one half above it, which is
#'   `NA` where `mean` is. Under a power, a default forecast's last ten-thousandth counts as if the
#'   tail went no further.
#' @examples
#' future <- predict(fit_arfima(Nile), n.ahead = 3, level = c(80, 95))
#' write.csv(future, row.names = FALSE)
#' shortfall(future, 0.025)
#' predict(fit_arfima(lynx, 2, 0, lambda = 0), n.ahead = 5, of = "sum")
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

#' @rdname extract_components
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
