#' Choose the model
#'
#' Chooses the AR and MA orders, a drift or none, and any seasonal terms and
#' [cycles][overdiff_cycles]. `fit_arfima(y)` is the same with `trend = "constant"`.
#'
#' Candidates are scored by [comparable likelihoods][anova.overdiff_fit]. Each needs eight values a
#' coefficient, and none has a drift or a difference that would cancel a regressor. `lambda =
#' "auto"` is estimated under the smallest model, and again under the winner.
#'
#' The seasonal forms are none, (1,0,1) and (0,1,1), or above a period of 53 only the seasonal
#' difference. They are tried if the frequency of `y` is a whole number above 1 and `y` spans more
#' than two periods. Seasonal terms get no credit for fitting what a fixed pattern has removed, so
#' such a candidate may rank below one with a worse BIC.
#'
#' With your own `d_max`, or an approximate or restricted `method`, only p and q are chosen, under
#' the bound of ARFIMA(0,d,0) or any higher one that the winner needs. `"auto"` then means a
#' constant, and no seasonal terms or cycles.
#'
#' @inheritParams fit_arfima
#' @param max_p,max_q The highest orders to try.
#' @param ic `"bic"`, `"aic"` or `"aicc"`.
#' @param ... Other arguments of [fit_arfima()], by name.
#' @param trend,seasonal,cycles `"auto"` to choose, or a value to keep.
#' @param threads How many threads share the work. The result does not depend on it.
#' @return The winner's [fit][fit_arfima]. Its `candidates` has a row for each model, best first,
#'   with its `p`, `q`, `P`, `D`, `Q`, `trend`, number of sines and cosines (`waves`), `d`, `d_max`,
#'   `loglik`, `aic`, `aicc`, `bic`, `doubts` and any `error`. Where `maximised` is `FALSE`,
#'   `loglik` is a lower bound that was too low to win. Models that are `averaged` have a part in
#'   the [intervals][confint.overdiff_fit].
#' @examples
#' head(auto_arfima(log(UKgas))$candidates)
#' @export
auto_arfima <- function(y, max_p = 3, max_q = 3, ic = "bic", ..., trend = "auto",
                        seasonal = "auto", period = NULL, cycles = "auto", events = NULL,
                        threads = 1) {
  orders <- list(
    p = check_count(max_p, "max_p", most = 15), q = check_count(max_q, "max_q", most = 15)
  )
  ic <- check_choice(ic, "ic", names(codes$criterion))
  options <- fit_options(list(...))
  if (any(c("p", "q") %in% names(options))) {
    abort("Give `max_p` and `max_q` in place of `p` and `q`.")
  }
  if (identical(options$eps, defaults$eps)) options$eps <- NULL
  options$events <- events
  if (!identical(trend, "auto")) options$trend <- trend
  if (!missing(threads)) orders$threads <- check_count(threads, "threads", 1, limits$threads)
  how <- list(
    orders = orders, ic = ic, trend = identical(trend, "auto"), seasonal = seasonal,
    period = period, cycles = if (!missing(cycles)) cycles %||% FALSE
  )
  choose_model(y, options, how, match.call())
}

# What fit_arfima() chooses, besides the orders, if the call states no model.
unsaid <- c("seasonal", "period", "cycles")

first_choice <- function(options) {
  has_cycles <- !is.null(options$cycles) && !is_auto(options$cycles)
  list(
    orders = list(p = defaults$max_order, q = defaults$max_order), ic = "bic", trend = FALSE,
    seasonal = options$seasonal %||% if (!has_cycles) "auto", period = options$period,
    cycles = options$cycles
  )
}

# The spec of a choice, and `spec_of(model)`, that of its winner. `how` has the highest `orders`,
# the `ic`, whether to choose the `trend`, and the given `seasonal`, `period` and `cycles`.
choice_specs <- function(series, options, how) {
  seasonal <- how$seasonal
  if (!is_auto(seasonal)) options <- c(options, list(seasonal = seasonal, period = how$period))
  spec_of <- function(model) shared_spec(series, utils::modifyList(options, model))
  orders <- how$orders[c("p", "q")]
  largest <- if (is_continuous(series[[1]])) {
    replace(spec_of(list()), names(orders), lapply(orders, min, 1))
  } else {
    spec_of(orders)
  }
  largest <- c(
    largest, model = "auto", criterion = how$ic, choose_trend = how$trend,
    choose_seasonal = identical(seasonal, "auto")
  )
  largest$threads <- how$orders$threads %||% largest$threads
  if (is.null(options$d_max)) largest$bound <- "auto" # `eps` concerns only the fits
  period <- if (largest$choose_seasonal) if_given(check_count, how$period, "period", 2)
  if (largest$choose_seasonal) largest$period <- period %||% whole_period(series[[1]]$frequency)
  list(largest = largest, spec_of = spec_of)
}

