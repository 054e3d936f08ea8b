#' Plots of fits, forecasts and many series
#'
#' @description
#' * **A fit**: the series with its [fitted values][fitted.overdiff_fit] and events, the profile
#'   likelihood of d, and its [arfima_periodogram()]. A changing variance adds the errors' sizes and
#'   their [conditional_sd()].
#' * **`tsdiag()`**: the standardised residuals, their autocorrelations, a QQ plot against their
#'   law, Ljung-Box p-values, and their root mean square in each part of any season. A posterior's
#'   tests have the degrees of freedom of its likeliest model, so they are approximate.
#' * **A forecast**, from [predict()][predict.overdiff_fit] or `forecast()`: a fan.
#' * **A [batch][fit_arfima_each] or a [pooled fit][fit_arfima_pooled]**: each interval for d.
#'
#' @aliases tsdiag.overdiff_posterior
#' @param x,object What to draw.
#' @param level One level for intervals, or several for a fan. That has by default those that were
#'   asked for, or else 50, 80 and 95 for a fit's prediction, which can be drawn at any level. Other
#'   forecasts can be drawn at some of their own.
#' @param history How many past values to show.
#' @param sort Whether to order the series by d.
#' @param gof.lag The last lag of the Ljung-Box tests.
#' @param main A title above all the panels.
#' @param ... Graphical parameters of the titles and axes, such as `main`, `xlab`, `ylim`, `log` and
#'   `las`. Others, such as `col`, are refused, and a fit's plots take only `main`.
#' @return Every plot of the package invisibly gives a data frame of what it drew. That of a fit or
#'   a posterior has `panel`, `x` and `y`.
#' @examples
#' fit <- fit_arfima(Nile, p = 0, q = 0)
#' plot(fit, main = "The Nile at Aswan")
#' tsdiag(fit)
#' plot(predict(fit, 20))
#' @name overdiff_plots
#' @order 1
NULL

#' @rdname overdiff_plots
#' @export
plot.overdiff_prediction <- function(x, level = NULL, history = max(150, 3 * length(x$pred)), ...) {
  usual <- if (is_mixture(x)) x$level else attr(x, "fan") %||% c(50, 80, 95)
  level <- check_percentages(level %||% usual)
  bands <- prediction_bands(x, level)
  series <- attr(x, "series")
  label <- attr(x, "label")
  if (identical(x[["of"]], "sum")) { # which is not on the scale of the past
    label <- paste("Sum of", label %||% "the series")
    history <- 0
  } else {
    history <- check_count(history, "history", 1)
  }
  plot_fan(series, label, bands, level, history, given_settings(...))
}

#' @rdname overdiff_plots
#' @export
plot.overdiff_forecast <- function(x, history = max(150, 3 * length(x$mean)), ..., level = NULL) {
  level <- if (is.null(level)) x$level else check_percentages(level)
  if (anyNA(level_columns(x, level))) refuse_unused("level", "unless forecast() was given it")
  history <- check_count(history, "history", 1)
  ahead <- horizons_of(x)
  bands <- ends_at(x, level)
  bands[c("value", "se")] <- list(as.double(x$mean), x[["se"]][ahead])
  plot_fan(x$model$series, axis_label(x$model), bands, level, history, given_settings(...), ahead)
}

fan_colours <- function(level) {
  tint(colours[["sky"]], seq(0.85, 0.3, length.out = length(level)))
}

