#' @rdname overdiff_events
#' @export
test_d_change <- function(y, ..., trim = 0.1, nsim = 999) {
  trim <- check_number(trim, "trim")
  nsim <- check_count(nsim, "nsim")
  if (is_posterior(y)) abort("`y` must be a series or a fit from fit_arfima(), not a posterior.")
  if (inherits(y, "overdiff_fit")) {
    check_dots_empty(...)
    fit <- check_fit(y, "y")
  } else {
    fit <- fit_arfima(y, ...)
    fit$call$y <- substitute(y)
  }
  core <- ask("test_change", analysis_of(fit), trim, nsim)
  change <- new_d_change(core, fit)
  for (side in names(which(is.na(change$se)))) {
    warn(
      "The estimate of d ", side, " the change, ", format(change$estimate[[side]], digits = 3),
      ", is at the end of the range that was searched. Fit that side by itself, or raise `trim`.",
      kind = "out_of_range"
    )
  }
  change
}

new_d_change <- function(core, fit) {
  sides <- function(x) setNames(x, c("before", "after"))
  change <- new_htest(
    statistic = c(LR = core$statistic), p.value = core$p, estimate = sides(core$d),
    se = sides(core$se), time = series_time(fit$series, core$time), common_d = core$common_d,
    ratios = like_input(core$ratios, fit$series), draws = core$draws,
    method = paste("Bootstrap test of a change in d in", model_label(fit$spec)),
    data.name = series_label(fit),
    steps = list(series = untransformed(fit$series), ratios = core$ratios, change = core$time)
  )
  change$alternative <- paste("d changes, most likely at", step_labels(fit$series, core$time))
  structure(change, class = c("overdiff_d_change", "htest"))
}

#' @rdname overdiff_events
#' @export
plot.overdiff_d_change <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  time <- plot_time(x$steps$series)
  invisible(with_panels(rbind(1, 2), given = list(main = main), rbind(
    plot_sides(x, time), plot_ratios(x, time)
  )))
}

plot_sides <- function(change, time) {
  values <- change$steps$series$values
  before <- seq_along(values) < change$steps$change
  shades <- colours[c("blue", "vermilion")]
  open_series(time, values, change$data.name)
  draw_series(time[before], values[before], shades[1])
  draw_series(time[!before], values[!before], shades[2])
  when <- step_labels(change$steps$series, change$steps$change)
  labels <- sprintf("%s %s: d = %.2f", c("Before", "From"), when, change$estimate)
  draw_keys(line_key(labels, shades))
  rbind(
    plotted("before", time[before], values[before]),
    plotted("after", time[!before], values[!before])
  )
}

# Far below zero the ratios say nothing more, and would flatten the rest.
plot_ratios <- function(change, time) {
  ratios <- change$steps$ratios
  rank <- ceiling(0.95 * (length(change$draws) + 1))
  critical <- if (rank <= length(change$draws)) sort(change$draws)[rank]
  top <- max(ratios, critical, na.rm = TRUE)
  bottom <- max(min(ratios, na.rm = TRUE), -max(top, 10))
  open_series(time, c(bottom, top), "Likelihood ratio", list(xlab = "Time of the change"))
  draw_series(time, ratios)
  abline(v = time[change$steps$change], lty = 3, col = "grey45")
  if (!is.null(critical)) {
    abline(h = critical, lty = 2, col = colours[["blue"]])
    label <- sprintf("Critical value at 5%%, from %d draws", length(change$draws))
    draw_keys(line_key(label, colours[["blue"]], 2))
  }
  rbind(plotted("ratio", time, ratios), plotted("critical", time[seq_along(critical)], critical))
}
