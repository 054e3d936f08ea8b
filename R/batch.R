#' Fit many series
#'
#' Fits each series by itself, and forecasts it if you ask. Each row is what a separate call of
#' `fitter` gives.
#'
#' @inheritSection roll_arfima Threads, workers and failures
#' @inheritParams roll_arfima
#' @param series A matrix or data frame with a column for each series, and perhaps a time column; a
#'   list of series of any lengths; a long table with a `key`; or a keyed tsibble.
#' @param ... Arguments of `fitter`. `xreg` and `weights` are shared by all series, or are a list
#'   with an element for each. With a key, such a list is matched by its names, and they may also
#'   be names of columns of `series`, or a table that has the key's columns too. To forecast, `xreg`
#'   needs `h` more rows than its series.
#' @param key The names of the columns that tell the series of a long table apart. A tsibble of
#'   several series has its own.
#' @param level The probability of the intervals for d and for forecasts, in per cent or as a
#'   fraction.
#' @param h How many steps to forecast past the last row of each series.
#' @return A data frame with a row for each series, in the order in which they first appear:
#'   `series`, any key, `d`, `se`, [its interval][confint.overdiff_fit] `d_lower` and `d_upper`,
#'   `d_max`, `loglik`, the other coefficients, `sigma2`, `nobs`,
#'   `converged`, `at_bound`, `doubts`, `error`, `method`, `aic`, and `lambda` if there is one.
#'   `loglik` is each fit's own, and `aic` is that of [AIC()][anova.overdiff_fit], which can be set
#'   against another default batch of the same series.
#'   * [confint()][confint.overdiff_each] and `tidy()` give every coefficient's interval and test.
#'   * A model that is chosen adds its `p`, `q`, `P`, `D`, `Q` and `trend`. A coefficient that a
#'     series' model lacks is `NA`.
#'   * [bayes_arfima()] gives medians, and as `se` half the width of d's central 68% interval. It
#'     has the probabilities `stationary` and `mean_reverting`, and no `loglik`, `sigma2`,
#'     `at_bound`, `method` or `aic`.
#'   * A search for [events][overdiff_events] adds `events`, with the names of those found, and no
#'     column for each. A data frame of `events` is shared by all series.
#'   * With `h`, each row is repeated for each step, and gains `h`, `time`, `pred`, `pred_se`,
#'     `lower` and `upper`, as in a [prediction][overdiff_prediction]. A series that is constant,
#'     or an exact line, is continued, with a message and no estimates.
#' @seealso [roll_arfima()] for many fits of one series, and [fit_arfima_pooled()] for one d.
#' @examples
#' fit_arfima_each(log(EuStockMarkets))
#'
#' deaths <- data.frame(
#'   sex = rep(c("female", "male"), each = 72), deaths = c(fdeaths, mdeaths),
#'   month = seq(as.Date("1974-01-01"), by = "month", length.out = 72)
#' )
#' fits <- fit_arfima_each(deaths, seasonal = c(0, 1, 1), lambda = 0, key = "sex", h = 2)
#' fits[c("sex", "d", "time", "pred", "lower", "upper")]
#' @export
fit_arfima_each <- function(series, ..., threads = 1, progress = interactive(),
                            fitter = fit_arfima, key = NULL, h = 0, level = 95, intervals = TRUE) {
  kind <- fitter_kind(fitter)
  options <- fitter_options(kind, ...)
  if (missing(threads)) threads <- check_control(options$control %||% list())$threads
  how <- task_settings(threads, progress)
  h <- check_count(h, "h", 0, limits$horizon)
  wanted <- list(
    h = h, level = check_one_level(level), intervals = check_flag(intervals, "intervals")
  )
  keyed <- split_by_key(series, key, options)
  if (!is.null(keyed)) {
    series <- keyed$series
    options <- keyed$options
  }
  table <- if (kind == "fit" && h == 0 && shares_a_spec(options, intervals)) {
    stacked_table(series, options, wanted, how)
  } else {
    jobs_table(split_series(series), kind, options, wanted, how)
  }
  table <- structure(with_key(table, keyed$keys, h), coefficients = attr(table, "coefficients"))
  class(table) <- c("overdiff_each", class(table))
  table
}

# And need no profile for the interval of d.
shares_a_spec <- function(options, intervals) {
  own <- c("lambda", "weights", "cycles", "errors", "variance", "events")
  more <- unlist(options[c("p", "q", "seasonal", "noise", "memory")])
  is_regular <- all(more == 0) && !identical(options$method, "predictive")
  states_model(options) && all(lengths(options[own]) == 0) &&
    (!intervals || is_default_call(options) || is_regular)
}

