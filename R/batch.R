#' Fit many series, separately or pooled
#'
#' `fit_arfima_each()` fits each series by itself, and forecasts it if you ask. Parallel work and
#' failures are handled as in [roll_arfima()].
#'
#' `fit_arfima_pooled()` estimates the d of a group of replicate series, such as subjects or sites.
#' They share the AR and MA terms, which are chosen unless [stated][fit_arfima], and each has its
#' own mean terms and `sigma2`.
#'
#' @section Pooling:
#' Each series has its own d, which is normal about its group's with an estimated standard
#' deviation, the `spread`. The group's interval allows for that, as does the test of whether groups
#' differ. Two or three series say little about the spread, and one has none. The mean terms are
#' integrated out, so many short series give an unbiased d. Series of one length are taken to be
#' simultaneous, and the intervals widen if their errors are correlated. [fit_arfima_joint()] then
#' gives narrower ones.
#'
#' With your own `method`, `d_max` or `eps`, a group's series share d, as in Griffin et al. (2022).
#' All groups then have the lowest bound that suits every one, and the test is by the likelihood
#' ratio.
#'
#' @param series A matrix or data frame with a column for each series, and perhaps a time column, or
#'   a list of series of any lengths. `fit_arfima_each()` also takes a keyed tsibble, or a long
#'   table with a `key`.
#' @param ... Arguments of `fitter`. `xreg` and `weights` are shared by all series, or are a list
#'   with an element for each. With a key, that list is matched by its names, and they may also be
#'   names of columns, or a table with the key's columns. To forecast, `xreg` needs `h` more rows.
#'   Given `events` are shared.
#' @param fitter,threads,progress,intervals As for [roll_arfima()].
#' @param key The names of the columns that tell the series of a long table apart.
#' @param group A value for each series, or `NULL` for a single group.
#' @param h How many steps to forecast.
#' @param level The intervals' probability.
#' @param object,x The result of `fit_arfima_each()`, or some of its rows.
#' @param parm,conf.int,conf.level,exponentiate As for one fit.
#' @return Both results [plot][overdiff_plots]. `fit_arfima_each()` gives a data frame with a row
#'   for each `series`, in the order of first appearance. It has any key, `d`, `se`, `d_lower`,
#'   `d_upper`, `d_max`, `loglik`, the other coefficients, `sigma2`, `nobs`, `converged`,
#'   `at_bound`, `doubts`, `error`, `method`, `aic` and any `lambda`.
#'   * A chosen model adds its orders and `trend`, and a search the names of its `events`.
#'   * Posteriors have `stationary` and `mean_reverting` in place of `loglik`, `sigma2`, `at_bound`,
#'     `method` and `aic`.
#'   * With `h`, each row is repeated for each step, and gains `h`, `time`, `pred`, `pred_se`,
#'     `lower` and `upper`. A constant or an exact line is continued.
#'
#'   `confint()`, in rows such as `d.<series>`, and `tidy()` give every coefficient's interval. One
#'   that needs a profile is `NA`, but for d at the call's `level`.
#'
#'   `fit_arfima_pooled()` gives a list with the usual methods, whose first coefficient is `d`, or
#'   `d.<group>` for each group. It has a fit's `d_max`, `method`, `converged`, `at_bound`, `path`,
#'   `modes` and `format`. It adds the `test` of the groups, each group's `spread`, and `series`, a
#'   table of each one's `group`, `sigma2`, mean coefficients and most probable `d`.
#' @examples
#' deaths <- data.frame(sex = rep(c("f", "m"), each = 72), deaths = c(fdeaths, mdeaths))
#' fit_arfima_each(deaths, cycles = 12, key = "sex", h = 2)
#' fit_arfima_pooled(sim_arfima(170, 0.9, nsim = 10), p = 0)
#' @order 1
#' @export
fit_arfima_each <- function(series, ..., threads = 1, progress = interactive(),
                            fitter = fit_arfima, key = NULL, h = 0, level = 95, intervals = TRUE) {
  plan <- new_plan(fitter, list(...), if (!missing(threads)) threads, progress, level, intervals)
  plan$h <- check_count(h, "h", 0, limits$horizon)
  keyed <- split_by_key(series, key, plan$options)
  if (!is.null(keyed)) {
    series <- keyed$series
    plan$options <- keyed$options
  }
  fits <- if (plan$kind == "fit" && h == 0 && shares_a_spec(plan$options, intervals)) {
    stacked_fits(series, plan)
  }
  fits <- fits %||% separate_fits(split_series(series), plan)
  signal_outcomes(fits$columns$error, fits$columns$doubts, fits$heard, series_subjects(fits$names))
  batch_frame(fits, keyed$keys, plan)
}

