#' Fit an ARFIMA model by exact likelihood, stationary or not
#'
#' @description
#' Fits
#' \deqn{\phi(B) (1-B)^d (y_t-\mu_t) = \theta(B) z_t,}{phi(B) (1-B)^d (y[t]-mu[t]) = theta(B) z[t],}
#' where z is normal white noise of variance `sigma2`, B is the backshift operator, `phi(B) = 1 -
#' ar1 B - ...` and `theta(B) = 1 + ma1 B + ...`, as in [stats::arima()]. The mean is a polynomial
#' in t = 1, ..., n plus any regressors, cycles and events. Do not difference the series yourself.
#'
#' @section Stated, chosen and default fits:
#' A call *states* its model if it has `p`, `q`, `method`, `d_max`, `eps`, `fixed`, `noise`,
#' `memory` or a `start`. An order that it omits is then 0. So `fit_arfima(y, 0, 0)` is
#' ARFIMA(0,d,0), which takes any short memory for long memory.
#'
#' Otherwise the orders, and any seasonal terms and cycles that you have not given, are *chosen* as
#' by [auto_arfima()]. A series too short for a choice gets ARFIMA(0,d,0).
#'
#' Either is a *default fit* unless you give `method`, `d_max` or `eps`, which select [the
#' estimators of Griffin et al. (2022)][overdiff_likelihood].
#'
#' @section A transformation:
#' Under a Box-Cox power the model is for `(y^lambda - 1) / lambda`, or `log(y)` at 0. The
#' log-likelihood includes the Jacobian. Fitted values and forecasts are medians in the units of
#' `y`, with standard errors by the delta method. Raw residuals and simulations are in those units
#' too, and other results on the transformed scale.
#'
#' `y` must be positive, but a power above 0 allows zeros. The Jacobian counts each as half the
#' least positive value, so if there are many, compare only fits of one power.
#'
#' @param y A [series][overdiff_input].
#' @param p,q The numbers of AR and MA coefficients.
#' @param trend `"none"`, `"constant"`, `"linear"`, `"quadratic"`, or the degree of a polynomial.
#' @param width The span of time that each value averages, for [uneven times][overdiff_uneven].
#' @param xreg [Regressors][overdiff_input], which must be [exogenous][fit_arfima_joint].
#' @param seasonal `c(P, D, Q)` or `list(order = c(P, D, Q), period = )`, as in [stats::arima()], or
#'   `FALSE` for none. The list may have [`fractional = TRUE`][overdiff_measured].
#' @param method,d_max,eps,control The [likelihood, its bound on d and its
#'   search][overdiff_likelihood].
#' @param fixed Named values to hold, such as `c(d = 1, ar2 = 0)`.
#' @param lambda A Box-Cox power, or `"auto"` for the likeliest from 0 to 2. That counts as a
#'   parameter in `AIC()`, but intervals take it as known.
#' @param noise,weights,memory [Added white noise, its weights, and the kind of
#'   memory][overdiff_measured].
#' @param period That of `seasonal` or of a seasonal `variance`, if it is not the frequency of `y`.
#' @param cycles Periods of [cycles in the mean][overdiff_cycles], or `"auto"`.
#' @param errors,variance The [distribution and the variance of the errors][overdiff_errors].
#' @param lags Lags of the regressors: `0:3` for them all, say, or `list(oil = 1:2)`, which leaves
#'   the others at lag 0. Coefficients are named as `oil_lag1`. Rows whose lags are not known are
#'   left out, and a forecast needs only the future values that its lags reach.
#' @param events [Outliers, level shifts and changes of slope][overdiff_events], or `"auto"`.
#' @param screen Whether a default fit leaves out [codes for missing values][overdiff_input].
#' @param ... Must be empty.
#' @return A plain list that [saveRDS()] can keep, with [methods][overdiff_fit] and these fields:
#'   * `sigma2`, `method`, `converged`, and any `lambda`, `cycles`, `persistence` and `events`.
#'   * `loglik` and `nobs`, of the likelihood that was maximised.
#'   * `doubts`, the names of any [warnings and notes][overdiff_warnings].
#'   * `d_max`, `at_bound`, `path`, `modes` and `departure`: [how it was
#'     found][overdiff_likelihood].
#'   * Any [`candidates`][auto_arfima], and `format`, the layout's version.
#' @references
#' Griffin, M., Samorodnitsky, G. and Matteson, D. S. (2022). Likelihood inference for possibly
#' non-stationary processes via adaptive overdifferencing. arXiv:2011.04168.
#' @examples
#' fit_arfima(Nile)
#' fit_arfima(series_c, p = 1, fixed = c(d = 1))
#' @export
fit_arfima <- function(y, p = NULL, q = NULL, trend = "constant", xreg = NULL, seasonal = NULL,
                       method = "exact", d_max = "auto", eps = 5e-16, fixed = NULL,
                       control = arfima_control(), lambda = NULL, noise = FALSE, weights = NULL,
                       memory = "fractional", ..., period = NULL, cycles = NULL, errors = "normal",
                       variance = "auto", events = NULL, screen = TRUE, lags = NULL,
                       width = NULL) {
  if (...length() > 0) refuse_dots(..., bayes = FALSE)
  call <- match.call(fit_arfima, sys.call(), envir = parent.frame())
  if (missing(control)) control <- defaults$control
  if (is.null(p) && is.null(q)) {
    given <- Filter(Negate(is.null), mget(given_arguments(call, environment())))
    if (!states_model(given)) {
      return(choose_model(y, given[!names(given) %in% unsaid], first_choice(given), call, TRUE))
    }
  }
  if (missing(eps)) eps <- NULL
  screen <- screens(list(screen = screen, eps = eps, method = method, d_max = d_max))
  series <- as_series(y, screen = screen, width = width)
  if (!is.null(xreg) || !is.null(lags)) series <- add_regressors(series, xreg, lags = lags)
  spec <- new_spec(
    series, p %||% 0, q %||% 0, trend, seasonal, method, d_max, eps, fixed, control, noise, weights,
    memory, period, cycles, errors, variance, events, screen
  )
  present <- function(core) new_fit(core, series, spec, call, lambda)
  warn_of_doubts(analysed(series, with_checks(with_power(spec, lambda, series), series), present))
}

