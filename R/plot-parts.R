# What the plots share.

# Okabe and Ito's colours, which the colour-blind can tell apart.
colours <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", purple = "#CC79A7",
  orange = "#E69F00", sky = "#56B4E9", black = "#000000"
)

# Opaque, so that every device can draw it.
tint <- function(colour, strength) {
  grDevices::rgb(t(1 - outer(1 - grDevices::col2rgb(colour)[, 1] / 255, strength)))
}

# What titles take, and what else the frame of a plot takes. Lines and points have fixed styles.
heading_settings <- c("main", "sub", outer(c("cex", "col", "font"), c(".main", ".sub"), paste0))
frame_settings <- c(
  outer(c("x", "y"), c("lab", "lim", "axs", "axt", "axp", "gap.axis"), paste0),
  outer(c("cex", "col", "font"), c(".axis", ".lab"), paste0),
  "log", "asp", "ann", "axes", "frame.plot", "bty", "las", "lab", "mgp", "tck", "tcl", "adj",
  "family", "fg"
)

# The user's graphical parameters, as a list of those that have an effect.
given_settings <- function(...) {
  given <- list(...)
  known <- c(heading_settings, frame_settings)
  names <- names(given) %||% character(length(given))
  full <- known[pmatch(names, known)]
  unnamed <- paste0("..", seq_along(names))
  refuse_unused(ifelse(nzchar(names), names, unnamed)[is.na(full)], "on this plot")
  setNames(given, full)[!is.na(full)]
}

# Opens a plot of these points without drawing them. `given` overrides the defaults in `...`.
open_plot <- function(x, y, ..., given = list()) {
  old <- options(scipen = max(12, getOption("scipen"))) # 20000, and not 2e+04
  on.exit(options(old))
  settings <- list(...)
  settings[names(given)] <- given
  frame <- settings[names(settings) != "main"]
  logged <- if (!isFALSE(frame[["axes"]])) strsplit(frame[["log"]] %||% "", "")[[1]]
  logged <- logged[!sprintf("%saxt", logged) %in% names(frame)]
  frame[sprintf("%saxt", logged)] <- "n"
  do.call(function(...) plot(x, y, type = "n", ...), frame, quote = TRUE)
  for (side in match(logged, c("x", "y"))) draw_log_axis(side, frame)
  if (!isFALSE(settings$ann)) draw_title(settings, "main", line = par("mar")[3] - 1.3)
}

# Each label has its own digits. Long ones are a few powers of ten, which axis() would let overlap.
draw_log_axis <- function(side, settings) {
  at <- axTicks(side)
  labels <- sprintf("%.5g", at)
  if (any(grepl("e", labels))) {
    is_power <- startsWith(sprintf("%e", at), "1.000")
    if (sum(is_power) > 1) at <- at[is_power]
    at <- at[seq(1, length(at), ceiling(length(at) / 5))]
    labels <- parse(text = sub("^1%[*]%", "", sub("[.]?0*e[+]?", "%*%10^", sprintf("%e", at))))
  }
  styles <- settings[grepl("[.]axis$|^(las|mgp|tck|tcl|family|fg)$", names(settings))]
  do.call(axis, c(list(side, at, labels), styles))
}

# The same of values over time, which runs to the right: so an axis of ages falls.
open_series <- function(time, values, label, given = list()) {
  falls <- isTRUE(time[1] > time[2])
  span <- seq(min(time), max(time), length.out = 100) # only months that have a point get a tick
  open_plot(
    span, rep_len(range(values, finite = TRUE), 100), xlim = sort(range(time), falls),
    xlab = if (falls) "Age" else "Time", ylab = label, given = given
  )
}

# Draws the label `part` of `settings`, such as "main", in the style that they give it.
draw_title <- function(settings, part, ...) {
  styles <- grepl("^(cex|col|font)[.]|^(adj|family)$", names(settings))
  do.call(title, c(settings[styles | names(settings) == part], list(...)), quote = TRUE)
}

# Rows of a legend: for lines or points, and for shaded areas.
line_key <- function(label, col, lty = 1, pch = NA) {
  if (length(label) > 0) data.frame(label, col, lty, pch, size = 1, row.names = NULL)
}

band_key <- function(label, col) {
  replace(line_key(label, col, 0, 15), "size", 2)
}

