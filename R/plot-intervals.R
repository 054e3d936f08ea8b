#' Plots of fits, forecasts and many series
#'
#' @description
#' **A fit** has up to four panels:
#' * `"series"`: the series, its [one-step forecasts][fitted.overdiff_fit], events and trend.
#' * `"variance"`: the sizes of the errors and their [conditional_sd()], if the variance changes.
#' * `"profile"`: the [profile likelihood][profile.overdiff_fit] of d, unless d is fixed.
#' * `"spectrum"`: the [periodogram][arfima_periodogram], the fitted spectrum and its envelope.
#'
#' The trend includes level shifts and changes of slope, with other regressors at their averages.
#' Its band is pointwise, and is widened as much as [confint()][confint.overdiff_fit] widens the
#' trend's coefficients. If the level cannot be estimated, as when d is above 1/2, the trend is
#' *centred* on the series, and the band is for its shape alone. A trend that cannot be estimated at
#' all is not drawn.
#'
#' **`tsdiag()`** draws the standardised residuals, their correlogram and that of their squares,
#' Ljung-Box p-values and a QQ plot. With a season or cycle, it adds their mean and root mean square
#' in each part of the longest one. About 95% should lie between the dashed lines. A posterior's
#' tests take the degrees of freedom of its likeliest model, so they are approximate.
#'
#' **A forecast**, from [predict()][predict.overdiff_fit] or `forecast()`, is a fan chart.
#'
#' **[Many fits][fit_arfima_each] or a [pooled fit][fit_arfima_pooled]** give a forest plot, which
#' marks the fits that gave a [warning][overdiff_warnings].
#'
#' Time runs to the right, so an axis of ages falls.
#'
#' @aliases tsdiag.overdiff_posterior
#' @param x,object What to draw.
#' @param which The panels to draw, by name or by number in the list above.
#' @param level The level of intervals, bands and the envelope, or several for a fan. A fan has by
#'   default the forecast's own, or else 50, 80 and 95. One from `forecast()` has no others.
#' @param col,lwd The colour and width of the one-step forecasts.
#' @param history How many past values to show.
#' @param sort Whether to order the series by their estimates.
#' @param parm The coefficient to show, such as `"ar1"` or `"trend1"`.
#' @param gof.lag The last lag of the correlograms and tests.
#' @param main A title above all the panels.
#' @param ... Graphical parameters of the titles and axes, such as `main`, `ylab`, `xlim`, `log` and
#'   `las`. A fit's labels, limits and `log` go to its first panel. `tsdiag()` takes none.
#' @return Invisibly, a data frame of what was drawn. That of a fit or a posterior has `panel`, `x`
#'   and `y`.
#' @examples
#' fit <- fit_arfima(Nile, p = 0, q = 0)
#' plot(fit, main = "The Nile at Aswan")
#' plot(update(fit, trend = "linear"), which = "series", ylab = "Flow")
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
  time <- plot_time(series, n + ahead)
  if (is_continuous(series)) { # whose predictions may lie within the record
    past <- seq(min(past, which(findInterval(plot_time(series), range(time)) == 1)), n)
  }
  before <- plot_time(series, past)
  values <- c(series$values[past], pred, bands$lower, bands$upper)
  open_series(c(before, time), values, label %||% "Series", given)
  fills <- fan_colours(level)
  for (i in rev(seq_along(level))) draw_band(time, bands$lower[, i], bands$upper[, i], fills[i])
  draw_series(before, series$values[past])
  draw_series(time, pred, colours[["blue"]], lwd = 2)
  named <- if (length(level) > 5) round(grid_over(c(1, length(level)), 3)) else seq_along(level)
  draw_keys(line_key("Forecast", colours[["blue"]]), band_key(level_names(level), fills)[named, ])
  invisible(bands_frame(time, bands, end_names(level, TRUE)))
}

