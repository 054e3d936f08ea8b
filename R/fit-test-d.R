#' @rdname confint.overdiff_fit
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
