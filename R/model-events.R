# Outliers, level shifts and changes of slope. A spec holds them as the core does, in `events`:
# pairs of a type and a step. Beside those it has their `event_times` and `event_names`.

#' Outliers, structural breaks and spurious long memory
#'
#' A shift in level looks like long memory, and one wrong value can decide d. The argument `events`
#' adds such things to a model's mean. `test_long_memory()` asks whether many small shifts or a
#' smooth trend explain the memory, and `test_d_change()` whether d itself changes.
#'
#' @section Events:
#' Give those that you know of as a data frame of `type` and `time`, the first time affected,
#' written as in `y`. An `"outlier"` is 1 at that time, which must be observed. From then on a
#' `"shift"` is 1, and a `"slope"` 1, 2, 3, ...; those two may begin in a gap, but need observed
#' values on both sides. Coefficients are named as `shift_1899`. A fit's `$events` has their
#' estimates, and can itself be given as `events`.
#'
#' `events = "auto"` searches for outliers and shifts, and `c("shift", "slope")`, say, for those
#' types, but not under a fractional seasonal `D`. Events are added one at a time, and dropped if
#' later ones make them needless. Each is judged by the exact likelihood ratio, with every parameter
#' estimated again, against a Bonferroni threshold. So a series with no event shows one about 5% of
#' the time. Normal errors take fat tails for outliers, and [t errors][overdiff_errors] do not. The
#' search stops at 100 events, or one for ten values, and it is an error if events explain every
#' value.
#'
#' [auto_arfima()] alternates between choosing and searching, at most twice. `update()` searches
#' again if [fit_arfima()] did.
#'
#' **Intervals, tests and `AIC()` take the events found as known**, so an event's own p-value is too
#' small. A forecast supposes that no new event will occur.
#'
#' @section Spurious long memory:
#' The test of Qu (2011) takes true long memory as its null hypothesis, so a small p-value says that
#' d is not to be trusted. A large one is no proof in a short series. The statistic is the largest
#' partial sum of the local Whittle score over the lowest frequencies. Its p-value is interpolated
#' in a table, and extrapolated below 0.001. An estimate of d outside -0.5 to 1 gives a warning.
#'
#' Seasons and short memory make the test reject too often, so it first filters by the ARFIMA model
#' with p and q up to 1 that has the least AIC. An MA coefficient below -0.5 is allowed only with no
#' AR term and d up to 0.5, since level shifts mimic the other such models. For richer short memory,
#' give its coefficients or lower `bandwidth`.
#'
#' @section A change in d:
#' The series is cut in two at every time. Each side has its own level, trend and variance, and the
#' other coefficients are held. The statistic is the likelihood ratio of the best cut with two
#' values of d to the best with one. Its p-value is from a wild bootstrap, which allows for fat
#' tails and heteroscedasticity.
#'
#' Short memory, an outlier or a shift at another time can look like a change in d, so put them in
#' the model. The standard errors take the time as known, and `plot()` shows how uncertain it is.
#'
#' @param y A [series][overdiff_input], or for `test_d_change()` a fit.
#' @param ... For `test_d_change()` of a series, its model, as for [fit_arfima()] but with no
#'   fractional `D`.
#' @param trim The least share of the values on each side of a change. For Qu's test it is the share
#'   of frequencies trimmed: 0.02, or by default 0.05 up to 500 values.
#' @param nsim The most series that the bootstrap draws. It stops once 50 of them, and a twentieth
#'   of `nsim`, have reached the statistic, since p is then above 0.05. With 0 there is no p-value.
#' @param bandwidth,differences,trend As for [estimate_d()].
#' @param ar,ma,prewhiten Coefficients of short memory to filter out, or else whether to choose
#'   some.
#' @param x,main The result of `test_d_change()`, and a title above its plot.
#' @return An `htest`. That of Qu's test has any chosen filter in `parameter`. That of a change has
#'   the `estimate` and `se` of d before and after it, the first `time` after it, the `common_d` if
#'   there is none, and the statistic at each time (`ratios`) and for each draw (`draws`).
#' @references
#' Qu, Z. (2011). A test against spurious long memory. *Journal of Business and Economic Statistics*
#' 29, 423-438. \doi{10.1198/jbes.2010.09153}
#' @name overdiff_events
#' @order 1
#' @examples
#' fit_arfima(Nile, 0, 0, events = "auto")$events
#' test_long_memory(treering)
#' plot(test_d_change(Nile, p = 0, nsim = 99))
NULL

