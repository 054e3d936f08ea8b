#' @rdname overdiff_fit
#' @order 2
#' @export
summary.overdiff_fit <- function(object, level = 0.95, ...) {
  level <- check_level(level)
  check_dots_empty(...)
  tests <- residual_tests(object)
  interval <- confint(object, "d", level)
  range <- plausible_range(object, interval) + total_memory(object) - coef(object)[["d"]]
  if (isTRUE(parameters_of(object)["tempering"] > 0)) range <- c(0, 0)
  if_clear <- function(below) if (is_misled(object) || below[1] != below[2]) NA else below[[1]]
  structure(
    list(
      fit = object, level = level, interval = interval,
      hurst = hurst_table(object, interval, level), coefficients = coefficient_table(object),
      intervals = if (has_curve(object)) table_interval(curve_of(object), level),
      ljung_box = portmanteau(tests$ljung_box, "Box-Ljung test"),
      mcleod_li = portmanteau(tests$mcleod_li, "McLeod-Li test"), normality = normality_test(tests),
      shape_scores = c(skewness = tests$shape[1], kurtosis = tests$shape[2]),
      stationary = if_clear(range < 0.5), mean_reverting = if_clear(range < 1), range = range,
      regressor_memory = regressor_memory(object), cycles = if (has_cycles(object$spec)) {
        cycles_table(
          object$spec, coef(object), object$covariance, object$series, level, object$nobs
        )
      }
    ),
    class = "summary.overdiff_fit"
  )
}

# The d of each regressor that has long memory, and whose coefficient is estimated.
regressor_memory <- function(fit) {
  names <- colnames(fit$series$xreg)
  d <- if (length(names) > 0) setNames(evaluate(analysis_of(fit), "regressor_memory"), names)
  d[!is.na(d) & !names %in% names(fit$spec$held)]
}

exogeneity_note <- function(d) {
  if (length(d) > 0) {
    paste0(
      "Note: ", listed(names(d), most = 3), if (length(d) > 1) " have" else " has",
      " long memory too. A slope here is right only if the regressor is exogenous: its shocks are ",
      "unrelated to the errors. If it responds to the series, or they share causes, the slope is ",
      "biased. Then use fit_arfima_joint(), with rank = 1 for a long-run relation."
    )
  }
}

coefficient_table <- function(fit) {
  test <- infer(fit, "test", names(coef(fit)), "auto", 0, 0)
  cbind(
    Estimate = coef(fit), `Std. Error` = standard_errors(fit), `z value` = test$z,
    `Pr(>|z|)` = test$p
  )
}

plausible_range <- function(fit, interval) {
  if (d_is_fixed(fit$spec)) {
    return(rep(coef(fit)[["d"]], 2))
  }
  if (!has_curve(fit) && isTRUE(interval[2] > fit$d_max - 1e-6)) interval[2] <- Inf
  ifelse(is.na(c(interval)), c(-Inf, Inf), c(interval))
}

#' @rdname overdiff_fit
#' @export
print.summary.overdiff_fit <- function(x, digits = 4, ...) {
  check_print_dots(...)
  fit <- x$fit
  print_heading(fit)
  table <- cbind(
    x$coefficients[, 1:2, drop = FALSE], x$intervals, x$coefficients[, 3:4, drop = FALSE]
  )
  table[is.na(table[, 1]), ] <- NA
  printCoefmat(
    table[!is_wave(rownames(table), fit$spec), , drop = FALSE], digits = digits,
    signif.stars = FALSE, cs.ind = seq_len(ncol(table) - 2), tst.ind = ncol(table) - 1,
    na.print = ""
  )
  writeLines(strwrap(table_notes(fit)))
  print_cycles(x$cycles, fit$series, x$level)
  cat("\n", d_line(fit, x$interval, x$level), "\n", sep = "")
  cat(measured_lines(fit, hurst_line(x$hurst)), sep = "")
  cat(bound_line(fit), "\n", sep = "")
  cat(likelihood_line(fit, digits), sprintf(", BIC = %.2f\n", BIC(fit)), given_line(fit), sep = "")
  print_diagnostics(x)
  cat(
    "\nWhat d means here", if (fit$spec$seasonal_d > 0) ", after seasonal differencing", ":\n",
    sep = ""
  )
  meaning <- if (is_misled(fit)) {
    "Nothing can be said until the caution below is dealt with."
  } else {
    measured_meaning(fit) %||% meaning_of_d(x)
  }
  cat(paste0(strwrap(meaning, indent = 2, exdent = 4), "\n"), sep = "")
  print_doubts(fit, notes = TRUE)
  print_paragraphs(exogeneity_note(x$regressor_memory))
  invisible(x)
}