# A legend in the top margin, where it cannot hide data. It wraps and then shrinks to fit.
draw_keys <- function(...) {
  keys <- rbind(...)
  labels <- keys$label
  draw <- function(rows, cex, plot) {
    legend(
      grconvertX(0.5, "npc"), grconvertY(1, "npc"), labels, col = keys$col, lty = keys$lty,
      pch = keys$pch, pt.cex = keys$size, lwd = 1.5, ncol = ceiling(length(labels) / rows),
      xjust = 0.5, yjust = 0, bty = "n", xpd = NA, cex = cex, seg.len = 1.6, x.intersp = 0.5,
      text.width = if (rows == 1 && getRversion() >= "4.2") {
        abs(strwidth(paste0(labels, " "), cex = cex))
      },
      plot = plot
    )
  }
  room <- abs(diff(par("usr")[1:2])) * (1 + min(par("mai")[c(2, 4)]) / par("pin")[1])
  excess <- function(rows) abs(draw(rows, 0.85, FALSE)$rect$w) / room
  rows <- if (excess(1) > 1.2) 2 else 1
  draw(rows, 0.85 / max(1, excess(rows)), TRUE)
}

# Runs `code` with the device divided as `panels` numbers it, and then restores par(). The `main`
# and `sub` of `given` go above and below the whole.
with_panels <- function(panels, code, mar = c(3.4, 3.6, 2.4, 1), given = list()) {
  old <- par(c("mfrow", "cex", "mex", "mar", "mgp", "oma"))
  on.exit(par(old))
  layout(panels)
  par(mar = mar, mgp = c(2.2, 0.7, 0))
  room <- c(title_room(given[["sub"]]), 0, title_room(given[["main"]]), 0)
  par(oma = pmax(par("oma"), room))
  force(code)
  draw_title(given, "main", outer = TRUE)
  draw_title(given, "sub", outer = TRUE, line = room[1] - 1.5)
  code
}

# In lines of the margin.
title_room <- function(text) {
  if (is.null(text)) 0 else 0.8 + 1.2 * length(unlist(strsplit(as.character(c(text)), "\n")))
}

# Calls `draw(panel, given)` for each of `panels`, a grid to a page, and lists the results.
draw_panels <- function(panels, draw, given, grid = panel_grid(min(length(panels), 12)), top = 4) {
  if (length(panels) == 1) {
    return(list(draw(panels[[1]], given)))
  }
  each <- given[!names(given) %in% heading_settings]
  pages <- lapply(chunks(length(panels), length(grid)), function(page) {
    with_panels(grid, lapply(panels[page], draw, each), c(3.4, 3.6, top, 1), given)
  })
  do.call(c, unname(pages))
}

panel_grid <- function(count) {
  shape <- if (count <= 3) c(1, count) else rev(grDevices::n2mfrow(count))
  matrix(seq_len(prod(shape)), shape[1], byrow = TRUE)
}

# Times in a form that base graphics can label.
plot_time <- function(series, steps = seq_along(series$values)) {
  time <- step_time(series, steps)
  if (inherits(time, c("POSIXt", if (is_continuous(series)) "Date"))) {
    time
  } else if (isTRUE(series$calendar$unit != "number")) {
    local_date(time)
  } else {
    as.double(unclass(shown_time(time, series)))
  }
}

# A long series is drawn by the extremes of short runs, which looks the same. A value between two
# gaps gets a dot.
draw_series <- function(time, values, col = "grey30", ...) {
  n <- length(values)
  if (n > 20000) {
    runs <- split(seq_len(n), seq_len(n) %/% (n / 4000))
    kept <- unlist(
      lapply(runs, function(i) sort(c(i[1], i[which.min(values[i])], i[which.max(values[i])])))
    )
    return(lines(time[kept], values[kept], col = col, ...))
  }
  lines(time, values, col = col, ...)
  alone <- is.na(c(NA, values[-n])) & is.na(c(values[-1], NA))
  points(time[alone], values[alone], pch = 20, cex = 0.4, col = col)
}

mark_landmarks <- function(d_max = NULL) {
  abline(v = c(0.5, 1), lty = 3, col = "grey45")
  abline(v = d_max, lty = 2, lwd = 1.5, col = colours[["vermilion"]])
}

series_label <- function(fit) {
  name <- if (is.language(fit$call$y)) deparse1(fit$call$y) else "y"
  if (nchar(name) > 30) "y" else name
}

# The series as the call wrote it, cut to fit an axis.
axis_label <- function(model) {
  name <- if (is.language(model$call$y)) deparse1(model$call$y, nlines = 2) else "Series"
  if (nchar(name) > 30) paste0(substring(name, 1, 27), "...") else name
}

plotted <- function(panel, x, y) {
  data.frame(panel = rep_len(panel, length(y)), x = as.double(x), y = as.double(y))
}