# Series that share a spec need no fit of their own in R: the core stacks their results.
stacked_table <- function(series, options, wanted, how) {
  batch <- plain_batch(series, options) %||% prepared_batch(split_series(series), options)
  stacks <- run_tasks(how = how, list(
    count = length(batch$ys), part = function(run) lapply(batch[c("ys", "xregs")], `[`, run),
    work = "fit_stacks", shared = c(batch$core_spec, wanted["intervals"]), longest = 1e5
  ))
  table <- each_frame(batch, do.call(Map, c(c, stacks)), wanted)
  signal_outcomes(table$error, table$doubts, batch$heard, series_subjects(batch$names))
  table
}

fit_stacks <- function(part, spec, threads, advance) {
  stacks <- ask("fit_stacks", list(new_analysis(part$ys, part$xregs, spec)), threads, stacked)
  setNames(stacks, c(stacked, "error"))
}

series_subjects <- function(names) {
  list(one = "series", many = "series", label = function(i) quoted(names[i]))
}

# The entries of the core's record that the table shows.
stacked <- c(
  "coefficients", "coefficient_covariance", "mean", "mean_covariance", "curve", "d_max", "loglik",
  "sigma2", "doubts", "nobs", "method", "df", "common"
)

# A batch has the `names` of all series and the `error` of those that R refuses. For each of the
# rest it has `ys`, `xregs` and the names of the mean `terms`.
prepared_batch <- function(inputs, options) {
  read <- prepare_each(inputs, options)
  prepared <- read$series
  refused <- vapply(prepared, is.character, NA)
  spec <- shared_spec(prepared[!refused], options)
  kept <- prepared[!refused]
  core_spec <- if (all(refused)) spec else with_shared_checks(spec, kept)
  list(
    names = names(inputs), spec = spec, core_spec = core_spec, heard = read$heard,
    error = replace(rep(NA_character_, length(inputs)), refused, unlist(prepared[refused])),
    ys = lapply(kept, `[[`, "values"), xregs = lapply(kept, core_xreg),
    terms = lapply(kept, mean_names, spec = spec)
  )
}

# The settings for these series. A season is looked for only if the series share a frequency.
with_shared_checks <- function(spec, series) {
  alike <- all(vapply(series, `[[`, 0, "frequency") == series[[1]]$frequency)
  with_checks(core_spec(series[[1]], spec), if (alike) series[[1]] else new_series(0, "vector"))
}

# What R does for each series, no thread can share. So bare numbers with a bare model go straight to
# the core, which finds their faults. NULL for anything else.
plain_batch <- function(series, options) {
  like <- new_series(0, "vector")
  if (!is.null(options$xreg)) {
    return(NULL)
  }
  if (is.mts(series)) {
    like <- as_series(ts(seq_len(nrow(series)), frequency = frequency(series)))
    series <- array(series, dim(series), list(NULL, colnames(series)))
  }
  ys <- split_series(series)
  if (!all(vapply(ys, is.double, NA)) || any(lengths(lapply(ys, attributes)) > 0)) {
    return(NULL)
  }
  if (screens(options) && !all(vapply(ys, function(y) is.null(.Call(c_screen, y)), NA))) {
    return(NULL)
  }
  spec <- shared_spec(list(like), options)
  count <- length(ys)
  list(
    names = names(ys), spec = spec, core_spec = with_checks(core_spec(like, spec), like),
    error = rep(NA_character_, count), ys = ys, xregs = vector("list", count),
    terms = rep(list(mean_names(spec, like)), count)
  )
}

# A named list of the user's series.
split_series <- function(series) {
  if (is.data.frame(series)) {
    parts <- split_frame(series, "series")
    timed <- function(column) new_frame(list(time = parts$time, value = column))
    series <- if (is.null(parts$time)) parts$columns else lapply(parts$columns, timed)
  } else if (is.matrix(series)) {
    series <- setNames(lapply(seq_len(ncol(series)), function(i) series[, i]), colnames(series))
  }
  if (!is.list(series) || length(series) == 0) {
    abort_must("series", "a matrix, a data frame or a list of series", series)
  }
  given <- names(series) %||% character(length(series))
  unnamed <- which(is.na(given) | given == "")
  setNames(series, replace(given, unnamed, unnamed))
}

fit_arguments <- function(fitter = fit_arfima) setdiff(names(formals(fitter)), "...")

# Arguments of fit_arfima() after `y`, matched to their names.
fit_options <- function(...) {
  refuse_foreign(names(list(...)), bayes = FALSE)
  call <- as.call(c(quote(fit_arfima), y = NA, list(...)))
  without_dots <- as.function(c(formals(fit_arfima)[fit_arguments()], list(NULL)))
  matched <- catch_failure(match.call(without_dots, call), function(e) {
    abort("The arguments for fit_arfima() are not valid: ", strtrim(conditionMessage(e), 80), ".")
  })
  as.list(matched)[-(1:2)]
}