# The names of those after `y` that a call gives, and that no caller has passed on as missing.
given_arguments <- function(call, frame) {
  is_given <- function(name) !eval(call("missing", as.name(name)), frame)
  Filter(is_given, setdiff(names(call)[-1], "y"))
}

fit_arguments <- function(fitter = fit_arfima) setdiff(names(formals(fitter)), "...")

# A list of the arguments of fit_arfima() after `y`, matched to their names.
fit_options <- function(given) {
  refuse_foreign(names(given), bayes = FALSE)
  without_dots <- as.function(c(formals(fit_arfima)[fit_arguments()], list(NULL)))
  match_options(given, without_dots, "fit_arfima()")
}

match_options <- function(given, fitter, label) {
  force(given)
  matched <- catch_failure(match.call(fitter, as.call(c(quote(f), y = NA, given))), function(e) {
    abort("The arguments for ", label, " are not valid: ", strtrim(conditionMessage(e), 80), ".")
  })
  as.list(matched)[-(1:2)]
}

stating_arguments <- c("p", "q", "method", "d_max", "eps", "fixed", "noise", "memory")

states_model <- function(options) {
  any(lengths(options[stating_arguments]) > 0) ||
    !is.null(check_control(options[["control"]] %||% defaults$control)$start)
}

fit_format <- 4L

fit_series <- function(series, spec, call = NULL, lambda = NULL) {
  core <- ask("fit", fit_analysis(series, with_power(spec, lambda, series)))
  new_fit(core, series, spec, call, lambda)
}

