#' Test a value of d
#'
#' `test_d(fit, 1, "less")` tests for mean reversion, and `test_d(fit, 0.5, "less")` for
#' stationarity.
#'
#' The likelihood-ratio test compares the best fit with the best under the null hypothesis, over
#' every mode below the fit's bound: see [confint()][confint.overdiff_fit]. If `d0` is not below
#' that bound, both are refitted under the least bound above it. Where the interval takes in the
#' next bound too, the test keeps the larger p-value.
#'
#' @inheritParams refit_arfima
#' @param d0 The value of d under the null hypothesis.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`.
#' @param type `"wald"` or `"lr"`. `"auto"` is the likelihood ratio when AR or MA terms are
#'   estimated, and otherwise Wald.
#' @return An `htest`. The statistic is standard normal under the null hypothesis: for the
#'   likelihood ratio, it is the signed root.
#' @examples
#' test_d(fit_arfima(series_a), 1, "less")
#' test_d(fit_arfima(series_c, p = 1), 1)
#' @export
test_d <- function(fit, d0, alternative = "two.sided", type = c("auto", "wald", "lr")) {
  name <- series_label(check_fit(fit))
  if (missing(d0)) abort("`d0` must be given: it is the value of d to test.")
  d0 <- check_number(d0, "d0")
  alternative <- check_choice(alternative, "alternative", c("two.sided", "less", "greater"))
  type <- check_choice(type, "type", c("auto", "wald", "lr"))
  if (d_is_fixed(fit$spec)) abort("`fit` holds d fixed, so there is nothing to test.")
  by_ratio <- type == "lr" || (type == "auto" && has_arma(fit$spec))
  if (by_ratio && d0 >= fit$d_max) {
    fit <- fit_series(fit$series, with_bound(fit$spec, least_bound(d0)))
  }
  z <- if (by_ratio) ratio_statistic(fit, d0, alternative) else wald_statistic(fit, d0)
  new_htest(
    statistic = c(z = z), p.value = normal_p_value(z, alternative),
    estimate = coef(fit)["d"], null.value = c(d = d0), alternative = alternative,
    method = paste(
      if (by_ratio) "Likelihood-ratio" else "Wald", "test of d in", model_label(fit$spec)
    ),
    data.name = name
  )
}

normal_p_value <- function(z, alternative) {
  switch(alternative, two.sided = 2 * pnorm(-abs(z)), less = pnorm(z), greater = pnorm(-z))
}

wald_statistic <- function(fit, d0) {
  se <- standard_errors(fit)[["d"]]
  if (is.na(se)) abort("d has no standard error in `fit`. ", doubt_messages(fit)[1])
  (coef(fit)[["d"]] - d0) / se
}

# The statistic least against d0, among the bounds that inference must allow for.
ratio_statistic <- function(fit, d0, alternative) {
  others <- lapply(inference_bounds(fit)[-1], function(d_max) {
    fit_series(fit$series, with_bound(fit$spec, d_max))
  })
  z <- vapply(c(list(fit), others), signed_root, 0, d0, alternative)
  z[which.max(normal_p_value(z, alternative))]
}

# A one-sided null hypothesis is a half-line, whose best point may be a mode and not its end.
signed_root <- function(fit, d0, alternative) {
  null <- profile_values(list(fit$series), with_bound(fit$spec, fit$d_max), "d", d0)
  if (is.na(null)) {
    abort("The likelihood cannot be evaluated at `d0` = ", d0, ".", kind = "inaccurate")
  }
  side <- sign(coef(fit)[["d"]] - d0)
  if (side == switch(alternative, less = -1, greater = 1, 2)) {
    null <- max(null, fit$modes$loglik[side * (fit$modes$d - d0) <= 0])
  }
  side * sqrt(2 * max(0, fit$loglik - null))
}
