# The `forecast` object, and what the forecast package and ggplot2 ask of it and of a fit.

#' Work with forecast, fable, ggplot2, broom and lmtest
#'
#' Each method is available once the package with its generic is loaded. `forecast()` gives [the
#' forecasts][predict.overdiff_fit] in the form that `accuracy()`, `checkresiduals()` and `tsCV()`
#' take. `accuracy()` of a fit measures its one-step errors. [lmtest::coeftest()] and
#' [lmtest::coefci()] agree with `tidy()`, unless you give them a covariance. Through `tidy()` and
#' `glance()`, texreg puts fits in LaTeX or HTML tables.
#'
#' In forecast 9, `checkresiduals()` counts no degrees of freedom for a fit, so its p-value is too
#' large: use the Ljung-Box test of [summary()][overdiff_fit].
#'
#' @section fable:
#' `OVERDIFF()` is [auto_arfima()] or [bayes_arfima()] as a model for `fabletools::model()`. It
#' works with `forecast()`, `generate()`, `refit()`, `interpolate()`, `fitted()`, `residuals()`,
#' `augment()`, `tidy()`, `glance()`, `report()`, `components()` and `accuracy()`. The seasonal
#' period is the shortest that the index has, and all its periods are tried as
#' [cycles][overdiff_cycles]. Implicit gaps are missing values, and a constant or an exact line is
#' continued. `interpolate()`, and `refit()` unless `reestimate = TRUE`, hold what [refit_arfima()]
#' does.
#'
#' A forecast distribution is a sample of `times` evenly spaced quantiles, unless it is
#' [plain][predict.overdiff_fit]. **Combining or reconciling models drops the intervals of such a
#' sample**, so give `variance = "constant"` to keep them. In logs `.mean` grows with `times`, so
#' far ahead prefer `point_forecast = list(.median = median)`.
#'
#' @aliases overdiff_generics forecast.overdiff_posterior accuracy.overdiff_posterior
#'   tidy.overdiff_posterior glance.overdiff_posterior augment.overdiff_posterior
#' @param object,x A fit or a posterior; for the plots, a forecast.
#' @param h,xreg How many steps to forecast, and the regressors there.
#' @param level,fan Levels as fractions or in per cent, or with `fan = TRUE` 51, 54, ..., 99.
#' @param bootstrap,npaths Whether a fit's intervals come from `npaths` futures with resampled
#'   residuals. A posterior refuses that.
#' @param biasadj Whether point forecasts under `lambda` are means, and not medians. Under a
#'   negative power they are second-order approximations.
#' @param test,d,D As for [forecast::accuracy()].
#' @param include,PI,main,xlab,ylab How many past values to show, whether to show intervals, and the
#'   labels.
#' @param conf.int,conf.level,exponentiate Whether to add intervals, their level, and whether to
#'   give exponentials.
#' @param data A data frame with a row for each of the input's, in place of `time` and `y`.
#' @param newdata,newxreg Another series and its regressors, for [refit_arfima()].
#' @param formula The response, perhaps transformed, and any regressors, which may use `trend()`,
#'   `season()` and `fourier()`, but not `lag()`. `0` leaves out the intercept.
#' @param bayes Whether to use the posterior.
#' @param ... For `OVERDIFF()`, arguments of the fitting function, but for `weights`. The plots of
#'   an undated series pass them to the forecast package, and broom's verbs ignore them.
#' @return A `forecast` also has the `time` of each step. `tidy()` gives a row for each coefficient,
#'   `glance()` one row, and `augment()` one for each of the input's. `OVERDIFF()` gives a model
#'   definition.
#' @examplesIf requireNamespace("fabletools", quietly = TRUE)
#' generics::tidy(fit_arfima(Nile), conf.int = TRUE)
#' \donttest{
#' fabletools::model(tsibble::as_tsibble(Nile), OVERDIFF(log(value)))
#' }
#' @name overdiff_forecast
#' @order 1
NULL

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter.