# In the order of od_event_type.
event_types <- c("outlier", "shift", "slope")
search_settings <- setNames(paste0("search_", event_types, "s"), event_types)
event_settings <- c("events", "event_times", "event_names")

# The entries of a spec.
check_events <- function(events, series) {
  if (is.null(events) || isFALSE(events)) {
    NULL
  } else if (inherits(events, "overdiff_events")) {
    unclass(events)
  } else if (is.character(events) && length(events) > 0) {
    types <- if (is_auto(events)) c("outlier", "shift") else check_event_types(events, "events")
    as.list(setNames(rep(TRUE, length(types)), search_settings[types]))
  } else if (is.list(events) && all(c("type", "time") %in% names(events))) {
    declared_events(events[["type"]], events[["time"]], series)
  } else {
    forms <- "a data frame of `type` and `time`, \"auto\", or types to search for"
    abort_must("events", forms, events)
  }
}

check_event_types <- function(types, name) {
  check_among(as.character(types), name, event_types, "the types of event are")
}

declared_events <- function(type, time, series) {
  if (inherits(time, "POSIXlt")) time <- as.POSIXct(time)
  if (length(type) != 1 && length(type) != length(time)) {
    abort(
      "`events` has ", counted(length(type), "type"), " and ", counted(length(time), "time"), "."
    )
  }
  type <- rep_len(check_event_types(type, "events$type"), length(time))
  if (anyNA(time)) abort("Row ", which(is.na(time))[1], " of `events` has no time.")
  if (length(time) == 0) {
    return(NULL)
  }
  step <- steps_of_times(time, series)
  check_event_steps(type, time, step, series)
  spec <- event_entries(type, step, series)
  made_names(spec) # the core checks their number
  spec
}

check_event_steps <- function(type, time, step, series) {
  refuse <- function(wrong, ...) {
    i <- match(TRUE, wrong)
    if (!is.na(i)) abort("`events` has the ", type[i], " at ", format_time(time[i]), ...)
  }
  ends <- trimws(event_labels(series, c(1, length(series$values))))
  refuse(
    is.na(step), ", but `y` has no such time. Its times run from ", ends[1], " to ", ends[2], "."
  )
  refuse(duplicated(paste(type, step)), " twice.")
  refuse(type == "outlier" & is.na(series$values[step]), ", but `y` has no value there.")
  observed <- range(which(!is.na(series$values)), Inf, -Inf, finite = !all(is.na(series$values)))
  refuse(type != "outlier" & step <= observed[1], ", but `y` has no value before that.")
  refuse(step > observed[2], ", but `y` has no value from then on.")
}

# The times of these steps. A series from fable has them apart, as its `index`.
event_times <- function(series, steps = seq_along(series$values)) {
  if (is.null(series[["index"]])) series_time(series, steps) else series$index[steps]
}

event_labels <- function(series, steps) {
  time <- event_times(series, steps)
  if (is.object(time)) {
    format(time)
  } else if (series$form == "ts" && series$frequency %in% c(4, 12) && is.null(series[["index"]])) {
    step_labels(series, steps)
  } else {
    vapply(time, format, "", digits = 9, scientific = FALSE)
  }
}

# NA for a time that the series lacks. Times are taken as the series writes them, or else as
# regressors' times are.
steps_of_times <- function(time, series) {
  own <- event_times(series)
  if (is_text(time)) time <- read_event_times(as_text(time), own, "events$time")
  if (!is.numeric(unclass(time))) abort_must("events$time", "numbers, dates or text", time)
  alike <- identical(oldClass(time), oldClass(own)) && !inherits(own, "difftime")
  steps <- if (alike) match(as.double(time), as.double(own)) else rep(NA, length(time))
  rest <- unique(time[is.na(steps)])
  if (length(rest) > 0) {
    steps[is.na(steps)] <- steps_near(rest, series)[match(time[is.na(steps)], rest)]
  }
  steps
}

read_event_times <- function(text, own, name) {
  column_time(text, name, TRUE, if (inherits(own, "POSIXct")) time_zone(own))$time
}

