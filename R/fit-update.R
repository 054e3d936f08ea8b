#' @rdname refit_arfima
#' @export
update.overdiff_fit <- function(object, ..., evaluate = TRUE) {
  call <- check_fit(object, "object")$call %||% quote(fit_arfima())
  changes <- match.call(expand.dots = FALSE)$...
  refitted <- identical(call[[1]], quote(refit_arfima))
  data <- series_arguments(object$series)
  data$weights <- weights_input(object)
  if (refitted && all(names(changes) %in% names(formals(refit_arfima)))) {
    held <- all(mean_names(object$spec, object$series) %in% names(object$spec$held))
    arguments <- c(list(fit = object), data, mean = if (held) "hold" else "estimate")
    arguments$lags <- NULL
    return(run_again(object, refit_arfima, arguments, list(...), changes, evaluate))
  }
  model <- c(spec_arguments(object$spec), lambda = lambda_argument(object$series))
  if (refitted) call <- unfolded_refit(call, c(model, data["lags"]))
  if ("period" %in% names(changes)) model$seasonal$period <- NULL
  if (is_number(call$d_max)) model$d_max <- call$d_max
  run_again(object, fit_arfima, c(data, model), list(...), changes, evaluate, call)
}

#' @rdname refit_arfima
#' @export
update.overdiff_posterior <- function(object, ..., evaluate = TRUE) {
  changes <- match.call(expand.dots = FALSE)$...
  check_fit_or_posterior(object, "object")
  data <- series_arguments(object$series)
  arguments <- c(data, object$arguments[!names(object$arguments) %in% names(data)])
  run_again(object, bayes_arfima, arguments, list(...), changes, evaluate)
}

#' @rdname refit_arfima
#' @export
update.overdiff_pooled <- function(object, ..., evaluate = TRUE) {
  series <- setNames(all_series(object), object$series$series)
  regressors <- lapply(series, regressor_input)
  widths <- lapply(series, width_input)
  data <- list(
    series = lapply(series, series_input), group = object$series$group,
    xreg = if (!all(vapply(regressors, is.null, NA))) regressors,
    width = if (length(unique(widths)) == 1) widths[[1]] else widths,
    weights = weights_input(list(spec = object$spec, series = series[[1]]))
  )
  changes <- match.call(expand.dots = FALSE)$...
  arguments <- c(data, spec_arguments(object$spec))
  run_again(object, fit_arfima_pooled, arguments, list(...), changes, evaluate)
}

# `changes` are the expressions of `values`, which are left unevaluated if only a call is wanted.
run_again <- function(object, fitter, arguments, values, changes, evaluate, call = object$call) {
  names <- check_changes(changes, fitter)
  if (!is.null(object$chosen_call) && any(names %in% c("y", "series"))) {
    arguments[setdiff(c(stating_arguments, unsaid), names(call))] <- NULL # to be chosen again
  } else {
    call <- object$chosen_call %||% call
  }
  call <- as.list(call)
  call[names] <- changes
  call <- as.call(without_nulls(call, fitter))
  if (!check_flag(evaluate, "evaluate")) {
    return(call)
  }
  if (is.null(call$xreg) && "xreg" %in% names) arguments$lags <- call$lags <- NULL
  if (is_string(call$width) && any(names %in% c("y", "series"))) arguments$width <- call$width
  arguments[names] <- values
  fit <- do.call(fitter, without_nulls(arguments, fitter), quote = TRUE)
  fit$call <- call
  # Regressors that were decoded have lost their classes, and so the units that a forecast checks.
  if (!"xreg" %in% names && !is.data.frame(fit$series)) fit$series$scales <- object$series$scales
  fit
}

# A NULL stands for the default, but for `seasonal` where the default is to choose it.
without_nulls <- function(arguments, fitter) {
  meant <- names(arguments) == "seasonal" & identical(formals(fitter)$seasonal, "auto")
  arguments[meant | !vapply(arguments, is.null, NA)]
}

