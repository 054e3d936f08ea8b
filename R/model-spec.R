# A spec is the checked description of a model and of how to fit it. Its names are those of the
# core's table of settings, with `held` for the fixed mean coefficients.

trends <- c(none = -1L, constant = 0L, linear = 1L, quadratic = 2L)

#' The likelihood, its bound on d, and its search
#'
#' How [fit_arfima()] estimates d without being told whether the series is stationary. The defaults
#' seldom need changing.
#'
#' @section The bound:
#' A likelihood needs stationary data. Under an upper *bound* `d_max`, the series is differenced m
#' times, the fewest with `d_max - m <= 1/2`. Those differences are stationary for every d below the
#' bound, so they have one exact likelihood that is continuous in d. `d_max` is a number, or a rule
#' of Griffin et al. (2022) that starts at 0.5:
#' * `"bnd"`, the boundary rule (BND), adds 1 while the likelihood still rises at the bound.
#' * `"bfr"`, the buffer rule (BFR), also adds 1 while the estimate is within `qnorm(eps,
#'   lower.tail = FALSE)` standard errors of it. That is eight at the default `eps`. Giving `eps`
#'   selects this rule.
#'
#' With d fixed the rules take the fewest differences. Forecasts, residuals and the generalised
#' least-squares estimates of the mean terms always use the fewest that make the fitted model
#' stationary. Terms that those cancel are `NA`: from d = 0.5 there is no intercept.
#'
#' @section Methods:
#' * `"exact"`: the Gaussian likelihood of the differences, maximised over the mean terms. With
#'   `d_max = "auto"` it means the default below.
#' * `"predictive"`: the exact likelihood of the series given its first `d_max - 0.5` values, and
#'   one more in each season under a seasonal difference. Its bound starts at 2.5, so it is usually
#'   given two values. It cancels no trend that the model lacks, so it can compare trends.
#' * `"reml"`: `"exact"` with the mean terms integrated out, for less bias in short series.
#' * `"whittle"`: the periodogram approximation, which allows no missing values.
#' * `"debiased_whittle"`: the same with the expected periodogram for the spectrum (Sykulski et al.
#'   2019). That allows for the differences, but not for a removed trend.
#' * `"css"`: the conditional sum of squares, a truncated fractional filter followed by an exact
#'   ARMA likelihood.
#' * `"scss"`: the same for the differences. It jumps at half-integers of d.
#'
#' `d_max = "auto"` is BFR for `"reml"`, `d_limit` for `"css"`, and BND for the other
#' approximations.
#'
#' @section The default:
#' If d is the only parameter besides the mean terms and `sigma2`, a default fit is exact, under
#' BFR. But if BFR's differences would cancel a trend that the model lacks, or the series is too
#' short to tell, it uses the predictive likelihood. So does every other default fit that estimates
#' d.
#'
#' With AR or MA terms a likelihood often has several local maxima, or *modes*, since d with ar1 = 0
#' is the same model as d - 1 with ar1 = 1. The search tries such rivals and every nested model,
#' with no random numbers. A default fit reports the mode that holds the most probability, and any
#' other fit the highest. These fields record the search:
#' * `path`: for each bound tried, the `slope` of the log-likelihood just below it, any estimate `d`
#'   and its `se`, and the `decision`.
#' * `at_bound`: whether the likelihood is highest at `d_max`. Then d has no standard error.
#' * `modes`: those that matter, the fit first, with their shares of the probability as `weight`.
#' * `departure`: any `reason` why the default left BFR, with BFR's `d` and `d_max`.
#'
#' @param d_min,d_limit The lowest d that is searched, and the highest bound that a rule may reach.
#' @param delta The step in d of the test for a likelihood that still rises at the bound.
#' @param engine `"fast"` takes the cheapest accurate route. `"state"` is a Kalman filter, whose
#'   cost does not depend on the gaps. `"levinson"` is the quadratic route of Griffin et al., which
#'   gives the same numbers, or an error where rounding defeats it.
#' @param threads How many threads share many series or candidate models.
#' @param ... Must be empty.
#' @param max_iterations The most steps in the search for one mode.
#' @param start Named values of d and the AR and MA coefficients (by default 0), from which alone to
#'   search.
#' @return A list for `control`. The example shows the defaults.
#' @references
#' Sykulski, A. M., Olhede, S. C., Guillaumin, A. P., Lilly, J. M. and Early, J. J. (2019). The
#' debiased Whittle likelihood. *Biometrika* 106, 251-266. \doi{10.1093/biomet/asy071}
#' @examples
#' str(arfima_control())
#' fit_arfima(series_c, d_max = "bfr")$path
#' @aliases overdiff_likelihood
#' @export
arfima_control <- function(d_min = NULL, d_limit = NULL, delta = NULL, engine = "fast", threads = 1,
                           ..., max_iterations = NULL, start = NULL) {
  check_dots_empty(...)
  control <- list(
    d_min = check_number(d_min %||% defaults$d_min, "d_min"),
    d_limit = check_number(d_limit %||% defaults$d_limit, "d_limit"),
    delta = check_positive(delta %||% defaults$delta, "delta"),
    engine = check_choice(engine, "engine", names(codes$engine)),
    threads = check_count(threads, "threads", 1, limits$threads),
    max_iterations = check_count(max_iterations %||% defaults$max_iterations, "max_iterations", 1),
    start = start
  )
  class(control) <- "overdiff_control"
  control
}

