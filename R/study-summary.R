#' @rdname study_arfima
#' @export
summary.overdiff_study <- function(object, ...) {
  check_dots_empty(...)
  keys <- c(design_columns, "estimator")
  if (nrow(object) == 0 || !all(c(keys, "estimate", "error") %in% names(object))) {
    abort("`object` must have a row, and the columns that study_arfima() gave it.")
  }
  groups <- unname(split(seq_len(nrow(object)), group_numbers(object[keys])))
  columns <- as.list(object)
  measures <- do.call(rbind, lapply(groups, function(rows) measure(lapply(columns, `[`, rows))))
  table <- cbind(plain_frame(object[vapply(groups, `[`, 0L, 1), keys]), measures)
  structure(table, class = c("summary.overdiff_study", "data.frame"), level = attr(object, "level"))
}

design_columns <- c("n", "d", "ar", "ma", "trend", "errors")

measure <- function(rows) {
  kept <- is.na(rows$error)
  average <- function(x) {
    x <- x[kept & !is.na(x)]
    if (length(x) > 0) c(mean(x), sd(x) / sqrt(length(x))) else c(NA, NA)
  }
  bias <- average(rows$estimate - rows$d)
  square <- average((rows$estimate - rows$d)^2)
  covered <- rows$lower <= rows$d & rows$d <= rows$upper
  if (!all(is.na(covered))) covered[is.na(covered)] <- FALSE
  c(
    replicates = length(kept), failed = sum(!kept), doubtful = sum(rows$doubts != ""),
    mean = rows$d[1] + bias[1], bias = bias[1], bias_mc = bias[2], sd = sd(rows$estimate[kept]),
    rmse = sqrt(square[1]), rmse_mc = square[2] / (2 * sqrt(square[1])),
    setNames(average(rows$se), c("mean_se", "mean_se_mc")),
    setNames(average(covered), c("coverage", "coverage_mc")),
    sigma2_bias = average(rows$sigma2)[1] - 1
  )
}

varying_columns <- function(x) {
  design_columns[lengths(lapply(x[design_columns], unique)) > 1]
}

#' @rdname study_arfima
#' @export
print.summary.overdiff_study <- function(x, digits = 3, ...) {
  check_print_dots(...)
  measures <- c("bias", "rmse", "mean_se", "coverage")
  table <- plain_frame(x)
  if (!all(c(design_columns, "estimator", measures, paste0(measures, "_mc")) %in% names(x))) {
    print(table, digits = digits, ...)
    return(invisible(x))
  }
  shown <- table[c(union(c("n", "d"), varying_columns(x)), "estimator")]
  for (name in measures) {
    text <- sprintf("%.*f (%.*f)", digits, x[[name]], digits, x[[paste0(name, "_mc")]])
    shown[[name]] <- ifelse(is.na(x[[name]]), "", text)
  }
  counts <- Filter(function(count) any(count > 0), table[names(x) %in% c("failed", "doubtful")])
  print(cbind(shown, counts), row.names = FALSE, ...)
  cat("\nMonte Carlo errors are in brackets;", toString(big(unique(x$replicates))), "replicates.\n")
  invisible(x)
}

#' @rdname study_arfima
#' @export
plot.overdiff_study <- function(x, what = "bias", ...) {
  plot(summary(x), what, ...)
}

#' @export
plot.summary.overdiff_study <- function(x, what = "bias", ...) {
  labels <- c(
    bias = "Bias", mean = "Mean estimate", root_bias = "Root absolute bias", rmse = "RMSE",
    sd = "Standard deviation", mean_se = "Mean standard error", coverage = "Coverage",
    sigma2_bias = "Bias of sigma2"
  )
  what <- check_choice(what, "what", names(labels))
  ideal <- switch(what, bias = , sigma2_bias = 0, coverage = attr(x, "level"))
  x <- plain_frame(x)
  y <- if (what == "root_bias") sqrt(abs(x$bias)) else x[[what]]
  if (all(is.na(y))) abort("No estimator has a value of ", quoted(what), ".")
  by <- union("n", setdiff(varying_columns(x), "d"))
  panels <- split(seq_len(nrow(x)), group_numbers(x[by]))
  draw <- function(rows, given) {
    values <- vapply(x[rows[1], by, drop = FALSE], as.character, "")
    title <- paste(by, "=", replace(values, values == "", "none"), collapse = "; ")
    open_plot(x$d, y, xlab = "True d", ylab = labels[[what]], main = title, given = given)
    if (what == "mean") abline(0, 1, col = "grey70")
    abline(h = ideal, col = "grey70")
    draw_estimators(x$d[rows], y[rows], factor(x$estimator[rows], unique(x$estimator)))
  }
  draw_panels(panels, draw, given_settings(...))
  invisible(x)
}

draw_estimators <- function(d, y, estimator) {
  styles <- seq_len(nlevels(estimator))
  colour <- rep_len(colours, length(styles))
  shape <- rep_len(c(19, 17, 15, 1, 2, 0, 4, 3), length(styles))
  for (i in styles) {
    rows <- order(d)[as.integer(estimator)[order(d)] == i]
    lines(d[rows], y[rows], type = "o", col = colour[i], lty = i, pch = shape[i], cex = 0.7)
  }
  draw_keys(line_key(levels(estimator), colour, styles, shape))
}
