#' @rdname overdiff_plots
#' @export
plot.overdiff_fit <- function(x, which = NULL, ..., level = 0.95, col = NULL, lwd = 1.5) {
  level <- check_level(level)
  spec <- check_fit(x, "x")$spec
  usual <- c(
    series = TRUE, variance = has_changing_variance(spec), profile = !d_is_fixed(spec),
    spectrum = TRUE
  )
  which <- check_parm(which %||% names(usual)[usual], names(usual), "which")
  which <- intersect(names(usual), which)
  if (length(which) == 0) abort("`which` must name a panel.")
  if ("profile" %in% which && d_is_fixed(spec)) abort("d is fixed, so it has no profile to draw.")
  given <- given_settings(...)
  draw <- function(name, given) {
    if (name != which[1]) given <- given[!grepl("^[xy]|^(log|asp)$", names(given))]
    switch(name,
      series = plot_series(x, given, level, col %||% colours[["blue"]], lwd),
      variance = plot_deviations(x, given),
      profile = plot_curve(profile(x, points = points_for(x, 101), level = level), given),
      spectrum = plot_spectrum(arfima_periodogram(x, level), given)
    )
  }
  cells <- rep(seq_along(which), ifelse(which %in% c("series", "variance"), 2, 1))
  grid <- matrix(c(cells, max(cells))[seq_len(2 * ceiling(length(cells) / 2))], 2)
  invisible(do.call(rbind, draw_panels(which, draw, given, t(grid), top = 2.4)))
}

plot_series <- function(fit, given = list(), level = 0.95, col = colours[["blue"]], lwd = 1.5) {
  time <- plot_time(fit$series)
  values <- untransformed(fit$series)$values
  fitted <- forecast_errors(fit)$fitted
  trend <- trend_band(fit, level)
  open_series(time, c(values, fitted, trend), axis_label(fit), given)
  fill <- tint(colours[["orange"]], 0.45)
  if (!is.null(trend)) draw_band(time, trend[, 2], trend[, 3], fill)
  draw_series(time, values, "grey60")
  draw_series(time, fitted, col, lwd = lwd)
  if (!is.null(trend)) draw_series(time, trend[, 1], "black", lwd = 2)
  marks <- mark_events(fit$spec, fit$series, values)
  types <- intersect(event_types, marks$panel)
  draw_keys(
    line_key(c("Series", "One-step forecast"), c("grey60", col[1])),
    if (!is.null(trend)) line_key(attr(trend, "label"), "black"),
    if (!is.null(trend)) band_key(sprintf("%g%% band", 100 * level), fill),
    line_key(
      event_legends[types], colours[["vermilion"]], event_lines[types],
      ifelse(types == "outlier", 1, NA)
    )
  )
  curves <- cbind(series = values, fitted, trend)
  rbind(plotted(rep(colnames(curves), each = length(time)), time, curves), marks)
}

# The trend with any shifts and changes of slope, and the other mean terms at their averages. Terms
# that the likelihood cannot see, such as the level when d > 1/2, are matched to the series by least
# squares, and add nothing to the band. NULL if no trend is left.
trend_band <- function(fit, level) {
  spec <- fit$spec
  if (spec$trend < 1 || is.na(coef(fit)[[paste0("trend", spec$trend)]])) {
    return(NULL)
  }
  names <- mean_names(spec, fit$series)
  columns <- mean_columns(fit)
  lasting <- spec$event_names[events_of(spec)$type != "outlier"]
  is_power <- seq_along(names) <= spec$trend + 1
  moves <- is_power | names %in% lasting
  columns[, !moves] <- rep(colMeans(columns, na.rm = TRUE)[!moves], each = nrow(columns))
  known <- !is.na(coef(fit)[names])
  seen <- !is.na(fit$series$values)
  unseen <- columns[, is_power & !known, drop = FALSE]
  matched <- function(x) unseen %*% qr.solve(unseen[seen, , drop = FALSE], x[seen, , drop = FALSE])
  columns <- columns[, known, drop = FALSE]
  columns <- columns - matched(columns)
  centre <- c(columns %*% coef(fit)[names[known]] + matched(cbind(fit$series$values)))
  se <- sqrt(rowSums(columns %*% fit$covariance[names[known], names[known]] * columns))
  reach <- se * interval_reach(fit, names[is_power & known], level)
  band <- cbind(trend = centre, trend_lower = centre - reach, trend_upper = centre + reach)
  band[] <- back_transform(band, fit$series)
  structure(band, label = if (ncol(unseen) > 0) "Trend, centred" else "Trend")
}

