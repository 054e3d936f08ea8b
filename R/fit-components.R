#' The parts of a series, its signal and its missing values
#'
#' `extract_components()` splits the series into the terms of the model's mean and a remainder,
#' which is where the memory is. The parts add up, and the trend's level leaves the remainder a mean
#' of zero. Seasonal AR, MA and difference terms drift, so `season` is their average pattern. A
#' posterior uses its median coefficients. `components()` of generics and fabletools gives the same.
#'
#' `extract_signal()` estimates the series less its [added noise][overdiff_measured], if it has any,
#' at every time. `fill_missing()` estimates the missing values, with standard errors that follow
#' the errors on both sides of a gap. A fit allows for the estimation of the mean terms alone, and a
#' posterior for everything. Both are `NA` where a regressor is missing, or where
#' [forecasts][predict.overdiff_fit] would be.
#'
#' @param fit A fit or a posterior.
#' @param x The result of `extract_components()`.
#' @param ... Must be empty.
#' @param main A title above all the panels.
#' @return Data frames. The components are `time`, `value`, `trend`, any `regressors`, `events` and
#'   `season`, a column such as `cycle_24` for each cycle, and `remainder`. The other two have
#'   `time`, `value` and `se`.
#' @examples
#' plot(extract_components(fit_arfima(co2, 1, trend = "quadratic", cycles = 12)))
#' head(extract_signal(fit_arfima(Nile, noise = TRUE, fixed = c(d = 1))))
#' fill_missing(fit_arfima(presidents))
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

#' @rdname extract_components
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