steps_near <- function(time, series) {
  if (is.null(series[["index"]])) {
    match(seq_along(time), match_times(step_time(series), shown_time(time, series), series))
  } else if (is_dated(time) && is_dated(series$index)) {
    match(local_date(time), local_date(series$index))
  } else {
    match(as.double(time), if (!is.object(time) && !is.object(series$index)) series$index)
  }
}

event_entries <- function(type, step, series) {
  order <- order(step, match(type, event_types))
  type <- type[order]
  step <- step[order]
  labels <- gsub(" ", "_", trimws(event_labels(series, step)))
  list(
    events = as.double(rbind(match(type, event_types) - 1, step)),
    event_times = event_times(series, step), event_names = make.unique(paste0(type, "_", labels))
  )
}

has_events <- function(spec) {
  length(spec[["events"]]) > 0
}

# Their `type` and `step`.
events_of <- function(spec) {
  pairs <- matrix(as.double(spec[["events"]]), 2)
  list(type = event_types[pairs[1, ] + 1], step = pairs[2, ] - (spec[["origin"]] %||% 0))
}

# The spec with the events that the core has found. It remembers what it `searched` for.
with_found_events <- function(spec, pairs, series) {
  spec$searched <- event_types[search_settings %in% names(spec)]
  spec[search_settings] <- NULL
  found <- events_of(list(events = pairs))
  c(spec, if (length(pairs) > 0) event_entries(found$type, found$step, series))
}

# A value for the argument `events`.
events_argument <- function(spec) {
  if (!is.null(spec[["searched"]]) && is.null(spec$keeps_events)) {
    spec$searched
  } else if (has_events(spec)) {
    new_frame(list(type = events_of(spec)$type, time = spec$event_times))
  }
}

# `$events`, from named estimates and standard errors; or NULL.
events_frame <- function(spec, estimate, se) {
  if (has_events(spec) || !is.null(spec[["searched"]])) {
    names <- as.character(spec$event_names)
    new_frame(list(
      type = events_of(spec)$type, time = spec$event_times %||% double(),
      estimate = unname(estimate[names]), se = unname(se[names])
    ))
  }
}

with_events_frame <- function(fit) {
  fit$events <- events_frame(fit$spec, fit$coefficients, sqrt(diag(fit$covariance)))
  fit
}

# The spec for a series that starts `lag` steps later.
with_moved_events <- function(spec, lag) {
  spec$events <- spec$events - c(0, lag)
  spec
}

# The spec with only those events that these values can estimate. Of those that began earlier, one
# of a type can be told apart, and then only if the trend has no such term.
with_events_within <- function(spec, values, trend = spec$trend) {
  events <- events_of(spec)
  seen <- which(!is.na(values))
  early <- events$step <= min(seen, Inf)
  stands_in <- !duplicated(paste(events$type, early), fromLast = TRUE) &
    trend < (events$type == "slope")
  lasting <- ifelse(early, stands_in, events$step <= max(seen, 0))
  kept <- ifelse(events$type == "outlier", events$step %in% seen, lasting)
  spec[event_settings] <- list(
    spec$events[rep(kept, each = 2)], spec$event_times[kept], spec$event_names[kept]
  )
  if (!any(kept)) spec[event_settings] <- NULL
  spec
}

events_line <- function(spec) {
  if (!is.null(spec[["searched"]])) {
    count <- length(spec$event_names)
    sought <- enumerate(paste0(spec$searched, "s"))
    found <- if (count == 0) "none" else paste0(count, ", taken as known")
    paste0("\nA search for ", sought, " found ", found)
  }
}

# Marks the events on a plot of the series, and returns what it drew.
mark_events <- function(spec, series, values) {
  events <- events_of(spec)
  shown <- events$step >= 1 & events$step <= length(values)
  type <- events$type[shown]
  step <- events$step[shown]
  time <- plot_time(series)[step]
  lone <- type == "outlier"
  points(time[lone], values[step[lone]], cex = 1.6, lwd = 1.5, col = colours[["vermilion"]])
  abline(v = time[!lone], lty = event_lines[type[!lone]], lwd = 1.5, col = colours[["vermilion"]])
  data.frame(panel = type, x = as.double(time), y = values[step])
}

event_lines <- c(outlier = 0, shift = 2, slope = 3)
event_legends <- c(outlier = "Outlier", shift = "Shift", slope = "Change of slope")
