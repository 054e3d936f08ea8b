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

#' @rdname bayes_arfima
#' @export
coef.overdiff_posterior <- function(object, ...) {
  check_dots_empty(...)
  medians <- posterior_quantiles(object, 0.5)
  setNames(c(medians), rownames(medians))
}

#' @rdname bayes_arfima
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

#' @rdname bayes_arfima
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
