#' The spectrum of a fit, and whether a peak is a cycle
#'
#' Sets the periodogram of the series against the fitted spectrum. If the model is right and there
#' is no cycle, every peak stays below the envelope with probability `level` or more. That allows
#' for the search over frequencies, as Fisher's (1929) test does.
#'
#' The power is the fitted spectrum times Lomb's (1976) periodogram of the standardised one-step
#' errors, so gaps are allowed and nothing leaks from the low frequencies, whatever d is. Fitted
#' [cycles][overdiff_cycles] are left in those errors, so they show as peaks, which `plot()` marks
#' with dotted lines. Other mean terms are removed.
#'
#' AR or seasonal terms can take up a cycle, as those of a chosen model often do: the peak is then
#' in the background. So look with `p = 0`, add the highest peak to `cycles`, and look again. A
#' strong peak lifts its neighbours, and among gaps its aliases.
#'
#' In [continuous time][overdiff_uneven] the spectrum is that of the process before any mean is
#' taken, and the shortest period is two median steps.
#'
#' @param fit A fit, and not a posterior.
#' @param level The probability that no peak passes the envelope by chance.
#' @param x The result of `arfima_periodogram()`.
#' @param ... [Graphical parameters][overdiff_plots].
#' @return A data frame of `frequency`, `period`, `power`, `background` and `envelope`, at each
#'   Fourier frequency but the poles of a seasonal difference or memory. The attribute `"unit"`
#'   names the unit of time: a year for months and quarters, a day for other dates and clock times
#'   (a second if the step is under a minute), and otherwise the series' own. The densities are on
#'   the scale of [spectrum()], and of the transformed series if there is a `lambda`.
#' @examples
#' spectrum <- arfima_periodogram(fit_arfima(nottem, 0, 0, cycles = 12))
#' subset(spectrum, power > envelope)
#' plot(spectrum)
#' @export
arfima_periodogram <- function(fit, level = 0.95) {
  level <- check_level(level)
  values <- evaluate(residual_analysis(check_fit(fit)), "periodogram", level)
  values <- values[!is.na(values[, 3]), , drop = FALSE]
  rate <- steps_a_unit(fit$series)
  frequency <- values[, 1] * rate[[1]]
  densities <- values[, -1, drop = FALSE] / rate[[1]]
  colnames(densities) <- c("power", "background", "envelope")
  waves <- waves_of(fit$spec)
  step <- if (is_continuous(fit$series)) time_step(fit$series) else 1
  structure(
    data.frame(frequency, period = 1 / frequency, densities), unit = names(rate),
    cycles = unique(waves$harmonic / waves$period) * step * rate[[1]],
    class = c("overdiff_periodogram", "data.frame")
  )
}

# Named by the unit.
steps_a_unit <- function(series) {
  n <- length(series$values)
  ends <- plot_time(series, c(1, n))
  rate <- (n - 1) / abs(diff(as.double(ends)))
  if (is_continuous(series)) rate <- 1 / time_step(series)
  if (isTRUE(series$calendar$unit %in% c("month", "part month"))) {
    c(year = 12 * max(1, length(series$calendar[["days"]])) / series$calendar$step)
  } else if (inherits(ends, "POSIXt")) {
    if (rate > 1 / 59) c(second = rate) else c(day = rate * seconds_a_day)
  } else if (inherits(ends, "Date")) {
    c(day = rate)
  } else if (series$frequency %in% c(4, 12)) {
    c(year = series$frequency)
  } else {
    setNames(rate, if (series$form == "vector") "step" else "unit of time")
  }
}

#' @rdname arfima_periodogram
#' @export
plot.overdiff_periodogram <- function(x, ...) {
  invisible(plot_spectrum(x, given_settings(...)))
}

# A long one is drawn by its extremes in bands that are narrow on the log scale.
plot_spectrum <- function(x, given) {
  label <- paste("Frequency, in cycles per", attr(x, "unit") %||% "unit of time")
  band <- floor(1000 * log(seq_len(nrow(x))))
  sorted <- order(band, x$power / x$background)
  x <- x[sort(sorted[!duplicated(band) | !duplicated(band, fromLast = TRUE)]), ]
  limits <- range(quantile(x$power, c(0.02, 1)), x$envelope, x$background, finite = TRUE)
  limits[1] <- max(limits[1], min(x$background[x$background > 0]) / 1000)
  open_plot(range(x$frequency), limits, log = "xy", xlab = label, ylab = "Spectrum", given = given)
  shades <- c("grey60", colours[c("blue", "vermilion")])
  abline(v = attr(x, "cycles"), lty = 3, col = shades[2])
  matlines(
    x$frequency, cbind(pmax(x$power, limits[1] / 10), x$background, x$envelope), col = shades,
    lty = c(1, 1, 2), lwd = c(1, 2, 1.5)
  )
  points(x[x$power > x$envelope, c("frequency", "power")], pch = 20, col = shades[3])
  draw_keys(
    line_key(c("Periodogram", "Fitted", "Envelope"), shades, c(1, 1, 2)),
    if (length(attr(x, "cycles")) > 0) line_key("Fitted cycle", shades[2], 3)
  )
  panels <- c(periodogram = "power", spectrum = "background", envelope = "envelope")
  plotted(rep(names(panels), each = nrow(x)), x$frequency, unlist(x[panels]))
}