# A polygon for each run of steps that have a forecast. An infinite end is drawn at the top.
draw_band <- function(time, lower, upper, fill) {
  top <- max(grconvertY(0:1, "npc"))
  lower <- pmin(lower, top)
  upper <- pmin(upper, top)
  known <- !is.na(lower) & !is.na(upper)
  for (run in split(which(known), cumsum(!known)[known])) {
    polygon(
      time[c(run, rev(run))], c(lower[run], upper[rev(run)]), col = fill, border = fill,
      lwd = if (length(run) == 1) 6 else 1
    )
  }
}

#' @rdname overdiff_plots
#' @export
plot.overdiff_each <- function(x, level = 0.95, sort = TRUE, ..., parm = "d") {
  level <- check_level(level)
  if (!is.null(x[["pred_se"]])) x <- x[!duplicated(x$series), ]
  all <- batch_coefficients(x)
  own <- which(all$term == check_choice(parm, "parm", union("d", all$term))[1])
  at <- own[match(seq_len(nrow(x)), all$row[own])]
  ends <- batch_intervals(x, all, level)[at, , drop = FALSE]
  doubts <- strsplit(x[["doubts"]] %||% "", ", ")
  rows <- interval_rows(x$series, all$estimate[at], ends, doubts)
  if (sort) rows <- rows[order(rows$estimate), ]
  plot_intervals(rows, parm[1], level, given_settings(...))
}

#' @rdname overdiff_plots
#' @export
plot.overdiff_pooled <- function(x, level = 0.95, ..., parm = "d") {
  level <- check_level(level)
  terms <- parameter_names(x$spec)
  parm <- check_choice(parm, "parm", terms)
  at <- which(rep(terms, each = length(x$groups)) == parm)
  doubts <- lapply(x$groups, `[[`, "doubts")
  rows <- interval_rows(names(x$groups), coef(x)[at], confint(x, at, level), doubts)
  plot_intervals(rows, parm, level, given_settings(...))
}

# A fit is doubtful if it gave a warning, and not just a note.
interval_rows <- function(name, estimate, ends, doubts) {
  doubtful <- vapply(doubts, function(own) !all(own %in% c(NA, quiet_doubts)), NA)
  data.frame(name, estimate, lower = ends[, 1], upper = ends[, 2], doubtful, row.names = NULL)
}

plot_intervals <- function(rows, parm, level, given) {
  if (all(is.na(rows$estimate))) abort("No series has an estimate, so there is nothing to draw.")
  n <- nrow(rows)
  cex <- min(0.9, par("pin")[2] / n / par("csi") * 1.4)
  named <- cex > 0.4
  labels <- strtrim(rows$name, 24)
  width <- if (named) max(strwidth(labels, "inches", cex)) / par("csi") + 1.5 else 1
  room <- vapply(c("sub", "ylab", "main"), function(part) title_room(given[[part]]), 0)
  old <- par(mar = c(4.1, width, 1 + any(rows$doubtful), 1) + c(room, 0))
  on.exit(par(old))
  range <- range(rows[2:4], finite = TRUE)
  open_plot(
    if (parm == "d") with_landmarks(range, Inf, Inf) else range, c(0.5, n + 0.5), ylab = "",
    xlab = sprintf("%s, with its %g%% interval", parm, 100 * level), yaxt = "n",
    given = given[names(given) != "ylab"]
  )
  draw_title(given, "ylab", line = width)
  if (parm == "d") mark_landmarks() else abline(v = 0, lty = 3, col = "grey45")
  shades <- colours[ifelse(rows$doubtful, "vermilion", if (named) "blue" else "sky")]
  segments(rows$lower, n:1, rows$upper, n:1, col = shades, lwd = 1 + named)
  shapes <- ifelse(rows$doubtful, 17, ifelse(is.na(rows$lower), 1, 19))
  points(rows$estimate, n:1, pch = shapes, col = if (named) shades else 1, cex = max(cex, 0.2))
  if (named) mtext(labels, 2, 0.5, at = n:1, las = 1, cex = cex * par("cex"))
  if (any(rows$doubtful)) draw_keys(line_key("Fit with a warning", colours[["vermilion"]], 1, 17))
  names(rows)[2] <- parm
  invisible(`rownames<-`(rows, NULL))
}
