#' The likelihood as a function of its parameters
#'
#' `profile()` maximises a fit's [logLik()][overdiff_fit] over all parameters but one or two. It
#' plots as a curve with the estimate and its interval, or as contours of the fall from the maximum.
#' If d's interval passes the fit's bound, the curve is that of a higher bound, moved to meet
#' `logLik()` at the estimate.
#' `profile_d()` profiles d under several [bounds and methods][overdiff_likelihood].
#' `arfima_loglik()` is the log-likelihood at given parameters, maximised only over the mean terms
#' and `sigma2`.
#'
#' @inheritParams confint.overdiff_fit
#' @param fitted,y A fit, or a [series][overdiff_input].
#' @param which The names of one or two estimated coefficients, which may not be mean terms.
#' @param range,points The range of each, as two numbers or a list of two pairs, and how many values
#'   to take. By default it covers the plausible maxima.
#' @param d Values of d. A profile takes those below its bound, by default from -0.5 or from below
#'   the estimate.
#' @param d_max,method A bound and a method, or for `profile_d()` several. `NULL` is the least of
#'   0.5, 1.5, ... above every `d`, and for the predictive likelihood at least 2.5.
#' @param add_back Whether to add the usual practice: the likelihood of the fewest differences that
#'   are stationary at each d. It jumps at the half-integers.
#' @param ar,ma,memory,tempering,seasonal_memory,period As for [arfima_acvf()].
#' @param trend,xreg,weights,engine As for [fit_arfima()] and [arfima_control()].
#' @param noise The variance of [added noise][overdiff_measured] over `sigma2`.
#' @param x,relative A profile, and whether to draw each curve less its maximum.
#' @param ... Other arguments of [fit_arfima()] for `profile_d()`, or [graphical
#'   parameters][overdiff_plots].
#' @return A profile is a data frame of the parameters and `loglik`, which is `NA` where there is no
#'   such model. That of `profile_d()` has `d_max` and `method` too. `arfima_loglik()` gives a value
#'   for each `d`, with the attribute `"sigma2"`.
#' @examples
#' plot(profile(fit_arfima(series_a, q = 1), c("d", "ma1")))
#' plot(profile_d(series_a, add_back = TRUE))
#' arfima_loglik(series_a, c(0.3, 0.4))
#' @export
profile.overdiff_fit <- function(fitted, which = "d", range = NULL, points = NULL, level = 0.95,
                                 ...) {
  check_dots_empty(...)
  spec <- shown_spec(check_fit(fitted, "fitted"))
  free <- setdiff(c(parameter_names(spec), error_names(spec)), fixed_names(spec))
  if (!is.character(which) || !length(which) %in% 1:2 || anyDuplicated(which) ||
    !all(which %in% free)) {
    abort_must(
      "which", paste0("one or two of the estimated parameters (", toString(free), ")"), which
    )
  }
  points <- check_count(
    points %||% c(101, 45)[length(which)], "points", 3, c(1e5, 1000)[length(which)]
  )
  ranges <- check_ranges(range, length(which))
  level <- check_level(level)
  table <- if (length(which) == 1) {
    profile_curve(fitted, which, ranges[[1]], points, level)
  } else {
    profile_surface(fitted, spec, which, ranges, points)
  }
  structure(
    table, class = c("overdiff_profile", "data.frame"), modes = modes_with_errors(fitted),
    d_max = attr(table, "d_max") %||% spec$d_max, level = level, zoomed = !is.null(range)
  )
}

# The errors' coefficients are known at the first alone.
modes_with_errors <- function(fit) {
  modes <- fit$modes
  modes$loglik <- modes$loglik + c(logLik(fit)) - fit$loglik
  for (name in error_names(fit$spec)) modes[[name]] <- coef(fit)[name][seq_len(nrow(modes))]
  modes
}

check_ranges <- function(range, count) {
  if (is.null(range)) {
    return(vector("list", count))
  }
  ranges <- if (is.list(range)) range else list(range)
  valid <- function(x) is.numeric(x) && length(x) == 2 && all(is.finite(x)) && x[1] < x[2]
  if (length(ranges) != count || !all(vapply(ranges, valid, NA))) {
    abort_must("range", "an increasing pair of numbers for each parameter", range)
  }
  ranges
}

profile_curve <- function(fit, name, range, points, level) {
  kind <- interval_kind(fit, name)
  pieces <- if (kind == "ratio") profile_pieces(fit, name, level) else confint(fit, name, level)
  dimnames(pieces) <- list(NULL, c("lower", "upper"))
  d_max <- shown_spec(fit, if (name == "d" && kind == "curve") least_bound(pieces[2]))$d_max
  top <- if (name == "d") d_max else Inf
  near <- within_limits(widen(finite_range(pmin(pieces, top)), 0.75), name)
  range <- range %||% if (name == "d") with_landmarks(near, d_max, top) else near
  values <- c(
    grid_over(range, points), if (diff(near) < diff(range) / 2) grid_over(near, points %/% 3)
  )
  values <- c(pmin(values, top - below_pole), coef(fit)[[name]])
  values <- sort(unique(values[values >= range[1] & values <= range[2]]))
  table <- setNames(list(values, fit_profile(fit, name, values, d_max)), c(name, "loglik"))
  structure(new_frame(table), pieces = pieces, kind = kind, d_max = d_max)
}

