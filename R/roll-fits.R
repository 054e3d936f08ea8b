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
  trends <- check_trends(plan$options$trend %||% formals(fitters()[[plan$kind]])$trend) %||% 0:1
  structure(with_events_within(moved, window$values, max(trends)), class = "overdiff_events")
}

# A row for each origin. The core holds the model from the first of them to the last.
report_block <- function(model, origins, plan) {
  about <- c(d_band(model, plan), doubts = toString(model$doubts), chosen_columns(model))
  seen <- length(model$series$values)
  steps <- (origins[1] - seen + 1):min(max(origins) + max(plan$h), length(plan$actual))
  xreg <- if (!is.null(plan$series$xreg)) regressors_at(plan$series, steps, model$series$levels)
  longer <- list(values = plan$series$values[steps], xreg = xreg)
  cores <- ask(
    "roll", analysis_of(model), fit_analysis(longer, list(weights = plan$weights[steps])),
    length(origins), if (plan$window < Inf) plan$window else 0, max(plan$h),
    band_probabilities(model, plan$level)
  )
  unknown <- if (anyNA(xreg)) which(is.na(rowSums(xreg)))
  unseen <- unknown[!is.na(longer$values[unknown])]
  Map(cores, seen + seq_along(origins) - 1, f = function(core, end) {
    if (any(unseen <= end & unseen > end - plan$window)) {
      core <- "`xreg` has a level that the last fit has not seen."
    }
    if (is.character(core)) {
      return(c(about, error = core))
    }
    h <- plan$h[end + plan$h <= length(steps)]
    c(about, band_columns(core_bands(core, model, plan$level), h, unknown - end))
  })
}
