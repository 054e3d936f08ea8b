#' Use a joint fit
#'
#' Intervals, tests, forecasts and simulations from [fit_arfima_joint()]. The usual extractors,
#' `update()` and `tidy()` work too, and [fill_missing()] borrows from the other series.
#'
#' The intervals of d and `beta` are by the likelihood ratio, and the rest are Wald's. All but those
#' of the mean terms widen under heteroscedasticity. If `p` was chosen they also cover what one more
#' lag would give, since a weak autoregression passes for memory. None allows for the choice of
#' `rank`. That of d beside an AR term is somewhat too narrow under a few hundred rows, as is that
#' of a trend when d is poorly known.
#'
#' `anova()` tests nested fits of one rank, assuming a constant variance: a common d, a `fixed`
#' slope, or AR terms fixed at 0, which is a test of Granger causality.
#'
#' Forecast intervals follow each series' recent errors, and allow for the estimation of the
#' coefficients. Simulations have the fitted coefficients and a constant variance. `tsdiag()` draws
#' the standardised errors and their lagged cross-correlations; past four series it draws only each
#' one's own and its largest.
#'
#' @param object,x A joint fit, or for `plot()` its forecasts or impulse responses.
#' @param parm,level,n.ahead,newxreg,nsim,seed,length,gof.lag As for one series.
#' @param type `"raw"` for the errors of forecasts from the earlier rows, or `"standardised"`.
#' @param method `"profile"` and `"wald"` take the order as known.
#' @param ... More fits, or [graphical parameters][overdiff_plots].
#' @return `predict()` gives a long table of `series`, `time`, `pred`, `se`, `lower` and `upper`.
#'   `residuals()` and `fitted()` give a matrix, and `simulate()` a list of them.
#' @examples
#' plot(predict(fit_arfima_joint(log(cbind(mdeaths, fdeaths))), 12))
#' @name overdiff_joint
NULL

#' @rdname overdiff_joint
#' @export
confint.overdiff_joint <- function(object, parm, level = 0.95,
                                   method = c("auto", "wald", "profile"), ...) {
  check_dots_empty(...)
  parm <- check_parm(parm, names(coef(object)))
  method <- check_choice(method, "method", c("auto", "wald", "profile"))
  ends <- joint_intervals(object, parm, level, method)$ends
  named_interval(matrix(ends, ncol = 2), parm, level)
}

joint_intervals <- function(fit, parm, level, method = "auto") {
  names <- ask_joint("names", fit, "all")[match(parm, names(coef(fit)))]
  ask_joint("intervals", fit, names, method, check_level(level))
}

#' @export
vcov.overdiff_joint <- function(object, complete = TRUE, ...) {
  check_dots_empty(...)
  kept <- !joint_held(object) & (check_flag(complete, "complete") | !is.na(coef(object)))
  object$covariance[kept, kept, drop = FALSE]
}

joint_held <- function(fit) {
  seq_along(coef(fit)) %in% which(!is.na(fit$spec$fixed))
}

joint_table <- function(fit, parm, level) {
  core <- joint_intervals(fit, parm, level)
  se <- replace(sqrt(diag(fit$covariance)), joint_held(fit), NA)
  cbind(
    Estimate = coef(fit)[parm], `Std. Error` = se[parm], named_interval(core$ends, parm, level),
    `z value` = core$z, `Pr(>|z|)` = core$p
  )
}

#' @exportS3Method generics::tidy
tidy.overdiff_joint <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint
  table <- joint_table(x, names(coef(x)), conf.level)
  columns <- c(list(rownames(table)), asplit(table[, -(3:4), drop = FALSE], 2))
  names(columns) <- c("term", "estimate", "std.error", "statistic", "p.value")
  tidy_frame(lapply(columns, c), table[, 3:4, drop = FALSE], conf.int, FALSE)
}

#' @rdname overdiff_joint
#' @export
summary.overdiff_joint <- function(object, level = 0.95, ...) {
  level <- check_level(level)
  check_dots_empty(...)
  test <- function(z) stats::Box.test(z, min(20, sum(!is.na(z)) %/% 4), "Ljung-Box")$p.value
  structure(
    list(
      fit = object, coefficients = joint_table(object, names(coef(object)), level),
      ljung_box = apply(residuals(object, "standardised"), 2, test)
    ),
    class = "summary.overdiff_joint"
  )
}

