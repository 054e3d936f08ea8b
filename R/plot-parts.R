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

# Opens a plot of these points without drawing them. `given` overrides the defaults in `...`.
open_plot <- function(x, y, ..., given = list()) {
  settings <- list(...)
  settings[names(given)] <- given
  main <- settings$main
  settings$main <- NULL
  do.call(function(...) plot(x, y, type = "n", ...), settings)
  title(main, line = par("mar")[3] - 1.3)
}

# A legend in the top margin, where it cannot hide data. It wraps and then shrinks to fit.
margin_legend <- function(labels, ...) {
  draw <- function(rows, cex, plot) {
    legend(
      grconvertX(0.5, "npc"), grconvertY(1, "npc"), labels, ...,
      ncol = ceiling(length(labels) / rows),
      xjust = 0.5, yjust = 0, bty = "n", xpd = NA, cex = cex, seg.len = 1.6, x.intersp = 0.5,
      text.width = if (rows == 1 && getRversion() >= "4.2") {
        abs(strwidth(paste0(labels, " "), cex = cex))
      },
      plot = plot
    )
  }
  room <- diff(par("usr")[1:2]) * (1 + 2 * min(par("mai")[c(2, 4)]) / par("pin")[1])
  excess <- function(rows) draw(rows, 0.85, FALSE)$rect$w / room
  rows <- if (excess(1) > 1.2) 2 else 1
  draw(rows, 0.85 / max(1, excess(rows)), TRUE)
}

# Runs `code` with the device divided as `panels` numbers it, and then restores par().
with_panels <- function(panels, code, mar = c(3.4, 3.6, 2.4, 1)) {
  old <- par(c("mfrow", "cex", "mex", "mar", "mgp", "oma"))
  on.exit(par(old))
  layout(panels)
  par(mar = mar, mgp = c(2.2, 0.7, 0))
  code
}

panel_grid <- function(count) {
  shape <- if (count <= 3) c(1, count) else rev(grDevices::n2mfrow(count))
  matrix(seq_len(prod(shape)), shape[1], byrow = TRUE)
}

# Times in a form that base graphics can label.
plot_time <- function(series, steps = seq_along(series$values)) {
  time <- step_time(series, steps)
  if (inherits(time, "POSIXt")) {
    time
  } else if (isTRUE(series$calendar$unit != "number")) {
    local_date(time)
  } else {
    as.double(unclass(time))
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

plotted <- function(panel, x, y) {
  data.frame(panel = rep(panel, length(x)), x = as.double(x), y = as.double(y))
}
