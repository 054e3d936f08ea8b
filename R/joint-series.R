# What a joint fit says of its series.

#' @rdname overdiff_joint
#' @export
residuals.overdiff_joint <- function(object, type = c("raw", "standardised"), ...) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("raw", "standardised"))
  like_joint(ask_joint("residuals", object, 1)[[type]], object)
}

#' @export
fitted.overdiff_joint <- function(object, ...) {
  check_dots_empty(...)
  like_joint(ask_joint("residuals", object, 1)$fitted, object)
}

# A column for each series, with the times of these steps.
like_joint <- function(values, fit, steps = seq_len(nrow(fit$y))) {
  values <- matrix(values, length(steps), dimnames = list(NULL, colnames(fit$y)))
  series <- fit$series
  if (!is.null(series$calendar)) rownames(values) <- format(series_time(series, steps), trim = TRUE)
  if (series$form == "ts") as_ts(values, series, steps[1]) else values
}

joint_future <- function(fit, h, xreg) {
  extend(fit$series, h, xreg, "newxreg")$xreg[nrow(fit$y) + seq_len(h), , drop = FALSE]
}

#' @rdname overdiff_joint
#' @export
predict.overdiff_joint <- function(object, n.ahead = 1, newxreg = NULL, level = 95, ...) {
  check_dots_empty(...)
  if (missing(n.ahead) && !is.null(newxreg)) n.ahead <- future_rows(newxreg, object$series)
  h <- check_horizon(n.ahead, "n.ahead")
  level <- check_percentages(level)
  xreg <- joint_future(object, h, newxreg)
  core <- ask_joint("predict", object, h, xreg, both_tails(level), NULL, 0)
  time <- series_time(object$series, rep(nrow(object$y) + seq_len(h), ncol(object$y)))
  bands <- c(list(value = core$median, se = core$se), both_ends(core$quantiles, level))
  table <- bands_frame(time, bands, end_names(level))
  structure(
    cbind(series = rep(colnames(object$y), each = h), table),
    class = c("overdiff_joint_prediction", "data.frame"), level = level,
    past = c(object[c("y", "series")], list(ahead = time[seq_len(h)]))
  )
}

fill_joint <- function(fit) {
  gaps <- which(is.na(fit$y), arr.ind = TRUE)
  filled <- estimates_frame(ask_joint("smooth", fit, "missing"), fit$series, unname(gaps[, 1]))
  cbind(series = colnames(fit$y)[gaps[, 2]], filled)
}

#' @rdname overdiff_joint
#' @export
simulate.overdiff_joint <- function(object, nsim = 1, seed = NULL, n.ahead = NULL, newxreg = NULL,
                                    ..., length = NULL) {
  check_dots_empty(...)
  if (!is.null(length) && !is.null(n.ahead)) abort("Give `length` or `n.ahead`, not both.")
  n <- nrow(object$y)
  k <- ncol(object$y)
  h <- 0
  future <- NULL
  if (is.null(length) && !is.null(n.ahead %||% newxreg)) {
    h <- check_horizon(n.ahead %||% future_rows(newxreg, object$series), "n.ahead")
    future <- joint_future(object, h, newxreg)
  } else if (check_count(length %||% n, "length", 1) > n) {
    object$series <- extend(object$series, length - n, newxreg, "newxreg")
    object$y <- rbind(object$y, matrix(NA, length - n, k))
  }
  rows <- if (h > 0) h else nrow(object$y)
  check_cells(rows, k * check_count(nsim, "nsim", 1), "nsim")
  draws <- with_seed(seed, ask_joint("simulate", object, h, future, nsim, rows * k, NULL))
  kept <- seq_len(length %||% rows)
  draws <- asplit(array(draws, c(rows, k, nsim))[kept, , , drop = FALSE], 3)
  paths <- lapply(draws, like_joint, object, kept + if (h > 0) n else 0)
  structure(paths, names = paste0("sim_", seq_len(nsim)), seed = seed)
}