# For `bands`, see model_bands().
plot_fan <- function(series, label, bands, level, history, given, ahead = seq_along(bands$value)) {
  series <- untransformed(series)
  n <- length(series$values)
  pred <- bands$value
  past <- seq(max(1, n - max(history, 1) + 1), n)
  if (history == 0) series$values[n] <- 0
  before <- plot_time(series, past)
  time <- plot_time(series, n + ahead)
  limits <- range(series$values[past], pred, bands$lower, bands$upper, finite = TRUE)
  open_plot(range(before, time), limits, xlab = "Time", ylab = label %||% "Series", given = given)
  fills <- fan_colours(level)
  top <- grconvertY(1, "npc") # where an infinite end is drawn
  for (i in rev(seq_along(level))) {
    draw_band(time, pmin(bands$lower[, i], top), pmin(bands$upper[, i], top), fills[i])
  }
  draw_series(before, series$values[past])
  draw_series(time, pred, colours[["blue"]], lwd = 2)
  fan_legend(level, fills)
  invisible(bands_frame(time, bands, end_names(level, TRUE)))
}

# A polygon for each run of steps that have a forecast.
draw_band <- function(time, lower, upper, fill) {
  known <- !is.na(lower) & !is.na(upper)
  for (run in split(which(known), cumsum(!known)[known])) {
    polygon(
      time[c(run, rev(run))], c(lower[run], upper[rev(run)]), col = fill, border = fill,
      lwd = if (length(run) == 1) 6 else 1
    )
  }
}

# Of many levels, it names the outer two and the middle one.
fan_legend <- function(level, fills) {
  named <- if (length(level) > 5) round(grid_over(c(1, length(level)), 3)) else seq_along(level)
  blank <- rep(NA, length(named))
  margin_legend(
    c("Forecast", level_names(level[named])), col = c(colours[["blue"]], fills[named]),
    lty = c(1, blank), lwd = 2, pch = c(NA, replace(blank, TRUE, 15)), pt.cex = 2
  )
}

#' @rdname overdiff_plots
#' @export
plot.overdiff_each <- function(x, level = 0.95, sort = TRUE, ...) {
  if (!is.null(x[["pred_se"]])) x <- x[!duplicated(x$series), ]
  rows <- if (sort) order(x$d) else seq_len(nrow(x))
  all <- batch_coefficients(x)
  is_d <- all$term == "d"
  ends <- batch_intervals(x, all, level)[which(is_d)[match(rows, all$row[is_d])], , drop = FALSE]
  plot_intervals(x$series[rows], x$d[rows], ends, level, given_settings(...))
}

#' @rdname overdiff_plots
#' @export
plot.overdiff_pooled <- function(x, level = 0.95, ...) {
  rows <- seq_along(x$groups)
  ends <- confint(x, rows, level)
  plot_intervals(names(x$groups), coef(x)[rows], ends, level, given_settings(...))
}

plot_intervals <- function(names, d, ends, level, given) {
  label <- sprintf("d, with its %g%% interval", 100 * level)
  if (all(is.na(d))) abort("No series was fitted, so there is nothing to draw.")
  n <- length(d)
  cex <- min(0.9, par("pin")[2] / n / par("csi") * 1.2)
  named <- cex > 0.4
  labels <- strtrim(names, 24)
  width <- if (named) max(strwidth(labels, "inches", cex)) / par("csi") + 1.5 else 1
  room <- vapply(c("sub", "ylab", "main"), function(part) title_room(given[[part]]), 0)
  old <- par(mar = c(4.1, width, 1, 1) + c(room, 0))
  on.exit(par(old))
  range <- range(d, ends, na.rm = TRUE)
  open_plot(
    range, c(0.5, n + 0.5), xlim = with_landmarks(range, Inf, Inf), xlab = label, ylab = "",
    yaxt = "n", given = given[names(given) != "ylab"]
  )
  draw_title(given, "ylab", line = width)
  mark_landmarks()
  segments(
    ends[, 1], n:1, ends[, 2], n:1, col = colours[[if (named) "blue" else "sky"]], lwd = 1 + named
  )
  points(d, n:1, pch = ifelse(is.na(ends[, 1]), 1, 19), cex = max(cex, 0.2))
  if (named) mtext(labels, 2, 0.5, at = n:1, las = 1, cex = cex * par("cex"))
  invisible(
    data.frame(name = names, d = unname(d), lower = unname(ends[, 1]), upper = unname(ends[, 2]))
  )
}
