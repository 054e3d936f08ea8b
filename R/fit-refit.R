#' Apply a fit to new data, or fit again with changes
#'
#' `refit_arfima()` keeps the coefficients, `sigma2`, `lambda` and the bound. With the mean held, no
#' one-step forecast depends on a later value, so the residuals are true errors on held-out data.
#' Forecasts take the coefficients as known, and their scale from the errors on `y` if the fit's own
#' did. Trends, cycles and events keep the fit's clock if both series carry times, with coefficients
#' restated from the start of `y`. Otherwise the series are taken to start together.
#'
#' A posterior keeps its distribution of the models, d, the AR and MA terms, any noise, `sigma2`, a
#' linear trend and any cycles. It estimates the other mean terms from `y`, and for a fitted value
#' from the past alone. For the posterior given `y`, `update()` the result.
#'
#' `update()` estimates again, from the data and arguments that the fit holds, so it works in
#' another function or session. A chosen model is kept, as a stated one, but a fit from
#' [fit_arfima()] chooses again for another `y`. A refit is applied again if only the data change,
#' and otherwise keeps its coefficients until `fixed` is given.
#'
#' @param fit,object A fit or a posterior. `update()` takes a [pooled fit][fit_arfima_pooled] too.
#' @param y,xreg,weights A [series][overdiff_input], and its regressors and weights if the fit has
#'   any.
#' @param mean `"hold"` keeps the mean coefficients, which a posterior refuses. `"estimate"` suits a
#'   series at another level, and leaves out events that `y` cannot show.
#' @param ... Arguments of the function that made `object`, by name. `NULL` restores the default,
#'   but for `seasonal` it means none.
#' @param evaluate If `FALSE`, the result is the new call.
#' @return A fit or a posterior.
#' @examples
#' early <- fit_arfima(window(Nile, end = 1950))
#' tail(residuals(refit_arfima(early, Nile)))
#' update(early, q = 1)
#' @export
refit_arfima <- function(fit, y, xreg = NULL, mean = c("hold", "estimate"), weights = NULL) {
  if (is.null(check_fit_or_posterior(fit)$series$xreg) && !is.null(xreg)) {
    abort("`xreg` was given, but the fit has no regressors.")
  }
  hold <- check_choice(mean, "mean", c("hold", "estimate")) == "hold"
  screen <- if (is_posterior(fit)) !isFALSE(fit$arguments$screen) else isTRUE(fit$spec$screen)
  series <- add_regressors(as_series(y, screen = screen), xreg, fit$series)
  call <- match.call()
  if (is_posterior(fit)) {
    if (hold && !missing(mean)) {
      abort("A posterior has no mean coefficients to hold. Leave `mean` out, or use fit_arfima().")
    }
    return(warn_of_doubts(with_user_terms(refit_posterior(fit, series, weights, call))))
  }
  call[[1]] <- quote(refit_arfima)
  warn_of_doubts(refit_series(fit, series, weights, call, hold))
}

refit_series <- function(fit, series, weights, call, hold = TRUE) {
  spec <- with_weights(own_spec(fit), check_weights(weights, series))
  if (isTRUE(fit$noise_ratio > 0)) spec$noise_variance <- fit$noise_ratio * fit$sigma2
  moves <- has_events(spec) || !is.null(spec$variance_period) ||
    hold && (spec$trend > 0 || has_cycles(spec))
  lag <- if (moves) steps_between(fit$series, series, has_events(spec)) else 0
  spec <- moved_spec(spec, series, lag, hold)
  if (is_plain(spec) && !follows_errors(fit)) spec$variance <- NULL
  spec$refitted <- TRUE
  timed <- c(event_settings, "clock", "variance_origin")
  if (!hold) fit$spec[timed] <- lapply(timed, function(name) spec[[name]])
  if (!is.null(fit$lambda)) check_positive_series(series, fit$lambda)
  other <- series_analysis(list(series), spec[c("weights", "noise_unit")])
  core <- ask("refit", analysis_of(fit), other, hold * lag, hold)
  spec <- hold_errors(spec, c(coef(fit)[error_names(spec)], sigma2 = fit$sigma2))
  spec$fixed <- core$parameters
  if (hold) spec$held <- setNames(core$mean, mean_names(spec, series))
  spec$searched <- NULL
  refit <- new_fit(core, series, spec, call, fit$lambda)
  if (hold) refit$coefficients[is.na(coef(fit))] <- NA
  with_events_frame(refit)
}

# What is tied to a time, for a series that starts `lag` steps later.
moved_spec <- function(spec, series, lag, hold) {
  if (has_events(spec)) spec <- with_moved_events(spec, lag)
  if (has_events(spec) && !hold) spec <- with_events_within(spec, series$values)
  if (!is.null(spec$variance_period)) spec$variance_origin <- sum(spec$variance_origin, lag)
  if (!is.null(spec$clock)) {
    spec$clock <- if (hold) spec$clock - c(lag, 0) else with_clock(NULL, series)$clock
  }
  spec
}

# Its call and arguments become those that would give the posterior of the new series.
refit_posterior <- function(posterior, series, weights, call) {
  powers <- posterior$models$lambda
  if (!all(is.na(powers))) check_positive_series(series, powers)
  posterior$tables <- with_weights(posterior$tables, check_weights(weights, series))
  posterior$arguments$weights <- weights
  posterior$tables <- replace(tables_for(posterior, series), "refitted", TRUE)
  if (!is.null(posterior$call)) {
    data <- c("y", "xreg", "weights")
    kept <- posterior$call[!names(posterior$call) %in% data]
    posterior$call <- as.call(c(as.list(kept), as.list(call)[names(call) %in% data]))
  }
  posterior[c("series", "refitted", "format")] <- list(series, TRUE, posterior_format)
  posterior$doubts <- setdiff(posterior$doubts, "dropped_regressor")
  posterior
}

# The tables, with their cycles and events on the clock of the new series.
tables_for <- function(posterior, series) {
  tables <- posterior$tables
  if (has_cycles(tables) || has_events(tables)) {
    lag <- steps_between(posterior$series, series, has_events(tables))
    tables$origin <- (tables$origin %||% 0) + lag
  }
  with_events_within(tables, series$values, widest_spec(tables)$trend)
}

# How many steps after `old` the series `new` starts.
steps_between <- function(old, new, has_events = FALSE) {
  clocks <- lapply(list(old, new), series_clock)
  if (is.null(clocks[[1]]) || is.null(clocks[[2]])) {
    return(0)
  }
  if (!isTRUE(all.equal(clocks[[1]][-1], clocks[[2]][-1], tolerance = 1e-3))) {
    if (has_events) {
      abort("`y` is not on the calendar of the fit, so its events have no place in it.")
    }
    abort(
      "`y` is not on the calendar of the fit, so its trend or cycles cannot be continued.\n",
      "Use mean = \"estimate\"."
    )
  }
  round((clocks[[2]]$first - clocks[[1]]$first) / clocks[[1]]$step)
}

series_clock <- function(series) {
  if (!is.null(series$calendar)) {
    series$calendar[c("first", "step", "unit")]
  } else if (series$form == "ts") {
    list(first = series$start, step = 1 / series$frequency, unit = "number")
  }
}
