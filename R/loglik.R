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
#' @return A value for each `d`, with the estimates of `sigma2` as the attribute `"sigma2"`.
#' @examples
#' d <- seq(0.2, 0.7, by = 0.01)
#' plot(d, arfima_loglik(series_a, d), type = "l")
#' @export
arfima_loglik <- function(y, d, ar = NULL, ma = NULL, d_max = NULL, trend = "constant", xreg = NULL,
                          method = "exact", engine = "fast") {
  # Checking in R takes several times as long as a short likelihood, so plain arguments skip it.
  value <- if (is.null(xreg)) .Call(c_plain_loglik, y, d, ar, ma, d_max, trend, method, engine)
  if (is.null(value)) checked_loglik(y, d, ar, ma, d_max, trend, xreg, method, engine) else value
}

checked_loglik <- function(y, d, ar, ma, d_max, trend, xreg, method, engine) {
  d <- check_numbers(d, "d")
  spec <- list(
    trend = check_trend(trend), method = check_choice(method, "method", likelihoods),
    engine = check_choice(engine, "engine", engines),
    d_max = if (is.null(d_max)) least_bound(d) else check_number(d_max, "d_max")
  )
  problem <- core_problem(add_regressors(as_series(y), xreg), spec)
  .Call(
    c_loglik, problem$y, problem$xreg, spec, d, check_numbers(ar, "ar"), check_numbers(ma, "ma")
  )
}
