#' The Hurst exponent and the spectral slope
#'
#' H is d + 1/2 for a stationary series. From d = 1/2 on it is that of the increments, d - 1/2, and
#' so on with each further difference. Its interval is [that of d][confint.overdiff_fit], so it
#' passes 0 or 1 if the data allow either definition.
#'
#' The exponents describe the series after any seasonal difference. Under [tempered
#' memory][overdiff_measured] they hold only until the memory fades. With seasonal memory they need
#' a fit, and are those of d + D, whose interval is that of d scaled by their standard errors.
#'
#' @inheritParams confint.overdiff_fit
#' @param fit A fit, a posterior, or a [series][overdiff_input].
#' @return A data frame of `estimate`, `lower` and `upper`, whose attribute `"definition"` says
#'   which H it is. Its rows are `H`; `dfa`, the exponent d + 1/2 that [DFA][estimate_d] estimates;
#'   and `slope`, the 2d of a spectrum like `1/f^(2d)`. So 1/f noise has d = 1/2.
#' @seealso `vignette("hurst")`
#' @examples
#' hurst(Nile)
#' @export
hurst <- function(fit, level = 0.95) {
  level <- check_level(level)
  if (!inherits(fit, c("overdiff_fit", "overdiff_posterior"))) fit <- fit_arfima(fit)
  hurst_table(fit, confint(fit, "d", level), level)
}

hurst_table <- function(model, interval, level) {
  estimates <- coef(model)
  own <- if (!is_posterior(model)) parameter_names(model$spec)
  analysis <- analysis_of(model, coefficient_covariance = model[["covariance"]][own, own])
  values <- evaluate(analysis, "hurst", c(estimates[["d"]], interval))
  dimnames(values) <- list(c("H", "dfa", "slope"), c("estimate", "lower", "upper"))
  structure(
    as.data.frame(values), class = c("overdiff_hurst", "data.frame"), level = level,
    definition = hurst_definition(model, estimates, round(values[2, 1] - values[1, 1]))
  )
}

hurst_definition <- function(model, estimates, differences) {
  spec <- if (is_posterior(model)) widest_spec(model$tables) else model$spec
  is_tempered <- identical(spec$memory, "tempered") && estimates[["tempering"]] > 0
  paste0(
    if (isTRUE(spec$seasonal_fractional)) "d + D" else "d",
    sprintf(" %s %g, that of ", if (differences > 0) "-" else "+", abs(differences - 0.5)),
    switch(as.character(differences),
      `0` = "the series itself", `1` = "the increments",
      paste("the", if (differences > 0) "differences" else "sums", "of order", abs(differences))
    ),
    if (isTRUE(spec$seasonal_d > 0)) ", after any seasonal difference",
    if (is_tempered) {
      step <- if (is_continuous(model$series)) time_step(model$series) else 1
      reach <- big(signif(step / estimates[["tempering"]], 2))
      paste0(", up to about ", reach, " ", time_unit(model$series, "steps"), ", where it fades")
    }
  )
}

hurst_line <- function(table) {
  if (!is.null(table)) {
    ends <- if (!anyNA(table[1, ])) sprintf(" (%.3f to %.3f)", table$lower[1], table$upper[1])
    text <- paste0(sprintf("H = %.3f", table$estimate[1]), ends, ": ", attr(table, "definition"))
    paste0(strwrap(text, exdent = 2), "\n")
  }
}

#' @export
print.overdiff_hurst <- function(x, digits = 3, ...) {
  check_print_dots(...)
  print(as.data.frame(x), digits = digits)
  print_paragraphs(c(
    sprintf("H is %s. The intervals are at %g%%.", attr(x, "definition"), 100 * attr(x, "level")),
    if (isTRUE(x["H", "lower"] < 0 || x["H", "upper"] > 1)) {
      "That of H leaves 0 to 1, so the data allow another definition too. `dfa` holds under both."
    }
  ))
  invisible(x)
}
