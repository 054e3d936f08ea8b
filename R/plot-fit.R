#' @rdname overdiff_plots
#' @export
plot.overdiff_fit <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  curve <- if (!d_is_fixed(check_fit(x, "x")$spec)) profile(x)
  wide <- seq_len(1 + has_changing_variance(x$spec))
  panels <- rbind(cbind(wide, wide), length(wide) + c(1, 1 + !is.null(curve)))
  drawn <- with_panels(panels, given = list(main = main), rbind(
    plot_series(x), if (has_changing_variance(x$spec)) plot_deviations(x),
    if (!is.null(curve)) plotted("profile", plot(curve)$d, curve$loglik),
    plot(arfima_periodogram(x))
  ))
  invisible(drawn)
}

plot_series <- function(fit) {
  time <- plot_time(fit$series)
  values <- untransformed(fit$series)$values
  fitted <- forecast_errors(fit)$fitted
  limits <- range(values, fitted, finite = TRUE)
  open_plot(range(time), limits, xlab = "Time", ylab = axis_label(fit))
  draw_series(time, values, "grey55")
  draw_series(time, fitted, colours[["blue"]], lwd = 1.5)
  marks <- mark_events(fit$spec, fit$series, values)
  types <- intersect(event_types, marks$panel)
  margin_legend(
    c("Series", "Fitted, one step ahead", event_legends[types]), lty = c(1, 1, event_lines[types]),
    col = c("grey55", colours[c("blue", rep("vermilion", length(types)))]),
    lwd = c(1, rep(1.5, 1 + length(types))), pch = c(NA, NA, ifelse(types == "outlier", 1, NA))
  )
  rbind(plotted("series", time, values), plotted("fitted", time, fitted), marks)
}

plot_deviations <- function(fit) {
  time <- plot_time(fit$series)
  errors <- forecast_errors(fit)
  sizes <- abs(errors$standardised) * errors$sd
  open_plot(range(time), range(0, sizes, errors$sd, finite = TRUE), xlab = "Time", ylab = "Size")
  draw_series(time, sizes, "grey70")
  draw_series(time, errors$sd, colours[["blue"]], lwd = 1.5)
  margin_legend(
    c("One-step error", "Its standard deviation"), lty = 1, lwd = c(1, 1.5),
    col = c("grey70", colours[["blue"]])
  )
  plotted("conditional_sd", time, errors$sd)
}

#' @rdname overdiff_plots
#' @export
tsdiag.overdiff_fit <- function(object, gof.lag = NULL, ..., main = NULL) {
  check_dots_empty(...)
  residuals <- forecast_errors(object)$standardised
  spec <- object[["spec"]] %||% widest_spec(object$tables, as.integer(rownames(object$models)[1]))
  spent <- length(free_parameters(spec))
  gof.lag <- check_count(gof.lag %||% max(20, 2 * spec$period, spent + 5), "gof.lag", 1, 3000)
  lags <- seq_len(min(gof.lag, sum(!is.na(residuals)) - 1))
  period <- spec$variance_period %||% object$series$frequency
  has_season <- period >= 2 && length(residuals) >= 2 * period
  panels <- if (has_season) matrix(c(1, 1, 2:5), 3, byrow = TRUE) else panel_grid(4)
  drawn <- with_panels(panels, mar = c(3.4, 3.6, 1, 1), given = list(main = main), rbind(
    plot_residuals(plot_time(object$series), residuals), plot_acf(residuals, lags),
    plot_quantiles(residuals, object), plot_ljung_box(object, lags[lags > spent]),
    if (has_season) plot_season(residuals, period, object$series)
  ))
  invisible(drawn)
}

plot_residuals <- function(time, residuals) {
  open_plot(range(time), range(residuals, na.rm = TRUE), xlab = "Time", ylab = "Residual")
  draw_series(time, residuals)
  abline(h = 0, col = colours[["blue"]])
  plotted("residuals", time, residuals)
}

# The root mean square in at most 24 parts of a period, and where 95% of them should lie.
plot_season <- function(residuals, period, series) {
  phase <- if (period == series$frequency) round(series$start %% 1 * period) else 0
  parts <- min(floor(period), 24)
  part <- floor((seq_along(residuals) - 1 + phase) %% period * parts / period + 1e-9)
  seen <- !is.na(residuals)
  size <- sqrt(tapply(residuals[seen]^2, part[seen], mean))
  place <- as.double(names(size)) * period / parts + 1
  count <- sum(seen) / length(size)
  usual <- sqrt(stats::qchisq(c(0.025, 0.975), count) / count)
  open_plot(c(1, period), range(0, size, usual), xlab = "Step of the season", ylab = "Size")
  abline(h = c(1, usual), lty = c(1, 2, 2), col = c("grey45", colours[c("blue", "blue")]))
  points(place, size, pch = 20)
  plotted("season", place, size)
}

plot_acf <- function(residuals, lags) {
  correlations <- acf(residuals, max(lags), plot = FALSE, na.action = na.pass)$acf[-1]
  noise <- c(-1, 1) * qnorm(0.975) / sqrt(sum(!is.na(residuals)))
  draw_correlations(lags, correlations, noise, "Correlation")
}

draw_correlations <- function(lags, correlations, noise, label) {
  open_plot(range(lags), range(correlations, noise, na.rm = TRUE), xlab = "Lag", ylab = label)
  abline(h = c(0, noise), lty = c(1, 2, 2), col = c("grey45", colours[c("blue", "blue")]))
  lines(lags, correlations, type = "h", lwd = 2)
  plotted("acf", lags, correlations)
}

plot_quantiles <- function(residuals, model) {
  sorted <- sort(residuals)
  n <- length(sorted)
  kept <- if (n > 2000) {
    unique(c(1:500, round(grid_over(c(500, n - 500), 1000)), n - 499:0))
  } else {
    seq_len(n)
  }
  expected <- evaluate(analysis_of(model), "errors", ppoints(n)[kept])
  is_normal <- (model$spec[["errors"]] %||% "normal") == "normal"
  label <- if (is_normal) "Normal quantile" else "Quantile of the fitted law"
  open_plot(expected, sorted[kept], xlab = label, ylab = "Residual")
  abline(0, 1, col = colours[["blue"]])
  points(expected, sorted[kept], pch = 20, cex = 0.6)
  plotted("qq", expected, sorted[kept])
}

plot_ljung_box <- function(model, lags) {
  p <- residual_tests(model, lags)$ljung_box[3, seq_along(lags)]
  open_plot(range(1, lags), 0:1, xlab = "Lag", ylab = "Ljung-Box p")
  abline(h = 0.05, lty = 2, col = colours[["blue"]])
  points(lags, p, pch = 20)
  plotted("ljung_box", lags, p)
}
