#' Methods for other packages' generics
#'
#' These are available once the package with the generic is loaded: generics, broom or forecast.
#' [lmtest::coeftest()] needs no method.
#'
#' @inheritParams overdiff_fit
#' @param h How many steps to forecast.
#' @param level Confidence levels, in per cent or as fractions.
#' @param xreg The regressors at those steps.
#' @param conf.int,conf.level Whether to add the intervals of [confint()][confint.overdiff_fit], and
#'   their level.
#' @return
#' * `forecast()`: the forecasts of [predict()][predict.overdiff_fit] as a `forecast` object, for
#'   the forecast package's `accuracy()`, `autoplot()`, `checkresiduals()` and `tsCV()`.
#' * `tidy()`: a data frame with a row for each coefficient. The test of d = 0 is that of
#'   [test_d()].
#' * `glance()`: a data frame with one row.
#' * `augment()`: a data frame with a row for each row of the input.
#' @examplesIf requireNamespace("generics", quietly = TRUE)
#' fit <- fit_arfima(Nile)
#' generics::tidy(fit, conf.int = TRUE)
#' generics::forecast(fit, h = 3)
#' @name overdiff_generics
NULL

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter.

#' @rdname overdiff_generics
#' @exportS3Method generics::forecast
forecast.overdiff_fit <- function(object, h = NULL, level = c(80, 95), xreg = NULL, ...) {
  check_dots_empty(...)
  series <- check_fit(object, "object")$series
  h <- h %||% if (!is.null(xreg)) NROW(xreg) else max(10, 2 * round(series$frequency))
  future <- forecast_steps(object, check_horizon(h, "h"), xreg, "xreg")
  level <- check_percentages(level)
  margin <- outer(future$se, qnorm(0.5 + level / 200))
  colnames(margin) <- paste0(level, "%")
  ahead <- function(values) as_ts(values, series, future$steps[1])
  past <- innovations(object)
  structure(
    list(
      method = model_label(object$spec), model = object, level = level, mean = ahead(future$value),
      lower = ahead(future$value - margin), upper = ahead(future$value + margin),
      x = as_ts(series$values, series), series = series_label(object),
      fitted = as_ts(past$fitted, series), residuals = as_ts(past$scaled, series),
      time = series_time(series, future$steps)
    ),
    class = c("overdiff_forecast", "forecast")
  )
}

#' @rdname overdiff_generics
#' @exportS3Method generics::tidy
tidy.overdiff_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  table <- coefficient_table(x)
  tidied <- data.frame(rownames(table), table, row.names = NULL)
  names(tidied) <- c("term", "estimate", "std.error", "statistic", "p.value")
  if (isTRUE(conf.int)) tidied[c("conf.low", "conf.high")] <- confint(x, level = conf.level)
  tidied
}

#' @rdname overdiff_generics
#' @exportS3Method generics::glance
glance.overdiff_fit <- function(x, ...) {
  data.frame(
    d = coef(x)[["d"]], d_max = x$d_max, sigma = sqrt(x$sigma2), logLik = x$loglik, AIC = AIC(x),
    BIC = BIC(x), nobs = nobs(x), converged = x$converged, at_bound = x$at_bound
  )
}

#' @rdname overdiff_generics
#' @exportS3Method generics::augment
augment.overdiff_fit <- function(x, ...) {
  rows <- input_rows(x$series)
  past <- innovations(x)
  data.frame(
    time = series_time(x$series, rows), y = x$series$values[rows], .fitted = past$fitted[rows],
    .resid = past$raw[rows], .std.resid = past$standardised[rows]
  )
}

#' @exportS3Method forecast::modeldf
modeldf.overdiff_fit <- function(object, ...) {
  length(free_parameters(object$spec))
}

# nolint end

check_percentages <- function(level) {
  level <- sort(check_numbers(level, "level"))
  if (all(level < 1)) level <- 100 * level
  if (length(level) == 0 || any(level <= 0 | level >= 100)) {
    abort_must("level", "between 0 and 100", level)
  }
  level
}

#' @export
print.overdiff_forecast <- function(x, digits = 5, ...) {
  by_level <- order(c(0, seq_along(x$level), seq_along(x$level)))
  table <- cbind(as.double(x$mean), unclass(x$lower), unclass(x$upper))[, by_level, drop = FALSE]
  dimnames(table) <- list(
    time_labels(x$time, x$mean), c("Point Forecast", paste(c("Lo", "Hi"), rep(x$level, each = 2)))
  )
  print(table, digits = digits)
  invisible(x)
}
