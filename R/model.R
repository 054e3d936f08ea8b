#' The ARFIMA model's covariances, spectrum and impulse response
#'
#' The model and its signs are those of [fit_arfima()].
#'
#' @param lag_max The last lag.
#' @param d The memory parameter. `arfima_acvf()` needs it below 0.5, and `arfima_cov()` below
#'   m + 0.5.
#' @param ar,ma Coefficients. The AR part must be stationary.
#' @param sigma2 The variance of the innovations.
#' @param n The length of the series.
#' @param d_max The bound on d. It implies m differences, the least with `d_max - m <= 1/2`.
#' @param frequency Frequencies in cycles a step, from 0 to 0.5.
#' @return
#' * `arfima_acvf()`: the autocovariances at lags 0 to `lag_max`.
#' * `arfima_cov()`: the covariance matrix of the n - m differences.
#' * `arfima_spectrum()`: the spectral density on the scale of [spectrum()], so that its integral
#'   from -0.5 to 0.5 is the variance. For d of 0.5 or more it is the pseudo-spectrum.
#' * `arfima_irf()`: the response at lags 0 to `lag_max` to an innovation of 1.
#' @references Hosking, J. R. M. (1981). Fractional differencing. *Biometrika* 68, 165-176.
#'
#' Sowell, F. (1992). Maximum likelihood estimation of stationary univariate fractionally
#' integrated time series models. *Journal of Econometrics* 53, 165-188.
#' @examples
#' arfima_acvf(5, d = 0.3, ar = 0.5)
#' arfima_cov(5, d = 1.2, d_max = 1.5)
#' arfima_spectrum(c(0.01, 0.1, 0.5), d = 0.3)
#' arfima_irf(5, d = 0.8)
#' @export
arfima_acvf <- function(lag_max, d, ar = NULL, ma = NULL, sigma2 = 1) {
  model <- check_model(d, ar, ma, sigma2)
  model$sigma2 * .Call(c_acvf, check_lags(lag_max), model$d, model$ar, model$ma)
}

#' @rdname arfima_acvf
#' @export
arfima_cov <- function(n, d, ar = NULL, ma = NULL, sigma2 = 1, d_max = 0.5) {
  model <- check_model(d, ar, ma, sigma2)
  m <- differences_for(check_number(d_max, "d_max"))
  if (d_max > limits$d) abort_must("d_max", paste("at most", limits$d), d_max, kind = "too_large")
  size <- check_count(n, "n", m + 1, limits$dense) - m
  model$sigma2 * .Call(c_covariance, size, m, model$d, model$ar, model$ma)
}

#' @rdname arfima_acvf
#' @export
arfima_spectrum <- function(frequency, d, ar = NULL, ma = NULL, sigma2 = 1) {
  model <- check_model(d, ar, ma, sigma2)
  frequency <- check_numbers(frequency, "frequency")
  model$sigma2 * .Call(c_spectrum, frequency, model$d, model$ar, model$ma)
}

#' @rdname arfima_acvf
#' @export
arfima_irf <- function(lag_max, d, ar = NULL, ma = NULL) {
  model <- check_model(d, ar, ma)
  .Call(c_irf, check_lags(lag_max), model$d, model$ar, model$ma)
}

#' Fractional differences
#'
#' Applies \eqn{(1 - B)^d}, taking the values before the start to be zero. The mean is not removed,
#' so `frac_diff(frac_diff(y, d), -d)` is `y`.
#'
#' @inheritParams fit_arfima
#' @param d Any order of differencing. A negative one integrates.
#' @return A series like `y`. Missing values at its ends stay missing; others are an error.
#' @examples
#' acf(frac_diff(series_a - mean(series_a), 0.43))
#' @export
frac_diff <- function(y, d) {
  series <- as_series(y)
  values <- series$values
  span <- complete_span(values, "frac_diff()")
  values[span] <- .Call(c_frac_diff, values[span], check_number(d, "d"))
  like_input(values, series)
}

# The steps from the first observed value to the last, which may have no gap.
complete_span <- function(values, user) {
  observed <- which(!is.na(values))
  if (length(observed) == 0) abort("`y` has no observed value.", kind = "too_short")
  gap <- which(diff(observed) > 1)
  if (length(gap) > 0) {
    abort(user, " needs `y` without gaps, but value ", observed[gap[1]] + 1, " is missing.")
  }
  observed
}

#' Simulate an ARFIMA series exactly, for any d
#'
#' The series has exactly the model's covariance, with no burn-in or truncation. For d of 0.5 or
#' more it is the cumulative sum of a stationary series.
#'
#' @inheritParams arfima_acvf
#' @param d The memory parameter.
#' @param mean A number, or one for each time, to add to the series.
#' @param nsim How many series to draw.
#' @param rand_gen A function that returns the given number of independent draws with mean 0 and
#'   variance 1.
#' @return A numeric vector, or an `n` by `nsim` matrix if `nsim` is above 1.
#' @examples
#' set.seed(1)
#' fit_arfima(sim_arfima(1000, d = 1.3))
#' @export
sim_arfima <- function(n, d, ar = NULL, ma = NULL, sigma2 = 1, mean = 0, nsim = 1,
                       rand_gen = rnorm) {
  model <- check_model(d, ar, ma, sigma2)
  n <- check_count(n, "n", 1)
  check_cells(n, check_count(nsim, "nsim", 1), "nsim")
  mean <- check_numbers(mean, "mean")
  if (!length(mean) %in% c(1, n)) abort_must("mean", "one number, or one for each time", mean)
  draws <- draw(rand_gen, nsim * .Call(c_simulate_draws, n, model$d, model$ar, model$ma))
  mean + sqrt(model$sigma2) * .Call(c_simulate, draws, n, model$d, model$ar, model$ma)
}

draw <- function(rand_gen, count) {
  if (!is.function(rand_gen)) abort_must("rand_gen", "a function", rand_gen)
  draws <- rand_gen(count)
  if (!is.numeric(draws) || length(draws) != count || !is.finite(sum(draws))) {
    abort("`rand_gen(", count, ")` must return that many finite numbers.")
  }
  as.double(draws)
}

check_model <- function(d, ar, ma, sigma2 = 1) {
  list(
    d = check_number(d, "d"), ar = check_numbers(ar, "ar"), ma = check_numbers(ma, "ma"),
    sigma2 = check_positive(sigma2, "sigma2")
  )
}

check_lags <- function(lag_max) {
  check_count(lag_max, "lag_max", most = limits$length - 1) + 1
}

differences_for <- function(d_max) {
  max(0, ceiling(d_max - 0.5))
}

least_bound <- function(d) {
  max(0, floor(d + 0.5)) + 0.5
}
