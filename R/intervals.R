#' Confidence intervals
#'
#' @inheritParams overdiff_fit
#' @param parm Names or positions of coefficients; all by default.
#' @param level The confidence level.
#' @return A matrix with a row for each coefficient.
#' @examples
#' confint(fit_arfima(series_c), "d")
#' @export
confint.overdiff_fit <- function(object, parm, level = 0.95, ...) {
  wald_interval(coef(object), standard_errors(object), level)[check_parm(parm, object), , drop = FALSE]
}

check_parm <- function(parm, fit) {
  names <- names(coef(fit))
  if (missing(parm)) {
    return(names)
  }
  chosen <- if (is.numeric(parm)) names[parm] else parm
  if (!is.character(chosen) || !all(chosen %in% names)) {
    abort_must("parm", paste("among", enumerate(quoted(names))), parm)
  }
  chosen
}

wald_interval <- function(estimate, se, level) {
  tails <- (1 + c(-1, 1) * check_probability(level, "level")) / 2
  interval <- estimate + outer(se, qnorm(tails))
  dimnames(interval) <- list(names(estimate), paste(format(100 * tails, trim = TRUE, digits = 4), "%"))
  interval
}
