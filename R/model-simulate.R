#' Simulate an ARFIMA series exactly, stationary or not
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
#' @param ... Must be empty.
#' @param errors,variance The [law and the variance of the errors][overdiff_errors]. A variance that
#'   changes starts from `sigma2`, or by default from the level that it reverts to if it has one.
#' @param shape,skew,omega,alpha,beta,gamma,d_variance The coefficients that those two have.
#' @return A numeric vector, or an `n` by `nsim` matrix if `nsim` is above 1.
#' @examples
#' set.seed(1)
#' fit_arfima(sim_arfima(1000, d = 1.3))
#'
#' y <- sim_arfima(1000, 0.3, errors = "t", shape = 5, variance = "garch", omega = 0.05,
#'                 alpha = 0.1, beta = 0.85)
#' fit_arfima(y, 0, 0, errors = "t", variance = "garch")
#' @export
sim_arfima <- function(n, d, ar = NULL, ma = NULL, sigma2 = 1, mean = 0, nsim = 1,
                       rand_gen = rnorm, noise = 0, memory = "fractional", tempering = 0,
                       seasonal_memory = 0, period = NULL, ..., errors = "normal",
                       variance = "constant", shape = NULL, skew = NULL, omega = NULL, alpha = NULL,
                       beta = NULL, gamma = NULL, d_variance = NULL) {
  check_dots_empty(...)
  model <- check_model(d, ar, ma, sigma2, noise, memory, tempering, seasonal_memory, period)
  given <- unlist(lapply(list(
    shape = shape, skew = skew, omega = omega, alpha = alpha, beta = beta, gamma = gamma,
    d_variance = d_variance
  ), unname))
  if (!missing(errors) || !missing(variance) || !is.null(given)) {
    check_choice(variance, "variance", setdiff(names(codes$variance), c("auto", "seasonal")))
    model$spec <- with_errors(c(model$spec, check_errors(errors, variance)), given)
    reverts <- missing(sigma2) && variance %in% c("garch", "gjr")
    if (!reverts) model$spec <- hold_errors(model$spec, c(sigma2 = model$sigma2))
    if (!missing(rand_gen) && errors != "normal") abort("Give `errors` or `rand_gen`, not both.")
  }
  n <- check_count(n, "n", 1)
  check_cells(n, check_count(nsim, "nsim", 1), "nsim")
  mean <- check_numbers(mean, "mean")
  if (!length(mean) %in% c(1, n)) abort_must("mean", "one number, or one for each time", mean)
  drawn <- if (!identical(rand_gen, rnorm)) matrix(draw(rand_gen, nsim * count_draws(model, n)))
  series <- ask("simulate", model_analysis(model), n, NULL, nsim, n, drawn)
  if (nsim > 1) dim(series) <- c(n, nsim)
  mean + series
}

# The spec that holds these coefficients, which must be just those that its errors have.
with_errors <- function(spec, given) {
  wanted <- error_names(spec)
  if (!setequal(names(given), wanted)) {
    list_of <- function(names) if (length(names) > 0) listed(names) else "none"
    abort(
      "With these `errors` and this `variance`, the coefficients to give are ", list_of(wanted),
      ", each as one number. The call has ", list_of(names(given)), "."
    )
  }
  if (!is.null(given) && (!is.numeric(given) || anyNA(given))) {
    abort(listed(wanted), " must be numbers.")
  }
  hold_errors(spec, given)
}

count_draws <- function(model, n) {
  evaluate(model_analysis(model), "draws", n)
}

draw <- function(rand_gen, count) {
  if (!is.function(rand_gen)) abort_must("rand_gen", "a function", rand_gen)
  draws <- rand_gen(count)
  if (!is.numeric(draws) || length(draws) != count || !is.finite(sum(draws))) {
    abort("`rand_gen(", count, ")` must return that many finite numbers.")
  }
  as.double(draws)
}
