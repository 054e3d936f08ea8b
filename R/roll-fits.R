# The fits, refits and forecasts of a roll.

# The `series` and the `weights` that an origin may see.
seen_from <- function(origin, plan, levels = NULL) {
  first <- max(1, origin - plan$window + 1)
  list(
    series = series_window(plan$series, first, origin, levels),
    weights = plan$weights[first:origin]
  )
}

# A block is the origins that share a fit.
start_block <- function(origins, plan) {
  seen <- seen_from(origins[1], plan)
  options <- plan$options
  if (!is.null(plan$events)) options$events <- events_seen(origins[1], seen$series, plan)
  new_job(plan, seen$series, seen$weights, options)
}

# The step of the first observed value that each declared event affects.
first_seen <- function(plan) {
  observed <- which(!is.na(plan$series$values))
  observed[findInterval(events_of(plan$events)$step - 1, observed) + 1]
}

# The declared events that the window which ends at this origin can estimate.
events_seen <- function(origin, window, plan) {
  moved <- with_moved_events(plan$events, origin - length(window$values))
  trends <- check_trends(plan$options$trend %||% formals(fitters()[[plan$kind]])$trend) %||% 0:1
  structure(with_events_within(moved, window$values, max(trends)), class = "overdiff_events")
}

# A row for each origin.
report_block <- function(model, origins, plan) {
  about <- c(d_band(model, plan), doubts = toString(model$doubts), chosen_columns(model))
  lapply(origins, function(origin) {
    c(about, catch_failure(
      forecast_from(if (origin > origins[1]) held_at(model, origin, plan) else model, origin, plan),
      function(e) list(error = conditionMessage(e))
    ))
  })
}

held_at <- function(model, origin, plan) {
  seen <- seen_from(origin, plan, model$series$levels)
  refit <- if (is_posterior(model)) refit_posterior else refit_series
  refit(model, seen$series, seen$weights[input_rows(seen$series)], NULL)
}

forecast_from <- function(model, origin, plan) {
  h <- plan$h[origin + plan$h <= length(plan$actual)]
  xreg <- if (!is.null(plan$series$xreg)) {
    regressors_at(plan$series, origin + seq_len(max(h)), model$series$levels)
  }
  forecast_columns(model, h, xreg, plan$level, plan$actual[origin + h])
}
