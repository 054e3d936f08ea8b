#' Fit an ARFIMA model by exact likelihood, stationary or not
#'
#' @description
#' Fits
#' \deqn{\phi(B) (1 - B)^d (y_t - \mu_t) = \theta(B) z_t, \quad z_t \sim N(0, \sigma^2),}{
#'   phi(B) (1 - B)^d (y_t - mu_t) = theta(B) z_t,   z_t ~ N(0, sigma2),}
#' where B is the backshift operator, \eqn{B y_t = y_{t-1}}{B y_t = y_(t-1)},
#' \eqn{\phi(B) = 1 - \sum ar_i B^i}{phi(B) = 1 - sum ar_i B^i} and
#' \eqn{\theta(B) = 1 + \sum ma_i B^i}{theta(B) = 1 + sum ma_i B^i}, as in [stats::arima()], and
#' \eqn{\mu_t}{mu_t} is a polynomial in t = 1, ..., n plus regressors and cycles. The series need
#' not be stationary, and you do not difference it yourself.
#'
#' @section What is left unsaid is chosen:
#' `fit_arfima(y)` chooses p and q as [auto_arfima()] does, under the `trend` given. It chooses
#' seasonal terms and [cycles][overdiff_cycles] too, unless you give `seasonal` or `cycles`. Its
#' [intervals][confint.overdiff_fit] allow for the choice. A series too short to choose for gets
#' ARFIMA(0,d,0), and the printed fit says so.
#'
#' A call *states* its model if it has `p`, `q`, `method`, `d_max`, `eps`, `fixed`, `noise`,
#' `memory` or a `start`. That model is fitted as it is, and an order that the call omits is 0. So
#' `fit_arfima(y, 0, 0)` is ARFIMA(0,d,0), which takes any short memory for long memory.
#'
#' @section The bound:
#' Under an upper bound `d_max`, the series is differenced m times, where m is the least whole
#' number with `d_max - m <= 1/2`. Those differences are stationary for every d below the bound, so
#' they have one exact likelihood that is continuous in d.
#'
#' The adaptive rules start at 0.5. BND (for "boundary") adds 1 while the likelihood still rises at
#' the bound. BFR (for "buffer") also adds 1 while the estimate is within
#' `qnorm(eps, lower.tail = FALSE)` standard errors of it.
#'
#' The bound serves only to estimate d, the AR and MA terms and `sigma2`. The mean coefficients are
#' generalised least-squares estimates under the least differencing that makes the fitted model
#' stationary. Those that it cancels are `NA`: a series with d of 0.5 or more has no intercept.
#'
#' @section The default:
#' With `d_max = "auto"`:
#'
#' 1. If d is the only parameter besides the mean terms and `sigma2`, the fit is by BFR, as in
#'    Griffin et al. (2022). The exception is when BFR's differences would cancel a trend that the
#'    model lacks, or the series is too short to tell. The printed fit then says so, and is made as
#'    in 2.
#' 2. Any other fit is by the exact likelihood of the series given its first two values
#'    (`method = "predictive"`). If that has several peaks, the fit is the one that holds the most
#'    probability, which need not be the highest.
#' 3. A fit that holds d fixed is by the likelihood of the fewest differences, as in
#'    [stats::arima()].
#'
#' In each case `logLik()` and `AIC()` are given the first two values, so [default fits can be
#' compared][anova.overdiff_fit].
#'
#' A number, `"bnd"` or `"bfr"` for `d_max`, or a value for `eps`, give the highest peak of the
#' likelihood of the differences, as in Griffin et al. (2022).
#'
#' @section Methods:
#' * `"exact"`: the Gaussian likelihood of the differences, with the mean terms profiled out.
#'   With `d_max = "auto"` it means the default above, which is often `"predictive"`.
#' * `"predictive"`: the exact likelihood of the series given its first `d_max - 0.5` values, and
#'   one more in each season for a seasonal difference. It cancels only the model's own trend, and
#'   under one bound it can compare models with different trends. Its bound starts at 2.5.
#' * `"reml"`: `"exact"` with the mean terms integrated out, which lessens the bias of d in short
#'   series.
#' * `"whittle"`: the periodogram approximation to it. It allows no missing values.
#' * `"debiased_whittle"`: the same with the expected periodogram in place of the spectrum (Sykulski
#'   et al. 2019). The expectation allows for the differences but not for the removal of a trend.
#' * `"css"`, the conditional sum of squares: a truncated fractional filter of the series itself,
#'   then an exact ARMA likelihood.
#' * `"scss"`: the same for the differences. It jumps at half-integers of d.
#'
#' @section Warnings:
#' A fit that is likely to mislead warns, and says what to do: see [overdiff_warnings].
#'
#' With AR or MA terms the likelihood often has several peaks, such as (d, ar1 near 0) beside
#' (d - 1, ar1 near 1). The search starts from every nested model and from each such rival, and uses
#' no random numbers. Read the interval for d, and not only the estimate.
#'
#' @param y A series: a vector, a time series or a data frame. See [overdiff_input].
#' @param p,q The numbers of AR and MA coefficients. They are chosen unless the call states a model.
#' @param trend `"none"`, `"constant"`, `"linear"`, `"quadratic"`, or the degree of a polynomial.
#' @param xreg Regressors, matched to `y` by time or else by row. See [overdiff_input].
#' @param seasonal `c(P, D, Q)` or `list(order = c(P, D, Q), period = )`, as in [stats::arima()].
#'   `fractional = TRUE` in the list estimates a seasonal memory parameter too. `FALSE` is none,
#'   as `NULL` is in a stated model.
#' @param method The likelihood: see "Methods" in [fit_arfima()].
#' @param d_max A number for a fixed bound, `"bnd"` or `"bfr"`. For `"auto"` see "The default" in
#'   [fit_arfima()]; it is BFR for `"reml"`, `d_limit` for `"css"`, and BND for the other
#'   approximations. When d is fixed, the rules take the least differencing.
#' @param eps The tail probability of BFR. Giving it selects that rule.
#' @param fixed Named values to hold, such as `c(d = 1)` or `c(ar2 = 0, intercept = 10)`.
#' @param control See [arfima_control()].
#' @param lambda A Box-Cox power. The model is then for `(y^lambda - 1) / lambda`, or `log(y)` at 0,
#'   and `y` must be positive. The log-likelihood includes the Jacobian, so it stays that of `y`,
#'   and fitted values and forecasts are in the units of `y`. `"auto"` is the power from 0 to 2 of
#'   greatest likelihood: it counts as a parameter in `AIC()`, but intervals take it as known. A
#'   power above 0 allows zeros. The Jacobian counts each as half the least positive value, so
#'   compare only fits of one power if there are many.
#' @param noise Whether white noise is added to the series: see [overdiff_measured], which has the
#'   next two as well.
#' @param weights A positive weight for each row of `y`, which divides the variance of its noise.
#'   It needs `noise = TRUE`.
#' @param memory `"fractional"`, `"tempered"`, or `"fgn"` for fractional Gaussian noise.
#' @param period The period of `seasonal` or of a seasonal `variance`, if it is not the frequency of
#'   `y`.
#' @param cycles Periods of cycles in the mean, such as `365.25` or `c(24, 168)`, or `"auto"`: see
#'   [overdiff_cycles].
#' @param errors The law of the errors: `"normal"`, `"t"` or `"skew_t"`. See [overdiff_errors].
#' @param variance Their variance. `"auto"` fits a constant one, and lets forecasts take their scale
#'   [from the errors][predict.overdiff_fit], which `"constant"` does not. `"seasonal"`, `"garch"`,
#'   `"gjr"` and `"figarch"` are models of it.
#' @param lags Lags of the regressors, in steps: such as `0:3` for them all, or `list(oil = 1:2)`,
#'   which leaves the others at lag 0. The coefficients are named as `oil_lag1`, and the first rows
#'   of `y`, whose lags are not known, are left out. A forecast needs only the future values that
#'   its lags reach. [confint()][confint.overdiff_fit] gives the interval of the long-run effect.
#' @param events Outliers, level shifts and changes of slope: a data frame of `type` and `time`, or
#'   `"auto"` to search for them. See [overdiff_events].
#' @param screen Whether a default fit leaves out values that are plainly no data, such as -9999:
#'   see [overdiff_input].
#' @param ... Must be empty.
#' @return An `overdiff_fit`: a plain list that [saveRDS()] can keep. Use its
#'   [methods][overdiff_fit], and these fields.
#'   * `d_max`, `sigma2`, `method`, `converged`, and any `lambda`, `cycles`, `persistence` and
#'     `events`.
#'   * `loglik` and `nobs`: those of the likelihood that was maximised.
#'   * `at_bound`: `TRUE` if the likelihood is highest at `d_max`. Then d has no standard error.
#'   * `doubts`: the names of any [warnings and notes][overdiff_warnings].
#'   * `path`: a row for each bound tried, with the `slope` of the profile log-likelihood just below
#'     it, the estimate `d` and its `se` unless the slope rejected the bound, and the `decision`.
#'   * `modes`: a row for each local maximum found, the fit first, with its share of the probability
#'     as `weight`. In a long series those far below the best are left out.
#'   * `departure`: `NULL`, or the `reason` why the default left BFR, and BFR's `d` and `d_max`.
#'   * `candidates`: if the model was chosen, as for [auto_arfima()].
#'   * `format`: the version of this layout.
#' @references Griffin, M., Samorodnitsky, G. and Matteson, D. S. (2022). Likelihood inference for
#'   possibly non-stationary processes via adaptive overdifferencing. arXiv:2011.04168.
#' @examples
#' summary(fit_arfima(Nile))
#'
#' fit <- fit_arfima(series_c, 0, 0)
#' fit
#' fit$path
#' fit_arfima(series_c, p = 1, fixed = c(d = 1))
#' @export
fit_arfima <- function(y, p = NULL, q = NULL, trend = "constant", xreg = NULL, seasonal = NULL,
                       method = "exact", d_max = "auto", eps = 5e-16, fixed = NULL,
                       control = arfima_control(), lambda = NULL, noise = FALSE, weights = NULL,
                       memory = "fractional", ..., period = NULL, cycles = NULL, errors = "normal",
                       variance = "auto", events = NULL, screen = TRUE, lags = NULL) {
  if (...length() > 0) refuse_dots(..., bayes = FALSE)
  call <- match.call(fit_arfima, sys.call(), envir = parent.frame())
  if (missing(control)) control <- defaults$control
  if (is.null(p) && is.null(q)) {
    given <- Filter(Negate(is.null), mget(given_arguments(call, environment())))
    if (!states_model(given)) {
      return(first_call(y, given, call))
    }
  }
  if (missing(eps)) eps <- NULL
  screen <- screens(list(screen = screen, eps = eps, method = method, d_max = d_max))
  series <- as_series(y, screen = screen)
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
