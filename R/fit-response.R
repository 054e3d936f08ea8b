#' The impulse response and its half-life
#'
#' How much of a shock of size 1 is left after so many steps, with any seasonal terms and without
#' any added noise. The band holds one lag at a time, and allows for what the default
#' [intervals][confint.overdiff_fit] do. A posterior gives its median response.
#'
#' For a [joint fit][fit_arfima_joint] the shock is a one-step error in one series, with the others
#' at what their correlations then imply, so the order of the series does not matter. Its bands are
#' by the delta method, and are rougher.
#'
#' @param fit A fit or a posterior. For a model of your own, see [arfima_irf()].
#' @param n.ahead The last lag.
#' @param level The band's probability.
#' @param from,to Names of series of a joint fit; all by default.
#' @param x,digits The result, and its significant digits.
#' @param ... [Graphical parameters][overdiff_plots].
#' @return A data frame of `lag`, `response`, `lower` and `upper`. Its attribute `half_life` is when
#'   the response first falls to 1/2, with its interval, or `Inf` past 1000 steps. A joint fit has
#'   instead `from`, `to` and the spillover `share`: the part of the variance of the forecast of
#'   `to`, one step past the lag, that is due to `from`.
#' @examples
#' plot(impulse_response(fit_arfima(series_a)))
#' @export
impulse_response <- function(fit, n.ahead = 40, level = 95, from = NULL, to = NULL) {
  lags <- 0:check_horizon(n.ahead, "n.ahead")
  level <- check_percentages(check_number(level, "level"))
  if (inherits(fit, "overdiff_joint")) {
    return(joint_response(fit, lags, level, from, to))
  }
  check_fit_or_posterior(fit)
  refuse_unused(c("from", "to")[lengths(list(from, to)) > 0], "on one series")
  core <- evaluate(forecaster_of(fit), "impulse_response", c(length(lags), level / 100))
  colnames(core) <- c("response", "lower", "upper")
  structure(
    data.frame(lag = lags, core[seq_along(lags), , drop = FALSE]),
    class = c("overdiff_response", "data.frame"), level = level,
    half_life = setNames(core[nrow(core), ], c("estimate", "lower", "upper"))
  )
}

#' @rdname impulse_response
#' @export
print.overdiff_response <- function(x, digits = 3, ...) {
  check_print_dots(...)
  print(as.data.frame(x), digits = digits, row.names = FALSE)
  life <- attr(x, "half_life")
  if (!is.null(life)) {
    steps <- ifelse(is.infinite(life), "over 1000", as.character(signif(life, digits)))
    cat(sprintf(
      "\nHalf-life: %s steps (%g%% interval %s to %s)\n", steps[1], attr(x, "level"), steps[2],
      steps[3]
    ))
  }
  invisible(x)
}

#' @rdname impulse_response
#' @export
plot.overdiff_response <- function(x, ...) {
  limits <- range(0, x$response, x$lower, x$upper, finite = TRUE)
  open_plot(range(x$lag), limits, xlab = "Lag", ylab = "Response", given = given_settings(...))
  fill <- tint(colours[["sky"]], 0.4)
  draw_band(x$lag, x$lower, x$upper, fill)
  abline(h = c(0, if (is.null(x[["from"]])) 0.5), lty = c(1, 3), col = "grey45")
  draw_series(x$lag, x$response, colours[["blue"]], lwd = 2)
  label <- paste(c(level_names(attr(x, "level")), "band"), collapse = " ")
  draw_keys(line_key("Response", colours[["blue"]]), band_key(label, fill))
  invisible(as.data.frame(x))
}
