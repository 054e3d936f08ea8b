#' @rdname arfima_acvf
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