#' @rdname overdiff_forecast
#' @method forecast overdiff_fit
#' @exportS3Method generics::forecast overdiff_fit
forecast.overdiff_fit <- function(object, h = NULL, level = c(80, 95), xreg = NULL, fan = FALSE,
                                  bootstrap = FALSE, npaths = 5000, biasadj = FALSE, ...) {
  check_dots_empty(...)
  series <- check_fit_or_posterior(object, "object")$series
  h <- check_horizon(h %||% default_horizon(series, xreg), "h")
  if (check_flag(fan, "fan") && !missing(level)) refuse_unused("level", "with `fan`")
  level <- if (fan) seq(51, 99, by = 3) else check_percentages(level)
  bootstrap <- check_flag(bootstrap, "bootstrap")
  if (bootstrap && is_posterior(object)) refuse_unused("bootstrap", "on a posterior")
  if (!missing(npaths) && !bootstrap) refuse_unused("npaths", "without `bootstrap`")
  xreg <- future_xreg(object, h, xreg, "xreg")
  bands <- model_bands(object, h, xreg, level)
  if (check_flag(biasadj, "biasadj")) bands$value <- forecast_means(object, bands)
  if (bootstrap) bands[c("lower", "upper")] <- bootstrap_bands(object, h, xreg, level, npaths)
  new_forecast(object, level, bands)
}

#' @rdname overdiff_forecast
#' @method accuracy overdiff_fit
#' @exportS3Method generics::accuracy overdiff_fit
accuracy.overdiff_fit <- function(object, test = NULL, d = NULL, D = NULL, ...) {
  check_dots_empty(...)
  need_package("forecast", "accuracy()")
  x <- getResponse.overdiff_fit(object)
  past <- list(x = x, mean = x, fitted = as_ts(forecast_errors(object)$fitted, object$series))
  if (is.ts(test)) abort("`test` must be row numbers. For new data, use accuracy() of a forecast.")
  forecast::accuracy(structure(past, class = "forecast"), test = test, d = d, D = D)
}

#' @exportS3Method forecast::getResponse
getResponse.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  series <- untransformed(check_fit_or_posterior(object, "object")$series)
  as_ts(series$values, series)
}

#' @exportS3Method forecast::modeldf
modeldf.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  length(free_parameters(object$spec))
}

#' @rdname overdiff_forecast
#' @method autoplot overdiff_forecast
#' @exportS3Method ggplot2::autoplot overdiff_forecast
autoplot.overdiff_forecast <- function(object, include = length(object$x), PI = TRUE, ...,
                                       main = paste("Forecasts from", object$method),
                                       xlab = "Time", ylab = object$series) {
  labels <- ggplot2::labs(title = main, x = xlab, y = ylab)
  if (suits_forecast_package(object)) {
    known <- c("shadecols", "fcol", "flwd") # that package's method ignores any other
    given <- names(list(...))
    refuse_unused(given[nzchar(given) & is.na(pmatch(given, known))], "on this plot")
    return(NextMethod() + labels)
  }
  check_dots_empty(...)
  n <- length(object$x)
  steps <- seq_len(n)[seq_len(n) > n - check_count(include, "include")]
  past <- data.frame(time = plot_time(object$model$series, steps), value = object$x[steps])
  ggplot2::ggplot() +
    ggplot2::geom_line(mapping(x = "time", y = "value"), past, na.rm = TRUE) +
    forecast_layers(object, check_flag(PI, "PI")) +
    plain_scales(object) +
    labels
}

#' @rdname overdiff_forecast
#' @method autolayer overdiff_forecast
#' @exportS3Method ggplot2::autolayer overdiff_forecast
autolayer.overdiff_forecast <- function(object, PI = TRUE, ...) {
  if (suits_forecast_package(object)) {
    return(NextMethod())
  }
  check_dots_empty(...)
  forecast_layers(object, check_flag(PI, "PI"))
}

# nolint end

default_horizon <- function(series, xreg) {
  if (is.null(xreg)) max(10, 2 * round(series$frequency)) else future_rows(xreg, series)
}

check_percentages <- function(level) {
  level <- check_numbers(level, "level")
  if (is.unsorted(level)) level <- sort(level)
  if (all(level < 1)) level <- 100 * level
  if (length(level) == 0 || any(level <= 0 | level >= 100)) {
    abort_must("level", "between 0 and 100", level)
  }
  level
}

forecast_means <- function(model, bands) {
  if (is_continuous(model$series)) abort("`biasadj` needs even steps.")
  if (!any(is.na(bands$mean) & !is.na(bands$value))) {
    return(bands$mean)
  }
  if (is_posterior(model) || !is_plain(model$spec)) {
    abort("`biasadj` cannot be used. ", no_mean_reason(model))
  }
  back_transform(bands$transformed$value, model$series, bands$transformed$se)
}

bootstrap_bands <- function(fit, h, xreg, level, npaths) {
  check_cells(h, check_count(npaths, "npaths", 2), "npaths")
  errors <- c(na.omit(forecast_errors(fit)$standardised))
  errors <- errors - mean(errors)
  paths <- future_draws(on_own_scale(fit), npaths, h, xreg, errors)
  ends <- t(apply(paths, 1, quantile, both_tails(level), names = FALSE, type = 8))
  both_ends(back_transform(ends, fit$series), level)
}