# Each of the `series` with its regressors, or the message of its failure; and what was `heard`.
prepare_each <- function(inputs, options) {
  xregs <- each_xreg(options$xreg, length(inputs))
  prepare <- function(y, xreg) attempt(prepare_one(y, xreg, screens(options)))
  outcomes <- unname(Map(prepare, inputs, xregs))
  list(
    series = lapply(outcomes, function(outcome) outcome$error %||% outcome$value),
    heard = lapply(outcomes, `[[`, "heard")
  )
}

prepare_one <- function(y, xreg, screen) {
  if (is.null(xreg) && is.double(y) && is.null(attributes(y))) { # the core finds its faults
    return(if (screen) screened(new_series(y, "vector")) else new_series(y, "vector"))
  }
  add_regressors(as_series(y, screen = screen), xreg)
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
  options[c("xreg", "lambda", "screen")] <- list(NULL, NULL, screens(options))
  options <- options[lengths(options) > 0]
  first <- if (length(series) > 0) series[[1]] else new_series(0, "vector")
  spec <- do.call(new_spec, c(list(first), options))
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
  if (!is.null(options$weights) && count > 1) abort("`weights` serve one series only.")
  if (!is.null(options$events) && count > 1) abort("`events` serve one series only. Use `xreg`.")
}

# Each field of `fits` holds the values of one fit after another, and `error` is NA for those.
each_frame <- function(batch, fits, wanted) {
  spec <- batch$spec
  error <- replace(batch$error, is.na(batch$error), fits$error)
  fitted <- is.na(error)
  count <- sum(fitted)
  row <- replace(cumsum(fitted), !fitted, NA)
  column <- function(values) values[row]
  parameters <- parameter_names(spec)
  every <- function(values, stride, first = 1) values[seq(first, by = stride, length.out = count)]

  parameter <- function(i) every(fits$coefficients, length(parameters), i)
  terms <- batch$terms[is.na(fits$error)]
  term <- unlist(terms)
  owner <- rep(seq_len(count), lengths(terms))
  mean_of <- function(name) {
    replace(rep(NA_real_, count), owner[term == name], fits$mean[term == name])
  }
  kinds <- unique(fits$doubts)
  doubts <- vapply(kinds, function(x) toString(doubt_names(x)), "")[match(fits$doubts, kinds)]
  dropped <- unique(owner[is.na(fits$mean) & term %in% dropped_regressors(fits, term)])
  doubts[dropped] <- sub("^, ", "", paste0(doubts[dropped], ", dropped_regressor"))
  all <- stacked_coefficients(spec, terms, fits, wanted$intervals)
  is_d <- !duplicated(all$row)
  ends <- unname(table_interval(all$table[, is_d, drop = FALSE], wanted$level / 100))
  columns <- c(
    list(
      d = parameter(1), se = all$se[is_d], d_lower = ends[, 1], d_upper = ends[, 2],
      d_max = fits$d_max, loglik = fits$loglik
    ),
    lapply(setNames(seq_along(parameters), parameters)[-1], parameter),
    lapply(setNames(nm = setdiff(unlist(batch$terms), names(spec$held))), mean_of),
    list(
      sigma2 = fits$sigma2, nobs = as.integer(fits$nobs),
      converged = !grepl("not_converged", doubts, fixed = TRUE),
      at_bound = grepl("at_bound", doubts, fixed = TRUE), doubts = doubts
    )
  )
  aic <- 2 * (every(fits$common, 4, 3) - every(fits$common, 4))
  last <- list(
    error = error, method = column(name_of(fits$method, codes$method)),
    aic = column(ifelse(is.na(aic), 2 * (fits$df - fits$loglik), aic))
  )
  all$row <- which(fitted)[all$row]
  table <- new_frame(c(list(series = batch$names), lapply(columns, column), last))
  with_coefficients(table, all, wanted$level)
}

# As with_coefficients() takes them. `terms` has the names of each fit's mean terms.
stacked_coefficients <- function(spec, terms, fits, intervals) {
  parameters <- parameter_names(spec)
  orders <- rep(length(parameters), length(terms))
  row <- c(rep(seq_along(terms), orders), rep(seq_along(terms), lengths(terms)))
  diagonals <- function(values, orders) {
    values[sequence(orders, cumsum(orders^2) - orders^2 + 1, orders + 1)]
  }
  variance <- c(
    diagonals(fits$coefficient_covariance, orders), diagonals(fits$mean_covariance, lengths(terms))
  )
  term <- c(rep(parameters, length(terms)), unlist(terms))
  all <- list(
    row = row, term = term, estimate = c(fits$coefficients, fits$mean),
    se = replace(sqrt(variance), term %in% fixed_names(spec), NA)
  )
  all <- lapply(all, `[`, order(row))
  se <- if (intervals) all$se else all$se * NA
  table <- if (intervals && is_default(spec)) fits$curve else wald_table(all$estimate, se)
  c(all, list(table = matrix(table, length(table_probabilities))))
}
