#' Summarise a fit, and extract its parts
#'
#' `summary()` says in words whether the series is stationary (d < 0.5), and whether it returns to
#' its mean or trend after a shock (d < 1). A question is undecided if the [interval for
#' d][confint.overdiff_fit] holds that value, or if the model [misses a season or a
#' cycle][overdiff_warnings].
#'
#' It tests the standardised residuals for autocorrelation (Ljung-Box, less a degree of freedom for
#' each estimated d, AR and MA term), heteroscedasticity (McLeod and Li 1983) and normality
#' (Shapiro-Wilk, or Jarque-Bera above 5000 values). For the last two, [other
#' errors][overdiff_errors] are first mapped to normal scores.
#'
#' @inheritParams confint.overdiff_fit
#' @param object,x A fit, or its summary.
#' @param digits Significant digits.
#' @return
#' * `summary()`: a list of the table of `coefficients`; the `interval` for d; `stationary` and
#'   `mean_reverting`, which are `NA` if undecided; the tests `ljung_box`, `mcleod_li` and
#'   `normality`; [`hurst`][hurst]; and any [`cycles`][overdiff_cycles].
#' * `coef()`: `d`, `ar1`, `ma1`, `sar1`, `sma1` and so on, those of any noise and errors, and then
#'   the *mean terms*: `intercept`, `trend1` (the slope for each step), regressors, events and
#'   cycles.
#' * `vcov()`: the covariance of those that are not fixed. It takes the model as known, and for the
#'   mean terms d too, so prefer `confint()`.
#' * `logLik()`: for a default fit, one that [compares across models][anova.overdiff_fit], and
#'   otherwise the one that was maximised. `nobs()` counts its values, and `deviance()` is minus
#'   twice it.
#' * `sigma()`: the square root of `sigma2`. `time()`: the times of the input's rows.
#' @references
#' McLeod, A. I. and Li, W. K. (1983). Diagnostic checking ARMA time series models using
#' squared-residual autocorrelations. *Journal of Time Series Analysis* 4, 269-273.
#' \doi{10.1111/j.1467-9892.1983.tb00373.x}
#' @examples
#' summary(fit_arfima(series_c))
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
#' @param type `"observed"` inverts the observed information. `"robust"` is an exact fit's sandwich
#'   estimate, which allows for heteroscedasticity and, in the mean terms, for leverage.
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
#' @param use.fallback Ignored.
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