new_forecast <- function(model, level, bands) {
  method <- if (is_posterior(model)) posterior_label(model) else model_label(model$spec)
  past <- forecast_errors(model)
  series <- untransformed(model$series)
  steps <- length(series$values) + seq_along(bands$value)
  ahead <- function(values) as_ts(values, series, steps[1])
  forecast <- list(
    method = method, model = model, level = level, mean = ahead(bands$value),
    lower = ahead(bands$lower), upper = ahead(bands$upper), x = as_ts(series$values, series),
    series = series_label(model), fitted = as_ts(past$fitted, series),
    residuals = as_ts(past$scaled %||% past$raw, series), time = series_time(series, steps),
    se = bands$se
  )
  structure(forecast, class = c("overdiff_forecast", "forecast"))
}

#' @export
print.overdiff_forecast <- function(x, digits = 5, ...) {
  check_print_dots(...)
  by_level <- order(c(0, seq_along(x$level), seq_along(x$level)))
  table <- cbind(as.double(x$mean), unclass(x$lower), unclass(x$upper))[, by_level, drop = FALSE]
  dimnames(table) <- list(
    time_labels(x$time[horizons_of(x)], x$mean),
    c("Point Forecast", paste(c("Lo", "Hi"), rep(x$level, each = 2)))
  )
  print(table, digits = digits, ...)
  invisible(x)
}

# How far ahead each point forecast is. The forecast package shortens `mean`, `lower` and `upper`,
# and leaves `time` and `se` whole. Its subset() keeps true times for a run of steps or one season.
horizons_of <- function(forecast) {
  mean <- forecast$mean
  if (length(mean) == length(forecast$time)) {
    return(seq_along(mean))
  }
  horizons <- round((c(time(mean)) - tsp(forecast$x)[2]) * frequency(forecast$x))
  timed <- is.ts(mean) && frequency(mean) %in% c(1, frequency(forecast$x))
  if (!timed || !all(horizons %in% seq_along(forecast$time))) {
    abort("The forecast has lost its times. Shorten it by `h`, `start` or `end`.")
  }
  horizons
}

# That package draws on the times of the `ts` objects, which cannot hold dates.
suits_forecast_package <- function(forecast) {
  times <- forecast$time[horizons_of(forecast)]
  on_ts_times <- !is.object(times) &&
    isTRUE(all.equal(as.double(times), as.double(time(forecast$mean))))
  on_ts_times && isNamespaceLoaded("forecast")
}

# Only where they are needed, since ggplot2 complains when a user's scale replaces one.
plain_scales <- function(forecast) {
  labels <- function(x) format(x, scientific = FALSE, trim = TRUE)
  is_large <- function(x) is.numeric(x) && any(abs(x) > 5e4, na.rm = TRUE)
  time <- plot_time(forecast$model$series)
  falls <- time[1] > time[2]
  across <- if (falls) ggplot2::scale_x_reverse else ggplot2::scale_x_continuous
  list(
    if (falls || is_large(time)) across(labels = labels),
    if (is_large(forecast$x)) ggplot2::scale_y_continuous(labels = labels)
  )
}

mapping <- function(...) {
  do.call(ggplot2::aes, lapply(list(...), as.name))
}

# A single step has no line or ribbon to draw, so it gets a point and ranges.
forecast_layers <- function(forecast, intervals) {
  time <- plot_time(forecast$model$series, length(forecast$x) + horizons_of(forecast))
  bands <- ends_at(forecast, forecast$level)
  single <- length(time) == 1
  fills <- fan_colours(forecast$level)
  band <- function(i) {
    ends <- data.frame(time, lower = bands$lower[, i], upper = bands$upper[, i])
    span <- mapping(x = "time", ymin = "lower", ymax = "upper")
    if (single) {
      ggplot2::geom_linerange(span, ends, colour = fills[i], linewidth = 3, inherit.aes = FALSE)
    } else {
      ggplot2::geom_ribbon(span, ends, fill = fills[i], inherit.aes = FALSE)
    }
  }
  centre <- (if (single) ggplot2::geom_point else ggplot2::geom_line)(
    mapping(x = "time", y = "value"), data.frame(time, value = c(forecast$mean)),
    colour = colours[["blue"]], inherit.aes = FALSE
  )
  c(if (intervals) lapply(rev(seq_along(fills)), band), list(centre))
}