new_fit <- function(core, series, spec, call, lambda) {
  if (has_cycles(spec)) spec <- with_cycles(spec, core$cycles)
  if (any(search_settings %in% names(spec))) spec <- with_found_events(spec, core$events, series)
  parameters <- parameter_names(spec)
  terms <- mean_names(spec, series)
  estimates <- named_estimates(core, c(parameters, error_names(spec)), terms)
  dropped <- any(terms[is.na(core$mean)] %in% c(dimnames(series$xreg)[[2]], spec$event_names))
  doubts <- c(doubt_names(core$doubts), if (dropped) "dropped_regressor")
  if (core$more_events) doubts <- c(doubts, "many_events")
  if (!is.null(lambda)) series <- transform_series(series, core$lambda, is.character(lambda))
  fit <- list(
    coefficients = estimates$coefficients, covariance = estimates$covariance, sigma2 = core$sigma2,
    loglik = core$loglik, nobs = as.integer(core$nobs), df = core$df, common = common_of(core),
    d_max = core$d_max, method = name_of(core$method, codes$method),
    converged = !any(doubts == "not_converged"), at_bound = any(doubts == "at_bound"),
    doubts = doubts, path = path_frame(core$path), modes = modes_frame(core, parameters),
    departure = departure_of(core), evaluations = core$evaluations,
    series = series, spec = spec, call = call, format = fit_format
  )
  if (length(doubts) > 0) fit$findings <- findings_of(core, doubts)
  if (length(core$given) > 0) fit$given <- core$given
  if (length(core$curve) > 0) fit$curve <- named_table(core$curve, names(fit$coefficients))
  if (!is.null(lambda)) fit$lambda <- core$lambda
  fit$cycles <- cycles_frame(core$cycles)
  if (isTRUE(core$persistence >= 0)) fit$persistence <- core$persistence
  if (has_events(spec) || !is.null(spec[["searched"]])) fit <- with_events_frame(fit)
  if (has_noise(spec)) fit <- c(fit, noise_fields(core, parameters))
  class(fit) <- "overdiff_fit"
  fit
}

# `parameters` are those of the model and then of its errors.
named_estimates <- function(core, parameters, terms) {
  names <- c(parameters, terms)
  coefficients <- c(core$coefficients, core$errors[-length(core$errors)], core$mean) # less sigma2
  names(coefficients) <- names
  covariance <- rep(0, length(names)^2)
  attributes(covariance) <- list(dim = rep(length(names), 2), dimnames = list(names, names))
  covariance[parameters, parameters] <-
    if (length(core$errors) > 0) core$joint_covariance else core$coefficient_covariance
  covariance[terms, terms] <- core$mean_covariance
  if (anyNA(core$mean)) {
    cancelled <- terms[is.na(core$mean)]
    covariance[cancelled, ] <- covariance[, cancelled] <- NA
  }
  list(coefficients = coefficients, covariance = covariance)
}

# The likelihood that default fits share, or NULL.
common_of <- function(core) {
  x <- core$common
  if (!is.na(x[1])) list(loglik = x[1], nobs = as.integer(x[2]), df = x[3], d_max = x[4])
}

# The spec of the likelihood that a fit, or a group of a pooled fit, ended with.
own_spec <- function(fit, d_max = fit$d_max) {
  spec <- with_bound(fit$spec, d_max)
  spec$method <- fit$method %||% spec$method
  spec
}

# That of its logLik() and its profile, under a bound that is at least `d_max`.
shown_spec <- function(fit, d_max = 0) {
  if (is.null(fit$common)) {
    return(own_spec(fit))
  }
  spec <- with_bound(fit$spec, max(fit$common$d_max, d_max))
  replace(spec, c("method", "cancels"), list("predictive", "level"))
}

with_bound <- function(spec, d_max) {
  spec[c("bound", "d_max", "start")] <- list("fixed", d_max, NULL)
  spec
}

# The core's columns, as rows.
columns_of_rows <- function(values, names) {
  .Call(c_named_rows, values, names)
}

modes_frame <- function(core, parameters) {
  columns <- columns_of_rows(core$coefficient_modes, c(parameters, "loglik"))
  columns$weight <- core$weights
  new_frame(columns)
}

path_frame <- function(values) {
  columns <- columns_of_rows(values, c("d_max", "slope", "d", "se", "decision"))
  columns$decision <- name_of(columns$decision, codes$decision)
  new_frame(columns)
}

check_fit <- function(fit, name = "fit") {
  if (!inherits(fit, "overdiff_fit")) abort_must(name, "made by fit_arfima()", fit)
  check_fit_or_posterior(fit, name)
}

# Earlier formats lack only fields that may be absent. For the rule of format 1 see analysis_of().
check_fit_or_posterior <- function(x, name = "fit") {
  if (!inherits(x, c("overdiff_fit", "overdiff_posterior"))) {
    abort_must(name, "made by fit_arfima(), auto_arfima() or bayes_arfima()", x)
  }
  if (x$format > if (is_posterior(x)) posterior_format else fit_format) {
    abort("`", name, "` was saved by a later version of overdiff. Update the package to use it.")
  }
  x
}

# BFR was the default of format 1, and is the rule that `eps` belongs to.
with_paper_rule <- function(spec) {
  if (is_default(spec)) spec$bound <- "bfr"
  spec
}