#' @export
print.overdiff_joint <- function(x, digits = 3, ...) {
  check_print_dots(...)
  shown <- names(coef(x))[grepl("^(d|beta)([.]|$)|^ar[0-9]+$", ask_joint("names", x, "all"))]
  print_joint(x, joint_table(x, shown, 0.95)[, 1:4, drop = FALSE], digits)
  invisible(x)
}

#' @export
print.summary.overdiff_joint <- function(x, digits = 3, ...) {
  check_print_dots(...)
  table <- x$coefficients[!is.na(x$coefficients[, 1]), , drop = FALSE]
  table[, 6] <- round(table[, 6], 4)
  print_joint(x$fit, table, digits)
  left <- names(which(x$ljung_box < 0.01 / length(x$ljung_box)))
  if (length(left) > 0) {
    print_paragraphs(paste0(
      "Some correlation is left in the errors of ", enumerate(left),
      ", by Ljung and Box's test. Try more lags, or `cycles`."
    ))
  }
  invisible(x)
}

print_joint <- function(fit, table, digits) {
  cat(joint_label(fit), if (is.null(fit$spec[["p"]])) ", with p chosen by BIC", sep = "")
  cat(cycles_line(fit$results$cycles), "\n\n", sep = "")
  print(table, digits = digits, na.print = "")
  if (fit$rank > 0) {
    cat("\nThe relations come first. Each name above stands for one of these components:\n")
    cat(sprintf("  %s: %s\n", format(colnames(fit$y)), component_labels(fit, digits)), sep = "")
  }
  pairs <- fit$correlation[lower.tri(fit$correlation)]
  if (ncol(fit$y) %in% 3:8) {
    cat("\nCorrelations of the shocks:\n")
    print(round(fit$correlation, 2))
  } else if (length(pairs) > 0) {
    ends <- paste(unique(sprintf("%.2f", range(pairs))), collapse = " to ")
    cat("\nCorrelation of the shocks: ", ends, "\n", sep = "")
  }
  cat(sprintf("\nlog-likelihood = %.2f, AIC = %.2f\n", fit$loglik, AIC(fit)))
  print_paragraphs(sprintf("Caution: %s", joint_doubts[fit$doubts]))
}

joint_label <- function(fit) {
  paste0(
    "Joint ARFIMA(", fit$p, ",d,0) of ", ncol(fit$y), " series",
    if (fit$rank > 0) paste(" with", counted(fit$rank, "relation")),
    c(d = ", one d", all = ", one d and one autoregression")[fit$spec[["common"]]],
    if (!is.null(fit$lambda)) paste(", Box-Cox lambda =", format(fit$lambda))
  )
}

# Such as "bond - 1.02 bill".
component_labels <- function(fit, digits = 3) {
  apply(fit$relation, 1, function(row) {
    row <- row[row != 0][order(row[row != 0] != 1)]
    size <- ifelse(abs(row) == 1, "", paste0(signif(abs(row), digits), " "))
    sub("^[+] ", "", paste0(ifelse(row < 0, "- ", "+ "), size, names(row), collapse = " "))
  })
}

#' @rdname overdiff_joint
#' @export
anova.overdiff_joint <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) < 2 || !all(vapply(fits, inherits, NA, "overdiff_joint"))) {
    abort("anova() needs two or more joint fits to compare.")
  }
  core <- ask("compare", lapply(fits, joint_analysis), NULL)
  reason <- if (core$difference > 0) {
    "differ in their series, or in the first values that their likelihoods are given."
  } else if (length(unique(vapply(fits, `[[`, 0, "rank"))) > 1) {
    "differ in `rank`, which test_cointegration() tests."
  } else if (!core$nested && length(unique(lapply(fits, function(x) x$results$swap))) > 1) {
    "are not nested: their relations replace different series. See ?fit_arfima_joint on `fixed`."
  } else if (!core$nested) {
    "are not nested. Compare them with AIC() or BIC(), or give them one `p`."
  }
  if (!is.null(reason)) abort("The fits ", reason, kind = "not_comparable")
  anova_table(core, vapply(fits, function(fit) {
    held <- coef(fit)[joint_held(fit)]
    terms <- c(joint_terms(fit), paste(names(held), "=", signif(held, 4), recycle0 = TRUE))
    paste0(joint_label(fit), "; ", enumerate(terms))
  }, ""))
}
