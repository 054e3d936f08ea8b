# The fits, refits and forecasts of a roll.

# A block is the origins that share a fit.
start_block <- function(origins, plan) {
  steps <- max(1, origins[1] - plan$window + 1):origins[1]
  seen <- series_window(plan$series, steps[1], origins[1])
  options <- plan$options
  if (!is.null(plan$events)) options$events <- events_seen(origins[1], seen, plan)
  new_job(plan, seen, plan$weights[steps], options)
}

# The step of the first observed value that each declared event affects.
first_seen <- function(plan) {
  observed <- which(!is.na(plan$series$values))
  observed[findInterval(events_of(plan$events)$step - 1, observed) + 1]
}

# The declared events that the window which ends at this origin can estimate.
events_seen <- function(origin, window, plan) {
  moved <- with_moved_events(plan$events, origin - length(window$values))
  trend <- plan$options$trend %||% formals(fitters()[[plan$kind]])$trend
  highest <- max(check_each(trend, "trend", check_trend) %||% 1)
  structure(with_events_within(moved, window$values, highest), class = "overdiff_events")
}

# A row for each origin. The core holds the model from the first of them to the last.
report_block <- function(model, origins, plan) {
  about <- c(d_band(model, plan), doubts = toString(model$doubts), chosen_columns(model))
  seen <- length(model$series$values)
  place <- match(origins, plan$counted)
  last <- plan$counted[min(max(place) + max(plan$h), length(plan$counted))]
  steps <- (origins[1] - seen + 1):last
  xreg <- if (!is.null(plan$series$xreg)) regressors_at(plan$series, steps, model$series$levels)
  longer <- list(values = plan$series$values[steps], xreg = xreg)
  later <- origins - origins[1]
  cores <- ask(
    "roll", forecaster_of(model), fit_analysis(longer, list(weights = plan$weights[steps])),
    max(later) + 1, if (plan$window < Inf) plan$window else 0, max(plan$h), both_tails(plan$bands),
    plan$asks
  )
  unknown <- if (anyNA(xreg)) which(is.na(rowSums(xreg)))
  unseen <- unknown[!is.na(longer$values[unknown])]
  Map(cores[later + 1], seen + later, place, f = function(core, end, place) {
    if (any(unseen <= end & unseen > end - plan$window)) {
      core <- "`xreg` has a level that the last fit has not seen."
    }
    if (is.character(core)) {
      return(c(about, error = core))
    }
    ahead <- c(na.omit(plan$counted[place + seq_len(max(plan$h))] - plan$counted[place]))
    is_known <- !ahead %in% (unknown - end)
    if (plan$of != "value") is_known <- cumsum(!is_known) == 0
    h <- plan$h[plan$h <= length(ahead)]
    c(about, origin_columns(core, ahead[h], is_known[h], plan))
  })
}

# At so many steps `ahead`, of which some may not be known for want of a regressor.
origin_columns <- function(core, ahead, is_known, plan) {
  kept <- replace(ahead, !is_known, NA)
  ends <- lapply(seq_len(ncol(core$quantiles)), function(i) core$quantiles[kept, i])
  c(
    lapply(core[c("se", "mean", "log_score", "pit")], `[`, kept),
    list(value = core$median[kept], actual = core$actual[ahead]),
    setNames(ends, end_names(plan$bands))
  )
}
