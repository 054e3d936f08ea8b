# Plots of profile likelihoods.

#' @rdname profile.overdiff_fit
#' @export
plot.overdiff_profile <- function(x, ...) {
  if (all(is.na(x$loglik))) abort("The profile has no value in this range.")
  given <- given_settings(...)
  if (ncol(x) == 2) plot_curve(x, given) else plot_surface(x, given)
  invisible(plain_frame(x))
}

# With terms besides d each point of a profile is a search, so a costly fit is drawn from fewer: all
# of them up to the cost of 5,000 plain values, and a quarter from 20,000.
points_for <- function(fit, most, least = most %/% 4) {
  cost <- (length(parameter_names(fit$spec)) > 1) * fit$nobs * relative_cost(fit)
  max(least, min(most, round(most * 5000 / cost)))
}

plot_curve <- function(x, given) {
  name <- names(x)[1]
  best <- attr(x, "modes")[1, ]
  level <- attr(x, "level")
  pieces <- attr(x, "pieces")
  top <- max(x$loglik, na.rm = TRUE)
  bottom <- max(min(x$loglik, na.rm = TRUE), if (!attr(x, "zoomed")) top - 30)
  span <- range(span_above(x[[1]], x$loglik, bottom), if (!attr(x, "zoomed")) pieces, finite = TRUE)
  open_plot(span, c(bottom, top), xlab = name, ylab = "Profile log-likelihood", given = given)
  band <- tint(colours[["sky"]], 0.3)
  edge <- par("usr")
  rect(pieces[, 1], edge[3], pmin(pieces[, 2], edge[2]), edge[4], col = band, border = NA)
  is_cut <- identical(attr(x, "kind"), "ratio")
  if (is_cut) abline(h = max(attr(x, "modes")$loglik) - qchisq(level, 1) / 2, col = "grey70")
  if (name == "d") mark_landmarks(attr(x, "d_max"))
  lines(x[[1]], x$loglik, lwd = 2, col = colours[["blue"]])
  points(best[[name]], best$loglik, pch = 19)
  box()
  in_view <- attr(x, "d_max") <= max(par("usr")[1:2])
  bound <- sprintf(if (in_view) "Bound %g" else "(bound %g)", attr(x, "d_max"))
  draw_keys(
    line_key(sprintf("Estimate %.3f", best[[name]]), "black", 0, 19),
    band_key(sprintf("%g%% %sinterval", 100 * level, if (is_cut) "LR " else ""), band),
    if (name == "d") line_key(bound, colours[["vermilion"]], 2 * in_view)
  )
  plotted("profile", x[[1]], x$loglik)
}

# The part of the axis over which a curve is in view.
span_above <- function(x, y, bottom) {
  seen <- widen(range(x[which(y >= bottom)]), 0.03)
  c(max(seen[1], min(x)), min(seen[2], max(x)))
}

plot_surface <- function(x, given) {
  modes <- attr(x, "modes")
  across <- unique(x[[1]])
  up <- unique(x[[2]])
  fall <- matrix(pmax(0, max(modes$loglik) - x$loglik), length(across))
  levels <- c(1, 2, 5, 10, 20, 50, 100)
  open_plot(
    range(across), range(up), xlab = names(x)[1], ylab = names(x)[2], xaxs = "i", yaxs = "i",
    given = given
  )
  .filled.contour(
    across, up, fall, c(-1, levels, 1e300), tint(colours[["sky"]], seq(0.85, 0, length.out = 8))
  )
  contour(across, up, fall, levels = levels, add = TRUE, col = "grey35", lwd = 0.6, labcex = 0.7)
  cut <- qchisq(attr(x, "level"), 2) / 2
  contour(
    across, up, fall, levels = cut, add = TRUE, drawlabels = FALSE, lwd = 2, col = colours[["blue"]]
  )
  if (names(x)[1] == "d") mark_landmarks(attr(x, "d_max"))
  box()
  at <- modes[names(x)[1:2]]
  within <- function(value, range) findInterval(value, widen(range, 0.01)) == 1
  shown <- within(at[[1]], par("usr")[1:2]) & within(at[[2]], par("usr")[3:4])
  shape <- c(19, rep(17, nrow(at) - 1))
  shade <- c("black", rep(colours[["vermilion"]], nrow(at) - 1))
  points(at[shown, ], pch = shape[shown], col = shade[shown], cex = 1.2, xpd = NA)
  draw_keys(
    line_key("Estimate", "black", 0, 19),
    if (any(shown[-1])) line_key("Other mode", shade[2], 0, 17),
    line_key(sprintf("%g%% region", 100 * attr(x, "level")), colours[["blue"]])
  )
}

#' @rdname profile.overdiff_fit
#' @export
plot.overdiff_curves <- function(x, relative = TRUE, ...) {
  x <- plain_frame(x[!is.na(x$loglik), ])
  if (nrow(x) == 0) abort("The curves have no value to draw.")
  if (relative) {
    x$loglik <- x$loglik -
      ave(x$loglik, paste(x$method, ifelse(x$method == "add back", 0, x$d_max)), FUN = max)
  }
  top <- max(x$loglik)
  ylim <- c(max(min(x$loglik), min(tapply(x$loglik, x$d_max, max), top - 50)), top)
  panels <- split(x, factor(x$method, unique(x$method)))
  bounds <- sort(unique(x$d_max))
  draw <- function(panel, given) {
    open_plot(
      span_above(x$d, x$loglik, ylim[1]), ylim, xlab = "d",
      ylab = if (relative) "Relative log-likelihood" else "Log-likelihood",
      main = curve_title(panel$method[1]), given = given
    )
    draw_curves(panel, bounds)
  }
  draw_panels(panels, draw, given_settings(...))
  invisible(x)
}

curve_title <- function(method) {
  title <- c(method_labels, `add back` = "difference and add back")[[method]]
  paste0(toupper(substring(title, 1, 1)), substring(title, 2))
}

draw_curves <- function(panel, bounds) {
  mark_landmarks()
  colour <- rep_len(colours, length(bounds))
  for (i in rev(which(bounds %in% panel$d_max))) {
    curve <- panel[panel$d_max == bounds[i], ]
    pieces <- if (curve$method[1] == "scss") split(curve, floor(curve$d + 0.5)) else list(curve)
    for (piece in pieces) lines(piece$d, piece$loglik, col = colour[i], lty = i, lwd = 2)
    points(curve[which.max(curve$loglik), c("d", "loglik")], pch = 19, col = colour[i])
  }
  draw_keys(line_key(paste("Bound", bounds), colour, seq_along(bounds)))
}
