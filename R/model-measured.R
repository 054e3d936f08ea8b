#' Measurement noise, error bars and other kinds of memory
#'
#' @description
#' `noise = TRUE` adds white noise to the ARFIMA process, as in the "power law plus white noise" of
#' geodesy, or for log squared returns. The likelihood is exact, and gaps add nothing to its cost.
#' Leaving out noise that is there biases d downwards, and makes the interval of a trend too narrow.
#'
#' The noise at each time has the variance `noise / weights`, and zero is a proper estimate. For
#' known error bars `sd`, use `weights = 1 / sd^2` and `fixed = c(noise = 1)`. A time without a
#' weight, such as a future one, gets the median. Residuals, forecasts and filled values include the
#' noise, and [extract_signal()] does not.
#'
#' @section Kinds of memory:
#' * `memory = "tempered"`, or generalised Gauss-Markov noise, has `(1 - exp(-tempering) B)^d` in
#'   place of `(1 - B)^d`. It fades after about `1 / tempering` steps, and is stationary for any d.
#'   At `tempering = 0` it is the plain model. A very small tempering with d well above 1 is
#'   refused, because of rounding.
#' * `memory = "fgn"` is fractional Gaussian noise of variance `sigma2`, whose Hurst exponent d +
#'   1/2 is between 0 and 1.
#' * `seasonal = list(fractional = TRUE)` adds a factor `(1 - B^s)^D`, with `D` between -1 and 0.5
#'   beyond any whole seasonal differences. The memory at frequency zero is then d + D. It is not
#'   offered with the other two kinds, with `weights`, or by [extract_signal()].
#'
#' These and noise need the `method` `"exact"`, `"reml"` or `"predictive"`, and can be
#' [compared][anova.overdiff_fit] with the plain model.
#' @examples
#' fit_arfima(sim_arfima(1000, 0.8, noise = 4), noise = TRUE)
#' fit_arfima(Nile, memory = "fgn")
#' @name overdiff_measured
NULL

#' @rdname residuals.overdiff_fit
#' @export
extract_signal <- function(fit) {
  series <- check_fit_or_posterior(fit)$series
  signal <- ask("smooth", analysis_of(fit), "signal")
  estimates_frame(signal, series, seq_along(series$values))
}

# Parameters whose absence is an edge of the model, where Wald's test and interval fail.
at_least_zero <- c("noise", "tempering")

# The memory at frequency zero, which decides whether the fitted model is stationary.
total_memory <- function(fit) {
  parameters <- fit$coefficients[parameter_names(fit$spec)]
  if (isTRUE(parameters["tempering"] > 0)) 0 else sum(parameters[c("d", "D")], na.rm = TRUE)
}

# "ARFIMA(1,d,0)" with what the model has besides.
measured_label <- function(label, spec) {
  if (!is.null(spec$spans)) {
    spec <- utils::modifyList(spec, continuous_model(spec[c("p", "q")]))
    label <- paste(if (is.null(spec$memory)) "Power" else "power", "law in continuous time")
  }
  paste0(
    if (identical(spec$memory, "tempered")) "Tempered ", label,
    if (identical(spec$memory, "fgn")) " on fractional Gaussian noise",
    if (has_noise(spec)) if (is.null(spec$weights)) " plus noise" else " plus weighted noise",
    errors_label(spec)
  )
}

# What to print beneath d.
measured_lines <- function(fit, hurst = NULL) {
  estimates <- coef(fit)[intersect(free_parameters(fit$spec), at_least_zero)]
  c(
    hurst %||% if (identical(fit$spec$memory, "fgn")) {
      sprintf("H = d + 0.5 = %.3f\n", coef(fit)[["d"]] + 0.5)
    },
    sprintf(
      "%s = 0, on the boundary: the series shows none. confint() gives its upper limit.\n",
      names(which(estimates == 0))
    )
  )
}

# What d says of the long run, where that differs from the plain model.
measured_meaning <- function(fit) {
  if (isTRUE(parameters_of(fit)["tempering"] > 0)) {
    sprintf(
      "Stationary for any d: the memory that d describes fades after about %s steps.",
      big(signif(1 / coef(fit)[["tempering"]], 2))
    )
  } else if (isTRUE(fit$spec$seasonal_fractional)) {
    sprintf(
      "The memory at frequency zero is d + D = %.3f. It is stationary if that is below 0.5.",
      total_memory(fit)
    )
  }
}

# Roughly the cost of one likelihood, against that of a complete series under the plain model.
relative_cost <- function(fit) {
  spec <- fit$spec
  gaps <- sum(is.na(fit$series$values))
  if (isTRUE(spec$seasonal_fractional)) {
    (1 + gaps / 3) * fit$nobs / 50
  } else if (has_noise(spec) || !is.null(spec$memory)) {
    20
  } else {
    min(20, 1 + gaps / 2) + if (is_plain(spec)) 0 else 10
  }
}

# These names are free for regressors until the model has such a parameter.
check_names_apart <- function(spec, series) {
  shared <- intersect(
    colnames(series$xreg), c(parameter_names(spec), error_names(spec), made_names(spec))
  )
  if (length(shared) > 0) {
    abort("`xreg` has a column `", shared[1], "`, which is a parameter of this model. Rename it.")
  }
}