new_spec <- function(series, p = 0, q = 0, trend = "constant", seasonal = NULL, method = "exact",
                     d_max = "auto", eps = NULL, fixed = NULL, control = defaults$control,
                     noise = FALSE, weights = NULL, memory = "fractional", period = NULL,
                     cycles = NULL, errors = "normal", variance = "auto", events = NULL,
                     screen = FALSE) {
  spec <- c(
    list(
      p = check_count(p, "p", most = limits$lag), q = check_count(q, "q", most = limits$lag),
      trend = check_trend(trend), method = check_choice(method, "method", names(codes$method)),
      eps = check_number(eps %||% defaults$eps, "eps"), screen = screen
    ),
    check_seasonal(seasonal, series$frequency, period), check_bound(d_max),
    check_control(control), check_measured(series, noise, weights, memory),
    if (!is.null(cycles)) check_cycles(cycles, series),
    check_errors(errors, with_variance_period(variance, series, period, cycles)),
    if (!is.null(events)) check_events(events, series)
  )
  if (!is.null(period) && spec$period == 0 && is.null(spec$variance_period)) {
    abort("`period` is that of `seasonal`, which has no terms. Try seasonal = c(0, 1, 1).")
  }
  refuse_orders(spec)
  if (!is.null(eps)) spec <- with_paper_rule(spec)
  if (!is.null(series$xreg)) check_names_apart(spec, series)
  if (!is.null(fixed)) spec <- with_fixed(spec, fixed, series)
  if (!is.null(spec$start)) {
    parameters <- parameter_names(spec)
    start <- unname(check_named(spec$start, "start", parameters)[parameters])
    spec$start <- replace(start, is.na(start), 0)
  }
  spec
}

with_fixed <- function(spec, fixed, series) {
  parameters <- parameter_names(spec)
  terms <- mean_names(spec, series)
  fixed <- check_named(fixed, "fixed", c(parameters, error_names(spec), terms))
  spec$fixed <- unname(fixed[parameters])
  for (name in intersect(parameters, names(fixed))) {
    spec <- hold_parameter(spec, name, fixed[[name]])
  }
  spec$held <- fixed[names(fixed) %in% terms]
  hold_errors(spec, fixed[!names(fixed) %in% terms])
}

check_control <- function(control) {
  if (inherits(control, "overdiff_control")) {
    return(unclass(control))
  }
  if (!is.list(control)) abort_must("control", "made by arfima_control()", control)
  unclass(do.call(arfima_control, control))
}

check_trend <- function(trend) {
  if (is.numeric(trend)) {
    as.integer(check_count(trend, "trend", most = limits$trend))
  } else {
    trends[[check_choice(trend, "trend", names(trends))]]
  }
}

check_bound <- function(d_max) {
  if (is.character(d_max) && length(d_max) == 1 && match(d_max, c("auto", "bnd", "bfr"), 0) > 0) {
    list(bound = d_max)
  } else if (is_number(d_max)) {
    list(bound = "fixed", d_max = as.double(d_max))
  } else {
    abort_must("d_max", "a number, \"auto\", \"bnd\" or \"bfr\"", d_max)
  }
}