# Where the interval that a profile shows comes from.
interval_kind <- function(fit, name) {
  if (has_curve(fit) && !anyNA(curve_of(fit)[, name])) {
    "curve"
  } else if (name == "d" && inference_of(fit)[[1]] == "wald" && !is.na(standard_errors(fit)[[1]])) {
    "wald"
  } else {
    "ratio"
  }
}

profile_surface <- function(fit, spec, which, ranges, points) {
  grids <- Map(function(name, range) {
    range <- range %||% surface_range(fit, spec, name)
    grid_over(c(range[1], min(range[2], if (name == "d") spec$d_max - below_pole)), points)
  }, which, ranges)
  loglik <- lapply(grids[[2]], function(value) {
    profile_values(fit$series, hold_parameter(spec, which[2], value), which[1], grids[[1]])
  })
  cbind(expand.grid(grids, KEEP.OUT.ATTRS = FALSE), loglik = unlist(loglik))
}

surface_range <- function(fit, spec, name) {
  plausible <- fit$modes[[name]][fit$modes$loglik > fit$loglik - 20]
  set <- pmin(profile_pieces(fit, name, 0.99, spec), if (name == "d") spec$d_max else Inf)
  range <- widen(finite_range(c(set, plausible)), 0.25)
  if (name %in% c(at_least_zero, error_names(spec))) {
    return(within_limits(range, name))
  }
  alone <- name != "d" &&
    sum(sub("[0-9]+", "", parameter_names(spec)) == sub("[0-9]+", "", name)) == 1
  edge <- if (!alone) Inf else if (endsWith(name, "ma1")) 1 else 0.9999
  pmin(pmax(range, -edge), edge)
}

# Only a shape's interval has no end, and by ten times its start the law hardly changes.
finite_range <- function(values) {
  range(replace(values, values == Inf, 10 * min(values)))
}

within_limits <- function(range, name) {
  limits <- switch(name,
    shape = c(2.01, Inf), skew = c(0.05, 20), beta = , d_variance = c(0, 0.9999),
    noise = , tempering = , omega = , alpha = c(0, Inf), c(-Inf, Inf)
  )
  pmin(pmax(range, limits[1]), limits[2])
}

# The exact likelihood has a pole at the bound itself.
below_pole <- 1e-4

grid_over <- function(range, points) {
  seq(range[1], range[2], length.out = points)
}

widen <- function(range, share) {
  range + c(-1, 1) * share * max(diff(range), 1e-3)
}

# Takes in 0.5, 1 and the bound, unless that would shrink the peak to a spike.
with_landmarks <- function(range, d_max, top) {
  marks <- c(0.5, 1, d_max)
  reach <- widen(range, 2)
  range <- widen(range(range, marks[marks > reach[1] & marks < reach[2]]), 0.03)
  c(range[1], min(range[2], top))
}

#' @rdname profile.overdiff_fit
#' @export
profile_d <- function(y, d = NULL, d_max = c(0.5, 1.5, 2.5), method = "exact", ...,
                      add_back = FALSE) {
  options <- fit_options(list(...))
  if (is.character(options$events)) {
    abort("profile_d() cannot search for `events`. Give it the `$events` of a fit.")
  }
  if (!is.null(options$width)) abort("profile_d() needs even steps. Use profile() of a fit.")
  series <- add_regressors(as_series(y), options$xreg)
  d_max <- unique(check_numbers(d_max, "d_max"))
  if (length(d_max) == 0 || length(method) == 0) abort("`d_max` and `method` must not be empty.")
  spec_of <- function(method, d_max) {
    shared_spec(list(series), c(options, method = method, d_max = d_max))
  }
  d <- sort(unique(check_numbers(d %||% default_d(series, spec_of("exact", max(d_max))), "d")))
  curve <- function(method, d_max, label = method, from = -Inf) {
    at <- d[d >= from & d < d_max]
    loglik <- profile_values(series, spec_of(method, d_max), "d", at)
    data.frame(d = at, d_max = rep(d_max, length(at)), method = rep(label, length(at)), loglik)
  }
  curves <- unname(Map(curve, rep(unique(method), each = length(d_max)), d_max))
  if (isTRUE(add_back)) {
    bounds <- seq(0.5, differences_for(max(d_max)) + 0.5)
    curves <- c(curves, unname(Map(curve, "exact", bounds, "add back", c(-Inf, bounds[-1] - 1))))
  }
  table <- do.call(rbind, curves)
  if (nrow(table) == 0) abort("`d` must have a value below `d_max`.")
  if (anyNA(table$loglik)) {
    warn(
      "The likelihood could not be evaluated accurately at ",
      counted(sum(is.na(table$loglik)), "point"),
      ", where it is NA.", kind = "inaccurate"
    )
  }
  structure(table, class = c("overdiff_curves", "data.frame"))
}

default_d <- function(series, spec) {
  estimate <- coef(fit_series(series, spec))[["d"]]
  lowest <- max(min(-0.5, round(estimate - 0.5, 1)), -10)
  round(c(seq(lowest, spec$d_max, by = 0.02), seq_len(differences_for(spec$d_max) + 1) - 0.502), 3)
}
