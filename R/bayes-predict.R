#' Forecast and simulate from a posterior
#'
#' Given a model's parameters a forecast is Student's t, so the posterior's is a mixture of those.
#' The point forecasts are its medians and the intervals are its quantiles, in the units of `y`.
#' They allow for the uncertainty of the model, d, the AR and MA terms, `sigma2` and the mean terms.
#' The mixture has up to 400 of the posterior's points, evenly spread, and uses no random numbers.
#'
#' `simulate()` draws futures from that mixture. Without `n.ahead` or `newxreg` it draws new series,
#' each as [simulate()][simulate.overdiff_fit] does for a fit, from its own draw of the parameters.
#'
#' @param object A posterior from [bayes_arfima()].
#' @param nsim How many to draw.
#' @param ... Must be empty.
#' @param n.ahead,h How many steps to forecast past the last row of the series.
#' @param newxreg,xreg The regressors at those steps, with the columns that the posterior had.
#' @param level The intervals' probabilities, in per cent or as fractions.
#' @param fan If `TRUE`, the levels are 51, 54, ..., 99.
#' @param seed If not `NULL`, the draws start from this seed, and R's own is left as it was.
#' @return
#' * `predict()`: a [prediction][overdiff_prediction], which prints, plots and becomes a data frame.
#'   Its `se` is half the width of the central 68% interval. The tails are heavier than normal, so
#'   use the intervals and not multiples of it.
#' * `forecast()`: the same as a [forecast][overdiff_forecast] object.
#' * `simulate()`: a data frame with a column for each draw.
#' @examples
#' posterior <- bayes_arfima(window(Nile, end = 1950))
#' predict(posterior, n.ahead = 3)
#' plot(predict(posterior, n.ahead = 20, level = c(50, 80, 95)))
#'
#' futures <- simulate(posterior, 1000, seed = 1, n.ahead = 20)
#' mean(apply(futures, 2, min) < 600)
#' @export
predict.overdiff_posterior <- function(object, n.ahead = 1, newxreg = NULL, level = c(80, 95),
                                       ...) {
  check_dots_empty(...)
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  level <- check_percentages(level)
  bands <- posterior_bands(object, check_horizon(n.ahead, "n.ahead"), newxreg, "newxreg", level)
  prediction <- new_prediction(object, level, bands)
  class(prediction) <- c("overdiff_mixture_prediction", class(prediction))
  prediction
}

# See fit_bands().
posterior_bands <- function(posterior, h, xreg, name, level) {
  model_bands(posterior, h, future_xreg(check_posterior(posterior)$series, h, xreg, name), level)
}

# Of a fit or a posterior, whose regressors ahead are columns. With a value in `actual` for each
# step, they have a `log_score` too.
model_bands <- function(model, h, xreg, level, actual = NULL) {
  middle <- if (is_posterior(model)) centre_and_spread
  probabilities <- c(middle, 0.5 - level / 200, 0.5 + level / 200)
  core <- ask("predict", analysis_of(model), h, xreg, probabilities, actual)
  ends <- function(before) {
    columns <- length(middle) + before + seq_along(level)
    matrix(core$quantiles[, columns], h, dimnames = list(NULL, level_names(level)))
  }
  estimate <- if (is_posterior(model)) {
    estimate_from(core$quantiles)
  } else {
    back_transform_estimate(list(value = core$centre, se = core$deviation), model$series)
  }
  c(
    estimate, list(lower = ends(0), upper = ends(length(level))),
    core["log_score"][!is.null(actual)]
  )
}

centre_and_spread <- c(0.5, stats::pnorm(c(-1, 1)))

# From a matrix whose first columns are the quantiles at those probabilities.
estimate_from <- function(quantiles) {
  list(value = quantiles[, 1], se = (quantiles[, 3] - quantiles[, 2]) / 2)
}

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter, object_length_linter.

#' @rdname predict.overdiff_posterior
#' @exportS3Method generics::forecast
forecast.overdiff_posterior <- function(object, h = NULL, level = c(80, 95), xreg = NULL,
                                        fan = FALSE, ...) {
  check_dots_empty(...)
  h <- check_horizon(h %||% default_horizon(check_posterior(object)$series, xreg), "h")
  level <- forecast_levels(level, fan, !missing(level))
  bands <- posterior_bands(object, h, xreg, "xreg", level)
  past <- forecast_errors(object)
  new_forecast(object, posterior_label(object), level, bands, past$fitted, past$raw)
}

# nolint end

#' @rdname predict.overdiff_posterior
#' @export
simulate.overdiff_posterior <- function(object, nsim = 1, seed = NULL, n.ahead = NULL,
                                        newxreg = NULL, ...) {
  simulate.overdiff_fit(object, nsim, seed, n.ahead, newxreg, ...)
}