# The full names of the arguments that `changes` names.
check_changes <- function(changes, fitter) {
  known <- fit_arguments(fitter)
  if (!"y" %in% known) known <- c(known, fit_arguments()[-1]) # a pooled fit's `...`
  given <- names(changes) %||% character(length(changes))
  if (any(given == "")) abort("update() takes each change by name, as in update(fit, p = 1).")
  refuse_foreign(given, bayes = identical(fitter, bayes_arfima))
  names <- known[pmatch(given, known)]
  refuse_unknown(given[is.na(names)])
  names
}

# The call of fit_arfima() that has the model of a refit.
unfolded_refit <- function(call, model) {
  model$control <- NULL
  if (identical(model$variance, "auto")) model$variance <- NULL
  as.call(c(quote(fit_arfima), y = call$y, xreg = call$xreg, Filter(Negate(is.null), model)))
}

# The inverse of new_spec().
spec_arguments <- function(spec) {
  fixed <- c(
    if (!is.null(spec$fixed)) setNames(spec$fixed, parameter_names(spec)), held_errors_of(spec),
    spec$held
  )
  if (!is.null(spec$noise_variance)) fixed[["noise"]] <- spec$noise_variance / spec$noise_unit
  control <- spec[intersect(names(spec), names(formals(arfima_control)))]
  if (!is.null(spec$start)) {
    start <- setNames(spec$start, parameter_names(spec))
    control$start <- start[start != 0 | names(start) == "d"]
  }
  list(
    p = spec$p, q = spec$q, trend = if (spec$trend < 0) "none" else spec$trend,
    seasonal = seasonal_argument(spec), method = spec$method,
    d_max = if (spec$bound == "fixed") spec$d_max else spec$bound,
    eps = if (spec$eps != defaults$eps) spec$eps,
    fixed = fixed[!is.na(fixed)], control = control, noise = spec[["noise"]], memory = spec$memory,
    cycles = if (has_cycles(spec)) as.list(cycles_frame(spec$cycles)),
    errors = spec[["errors"]], variance = variance_argument(spec),
    events = events_argument(spec),
    screen = if (is_default(spec) && !isTRUE(spec$screen)) FALSE
  )
}

seasonal_argument <- function(spec) {
  if (spec$period > 0) {
    order <- c(spec$seasonal_p, spec$seasonal_d, spec$seasonal_q)
    c(list(order = order, period = spec$period), fractional = spec$seasonal_fractional)
  }
}

lambda_argument <- function(series) {
  if (isTRUE(series$transform$estimated)) "auto" else series$transform$lambda
}

series_arguments <- function(series) {
  given <- without_lags(series)
  data <- list(y = series_input(given), xreg = regressor_input(given))
  data$lags <- series[["unlagged"]]$lags
  data$width <- width_input(series)
  data
}

# The series without its regressors and spans, in a form that as_series() hands back as it is.
series_input <- function(series) {
  series <- untransformed(series)
  if (is_continuous(series)) series$calendar$width <- NULL
  structure(series[!names(series) %in% c("xreg", "levels", "scales")], class = "overdiff_series")
}

# The inverse of add_regressors(). The result carries its times, to be matched with a new `y`.
regressor_input <- function(series) {
  if (is.null(series$xreg)) {
    return(NULL)
  }
  columns <- decoded_regressors(series, input_rows(series))
  if (series$form == "ts" && all(lengths(series$levels) == 0)) {
    return(as_ts(do.call(cbind, columns), series))
  }
  ages <- if (is_age(series$packing)) list(age_bp = series$written)
  new_frame(c(if (is.object(series$time)) list(.time = series$time), ages, columns))
}

decode_regressor <- function(x, levels) {
  if (is.null(levels)) {
    return(as.vector(x))
  }
  code <- as.vector(x %*% seq_len(ncol(x))) + (length(levels) > 1)
  factor(levels[code], levels)
}
