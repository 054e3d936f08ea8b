#' Forecast from a moving origin
#'
#' Forecasts from each origin with the data up to it alone, and sets each forecast beside what
#' happened. Use it to judge a model out of sample, or to watch d over time.
#'
#' Whatever the fitter chooses or searches for, it does afresh at each refit and from the past.
#' Between refits the last fit is applied as by [refit_arfima()]. Only the calendar and any [codes
#' for missing values][overdiff_input] are read from the whole of `y`. An origin knows no later
#' `weights` or `events`, and the model is also refitted at each event that you give.
#'
#' The rows of `xreg` after an origin are taken as known, and the roll says so. Give `lags` to any
#' regressor that would not have been. Where one is missing, or has a level that the fit has not
#' seen, that forecast is `NA`.
#'
#' A fit that fails has its message in `error`, and the rest go on. One warning counts the failures
#' and the [doubts][overdiff_warnings], and names the first few of each kind.
#'
#' @inheritParams predict.overdiff_fit
#' @inheritParams fit_arfima
#' @param h The horizons. One number means every step up to it, and several mean just those.
#' @param initial The first origin: a number of steps from the start, gaps included, or a time of
#'   `y`, as a date or as text such as `"1983-02"`. It defaults to `window`.
#' @param window The most steps to fit, or `NULL` for all up to the origin.
#' @param every Refit at the first origin, and then at every `every`-th. `Inf` fits only once.
#' @param fitter [fit_arfima], [auto_arfima] or [bayes_arfima].
#' @param ... Arguments of `fitter`. `xreg` and `weights` are those of the whole of `y`.
#' @param threads How many threads share the fitting. With 1, a batch or a roll runs on any
#'   [`future::plan()`][study_arfima], whose workers share all the work but take time to start. The
#'   results are the same either way.
#' @param progress Whether to show a progress bar once the work has lasted two seconds.
#' @param level The intervals' probabilities, in per cent or as fractions. That of d is the highest.
#' @param trading_days If `TRUE`, only the steps at which `y` has a value count: as origins, in `h`
#'   and in sums. So `h = 5` is five trading days on, whatever holidays fall between.
#' @param intervals Whether to find the [coefficients' intervals][confint.overdiff_fit]. With AR or
#'   MA terms, or a chosen model, they take ten or more times as long as the fit.
#' @return A data frame with [back-tests and plots][summary.overdiff_roll]. It has a row for each
#'   origin and horizon whose time lies within `y`.
#'   * `origin`, `h`, `time`: the last time seen, the steps ahead, and the time forecast.
#'   * `pred`, `se`, `lower`, `upper`, `mean`: as in the data frame of a
#'     [prediction][overdiff_prediction].
#'   * `actual`, and `pit`, the forecast's probability of that or less, which is uniform if it is
#'     right.
#'   * `log_score`: the log of the forecast's density at `actual`, in the units of `y`. Under a
#'     positive `lambda`, a zero has its probability instead. A sum from paths has `NA`.
#'   * `refit`: whether the model was fitted at this origin.
#'   * `d`, `d_lower`, `d_upper`, `doubts`, `error` and what was chosen, as in a
#'     [batch][fit_arfima_each], of the fit in use. An error counts rows from the window's start.
#' @examples
#' plot(roll_arfima(window(treering, 1200), window = 500, every = 10, p = 0), which = "d")
#' @export
roll_arfima <- function(y, h = 1, initial, window = NULL, every = 1, fitter = fit_arfima, ...,
                        threads = 1, progress = interactive(), level = 95, intervals = TRUE,
                        of = "value", trading_days = FALSE) {
  level <- unique(check_percentages(level))
  plan <- new_plan(
    fitter, list(...), if (!missing(threads)) threads, progress, max(level), intervals
  )
  options <- plan$options
  given <- as_series(y, screen = plan_screens(plan))
  series <- indexed(add_regressors(given, options$xreg, lags = options$lags))
  plan$options[c("xreg", "weights", "lags")] <- NULL
  plan <- c(plan, list(
    series = series, weights = check_weights(options$weights, series), actual = given$values,
    h = check_horizons(h), window = if (is.null(window)) Inf else check_count(window, "window", 1),
    start = "start_block", report = "report_block", bands = level, of = check_of(of),
    counted = which(!check_flag(trading_days, "trading_days") | !is.na(given$values))
  ))
  plan$asks <- codes$ask[[plan$of]] + trading_days * codes$ask[["observed"]]
  origins <- roll_origins(if (!missing(initial)) initial, plan)
  every <- if (identical(every, Inf)) length(origins) else check_count(every, "every", 1)
  check_job(plan, series, plan$weights)
  plan$events <- if (is.list(options$events)) check_events(options$events, series)
  starts <- (seq_along(origins) - 1) %% every == 0 | origins %in% first_seen(plan)
  blocks <- unname(split(origins, cumsum(starts)))
  points <- min(plan$window, length(series$values))
  foreseen <- foreseen_regressors(series, max(plan$h))
  if (length(foreseen) > 0) inform(foreseen_note(foreseen))
  outcomes <- run_jobs(blocks, plan, points)
  structure(
    roll_frame(blocks, outcomes, plan), class = c("overdiff_roll", "data.frame"),
    level = level, label = axis_label(list(call = list(y = substitute(y)))), of = plan$of,
    foreseen = foreseen
  )
}

