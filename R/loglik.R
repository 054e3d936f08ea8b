#' The log-likelihood at given parameters
#'
#' The log-likelihood of the differences that `d_max` implies, with the mean terms and `sigma2`
#' profiled out.
#'
#' @inheritParams fit_arfima
#' @inheritParams arfima_acvf
#' @inheritParams arfima_control
#' @param d One or more values of d.
#' @param d_max The bound on d. `NULL` is the least of 0.5, 1.5, ... above every `d`.
#' @param noise The variance of added white noise over `sigma2`.
#' @return A value for each `d`, with the estimates of `sigma2` as the attribute `"sigma2"`.
#' @examples
#' d <- seq(0.2, 0.7, by = 0.01)
#' plot(d, arfima_loglik(series_a, d), type = "l")
#' @export
arfima_loglik <- function(y, d, ar = NULL, ma = NULL, d_max = NULL, trend = "constant", xreg = NULL,
                          method = "exact", engine = "fast", noise = 0, weights = NULL,
                          memory = "fractional", tempering = 0, seasonal_memory = 0,
                          period = NULL) {
  # Checking in R takes several times as long as a short likelihood, so plain arguments skip it.
  extras <- list(xreg, noise, weights, memory, tempering, seasonal_memory)
  value <- if (identical(extras, no_extras)) {
    .Call(c_plain_loglik, y, d, ar, ma, d_max, trend, method, engine)
  }
  if (!is.null(value)) {
    return(value)
  }
  d <- check_numbers(d, "d")
  series <- add_regressors(as_series(y), xreg)
  model <- check_model(
    0, ar, ma, 1, noise, memory, tempering, seasonal_memory, period %||% series$frequency
  )
  total <- if (tempering == 0) d + seasonal_memory
  spec <- c(model$spec, list(
    trend = check_trend(trend), method = check_choice(method, "method", likelihoods),
    engine = check_choice(engine, "engine", engines), weights = check_weights(weights, series),
    d_max = if (is.null(d_max)) least_bound(total) else check_number(d_max, "d_max")
  ))
  if (!missing(noise) && noise == 0) spec$weights <- NULL
  parameters <- matrix(rep(model$parameters, length(d)), length(model$parameters))
  parameters[1, ] <- d
  loglik_at(series, spec, parameters)
}

no_extras <- list(NULL, 0, NULL, "fractional", 0, 0)

# The log-likelihood at each column of the core's parameters.
loglik_at <- function(series, spec, parameters) {
  problem <- core_problem(series, spec)
  .Call(c_loglik, problem$y, problem$xreg, problem$spec, parameters)
}
