#' Rolling forecasts and back-tests
#'
#' `roll_arfima()` forecasts from each origin with the data up to it alone. Use it to judge a model
#' out of sample, or to watch d over time. `summary()` scores the forecasts and tests each tail of
#' their intervals, as for a value at risk. `anova()` tests whether one set of forecasts is better
#' than another.
#'
#' Whatever the fitter chooses, it chooses afresh at each refit, and between refits the last fit is
#' applied as by [refit_arfima()]. Only the calendar and any [codes for missing
#' values][overdiff_input] are read from the whole of `y`. An origin knows no later `weights` or
#' `events`, and the model is also refitted at each event that you give.
#'
#' Future rows of `xreg` are taken as known, so give `lags` to any regressor that would not have
#' been. A forecast is `NA` where one is missing or has an unseen level. A fit that fails has its
#' message in `error`, and the rest go on, with one warning at the end.
#'
#' @param y A [series][overdiff_input].
#' @param h The horizons: every step up to one number, or just those of several. `plot()` draws one,
#'   by default the shortest.
#' @param initial The first origin, as a number of steps or a time such as `"1983-02"`. It defaults
#'   to `window`.
#' @param window The most steps to fit, or `NULL` for all.
#' @param every Refit at every so many origins. `Inf` fits only once.
#' @param fitter [fit_arfima], [auto_arfima] or [bayes_arfima].
#' @param ... Arguments of `fitter`, with `xreg` and `weights` for the whole of `y`; or [graphical
#'   parameters][overdiff_plots].
#' @param threads How many threads share the fitting. With 1, the work runs on any
#'   [`future::plan()`][study_arfima], whose workers share all of it but take time to start. The
#'   results are the same.
#' @param progress Whether to show a progress bar after two seconds.
#' @param level,of As for [predict()][predict.overdiff_fit]. The interval of d has the highest
#'   level.
#' @param trading_days Whether only the steps with a value count, as origins, in `h` and in sums.
#' @param intervals Whether to find the coefficients' intervals, which can take far longer than the
#'   fit.
#' @param object,x,other Results, or some of their rows. `anova()` compares the forecasts that both
#'   have.
#' @param which `"forecasts"`; `"d"`, for its path; or `"pit"`, for a histogram whose ends are high
#'   if the intervals are too narrow.
#' @param n,digits How many rows and significant digits to print.
#' @return A data frame with a row for each `origin` and horizon `h` whose time lies within `y`:
#'   * The columns of a [prediction][overdiff_prediction], and the `actual` value.
#'   * `pit`, the forecast's probability of that or less, and `log_score`, its log density there.
#'     Under a positive `lambda` a zero has its probability instead, and a sum from paths has `NA`.
#'   * `refit`, whether the model was fitted there, and `d`, `d_lower`, `d_upper`, `doubts`, `error`
#'     and what was chosen. An error counts rows from the window's start.
#'
#'   `summary()` has a row for each `h` and `level`: the counts `n` and `failed`; `me`, `rmse`,
#'   `mae` and the mean `log_score`; and the shares within the intervals (`coverage`), `below` and
#'   `above`. At the level 98, `below` is that of the 1% value at risk. `kupiec_below` is the
#'   p-value of the test that this share is right, and `christoffersen_below` that such values do
#'   not come in runs; likewise `_above`. Those tests take only origins `h` apart.
#'
#'   `anova()` has a row for each `h` and `loss`: squared error, absolute error, minus the log
#'   score, and the interval score at the highest shared level. The mean `difference` is negative if
#'   `object` is better. The test is Diebold and Mariano's, two-sided, with the correction of Harvey
#'   et al. (1997) for overlapping forecasts.
#' @references
#' Christoffersen, P. F. (1998). Evaluating interval forecasts. *International Economic Review* 39,
#' 841-862. \doi{10.2307/2527341}
#'
#' Harvey, D., Leybourne, S. and Newbold, P. (1997). Testing the equality of prediction mean squared
#' errors. *International Journal of Forecasting* 13, 281-291. \doi{10.1016/S0169-2070(96)00719-4}
#'
#' Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models. *Journal
#' of Derivatives* 3, 73-84. \doi{10.3905/jod.1995.407942}
#' @examples
#' rolled <- roll_arfima(Nile, initial = 40, p = 0)
#' summary(rolled)
#' plot(rolled, "d")
#' @order 1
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
    foreseen = foreseen, frequency = if (is.null(plan$series$calendar)) plan$series$frequency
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
  label <- function(i) step_labels(plan$series, origins[i])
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