# Those of which a forecast takes a value from after its origin.
foreseen_regressors <- function(series, h) {
  lags <- series[["unlagged"]]$lags
  if (is.null(lags)) names(series$levels) else names(lags)[vapply(lags, min, 0) < h]
}

foreseen_note <- function(names) {
  paste0(
    "The forecasts use later values of ", enumerate(backticked(names)), ", as if they were known ",
    "at the origin. If they were not, give `lags` of at least `h`."
  )
}

check_horizons <- function(h) {
  if (!is.numeric(h) || length(h) == 0) abort_must("h", "one or more whole numbers", h)
  h <- vapply(unname(h), check_horizon, 0, "h")
  if (length(h) == 1) seq_len(h) else as.integer(sort(unique(h)))
}

roll_origins <- function(initial, plan) {
  if (is.null(initial) && plan$window == Inf) {
    abort("Give `initial`, the number of steps in the first fit, or a `window`.")
  }
  name <- if (is.null(initial)) "window" else "initial"
  if (is.object(initial) || is.character(initial)) initial <- steps_until(initial, plan$series)
  initial <- check_count(initial %||% plan$window, name, 1)
  n <- length(plan$counted)
  first <- findInterval(initial, plan$counted)
  if (first + max(plan$h) > n) {
    abort(
      "`", name, "` is ", counted(initial, "step"), " and `h` reaches ", big(max(plan$h)),
      " further, but `y` has only ", big(n), ".",
      kind = "too_short"
    )
  }
  plan$counted[max(first, 1):(n - min(plan$h))]
}

# A date between two steps stands for the earlier.
steps_until <- function(given, series) {
  refuse <- function(...) abort_must("initial", "a number of steps, or one time of `y`", given)
  if (length(given) != 1 || is.na(given)) refuse()
  times <- step_time(series)
  time <- if (is_text(given)) read_event_times(as_text(given), times, "initial") else given
  if (!is.object(time) || !inherits(times, class(time)[1])) {
    step <- tryCatch(steps_of_times(time, series), overdiff_error = refuse)
    return(if (is.na(step)) refuse() else step)
  }
  if (time < times[1]) abort("`initial` is ", format(time), ", before the start of `y`.")
  sum(times <= time)
}

# It also tells of the failures and doubts.
roll_frame <- function(blocks, outcomes, plan) {
  rows <- do.call(c, Map(function(outcome, origins) {
    outcome$value %||% rep(list(outcome["error"]), length(origins))
  }, outcomes, blocks))
  origins <- unlist(blocks)
  place <- match(origins, plan$counted)
  size <- findInterval(length(plan$counted) - place, plan$h)
  origin <- rep(origins, size)
  h <- plan$h[sequence(size)]
  target <- plan$counted[rep(place, size) + h]
  refit <- sequence(lengths(blocks)) == 1
  numbers <- function(...) lapply(bind_columns(rows, c(...), size), as.double)
  words <- lapply(bind_columns(rows, c("doubts", "error"), 1), as.character)
  chosen <- intersect(chosen_names, unlist(lapply(rows[refit], names)))
  time <- series_time(plan$series)
  heard <- replace(vector("list", length(origins)), refit, lapply(outcomes, `[[`, "heard"))
  label <- function(i) trimws(format(time[origins[i]]))
  subjects <- list(one = "origin", many = "origins", label = label)
  signal_outcomes(words$error, replace(words$doubts, !refit, NA), heard, subjects)
  new_frame(c(
    list(origin = time[origin], h = h, time = time[target], pred = numbers("value")[[1]]),
    numbers("se", end_names(plan$bands)),
    if (plan$of == "value") list(actual = plan$actual[target]) else numbers("actual"),
    numbers("d", "d_lower", "d_upper", "log_score"), list(refit = rep(refit, size)),
    lapply(words, rep, size), bind_columns(rows, chosen, size), numbers("mean", "pit")
  ))
}
