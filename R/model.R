#' A model of your own: covariances, spectrum, simulation and filter
#'
#' The model and its signs are those of [fit_arfima()]. `sim_arfima()` draws series with exactly its
#' covariance, with no burn-in or truncation. From d = 0.5, which is 1/f noise, they are cumulative
#' sums of stationary ones. `frac_diff()` applies \eqn{(1-B)^d}, with zeros before the start and no
#' mean removed, so `-d` undoes it.
#'
#' @param lag_max,n The last lag, and the length of the series.
#' @param d The memory parameter. `arfima_acvf()` needs d, or d + D, below 0.5.
#' @param ar,ma Coefficients. The AR part must be stationary.
#' @param sigma2,noise The variances of the innovations, and of added white noise.
#' @param d_max A [bound][overdiff_likelihood] above d, which implies m differences.
#' @param frequency Frequencies in cycles a step, from 0 to 0.5.
#' @param memory,tempering,seasonal_memory,period The [kind of memory][overdiff_measured], its
#'   tempering, and any seasonal D and s.
#' @param mean,nsim A number to add, or one for each time, and how many series to draw.
#' @param rand_gen A function that gives so many independent draws with mean 0 and variance 1.
#' @param errors,variance,shape,skew,omega,alpha,beta,gamma,d_variance See [overdiff_errors]. A
#'   changing variance starts from `sigma2`, or by default from any level that it reverts to.
#' @param y A [series][overdiff_input], which may have missing values only at its ends.
#' @param window How many of the filter's weights to keep, or a tolerance below 1 at which they
#'   stop. The result is `NA` until the window is full.
#' @param ... Must be empty.
#' @return `arfima_acvf()` and `arfima_irf()` give the autocovariances and the impulse response,
#'   from lag 0. `arfima_cov()` gives the covariance matrix of the n - m differences.
#'   `arfima_spectrum()` is on the scale of [spectrum()], and from d = 0.5 is a pseudo-spectrum.
#'   `sim_arfima()` gives a vector or a matrix, and `frac_diff()` a series like `y`.
#' @references
#' Hosking, J. R. M. (1981). Fractional differencing. *Biometrika* 68, 165-176.
#' \doi{10.1093/biomet/68.1.165}
#'
#' Sowell, F. (1992). Maximum likelihood estimation of stationary univariate fractionally integrated
#' time series models. *Journal of Econometrics* 53, 165-188. \doi{10.1016/0304-4076(92)90084-5}
#' @examples
#' arfima_acvf(5, d = 0.3, ar = 0.5)
#' acf(frac_diff(sim_arfima(1000, 1.3), 1.3))
#' @order 1
#' @export
arfima_acvf <- function(lag_max, d, ar = NULL, ma = NULL, sigma2 = 1, noise = 0,
                        memory = "fractional", tempering = 0, seasonal_memory = 0, period = NULL) {
  model <- check_model(d, ar, ma, sigma2, noise, memory, tempering, seasonal_memory, period)
  evaluate(model_analysis(model), "autocovariances", check_lags(lag_max))
}

#' @rdname arfima_acvf
#' @export
arfima_cov <- function(n, d, ar = NULL, ma = NULL, sigma2 = 1, d_max = 0.5, noise = 0,
                       memory = "fractional", tempering = 0, seasonal_memory = 0, period = NULL) {
  model <- check_model(d, ar, ma, sigma2, noise, memory, tempering, seasonal_memory, period)
  m <- differences_for(check_number(d_max, "d_max"))
  if (d_max > limits$d) abort_must("d_max", paste("at most", limits$d), d_max, kind = "too_large")
  size <- check_count(n, "n", m + 1, limits$dense) - m
  evaluate(model_analysis(model), "covariance", c(size, m))
}

#' @rdname arfima_acvf
#' @export
arfima_spectrum <- function(frequency, d, ar = NULL, ma = NULL, sigma2 = 1, noise = 0,
                            memory = "fractional", tempering = 0, seasonal_memory = 0,
                            period = NULL) {
  model <- check_model(d, ar, ma, sigma2, noise, memory, tempering, seasonal_memory, period)
  evaluate(model_analysis(model), "spectrum", check_numbers(frequency, "frequency"))
}

#' @rdname arfima_acvf
#' @export
arfima_irf <- function(lag_max, d, ar = NULL, ma = NULL) {
  evaluate(model_analysis(check_model(d, ar, ma)), "response", check_lags(lag_max))
}

#' @rdname arfima_acvf
#' @export
frac_diff <- function(y, d, window = NULL) {
  series <- as_series(y)
  values <- series$values
  span <- complete_span(series, "frac_diff()")
  d <- check_number(d, "d")
  values[span] <- if (is.null(window)) {
    ask("frac_diff", values[span], d)
  } else {
    evaluate(new_analysis(list(values[span])), "frac_diff", c(d, check_positive(window, "window")))
  }
  like_input(values, series)
}

# The steps from the first observed value to the last, which may have no gap.
complete_span <- function(series, user) {
  observed <- which(!is.na(series$values))
  if (length(observed) == 0) abort("`y` has no observed value.", kind = "too_short")
  gap <- observed[which(diff(observed) > 1)[1]] + 1
  if (is.na(gap)) {
    return(observed)
  }
  row <- match(gap, input_rows(series))
  abort(
    user, " needs `y` without gaps, but ",
    if (is.na(row)) {
      paste0(
        "it has no row for ", format_time(series_time(series, gap)), ".\nIf such times are ",
        "holidays, pass the values alone, oldest first. Otherwise use"
      )
    } else {
      paste0("value ", row, " is missing.\nUse")
    },
    " a stretch with no gap, or fit_arfima(), which allows them."
  )
}

# A model as the core takes it: a spec, and the parameters in its order.
check_model <- function(d, ar, ma, sigma2 = 1, noise = 0, memory = "fractional", tempering = 0,
                        seasonal_memory = 0, period = NULL) {
  parameters <- c(check_number(d, "d"), check_numbers(ar, "ar"), check_numbers(ma, "ma"))
  sigma2 <- check_positive(sigma2, "sigma2")
  memory <- check_choice(memory, "memory", names(codes$memory))
  spec <- list(p = length(ar), q = length(ma), memory = memory)
  if (check_number(seasonal_memory, "seasonal_memory") != 0) {
    spec <- c(spec, seasonal_fractional = TRUE, period = check_count(period, "period", 2))
    parameters <- c(parameters, seasonal_memory)
  }
  if (check_size(tempering, "tempering") > 0 && spec$memory != "tempered") {
    abort("`tempering` needs memory = \"tempered\".")
  }
  if (spec$memory == "tempered") parameters <- c(parameters, tempering)
  if (check_size(noise, "noise") > 0) {
    spec$noise <- TRUE
    parameters <- c(parameters, noise / sigma2)
  }
  list(spec = spec, parameters = parameters, sigma2 = sigma2)
}

check_size <- function(x, name) {
  if (!is_number(x) || x < 0) abort_must(name, "one number, at least 0", x)
  as.double(x)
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