check_seasonal <- function(seasonal, frequency, period = NULL) {
  if (is.null(seasonal) || isFALSE(seasonal)) {
    return(list(seasonal_p = 0, seasonal_d = 0, seasonal_q = 0, period = 0))
  }
  given <- if (is.list(seasonal)) seasonal else list(order = seasonal)
  fractional <- check_flag(given[["fractional"]] %||% FALSE, "seasonal$fractional")
  order <- seasonal_order(given, fractional, seasonal)
  period <- one_period(period, given$period)
  period <- if (any(fractional, order > 0)) check_period(period, frequency) else 0
  list(
    seasonal_p = order[[1]], seasonal_d = order[[2]], seasonal_q = order[[3]], period = period,
    seasonal_fractional = TRUE
  )[seq_len(4 + fractional)]
}

seasonal_order <- function(given, fractional, seasonal) {
  order <- given[["order"]] %||% if (fractional) c(0, 0, 0)
  known <- all(names(given) %in% c("order", "period", "fractional"))
  if (!known || !is.numeric(order) || length(order) != 3) {
    abort_must("seasonal", "c(P, D, Q) or list(order = c(P, D, Q), period = )", seasonal)
  }
  for (i in 1:3) check_count(order[[i]], paste0("seasonal[", i, "]"), most = limits$lag)
  order
}

one_period <- function(period, of_seasonal) {
  if (is_number(of_seasonal) && !is.null(period) && !isTRUE(of_seasonal == period)) {
    abort("`period` is ", describe(period), ", but `seasonal` has the period ", of_seasonal, ".")
  }
  period %||% of_seasonal
}

check_period <- function(period, frequency) {
  if (!is.null(period) && !identical(is.na(period), TRUE)) {
    return(check_count(period, "period", 2))
  }
  if (whole_period(frequency) == 0) {
    abort(
      "`seasonal` needs a whole period of at least 2, but the frequency of `y` is ",
      format(frequency), ".\nGive it as `period`."
    )
  }
  round(frequency)
}

# 0 if the frequency gives no period.
whole_period <- function(frequency) {
  if (frequency < 2 || abs(frequency - round(frequency)) > 1e-6) 0 else round(frequency)
}

check_named <- function(x, name, known) {
  if (is.list(x)) x <- unlist(x)
  if (length(x) > 0 && (is.null(names(x)) || anyDuplicated(names(x)))) {
    abort("`", name, "` must name each value once, as in c(d = 1).")
  }
  check_among(names(x), name, known, "the model has only")
  x <- x[!is.na(x)]
  normal <- names(x) == "shape" & x == Inf # a t law's limit
  x[!normal] <- check_numbers(if (!all(normal)) x[!normal], name)
  setNames(as.double(x), names(x))
}

term_settings <- c(
  "p", "q", "seasonal_p", "seasonal_q", "period", "seasonal_fractional", "memory", "noise", "spans"
)

# One call asks for them many times, so the last are kept.
last_names <- new.env(parent = emptyenv())

parameter_names <- function(spec) {
  terms <- spec[term_settings]
  if (!identical(terms, last_names$terms)) {
    last_names$names <- ask("names", new_analysis(spec = terms), "parameters")
    last_names$terms <- terms
  }
  last_names$names
}

mean_names <- function(spec, series) {
  c(
    if (spec$trend >= 0) "intercept",
    if (spec$trend >= 1) paste0("trend", seq_len(spec$trend)),
    dimnames(series$xreg)[[2]], made_names(spec)
  )
}

fixed_names <- function(spec) {
  held <- c(if (!is.null(spec$noise_variance)) "noise", names(spec$held))
  of_errors <- if (!is.null(spec$held_errors)) names(held_errors_of(spec))
  union(parameter_names(spec)[!is.na(spec$fixed)], c(of_errors, held))
}

is_default <- function(spec) {
  spec$bound == "auto" && spec$method == "exact"
}

# The same of the arguments that give a spec.
is_default_call <- function(options) {
  is.null(options[["eps"]]) && identical(options[["method"]] %||% "exact", "exact") &&
    identical(options[["d_max"]] %||% "auto", "auto")
}
