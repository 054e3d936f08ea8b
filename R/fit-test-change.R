#' Test for a change in d
#'
#' Asks whether d changes once, at an unknown time, and estimates that time and d on each side.
#'
#' The series is cut in two at every time. Each side has its own level, trend and variance, and the
#' other coefficients are held at their estimates. The statistic is twice the log-likelihood of the
#' best cut with two values of d, less that of the best cut with one. The p-value is from a wild
#' bootstrap, which allows for fat tails and a changing variance: series with one d and the gaps of
#' `y`, whose one-step errors are those of `y` with random signs. [set.seed()] repeats it.
#'
#' Short memory, an outlier, or a level shift at another time can each look like a change in d: put
#' them in the model. The standard errors take the time as known. `plot()` shows how uncertain it
#' is, since times whose ratio is near the highest fit almost as well.
#'
#' @param y A series, or a fit from [fit_arfima()].
#' @param ... For a series, the model, as for [fit_arfima()], but with no fractional seasonal `D`.
#' @param trim The least share of the observed values on each side.
#' @param nsim How many series to draw. With 0 there is no p-value.
#' @param x,main The result, and a title above its plot.
#' @return An `htest`. Its `estimate` and `se` are of d `before` and `after` the change, `time` is
#'   the first after it, and `common_d` is the estimate if d does not change. `ratios` has the
#'   statistic at each time, in the form of `y`, and `draws` that of each series drawn.
#' @examples
#' set.seed(1)
#' plot(test_d_change(c(sim_arfima(200, 0), sim_arfima(200, 0.6)), p = 0, nsim = 199))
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
  change$alternative <- paste("d changes, most likely at", format(change$time))
  structure(change, class = c("overdiff_d_change", "htest"))
}

#' @rdname test_d_change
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
    draw_keys(line_key("Critical value at 5%", colours[["blue"]], 2))
  }
  rbind(plotted("ratio", time, ratios), plotted("critical", time[seq_along(critical)], critical))
}