joint_response <- function(fit, lags, level, from, to) {
  names <- colnames(fit$y)
  core <- evaluate(joint_analysis(fit), "impulse_response", c(length(lags), level / 100))
  colnames(core) <- c("response", "lower", "upper", "share")
  pairs <- expand.grid(lag = lags, to = names, from = names, stringsAsFactors = FALSE)
  wanted <- function(given, name) {
    if (is.null(given)) TRUE else pairs[[name]] %in% check_parm(given, names, name)
  }
  table <- plain_frame(cbind(pairs[3:1], core)[wanted(from, "from") & wanted(to, "to"), ])
  structure(table, class = c("overdiff_joint_response", "data.frame"), level = level)
}

# ---- Plots ----

# Fills rows of so many panels, at most four rows to a page. By default they are as wide as can be.
draw_rows <- function(panels, draw, given, columns = min(ceiling(length(panels) / 4), 3), top = 1) {
  rows <- min(ceiling(length(panels) / columns), 4)
  draw_panels(panels, draw, given, matrix(seq_len(rows * columns), rows, byrow = TRUE), top)
}

#' @rdname overdiff_joint
#' @export
plot.overdiff_joint <- function(x, ...) {
  values <- if (is.null(x$lambda)) x$y else replace(x$y, TRUE, ask("box_cox", x$y, x$lambda))
  relations <- lapply(seq_len(x$rank), function(i) {
    row <- x$relation[i, ]
    values[, row != 0, drop = FALSE] %*% row[row != 0]
  })
  panels <- c(asplit(x$y, 2), setNames(relations, component_labels(x)[seq_len(x$rank)]))
  time <- plot_time(x$series)
  draw_rows(seq_along(panels), given = given_settings(...), function(i, given) {
    open_series(time, panels[[i]], names(panels)[i], given)
    draw_series(time, c(panels[[i]]), if (i > ncol(x$y)) colours[["blue"]] else "grey30")
  })
  invisible(x)
}

#' @export
plot.overdiff_joint_prediction <- function(x, history = NULL, ...) {
  past <- attr(x, "past")
  if (is.null(past)) abort("`x` has lost its series, as in subset(). Pick its rows by `x[rows, ]`.")
  draw_rows(unique(x$series), given = given_settings(...), top = 2, function(name, given) {
    own <- x[x$series == name, ]
    ends <- function(side) as.matrix(own[startsWith(names(own), side)])
    bands <- list(value = own$pred, lower = ends("lower"), upper = ends("upper"))
    shown <- check_count(history %||% max(150, 3 * nrow(own)), "history", 1)
    series <- replace(past$series, "values", list(past$y[, name]))
    plot_fan(series, name, bands, attr(x, "level"), shown, given, match(own$time, past$ahead))
  })
  invisible(x)
}

#' @export
plot.overdiff_joint_response <- function(x, ...) {
  pairs <- paste(x$from, "to", x$to)
  draw <- function(pair, given) {
    own <- structure(x[pairs == pair, ], level = attr(x, "level"))
    do.call(plot.overdiff_response, c(list(own), utils::modifyList(list(ylab = pair), given)))
  }
  draw_rows(unique(pairs), draw, given_settings(...), min(length(unique(x$to)), 4), top = 2)
  invisible(x)
}

#' @rdname overdiff_joint
#' @export
tsdiag.overdiff_joint <- function(object, gof.lag = 20, ...) {
  errors <- unclass(residuals(object, "standardised"))
  lags <- seq_len(min(check_count(gof.lag, "gof.lag", 1, 3000), nrow(errors) - 1))
  found <- acf(errors, max(lags), plot = FALSE, na.action = na.pass)
  names <- colnames(errors)
  time <- plot_time(object$series)
  pairs <- crossprod(!is.na(errors))
  largest <- apply(abs(found$acf[-1, , , drop = FALSE]), 2:3, max, 0, na.rm = TRUE)
  diag(largest) <- Inf
  rows <- lapply(seq_along(names), function(now) {
    pasts <- if (length(names) <= 4) seq_along(names) else order(-largest[now, ])[1:2]
    Map(c, now = now, past = c(0, pasts))
  })
  draw <- function(at, given) {
    if (at[["past"]] == 0) {
      return(plot_residuals(time, errors[, at[1]], paste("Errors of", names[at[1]])))
    }
    label <- paste("With past", names[at[2]])
    draw_correlations(lags, found$acf[-1, at[1], at[2]], pairs[at[1], at[2]], label)
  }
  draw_rows(do.call(c, rows), draw, given_settings(...), length(rows[[1]]))
  invisible(found)
}
