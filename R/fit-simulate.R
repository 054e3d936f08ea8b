#' Simulate from a fit
#'
#' Draws new series from the fitted model, or futures given the data. Both are exact.
#'
#' A new series has the fit's mean terms and no missing values. If the model is not stationary, it
#' starts from the first values of the data. Futures follow the distribution of
#' [predict()][predict.overdiff_fit], with the uncertainty of the mean coefficients. Under a Box-Cox
#' `lambda` the draws are in the units of `y`.
#'
#' @inheritParams predict.overdiff_fit
#' @param nsim How many to draw.
#' @param seed If not `NULL`, the draws start from this seed, and R's own is left as it was.
#' @param n.ahead If not `NULL`, draw futures of this many steps.
#' @return A data frame with a column for each draw, as from [stats::simulate()].
#' @examples
#' fit <- fit_arfima(series_a)
#' matplot(simulate(fit, 3, seed = 1), type = "l")
#' matplot(simulate(fit, 20, seed = 1, n.ahead = 50), type = "l")
#' @export
simulate.overdiff_fit <- function(object, nsim = 1, seed = NULL, n.ahead = NULL, newxreg = NULL,
                                  ...) {
  check_dots_empty(...)
  series <- check_fit(object, "object")$series
  nsim <- check_count(nsim, "nsim", 1)
  if (is.null(n.ahead) && is.null(newxreg)) {
    steps <- input_rows(series)
    draws <- with_seed(seed, new_draws(object, nsim))[steps, , drop = FALSE]
  } else {
    n.ahead <- check_horizon(n.ahead %||% future_rows(newxreg, series), "n.ahead")
    steps <- length(series$values) + seq_len(n.ahead)
    draws <- with_seed(seed, future_draws(object, nsim, steps, newxreg, "newxreg"))
  }
  simulation_frame(back_transform(draws, series), series, steps, seed)
}

simulation_frame <- function(draws, series, steps, seed) {
  colnames(draws) <- paste0("sim_", seq_len(ncol(draws)))
  if (!is.null(series$calendar)) rownames(draws) <- format(series_time(series, steps), trim = TRUE)
  structure(as.data.frame(draws), seed = seed)
}

with_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  keeping_seed({
    set.seed(check_seed(seed))
    code
  })
}

check_seed <- function(seed) {
  check_count(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
}

keeping_seed <- function(code) {
  before <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    if (is.null(before)) rm(".Random.seed", envir = globalenv()) else set_generator(before)
  })
  code
}

set_generator <- function(state) {
  assign(".Random.seed", state, envir = globalenv())
}

# Of the transformed series, as are new_draws(). `name` is that of the argument `xreg`.
# `pool` is NULL, or innovations to draw from; if it is a matrix, they are taken in turn.
future_draws <- function(fit, nsim, steps, xreg, name, pool = NULL) {
  check_cells(length(steps), nsim, "nsim")
  problem <- core_problem(extend(fit$series, length(steps), xreg, name), applied_spec(fit))
  draws <- .Call(
    c_simulate_future, problem$y, problem$xreg, problem$spec, parameters_of(fit), fit$sigma2, nsim,
    pool
  )
  draws[steps - max(steps) + nrow(draws), , drop = FALSE]
}

centred_residuals <- function(fit) {
  residuals <- innovations(fit)$standardised * deviation_unit(fit)
  residuals[!is.na(residuals)] - mean(residuals, na.rm = TRUE)
}

new_draws <- function(fit, nsim) {
  check_cells(length(fit$series$values), nsim, "nsim")
  spec <- fit$spec
  m <- differences_for(least_bound(total_memory(fit)))
  seasonal <- spec$seasonal_d * spec$period
  n <- length(fit$series$values)
  mean <- fitted_mean(fit)
  first <- seq_len(m + seasonal)
  start <- signal_start(fit, first) - mean[first]
  undetermined <- (seq_len(n) %% spec$period) %in% (which(is.na(start)) %% spec$period)
  start[is.na(start)] <- 0
  x <- as.matrix(simulate_model(signal_model(fit, m), n - length(first), nsim))
  if (m > 0) {
    differenced <- if (seasonal > 0) diff(start, spec$period, spec$seasonal_d) else start
    x <- diffinv(x, 1, m, matrix(differenced, m, nsim))
  }
  if (seasonal > 0) {
    x <- diffinv(x, spec$period, spec$seasonal_d, matrix(start[seq_len(seasonal)], seasonal, nsim))
  }
  signal <- matrix(x, n) + replace(mean, undetermined, NA)
  if (has_noise(spec)) signal + noise_draws(fit, nsim) else signal
}

# Terms with no estimate count as zero, as do missing regressors.
fitted_mean <- function(fit) {
  columns <- mean_columns(fit$spec, fit$series)
  coefficients <- coef(fit)[colnames(columns)]
  drop(replace(columns, is.na(columns), 0) %*% replace(coefficients, is.na(coefficients), 0))
}
