#' @rdname profile.overdiff_fit
#' @export
arfima_loglik <- function(y, d, ar = NULL, ma = NULL, d_max = NULL, trend = "constant", xreg = NULL,
                          method = "exact", engine = "fast", noise = 0, weights = NULL,
                          memory = "fractional", tempering = 0, seasonal_memory = 0,
                          period = NULL) {
  d <- check_numbers(d, "d")
  series <- as_series(y)
  # R's checks take as long as a short likelihood, so what was not given is left to the core.
  spec <- list(p = length(ar), q = length(ma), d_max = least_bound(d))
  if (!missing(trend)) spec$trend <- check_trend(trend)
  if (!missing(method)) spec$method <- check_choice(method, "method", names(codes$method))
  if (!missing(engine)) spec$engine <- check_choice(engine, "engine", names(codes$engine))
  others <- if (!is.null(c(ar, ma))) c(check_numbers(ar, "ar"), check_numbers(ma, "ma"))
  if (!all(missing(noise), missing(memory), missing(tempering), missing(seasonal_memory))) {
    model <- check_model(
      0, ar, ma, 1, noise, memory, tempering, seasonal_memory, period %||% series$frequency
    )
    spec[names(model$spec)] <- model$spec
    spec$d_max <- least_bound(if (tempering == 0) d + seasonal_memory)
    others <- model$parameters[-1]
  }
  if (!is.null(d_max)) {
    spec$d_max <- check_number(d_max, "d_max")
  } else if (!missing(method) && spec$method == "predictive") {
    spec$d_max <- max(spec$d_max, 2.5, spec$trend + 1.5)
  }
  if (!is.null(xreg)) {
    series <- add_regressors(series, xreg)
    xreg <- core_xreg(series)
  }
  if (!is.null(weights)) spec$weights <- weights_in_use(weights, series, if (!missing(noise)) noise)
  columns <- if (length(d) == 1) c(d, others) else columns_for(d, others)
  .Call(c_ask, "loglik", list(list(list(series$values), list(xreg), spec, NULL), columns))
}

# A `noise` that was given as 0 leaves nothing to weigh.
weights_in_use <- function(weights, series, noise) {
  weights <- check_weights(weights, series)
  if (!isTRUE(noise == 0)) weights
}

# A column of parameters for each d.
columns_for <- function(d, others) {
  rbind(d, matrix(rep(as.double(others), length(d)), length(others), length(d)))
}
