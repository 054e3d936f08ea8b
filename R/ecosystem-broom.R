# Methods for the generics of broom and lmtest.

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter.

#' @rdname overdiff_forecast
#' @method tidy overdiff_fit
#' @exportS3Method generics::tidy overdiff_fit
tidy.overdiff_fit <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  table <- coefficient_table(check_fit(x, "x"))
  columns <- list(
    term = rownames(table), estimate = table[, 1], std.error = table[, 2], statistic = table[, 3],
    p.value = table[, 4]
  )
  tidy_frame(columns, confint(x, level = conf.level), conf.int, exponentiate)
}

# The `ends` of the intervals are computed only if they are wanted.
tidy_frame <- function(columns, ends, conf.int, exponentiate) {
  if (check_flag(conf.int, "conf.int")) {
    columns[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  }
  if (check_flag(exponentiate, "exponentiate")) {
    scaled <- names(columns) %in% c("estimate", "conf.low", "conf.high")
    columns[scaled] <- lapply(columns[scaled], exp)
  }
  new_frame(lapply(columns, unname))
}

#' @rdname overdiff_forecast
#' @method glance overdiff_fit
#' @exportS3Method generics::glance overdiff_fit
glance.overdiff_fit <- function(x, ...) {
  glanced <- data.frame(
    d = coef(x)[["d"]], d_max = x$d_max, sigma = sqrt(x$sigma2), logLik = c(logLik(x)),
    AIC = AIC(x), BIC = BIC(x), nobs = nobs(x), converged = x$converged, at_bound = x$at_bound
  )
  glanced$lambda <- x$lambda
  glanced
}

#' @rdname overdiff_forecast
#' @method augment overdiff_fit
#' @exportS3Method generics::augment overdiff_fit
augment.overdiff_fit <- function(x, data = NULL, newdata = NULL, newxreg = NULL, ...) {
  if (!is.null(newdata)) {
    x <- refit_arfima(x, newdata, newxreg)
  } else if (!is.null(newxreg)) {
    abort("`newxreg` was given without `newdata`.")
  }
  series <- untransformed(x$series)
  rows <- input_rows(series)
  data <- data %||% data.frame(time = series_time(series, rows), y = series$values[rows])
  if (!is.data.frame(data) || nrow(data) != length(rows)) {
    abort_must("data", paste("a data frame with", counted(length(rows), "row")), data)
  }
  past <- forecast_errors(x)[c("fitted", "raw", "standardised")]
  data[c(".fitted", ".resid", ".std.resid")] <- lapply(past, `[`, rows)
  data
}

#' @exportS3Method generics::tidy
tidy.overdiff_posterior <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE,
                                    ...) {
  all <- posterior_estimates(x, tails_of(conf.level))
  columns <- list(term = names(all$value), estimate = all$value, std.error = all$se)
  columns$p.value <- rep(NA_real_, length(all$se)) # texreg needs the column
  tidy_frame(columns, all$ends, conf.int, exponentiate)
}

#' @exportS3Method generics::glance
glance.overdiff_posterior <- function(x, ...) {
  data.frame(
    d = posterior_quantiles(x, 0.5, means = FALSE)[[1]], as.list(x$probabilities),
    models = nrow(x$models), nobs = x$nobs, effective_size = x$effective_size,
    converged = !"not_converged" %in% x$doubts
  )
}

#' @exportS3Method generics::glance
glance.overdiff_joint <- function(x, ...) {
  data.frame(
    series = ncol(x$y), rank = as.integer(x$rank), logLik = c(logLik(x)), AIC = AIC(x),
    BIC = BIC(x), nobs = as.integer(nobs(x)), converged = x$converged
  )
}

#' @rdname fit_arfima_each
#' @method tidy overdiff_each
#' @exportS3Method generics::tidy overdiff_each
tidy.overdiff_each <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) {
  all <- batch_coefficients(x)
  z <- c(read_table(all$table, "statistics", 0))
  tidied <- c(
    lapply(x[seq_len(match("d", names(x)) - 1)], `[`, all$row),
    list(
      term = all$term, estimate = all$estimate, std.error = all$se, statistic = z,
      p.value = 2 * pnorm(-abs(z))
    )
  )
  tidy_frame(tidied, batch_intervals(x, all, conf.level), conf.int, exponentiate)
}

#' @exportS3Method generics::components
components.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  extract_components(object)
}

#' @exportS3Method lmtest::coeftest
coeftest.overdiff_fit <- function(x, vcov. = NULL, df = NULL, ..., save = FALSE) {
  if (!is.function(vcov.)) check_dots_empty(...)
  table <- lmtest::coeftest.default(x, vcov., df, ..., save = save)
  if (is.null(vcov.) && is.null(df)) {
    table[, 3:4] <- coefficient_table(check_fit(x, "x"))[rownames(table), 3:4]
  }
  table
}

#' @exportS3Method lmtest::coefci
coefci.overdiff_fit <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
  level <- check_level(level)
  if (!is.function(vcov.)) check_dots_empty(...)
  ends <- lmtest::coefci.default(x, parm, level, vcov., df, ...)
  if (is.null(vcov.) && is.null(df)) ends[] <- confint(x, rownames(ends), level)
  ends
}

# nolint end
