#' Judge and draw rolling forecasts
#'
#' The scores are over the rows that have both a forecast and an actual value. Errors at more than
#' one step overlap, so they are worth fewer than `n` independent ones.
#'
#' @param object,x The result of [roll_arfima()], or some of its rows.
#' @param which `"forecasts"`, or `"d"` for the path of d with its band.
#' @param h The horizon to draw. The default is the shortest.
#' @param n How many rows to print.
#' @param digits How many significant digits to print.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots]. Otherwise it must be empty.
#' @return `summary()` gives a data frame with a row for each horizon `h`:
#'   * `n`, the forecasts scored, and `failed`, the origins that gave an error.
#'   * `me`, `rmse`, `mae`: the mean, root mean square and mean size of `actual - pred`.
#'   * `coverage`: the share of the actual values that lie within their intervals.
#'   * `log_score`: the mean log density of the actual values. Higher is better.
#'
#'   `plot()` invisibly gives a data frame of what it drew.
#' @examples
#' rolled <- roll_arfima(Nile, h = 3, initial = 60, p = 0)
#' summary(rolled[rolled$origin >= 1950, ])
#' plot(rolled, h = 3)
#' plot(rolled, which = "d")
#' @export
summary.overdiff_roll <- function(object, ...) {
  check_dots_empty(...)
  check_roll(object)
  h <- sort(unique(object$h))
  error <- object$actual - object$pred
  scored <- !is.na(error)
  by_horizon <- function(values, kept, f) {
    unname(vapply(split(values[kept], factor(object$h[kept], h)), f, 0))
  }
  average <- function(values) by_horizon(values, scored, function(x) if (length(x)) mean(x) else NA)
  count <- function(flags) as.integer(by_horizon(flags, TRUE, sum))
  new_frame(list(
    h = h, n = count(scored), failed = count(!is.na(object$error)), me = average(error),
    rmse = sqrt(average(error^2)), mae = average(abs(error)),
    coverage = average(object$lower <= object$actual & object$actual <= object$upper),
    log_score = average(object$log_score)
  ))
}

roll_columns <- c(
  "origin", "h", "time", "pred", "se", "lower", "upper", "actual", "d", "d_lower", "d_upper",
  "log_score", "error"
)

check_roll <- function(x) {
  lost <- setdiff(roll_columns, names(x))
  if (length(lost) > 0) {
    abort("These rolling forecasts have lost ", enumerate(backticked(lost)), ". Keep every column.")
  }
}

#' @rdname summary.overdiff_roll
#' @export
print.overdiff_roll <- function(x, n = 10, digits = 4, ...) {
  if (!all(roll_columns %in% names(x)) || nrow(x) == 0) {
    print(as.data.frame(x), digits = digits, ...)
    return(invisible(x))
  }
  check_print_dots(...)
  n <- if (identical(n, Inf)) nrow(x) else min(check_count(n, "n", 1), nrow(x))
  failed <- length(unique(x$origin[!is.na(x$error)]))
  cat(
    "Forecasts from ", counted(length(unique(x$origin)), "origin"), " at h = ",
    enumerate(sort(unique(x$h))), ", with ", roll_level(x), "intervals",
    if (failed > 0) paste0("\n", counted(failed, "origin"), " failed: see `$error`"), "\n\n",
    sep = ""
  )
  shown <- as.data.frame(x)[seq_len(n), roll_columns[1:9]]
  shown[c("origin", "time")] <- lapply(shown[c("origin", "time")], format)
  print(shown, digits = digits, row.names = FALSE)
  cat(
    "\n", if (n < nrow(x)) paste0(counted(nrow(x) - n, "more row"), ". "), "Other columns: ",
    toString(setdiff(names(x), names(shown))), ".\n",
    sep = ""
  )
  invisible(x)
}

# subset() drops the attribute.
roll_level <- function(x) {
  if (is.null(attr(x, "level"))) "" else paste0(level_names(attr(x, "level")), " ")
}

#' @rdname summary.overdiff_roll
#' @export
plot.overdiff_roll <- function(x, which = c("forecasts", "d"), h = NULL, ...) {
  check_roll(x)
  of_d <- check_choice(which, "which", c("forecasts", "d")) == "d"
  if (all(is.na(x$d))) abort("No origin was fitted, so there is nothing to draw.")
  h <- h %||% min(x$h)
  if (!is_number(h) || !h %in% x$h) abort_must("h", enumerate(sort(unique(x$h)), "or"), h)
  columns <- if (of_d) {
    c("origin", "d", "d_lower", "d_upper")
  } else {
    c("time", "pred", "lower", "upper", "actual")
  }
  drawn <- new_frame(lapply(as.list(x)[columns], `[`, x$h == h))
  time <- axis_times(drawn[[1]])
  open_plot(
    range(time), range(unlist(drawn[-1]), finite = TRUE), xlab = if (of_d) "Origin" else "Time",
    ylab = if (of_d) "d" else attr(x, "label") %||% "Series", given = given_settings(...)
  )
  fill <- tint(colours[["sky"]], 0.4)
  draw_band(time, drawn[[3]], pmin(drawn[[4]], grconvertY(1, "npc")), fill)
  if (of_d) abline(h = c(0.5, 1), lty = 3, col = "grey45") else draw_series(time, drawn$actual)
  draw_series(time, drawn[[2]], colours[["blue"]], lwd = 2)
  labels <- c(
    if (of_d) "d" else paste(counted(h, "step"), "ahead"), paste0(roll_level(x), "interval"),
    if (!of_d) "Actual"
  )
  style <- function(...) c(...)[seq_along(labels)]
  margin_legend(
    labels, col = style(colours[["blue"]], fill, "grey30"), lty = style(1, NA, 1),
    lwd = style(2, 2, 1), pch = style(NA, 15, NA), pt.cex = 2
  )
  invisible(drawn)
}

# The times of a result, in a form that base graphics can label.
axis_times <- function(time) {
  if (inherits(time, c("Date", "POSIXct"))) {
    return(time)
  }
  if (inherits(time, c("yearmonth", "yearquarter", "yearweek"))) {
    return(as.Date(time))
  }
  (if (!is.object(time)) unpack_dates(time)$time) %||% as.double(time)
}
