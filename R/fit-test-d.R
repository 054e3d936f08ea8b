#' Test a value of d
#'
#' `test_d(fit, 1, "less")` tests for mean reversion, and `test_d(fit, 0.5, "less")` for
#' stationarity. A model with a seasonal difference is not stationary, whatever d is, and the tests
#' are then of the series after it. With [seasonal or tempered memory][overdiff_measured], d alone
#' does not settle either: read `summary()`, which allows for it.
#'
#' The test rejects just the values that lie outside the interval of
#' [confint()][confint.overdiff_fit], and allows for what that does.
#'
#' The likelihood ratio compares the best fit with the best under the null hypothesis. If `d0` is
#' beyond the bound, both are taken under the least bound above it.
#'
#' @param fit A fit from [fit_arfima()]. For a posterior, `summary()` gives the probabilities that
#'   d is below 0.5 and 1.
#' @param d0 The value of d under the null hypothesis.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`.
#' @param type `"auto"` for the test that goes with `confint()`, `"wald"` or `"lr"`.
#' @return An `htest`. The statistic is standard normal under the null hypothesis: for the
#'   likelihood ratio, it is the signed root, and for the integrated likelihood the normal quantile
#'   of the tail.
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
  method <- sub("lr", "profile", type)
  core <- infer(
    fit, "test", "d", method, d0, c(less = -1, two.sided = 0, greater = 1)[[alternative]]
  )
  type <- if (method == "auto") inference_of(fit)[["d"]] else method
  if (is.na(core$z) && type == "wald") {
    abort("d has no standard error in `fit`. ", doubt_messages(fit)[1])
  }
  if (is.na(core$z)) abort("The series is too short or too smooth to test d.", kind = "too_short")
  label <- c(curve = "Integrated-likelihood", profile = "Likelihood-ratio", wald = "Wald")[[type]]
  new_htest(
    statistic = c(z = core$z), p.value = core$p,
    estimate = coef(fit)["d"], null.value = c(d = d0), alternative = alternative,
    method = paste0(
      label, " test of d in ", model_label(fit$spec),
      if (type == "curve" && length(rivals_of(fit)) > 0) " and its rivals"
    ),
    data.name = name
  )
}