# Where the table of coefficients is not the usual one.
table_notes <- function(fit) {
  terms <- setdiff(mean_names(fit$spec, fit$series), names(fit$spec$held))
  cancelled <- setdiff(terms[is.na(coef(fit)[terms])], colnames(fit$series$xreg))
  c(
    if (inference_of(fit)[["d"]] == "profile") "For d, z and p are from a likelihood-ratio test.",
    if (has_curve(fit)) {
      "The intervals, z and p allow for more than the standard errors: see ?confint.overdiff_fit."
    },
    if (!is_plain(fit$spec)) "anova() tests the law and the variance of the errors.",
    if (length(cancelled) > 0) {
      paste0("The model's own differencing cancels ", enumerate(cancelled), ".")
    }
  )
}

print_diagnostics <- function(x) {
  spec <- x$fit$spec
  own_law <- !is_plain(spec) && spec$errors != "normal"
  rejects <- function(test) isTRUE(test$p.value < 0.01)
  law_test <- x$normality$method
  if (own_law) law_test <- sub("normality test", "test of their law", law_test)
  terms <- if (is.null(spec$spans)) "AR, MA or seasonal terms" else "tempering, noise or cycles"
  lines <- c(
    test_line("Ljung-Box test of no autocorrelation", x$ljung_box),
    test_line("McLeod-Li test of none in their squares", x$mcleod_li),
    test_line(law_test, x$normality),
    if (rejects(x$ljung_box)) paste0("Some correlation is left: try ", terms, "."),
    if (rejects(x$mcleod_li)) variance_advice(spec),
    if (rejects(x$normality)) law_advice(spec, x$shape_scores)
  )
  if (length(lines) > 0) cat("\nResiduals:\n", paste0("  ", lines, "\n"), sep = "")
}

variance_advice <- function(spec) {
  if (has_changing_variance(spec)) {
    "Their variance still changes: try another `variance`, or a transformation."
  } else if (takes_errors(spec)) {
    "Their variance changes: try variance = \"garch\", or a transformation."
  } else {
    "Their variance changes: try a transformation."
  }
}

law_advice <- function(spec, scores) {
  law <- spec[["errors"]] %||% "normal"
  clear <- takes_errors(spec) & c(abs(scores[["skewness"]]), scores[["kurtosis"]]) > 2.5
  if (law == "normal" && isTRUE(clear[2])) {
    "Their tails are fat: try errors = \"t\", or events = \"outlier\"."
  } else if (law != "skew_t" && isTRUE(clear[1])) {
    "They are skewed: try errors = \"skew_t\", or a transformation."
  } else {
    "They do not follow their law: look for outliers or a transformation."
  }
}

takes_errors <- function(spec) {
  !has_noise(spec) && is.null(spec$spans) && spec$method %in% c("exact", "predictive")
}

meaning_of_d <- function(x) {
  pick <- function(answer, yes, no, undecided) {
    if (is.na(answer)) undecided else if (answer) yes else no
  }
  c(
    pick(
      x$stationary,
      "Stationary (d < 0.5): it varies about its mean or trend with a stable variance.",
      "Not stationary (d >= 0.5): its variance grows with time.",
      "Stationarity is undecided: the data allow d on either side of 0.5."
    ),
    pick(
      x$mean_reverting,
      "Mean-reverting (d < 1): the effect of a shock dies away.",
      "Not mean-reverting (d >= 1): a shock has a permanent effect.",
      "Mean reversion is undecided: the data allow d on either side of 1."
    ),
    if (x$range[1] > 0 && !isFALSE(x$mean_reverting)) {
      "Long memory (d > 0): values far apart in time are still related."
    },
    if (x$range[2] < 0) {
      "Antipersistent (d < 0): a rise tends to be undone, as after too much differencing."
    }
  )
}