# `fits` has the `names` of the series and some `columns`, with a value for each; `all` their
# coefficients, as with_coefficients() takes them; the `terms` among those that get columns; and
# perhaps columns of forecasts, `ahead`. A key or a term gives way to another column of its name.
batch_frame <- function(fits, keys, plan) {
  all <- fits$all
  term_column <- function(term) {
    all$estimate[all$term == term][match(seq_along(fits$names), all$row[all$term == term])]
  }
  apart <- function(new, old) {
    setNames(new, utils::tail(make.unique(c(names(old), names(new))), length(new)))
  }
  first <- names(fits$columns) %in% c("d", "se", "d_lower", "d_upper", "d_max", "loglik")
  terms <- apart(sapply(fits$terms, term_column, simplify = FALSE), c(fits$columns, fits$ahead))
  columns <- c(list(series = fits$names), fits$columns[first], terms, fits$columns[!first])
  if (!is.null(keys) && !identical(names(keys), "series")) {
    columns <- append(columns, apart(keys, c(columns, fits$ahead)), 1)
  }
  size <- max(plan$h, 1)
  all$row <- (all$row - 1) * size + 1
  table <- new_frame(c(lapply(columns, rep, each = size), fits$ahead))
  structure(with_coefficients(table, all, plan$level), class = c("overdiff_each", "data.frame"))
}

series_subjects <- function(names) {
  list(one = "series", many = "series", label = function(i) quoted(names[i]))
}

# The settings for these series. A season is looked for only if the series share a frequency.
with_shared_checks <- function(spec, series) {
  alike <- all(vapply(series, `[[`, 0, "frequency") == series[[1]]$frequency)
  with_checks(core_spec(series[[1]], spec), if (alike) series[[1]] else new_series(0, "vector"))
}

# A named list of the user's series.
split_series <- function(series, name = "series") {
  if (is.data.frame(series)) {
    parts <- split_frame(series, name)
    time <- if (is_age(parts$packing)) list(age_bp = parts$written) else parts["time"]
    timed <- function(column) new_frame(c(time, list(value = column)))
    series <- if (is.null(parts$time)) parts$columns else lapply(parts$columns, timed)
  } else if (is.matrix(series)) {
    series <- setNames(lapply(seq_len(ncol(series)), function(i) series[, i]), colnames(series))
  }
  if (!is.list(series) || length(series) == 0) {
    abort_must(name, "a matrix, a data frame or a list of series", series)
  }
  given <- names(series) %||% character(length(series))
  unnamed <- which(is.na(given) | given == "")
  setNames(series, replace(given, unnamed, unnamed))
}

# Each of the `series` with its regressors, or the message of its failure; and what was `heard`.
prepare_each <- function(inputs, options) {
  xregs <- each_xreg(options$xreg, length(inputs))
  prepare <- function(y, xreg, width) attempt(prepare_one(y, xreg, screens(options), width))
  outcomes <- unname(Map(prepare, inputs, xregs, each_xreg(options$width, length(inputs), "width")))
  list(
    series = lapply(outcomes, function(outcome) outcome$error %||% outcome$value),
    heard = lapply(outcomes, `[[`, "heard")
  )
}

prepare_one <- function(y, xreg, screen, width) {
  if (is.double(y) && is.null(c(attributes(y), xreg, width))) { # the core finds its faults
    return(if (screen) screened(new_series(y, "vector")) else new_series(y, "vector"))
  }
  add_regressors(as_series(y, screen = screen, width = width), xreg)
}

each_xreg <- function(xreg, count, name = "xreg") {
  if (!is.list(xreg) || is.data.frame(xreg)) {
    return(rep(list(xreg), count))
  }
  if (length(xreg) != count) {
    abort_must(name, "shared, or a list with an element for each series", xreg)
  }
  xreg
}

shared_spec <- function(series, options) {
  check_shared(options, length(series))
  options[c("xreg", "lambda", "width", "screen")] <- list(NULL, NULL, NULL, screens(options))
  options <- options[lengths(options) > 0]
  first <- if (length(series) > 0) series[[1]] else new_series(0, "vector")
  spec <- do.call(new_spec, c(list(first), options))
  if (length(series) > 1) spec$clock <- NULL
  given <- options$period %||% if (is.list(options$seasonal)) options$seasonal$period
  own_period <- spec$period > 0 && !is_number(given)
  for (other in series) {
    if (own_period && other$frequency != first$frequency) {
      abort("The series differ in frequency, so `seasonal` must give its period.")
    }
    if (!is.null(spec$held) && !identical(colnames(other$xreg), colnames(first$xreg))) {
      abort("With `fixed`, every series must have the same regressors.")
    }
  }
  spec
}

check_shared <- function(options, count) {
  if (!is.null(options$lambda)) abort("`lambda` is not offered here. Transform the series first.")
  if (!is.null(options$lags)) abort("`lags` are not offered here. Lag the columns of `xreg` first.")
  if (!is.null(options$weights) && count > 1) abort("`weights` serve one series only.")
  if (!is.null(options$events) && count > 1) abort("`events` serve one series only. Use `xreg`.")
}
