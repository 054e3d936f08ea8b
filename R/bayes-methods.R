#' What a posterior says
#'
#' `summary()` gives d with its interval, the coefficients and the likeliest models. `plot()` shows
#' the density of d, stacked by model, and its prior. A posterior also forecasts, simulates, refits
#' and has residuals and components, by the functions that serve a fit.
#'
#' Estimates are medians and intervals are equal-tailed. Wherever a posterior has a standard error,
#' that is half the width of its central 68% interval.
#'
#' The coefficients are averaged over the models, with 0 for a term that a model lacks, so a median
#' or an interval's end can be exactly 0. Under a seasonal difference, d is the memory left after
#' it. A mean term that [differences cancel][overdiff_likelihood] is `NA` in a draw. Its median and
#' interval are given that it is not cancelled, and `NA` if it more likely is.
#'
#' With several values of `lambda`, the mean terms and `noise` are given the most probable one,
#' while a draw is on the scale of its own model. `noise` is the variance at a weight of 1, and
#' includes the uncertainty of `sigma2`.
#'
#' @inheritParams confint.overdiff_fit
#' @inheritParams simulate.overdiff_fit
#' @param object,x A posterior from [bayes_arfima()].
#' @param digits How many digits to print.
#' @param ndraws How many independent draws to take.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots]. Otherwise it must be empty.
#' @return `summary()` gives a list of the `coefficients`, the `models`, the `probabilities`, and as
#'   `differenced` those probabilities after any seasonal difference.
#'
#'   `as_draws_df()` gives the posterior package draws of the coefficients, `sigma2` and the
#'   `model`, which is a row name of `$models`. It leaves out an intercept that any draw cancels.
#' @examples
#' posterior <- bayes_arfima(series_a, trend = "constant")
#' confint(posterior, "d", level = 0.9)
#' plot(posterior)
#' @name overdiff_posterior
NULL

# A row for each coefficient. The mean terms need a pass over the series for each of many points.
posterior_quantiles <- function(posterior, probabilities, means = TRUE) {
  analysis <- posterior_analysis(posterior, if (means) list(posterior$series))
  quantiles <- t(evaluate(analysis, "quantiles", probabilities))
  rownames(quantiles) <- posterior_names(posterior)[seq_len(nrow(quantiles))]
  quantiles
}

# The `value` and `se` of each coefficient, by name, and its quantiles at any `tails`.
posterior_estimates <- function(posterior, tails = NULL) {
  quantiles <- posterior_quantiles(posterior, c(0.5, pnorm(c(-1, 1)), tails))
  at <- function(column) setNames(quantiles[, column], rownames(quantiles))
  list(value = at(1), se = (at(3) - at(2)) / 2, ends = quantiles[, -(1:3), drop = FALSE])
}

posterior_names <- function(posterior) {
  spec <- whole_spec(posterior$tables)
  c(parameter_names(spec), mean_names(spec, posterior$series))
}

# The median, and the ends of the interval.
posterior_table <- function(posterior, level, means = TRUE) {
  table <- posterior_quantiles(posterior, c(0.5, tails_of(level)), means)
  colnames(table) <- c("median", colnames(wald_interval(0, 1, level)))
  table
}

#' @rdname overdiff_posterior
#' @export
coef.overdiff_posterior <- function(object, ...) {
  check_dots_empty(...)
  medians <- posterior_quantiles(object, 0.5)
  setNames(c(medians), rownames(medians))
}

#' @rdname overdiff_posterior
#' @export
confint.overdiff_posterior <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  if (!missing(parm) && is.list(parm)) {
    return(sum_intervals(object, parm, level))
  }
  chosen <- check_parm(parm, posterior_names(object))
  means <- !all(chosen %in% rownames(object$tables$points))
  posterior_table(object, level, means)[chosen, -1, drop = FALSE]
}

# A row for each draw: the model's place in the core's table, sigma2 and the coefficients.
posterior_draws <- function(posterior, count) {
  names <- c("model", "sigma2", posterior_names(posterior))
  check_cells(length(names), count, "ndraws")
  draws <- t(ask("resample", analysis_of(posterior), count, 0.95)$draws)
  draws[, 1] <- draws[, 1] + 1
  colnames(draws) <- rev(make.unique(rev(names))) # a regressor may be called "model"
  draws
}

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter, object_length_linter.

#' @rdname overdiff_posterior
#' @method as_draws_df overdiff_posterior
#' @exportS3Method posterior::as_draws_df overdiff_posterior
#' @rawNamespace S3method(posterior::as_draws,overdiff_posterior,as_draws_df.overdiff_posterior)
as_draws_df.overdiff_posterior <- function(x, ndraws = 4000, seed = 1, ...) {
  check_dots_empty(...)
  draws <- with_seed(seed, posterior_draws(x, check_count(ndraws, "ndraws", 1)))
  draws <- draws[, c(3:ncol(draws), 2:1), drop = FALSE]
  cancelled <- colMeans(is.na(draws))
  kept <- cancelled == 0 | (cancelled < 1 & colnames(draws) != "intercept")
  posterior::as_draws_df(draws[, kept, drop = FALSE])
}

# nolint end
