roll_columns <- c(
  "origin", "h", "time", "pred", "se", "actual", "d", "d_lower", "d_upper", "log_score", "error"
)

lost_columns <- function(x) {
  setdiff(c(roll_columns, end_names(roll_levels(x))), names(x))
}

check_roll <- function(x) {
  lost <- lost_columns(x)
  if (length(lost) > 0) {
    abort("These rolling forecasts have lost ", enumerate(backticked(lost)), ". Keep every column.")
  }
  x
}

# Several are in the names of the columns. One is NA if subset() has dropped the attribute.
roll_levels <- function(x) {
  named <- as.double(sub("lower", "", grep("^lower[0-9.]+$", names(x), value = TRUE)))
  if (length(named) > 1) named else attr(x, "level") %||% NA_real_
}

# The `lower` and `upper` at one of them.
roll_ends <- function(x, level) {
  names <- paste0(c("lower", "upper"), if (!"lower" %in% names(x)) level)
  setNames(as.list(x)[names], c("lower", "upper"))
}

level_label <- function(level) {
  if (anyNA(level)) "" else paste0(enumerate(level_names(level)), " ")
}

#' @rdname roll_arfima
#' @export
print.overdiff_roll <- function(x, n = 10, digits = 4, ...) {
  if (length(lost_columns(x)) > 0 || nrow(x) == 0) {
    print(as.data.frame(x), digits = digits, ...)
    return(invisible(x))
  }
  check_print_dots(...)
  n <- if (identical(n, Inf)) nrow(x) else min(check_count(n, "n", 1), nrow(x))
  failed <- length(unique(x$origin[!is.na(x$error)]))
  cat(
    "Forecasts ", if (is_summed(x)) paste0("of ", attr(x, "of"), "s "), "from ",
    counted(length(unique(x$origin)), "origin"), " at h = ",
    enumerate(sort(unique(x$h))), ", with ", level_label(roll_levels(x)), "intervals",
    if (failed > 0) paste0("\n", counted(failed, "origin"), " failed: see `$error`"), "\n\n",
    sep = ""
  )
  columns <- append(roll_columns[1:7], end_names(roll_levels(x)), 5)
  shown <- as.data.frame(x)[seq_len(n), columns]
  frequency <- attr(x, "frequency")
  shown[c("origin", "time")] <- lapply(shown[c("origin", "time")], function(time) {
    time_labels(time, if (!is.null(frequency)) ts(0, time[1], frequency = frequency))
  })
  print(shown, digits = digits, row.names = FALSE)
  cat(
    "\n", if (n < nrow(x)) paste0(counted(nrow(x) - n, "more row"), ". "), "Other columns: ",
    toString(setdiff(names(x), names(shown))), ".\n",
    sep = ""
  )
  if (length(attr(x, "foreseen")) > 0) writeLines(strwrap(foreseen_note(attr(x, "foreseen"))))
  invisible(x)
}

is_summed <- function(x) {
  (attr(x, "of") %||% "value") != "value"
}

#' @rdname roll_arfima
#' @export
plot.overdiff_roll <- function(x, which = c("forecasts", "d", "pit"), h = NULL, ...) {
  check_roll(x)
  which <- check_choice(which, "which", c("forecasts", "d", "pit"))
  if (all(is.na(x$d))) abort("No origin was fitted, so there is nothing to draw.")
  h <- h %||% min(x$h)
  if (!is_number(h) || !h %in% x$h) abort_must("h", enumerate(sort(unique(x$h)), "or"), h)
  rows <- x[x$h == h, ]
  given <- given_settings(...)
  if (which == "pit") plot_pit(rows$pit, given) else plot_path(rows, which == "d", given)
}

plot_path <- function(x, of_d, given) {
  level <- max(roll_levels(x))
  drawn <- new_frame(if (of_d) {
    as.list(x)[c("origin", "d", "d_lower", "d_upper")]
  } else {
    c(as.list(x)[c("time", "pred")], roll_ends(x, level), list(actual = x$actual))
  })
  time <- axis_times(drawn[[1]])
  label <- paste0(if (is_summed(x)) paste(attr(x, "of"), "of "), attr(x, "label") %||% "Series")
  if (of_d) given$xlab <- given$xlab %||% "Origin"
  open_series(time, unlist(drawn[-1]), if (of_d) "d" else label, given)
  fill <- tint(colours[["sky"]], 0.4)
  draw_band(time, drawn[[3]], drawn[[4]], fill)
  if (of_d) abline(h = c(0.5, 1), lty = 3, col = "grey45") else draw_series(time, drawn$actual)
  draw_series(time, drawn[[2]], colours[["blue"]], lwd = 2)
  beyond <- which(drawn$actual < drawn[[3]] | drawn$actual > drawn[[4]])
  points(time[beyond], x$actual[beyond], pch = 20, col = colours[["vermilion"]])
  draw_keys(
    line_key(if (of_d) "d" else paste(counted(x$h[1], "step"), "ahead"), colours[["blue"]]),
    band_key(paste0(level_label(level), "interval"), fill),
    if (!of_d) line_key("Actual", "grey30"),
    if (!of_d) line_key("Outside the interval", colours[["vermilion"]], 0, 20)
  )
  invisible(drawn)
}

# The dashed lines hold 95% of the bars of right forecasts whose errors do not overlap.
plot_pit <- function(pit, given) {
  pit <- pit[!is.na(pit)]
  if (length(pit) == 0) abort("These forecasts have no `pit` to draw.")
  bins <- if (length(pit) < 400) 10 else 20
  edges <- 0:bins / bins
  density <- tabulate(findInterval(pit, edges, TRUE), bins) * bins / length(pit)
  usual <- stats::qbinom(c(0.025, 0.975), length(pit), 1 / bins) * bins / length(pit)
  open_plot(
    0:1, range(0, density, usual), xlab = "Probability of the actual value or less",
    ylab = "Density", given = given
  )
  graphics::rect(edges[-(bins + 1)], 0, edges[-1], density, col = tint(colours[["sky"]], 0.6))
  abline(h = c(1, usual), lty = c(1, 2, 2), col = colours[["blue"]])
  invisible(data.frame(from = edges[-(bins + 1)], to = edges[-1], density))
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