# How many standard errors the widest of these intervals reaches on a side. An interval allows for
# not knowing d, so this can be several times the normal quantile.
interval_reach <- function(fit, names, level) {
  ends <- confint(fit, names, level)
  reaches <- (ends[, 2] - ends[, 1]) / 2 / standard_errors(fit)[names]
  max(reaches, qnorm(tails_of(level)), na.rm = TRUE)
}

plot_deviations <- function(fit, given = list()) {
  time <- plot_time(fit$series)
  errors <- forecast_errors(fit)
  sizes <- abs(errors$standardised) * errors$sd
  open_series(time, c(0, sizes, errors$sd), "Size", given)
  draw_series(time, sizes, "grey70")
  draw_series(time, errors$sd, colours[["blue"]], lwd = 1.5)
  draw_keys(line_key(c("One-step error", "Its standard deviation"), c("grey70", colours[["blue"]])))
  plotted("conditional_sd", time, errors$sd)
}

#' @rdname overdiff_plots
#' @export
tsdiag.overdiff_fit <- function(object, gof.lag = NULL, ..., main = NULL) {
  check_dots_empty(...)
  residuals <- forecast_errors(object)$standardised
  spec <- object[["spec"]] %||% widest_spec(object$tables, as.integer(rownames(object$models)[1]))
  spent <- length(free_parameters(spec))
  series <- object$series
  cycles <- if (!is_continuous(series)) waves_of(spec)$period
  periods <- c(spec$period, series$frequency, cycles)
  period <- spec$variance_period %||% max(1, periods[2 * periods <= length(residuals)])
  usual <- max(20, 2 * spec$period, if (period <= 24) ceiling(2 * period), spent + 5)
  gof.lag <- check_count(gof.lag %||% usual, "gof.lag", 1, 3000)
  lags <- seq_len(min(gof.lag, sum(!is.na(residuals)) - 1))
  panels <- matrix(if (period >= 2) c(1, 6, 2:5) else c(1, 1:5), 3, byrow = TRUE)
  drawn <- with_panels(panels, mar = c(3.4, 3.6, 1.4, 1), given = list(main = main), rbind(
    plot_residuals(plot_time(series), residuals), plot_acf(residuals, lags, "Correlation"),
    plot_acf(residuals^2, lags, "Correlation of squares", "acf_squares"),
    plot_ljung_box(object, lags[lags > spent]), plot_quantiles(residuals, object),
    if (period >= 2) plot_season(residuals, period, series)
  ))
  invisible(drawn)
}

plot_residuals <- function(time, residuals, label = "Standardised residual") {
  open_series(time, residuals, label)
  draw_series(time, residuals)
  abline(h = 0, col = colours[["blue"]])
  plotted("residuals", time, residuals)
}

# The mean and root mean square in at most 24 parts of a period, and where 95% of them should lie.
plot_season <- function(residuals, period, series) {
  phase <- if (period == series$frequency) round(series$start %% 1 * period) else 0
  parts <- min(floor(period), 24)
  part <- floor((seq_along(residuals) - 1 + phase) %% period * parts / period + 1e-9)
  seen <- !is.na(residuals)
  centre <- tapply(residuals[seen], part[seen], mean)
  size <- sqrt(tapply(residuals[seen]^2, part[seen], mean))
  place <- as.double(names(size)) * period / parts + 1
  count <- sum(seen) / length(size)
  tails <- tails_of(0.95)
  usual <- c(qnorm(tails), sqrt(stats::qchisq(tails, count))) / sqrt(count)
  limits <- range(centre, size, usual)
  open_plot(c(1, period), limits, xlab = "Step of the season", ylab = "Residual")
  shades <- colours[c("blue", "vermilion")]
  abline(h = usual, lty = 2, col = rep(shades, each = 2))
  matpoints(place, cbind(centre, size), pch = 16:17, col = shades)
  draw_keys(line_key(c("Mean", "Root mean square"), shades, 0, 16:17))
  rbind(plotted("season_mean", place, centre), plotted("season", place, size))
}

plot_acf <- function(residuals, lags, label, panel = "acf") {
  correlations <- acf(residuals, max(lags), plot = FALSE, na.action = na.pass)$acf[-1]
  draw_correlations(lags, correlations, sum(!is.na(residuals)), label)
  plotted(panel, lags, correlations)
}

draw_correlations <- function(lags, correlations, pairs, label) {
  noise <- qnorm(tails_of(0.95)) / sqrt(max(pairs, 1))
  open_plot(range(lags), range(correlations, noise, na.rm = TRUE), xlab = "Lag", ylab = label)
  abline(h = c(0, noise), lty = c(1, 2, 2), col = c("grey45", colours[c("blue", "blue")]))
  lines(lags, correlations, type = "h", lwd = 2)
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
