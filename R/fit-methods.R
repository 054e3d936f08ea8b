#' What a fit holds
#'
#' The usual extractors of R's models, for a fit. [summary()][summary.overdiff_fit] interprets it.
#'
#' @param object,x A fit from [fit_arfima()].
#' @param digits Significant digits.
#' @param ... Must be empty.
#' @return
#' * `coef()`: `d`, `ar1`, ..., `ma1`, ..., `sar1`, ..., `sma1`, ..., those of [noise and other
#'   kinds of memory][overdiff_measured] and of [the errors][overdiff_errors], and then the mean
#'   terms: `intercept`, `trend1`, ..., regressors, events and cycles.
#' * `vcov()`: the covariance of those that are not fixed. It takes the model as known, and for the
#'   mean terms d too, so go by [confint()][confint.overdiff_fit].
#' * `logLik()`: for a default fit, one that [compares across models][anova.overdiff_fit], and
#'   otherwise the one that was maximised. `nobs()` counts its values, and `deviance()` is minus
#'   twice it.
#' * `sigma()`: the square root of `sigma2`. `time()`: the times of the input's rows.
#' @examples
#' coef(fit_arfima(series_a, 1, 0))
#' @name overdiff_fit
#' @order 1
NULL

#' @rdname overdiff_fit
#' @param complete Whether to keep the terms that have no estimate.
#' @export
coef.overdiff_fit <- function(object, complete = TRUE, ...) {
  check_dots_empty(...)
  coefficients <- object$coefficients
  if (check_flag(complete, "complete")) coefficients else coefficients[!is.na(coefficients)]
}

#' @rdname overdiff_fit
#' @param type `"observed"` inverts the observed information. `"robust"` is the sandwich estimate
#'   of an exact fit, which allows for innovations whose variance changes. For the mean terms, each
#'   squared residual is raised by its leverage times the average variance.
#' @export
vcov.overdiff_fit <- function(object, type = c("observed", "robust"), complete = TRUE, ...) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("observed", "robust"))
  covariance <- if (type == "robust") robust_covariance(object) else object$covariance
  free <- setdiff(names(coef(object, complete)), fixed_names(object$spec))
  covariance[free, free, drop = FALSE]
}

robust_covariance <- function(fit) {
  if (!fit$method %in% c("exact", "reml", "predictive")) {
    abort("Robust standard errors need an exact fit, but `method` is ", quoted(fit$method), ".")
  }
  robust <- ask("evaluate", with_covariance(analysis_of(fit), fit), "robust", NULL)
  first <- seq_len(nrow(robust$values))
  covariance <- fit$covariance
  covariance[first, first] <- robust$values
  covariance[-first, -first] <- robust$mean_covariance
  if (has_noise(fit$spec)) covariance["noise", ] <- covariance[, "noise"] <- NA
  covariance
}

#' @rdname overdiff_fit
#' @export
logLik.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  evidence <- object$common %||% object
  structure(evidence$loglik, df = evidence$df, nobs = evidence$nobs, class = "logLik")
}

#' @rdname overdiff_fit
#' @param use.fallback As for [stats::nobs()]. The count is always known, so no guess is needed.
#' @export
nobs.overdiff_fit <- function(object, use.fallback = FALSE, ...) {
  check_dots_empty(...)
  (object$common %||% object)$nobs
}

# One for each coefficient; NA where it is fixed.
standard_errors <- function(fit, type = "observed") {
  setNames(sqrt(diag(vcov(fit, type)))[names(coef(fit))], names(coef(fit)))
}

d_is_fixed <- function(spec) {
  "d" %in% fixed_names(spec)
}