choose_model <- function(y, options, how, call, keeps_call = FALSE) {
  series <- as_series(y, screen = screens(options), width = options$width)
  series <- add_regressors(series, options$xreg, lags = options$lags)
  lambda <- options$lambda
  options$variance <- with_variance_period(options$variance, series, how$period, how$cycles)
  specs <- choice_specs(list(series), options[!names(options) %in% c("lambda", "lags")], how)
  largest <- specs$largest
  if (!is.null(how$cycles) || chooses_cycles(largest)) {
    largest <- c(largest, check_cycles(how$cycles %||% "auto", series, largest$period))
  }
  present <- function(core) {
    fit <- chosen_fit(core, series, specs, call, lambda)
    if (keeps_call) fit[c("call", "chosen_call")] <- list(call, fit$call)
    fit
  }
  asked <- with_checks(with_power(largest, lambda, series), series)
  warn_of_doubts(analysed(series, asked, present))
}

# By default, cycles are tried where seasonal terms are.
chooses_cycles <- function(spec) {
  spec$choose_seasonal && spec$bound == "auto" && spec$method %in% c("exact", "predictive")
}

chosen_fit <- function(core, series, specs, call, lambda) {
  candidates <- candidates_frame(core)
  model <- winning_model(candidates, specs$largest)
  if (length(core$cycles) > 0) model$cycles <- as.list(cycles_frame(core$cycles))
  spec <- specs$spec_of(model)
  if (!is_default(spec) && path_frame(core$path)$decision[1] == "fixed" && !d_is_fixed(spec)) {
    spec <- with_bound(spec, core$d_max)
    model$d_max <- core$d_max
  }
  fit <- new_fit(core, series, spec, fit_call(call, model, specs$largest$choose_seasonal), lambda)
  if (!is.null(spec$variance_period)) fit$call$variance <- variance_argument(spec)
  if (!is.null(fit$spec[["searched"]])) fit <- with_events_declared(fit)
  fit[c("candidates", "criterion")] <- list(candidates, specs$largest$criterion)
  if (!all(is.na(candidates$error)) && length(unscored_families(candidates)) > 0) {
    fit$doubts <- c(fit$doubts, "not_chosen")
  }
  fit
}

# The events are part of the model that was chosen, which update() keeps.
with_events_declared <- function(fit) {
  fit$spec$keeps_events <- TRUE
  events <- if (has_events(fit$spec)) as.list(fit$events[c("type", "time")])
  if (is.object(events$time)) events$time <- format(events$time)
  fit$call$events <- if (!is.null(events)) as.call(c(quote(data.frame), events))
  fit
}

# The rows are those of the core's "candidates".
candidates_frame <- function(core) {
  details <- columns_of_rows(core$candidate_details, c("waves", "averaged"))
  x <- columns_of_rows(core$candidates, c(
    "p", "q", "P", "D", "Q", "trend", "d", "d_max", "loglik", "aic", "aicc", "bic", "nobs",
    "doubts", "status", "maximised"
  ))
  new_frame(c(
    lapply(x[c("p", "q")], as.integer), x[c("d", "d_max", "loglik", "aic", "aicc", "bic")],
    list(
      doubts = replace(doubts_text(x$doubts), x$status != 0, NA),
      error = candidate_errors(x$status), trend = trend_names(x$trend)
    ),
    lapply(x[c("P", "D", "Q")], as.integer),
    list(
      maximised = x$maximised == 1, waves = as.integer(details$waves),
      averaged = details$averaged == 1
    )
  ))
}

candidate_errors <- function(status) {
  messages <- c(
    too_short = "`y` is too short for this model.",
    inaccurate = "Its likelihood has no mode that can be computed accurately."
  )
  errors <- unname(messages[name_of(status, codes$status)])
  replace(errors, status > 0 & is.na(errors), "This model cannot be fitted to `y`.")
}

trend_names <- function(degrees) {
  ifelse(degrees %in% trends, names(trends)[match(degrees, trends)], degrees)
}

# The arguments of fit_arfima() that were chosen.
winning_model <- function(candidates, largest) {
  best <- lapply(candidates, `[`, 1)
  order <- as.double(c(best$P, best$D, best$Q))
  orders <- list(p = as.double(best$p), q = as.double(best$q))
  c(
    if (is.null(largest$spans)) orders else continuous_model(orders),
    if (largest$choose_trend && best$trend != "constant") list(trend = best$trend),
    if (largest$choose_seasonal && any(order > 0)) {
      list(seasonal = list(order = order, period = largest$period))
    }
  )
}

# The call of fit_arfima() that gives the winner.
fit_call <- function(call, model, chose_season, fitter = quote(overdiff::fit_arfima)) {
  automatic <- names(call) %in% c("trend", "seasonal") & vapply(call, identical, NA, "auto")
  settled <- c("max_p", "max_q", "ic", "threads", if (chose_season) c("period", "cycles"))
  if (!is.null(model$cycles) || identical(call$cycles, "auto")) settled <- c(settled, "cycles")
  call <- call[!names(call) %in% settled & !automatic]
  call[[1]] <- fitter
  call[names(model)] <- lapply(model, function(value) str2lang(deparse1(value)))
  call
}
