#' @rdname residuals.overdiff_fit
#' @export
extract_components <- function(fit) {
  model <- if (is_posterior(check_fit_or_posterior(fit))) median_model(fit) else fit
  values <- model$series$values
  parts <- mean_parts(model)
  left <- values - Reduce(`+`, parts)
  if (model$spec$period > 0) parts$season <- average_pattern(left, model$spec$period)
  left <- values - Reduce(`+`, parts)
  level <- mean(left, na.rm = TRUE)
  parts$trend <- parts$trend + level
  columns <- c(list(time = series_time(model$series), value = values), parts)
  structure(
    new_frame(c(columns, list(remainder = left - level))),
    class = c("overdiff_components", "data.frame"), times = plot_time(model$series)
  )
}

# Enough of a fit for that. A posterior's mean terms are those under its most probable power.
median_model <- function(posterior) {
  models <- posterior$models
  lambda <- models$lambda[which.max(stats::ave(models$weight, paste(models$lambda), FUN = sum))]
  spec <- whole_spec(posterior$tables)
  spec$period <- models$period[1]
  series <- if (is.na(lambda)) posterior$series else transform_series(posterior$series, lambda)
  list(spec = spec, series = series, coefficients = coef(posterior))
}

mean_columns <- function(model) {
  spec <- model$spec[c("trend", "noise", made_settings)]
  columns <- evaluate(series_analysis(list(model$series), spec), "columns")
  xreg <- model$series$xreg
  if (anyNA(xreg)) columns[, spec$trend + 1 + seq_len(ncol(xreg))] <- xreg
  columns
}

# The sum of each kind of mean term. One with no estimate counts as zero.
mean_parts <- function(model) {
  columns <- mean_columns(model)
  names <- mean_names(model$spec, model$series)
  coefficients <- model$coefficients[names]
  coefficients[is.na(coefficients)] <- 0
  waves <- waves_of(model$spec)
  part <- ifelse(names %in% made_names(model$spec), "events", "regressors")
  part[seq_len(model$spec$trend + 1)] <- "trend"
  part[match(waves$name, names)] <- sprintf("cycle_%g", waves$period)
  lapply(setNames(nm = union("trend", part)), function(name) {
    c(columns[, part == name, drop = FALSE] %*% coefficients[part == name])
  })
}

# Each season's mean departure from the average of the period around it.
average_pattern <- function(x, period) {
  steps <- seq_along(x)
  season <- (steps - 1) %% period + 1
  filled <- stats::approx(steps, x, steps, rule = 2)$y
  window <- if (period %% 2 == 0) c(0.5, rep(1, period - 1), 0.5) else rep(1, period)
  level <- if (length(x) >= 2 * period) c(stats::filter(filled, window / period)) else mean(filled)
  pattern <- tapply(x - level, season, mean, na.rm = TRUE)
  pattern <- pattern - mean(pattern, na.rm = TRUE)
  as.double(replace(pattern, is.na(pattern), 0))[season]
}

#' @rdname residuals.overdiff_fit
#' @export
plot.overdiff_components <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  time <- attr(x, "times")[as.integer(rownames(x))]
  parts <- setdiff(names(x), "time")
  draw <- function(name) {
    label <- sub("^cycle_", "Cycle of ", name)
    substring(label, 1, 1) <- toupper(substring(label, 1, 1))
    open_series(time, x[[name]], label, list(xlab = ""))
    is_data <- name %in% c("value", "remainder")
    draw_series(time, x[[name]], if (is_data) "grey30" else colours[["blue"]])
    plotted(name, time, x[[name]])
  }
  invisible(with_panels(
    matrix(seq_along(parts)), do.call(rbind, lapply(parts, draw)), c(2, 3.6, 0.6, 1),
    list(main = main)
  ))
}
