#' Measured series: noise, weights, gaps and other kinds of memory
#'
#' @description
#' [fit_arfima()] can add white noise to the model, as geodesists do with "power law plus white
#' noise" and volatility modellers with log squared returns:
#' \deqn{y_t = \mu_t + x_t + e_t, \quad Var(e_t) = noise / w_t,}{
#'   y_t = mu_t + x_t + e_t,   Var(e_t) = noise / w_t,}
#' where x is the ARFIMA process and w the `weights`. The likelihood is exact, for any d and any
#' pattern of gaps, and its cost does not depend on the gaps. Leaving out noise that is there biases
#' d downwards, and makes the interval of a trend too narrow.
#'
#' @section Noise:
#' The coefficient `noise` is a variance, in the units of `y` squared. For known error bars `sd`,
#' use `weights = 1 / sd^2` and `fixed = c(noise = 1)`; without `fixed` they are known up to a
#' factor. A time without a weight, such as a future one, gets the median weight.
#'
#' An estimate of zero is a proper answer. It has no standard error, so [confint()] gives the
#' likelihood-ratio interval, and [anova()] allows for the boundary. Residuals, forecasts and
#' [fill_missing()] are of the observed series; [extract_signal()] gives it without its noise.
#'
#' @section Kinds of memory:
#' | Argument | What replaces \eqn{(1 - B)^d} | Coefficients |
#' |---|---|---|
#' | `memory = "tempered"` | \eqn{(1 - e^{-\lambda} B)^d}{(1 - exp(-lambda) B)^d} | `tempering` |
#' | `memory = "fgn"` | Fractional Gaussian noise of variance `sigma2` | `d` is H - 1/2 |
#' | `seasonal = list(fractional = TRUE)` | \eqn{(1 - B)^d (1 - B^s)^D} | `D` |
#'
#' Tempered memory, or generalised Gauss-Markov noise, fades after about `1 / tempering` steps, and
#' is stationary for any d. It nests the plain model at `tempering = 0`. A very small tempering
#' with d well above 1 cannot be computed accurately, and is refused.
#'
#' Fractional Gaussian noise needs H between 0 and 1.
#'
#' The seasonal `D` lies between -1 and 0.5, beyond any whole seasonal differences. The memory at
#' frequency zero is d + D. This model takes quadratic time, and is not offered with the other two
#' kinds, with `weights`, or by [extract_signal()].
#'
#' All of these need the `method` `"exact"`, `"reml"` or `"predictive"`. Under one `d_max`, [AIC()]
#' compares them with each other and with the plain model.
#' @examples
#' set.seed(1)
#' y <- sim_arfima(1000, d = 0.8, noise = 4)
#' y[sample(1000, 300)] <- NA
#' fit_arfima(y, noise = TRUE)
#' fit_arfima(y, 0, 0)
#'
#' fit_arfima(Nile, memory = "fgn")
#' @name overdiff_measured
NULL

#' The series without its noise
#'
#' The mean of the signal at each time, given all the observed values. The signal is the series less
#' its added noise, so it includes the trend and the regressors' effects. The standard errors allow
#' for the estimation of those, but not for that of d and the other parameters.
#'
#' A posterior allows for those too, as in [fill_missing()].
#'
#' @param fit A fit from [fit_arfima()] or a posterior from [bayes_arfima()], usually with
#'   `noise = TRUE`. Without noise, an observed value is its own signal.
#' @return A data frame with a row for each time, gaps included: `time`, `value` and `se`.
#' @seealso [overdiff_measured]
#' @examples
#' fit <- fit_arfima(Nile, noise = TRUE, fixed = c(d = 1))
#' signal <- extract_signal(fit)
#' plot(Nile)
#' lines(signal$time, signal$value, col = "blue", lwd = 2)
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

# The fitted spectrum of the series after its seasonal differences and `m` ordinary ones.
fitted_spectrum <- function(fit, frequency, m) {
  spec <- fit$spec
  signal <- list(spec = spec[term_settings], parameters = parameters_of(fit), sigma2 = fit$sigma2)
  signal$parameters[["d"]] <- signal$parameters[["d"]] - m
  signal$parameters[names(signal$parameters) == "noise"] <- 0
  gain <- (2 * sinpi(frequency))^(2 * m) *
    (2 * sinpi(spec$period * frequency))^(2 * spec$seasonal_d)
  weights <- spec$weights[!is.na(fit$series$values)] %||% 1
  weights[is.na(weights)] <- 1 # the median
  noise <- if (has_noise(spec)) mean(fit$noise_ratio * fit$sigma2 / weights) else 0
  evaluate(model_analysis(signal), "spectrum", frequency) + noise * gain
}

# "ARFIMA(1,d,0)" with what the model has besides.
measured_label <- function(label, spec) {
  paste0(
    if (identical(spec$memory, "tempered")) "Tempered ", label,
    if (identical(spec$memory, "fgn")) " on fractional Gaussian noise",
    if (has_noise(spec)) if (is.null(spec$weights)) " plus noise" else " plus weighted noise",
    errors_label(spec)
  )
}

# What to print beneath d.
measured_lines <- function(fit) {
  estimates <- coef(fit)[intersect(free_parameters(fit$spec), at_least_zero)]
  c(
    if (identical(fit$spec$memory, "fgn")) sprintf("H = d + 0.5 = %.3f\n", coef(fit)[["d"]] + 0.5),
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

# What two doubts mean under fractional Gaussian noise.
fgn_limits <- c(
  at_bound = paste(
    "The likelihood still rises at H = 1, the most that fractional Gaussian noise has, so d has no",
    "standard error. The series may not be stationary: try memory = \"fractional\"."
  ),
  at_minimum = paste(
    "H is at 0, the least that fractional Gaussian noise has, so d has no standard error.",
    "The series may have been differenced too often."
  )
)
