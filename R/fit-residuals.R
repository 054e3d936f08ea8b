#' Residuals, fitted values, components and missing values
#'
#' The fitted values are the exact one-step forecasts at the estimated coefficients, and the
#' residuals are their errors. `conditional_sd()` is the size of error that a fit expected. It
#' follows a [changing variance][overdiff_errors], and is larger at the start and after a gap.
#'
#' `extract_components()`, like `components()` of fabletools, splits the series into the terms of
#' its mean and a remainder of mean zero, which holds the memory. Seasonal AR, MA and difference
#' terms drift, so `season` is their average pattern.
#'
#' `fill_missing()` estimates the missing values, and `extract_signal()` the series less any [added
#' noise][overdiff_measured]. Both are `NA` where a regressor is missing, or where a forecast would
#' be. Their standard errors allow for the estimation of a fit's mean terms, and of all a
#' posterior's parameters.
#'
#' A posterior averages the one-step forecasts by the weights that the whole series gives, and takes
#' its components at the median coefficients. It has no scaled residuals, so `"innovation"` means
#' `"raw"`, and its standardised ones have a variance only near 1.
#'
#' @aliases residuals.overdiff_posterior fitted.overdiff_posterior
#' @param object,fit A fit or, but for `conditional_sd()`, a posterior.
#' @param type `"raw"` (or `"response"`) residuals are `y - fitted(object)`. `"standardised"` ones
#'   have variance 1, and `"scaled"` (or `"innovation"`) ones `sigma2`, as in [stats::arima()].
#' @param h How many steps before each value its forecast is made. Above 1, residuals are raw.
#' @param x,main Components, and a title above their plot.
#' @param ... Must be empty.
#' @return Residuals, fitted values and deviations have the form of the input. They are `NA` where
#'   it is missing and, at the first values that any differences take up. For a predictive fit with
#'   a difference, those are all that its likelihood is given.
#'
#'   The components are a data frame of `time`, `value`, `trend`, any `regressors`, `events`,
#'   `season` and cycles such as `cycle_24`, and `remainder`. Filled values and the signal have
#'   `time`, `value` and `se`.
#' @examples
#' fit <- fit_arfima(presidents)
#' qqnorm(residuals(fit, "standardised"))
#' fill_missing(fit)
#' plot(extract_components(fit_arfima(co2, 1, trend = 2, cycles = 12)))
#' @order 1
#' @export
residuals.overdiff_fit <- function(object, type = c("raw", "standardised", "scaled"), h = 1, ...) {
  check_dots_empty(...)
  types <- c("raw", "standardised", "scaled")
  innovation <- if (is_posterior(object)) "raw" else "scaled"
  synonyms <- c(standardized = "standardised", response = "raw", innovation = innovation)
  if (is.character(type) && isTRUE(type %in% names(synonyms))) type <- synonyms[[type]]
  type <- check_choice(type, "type", types)
  if (is_posterior(object)) check_choice(type, "type", types[1:2])
  errors <- forecast_errors(object, h)[[type]]
  if (is.null(errors)) abort("With `h` above 1, `type` must be \"raw\".")
  like_input(errors, object$series)
}

#' @rdname residuals.overdiff_fit
#' @export
fitted.overdiff_fit <- function(object, h = 1, ...) {
  check_dots_empty(...)
  like_input(forecast_errors(object, h)$fitted, object$series)
}

# Of a fit or a posterior: the `fitted` values and `raw` residuals, and at one step the other types.
forecast_errors <- function(object, h = 1) {
  n <- length(check_fit_or_posterior(object, "object")$series$values)
  if (check_horizon(h, "h") > 1 && h >= n) abort_must("h", "less than the length of the series", h)
  ask("residuals", residual_analysis(object), h)
}

# With the steps that a predictive likelihood takes as given.
residual_analysis <- function(model) {
  given <- if (identical(model$method, "predictive")) {
    observed <- which(!is.na(model$series$values))
    model$given %||% observed[seq_len(length(observed) - model$nobs)] # formats 1 and 2
  }
  analysis_of(model, given = as.double(given))
}

parameters_of <- function(fit) {
  parameters <- fit$coefficients[parameter_names(fit$spec)]
  replace(parameters, names(parameters) == "noise", fit$noise_ratio)
}

free_parameters <- function(spec) {
  setdiff(parameter_names(spec), fixed_names(spec))
}
