# Printing a fit and its summary.

method_labels <- c(
  exact = "exact likelihood", reml = "exact restricted likelihood", whittle = "Whittle likelihood",
  debiased_whittle = "debiased Whittle likelihood", scss = "SCSS likelihood",
  css = "CSS likelihood", predictive = "exact predictive likelihood"
)

#' @rdname overdiff_fit
#' @export
print.overdiff_fit <- function(x, digits = 4, ...) {
  check_print_dots(...)
  print_heading(x)
  cat(d_line(x, if (is_quick(x)) confint(x, "d"), 0.95), "\n", measured_lines(x), sep = "")
  cat(bound_line(x), "\n", sep = "")
  shown <- !is.na(coef(x)) & !is_wave(names(coef(x)), x$spec)
  if (sum(shown) > 1) {
    cat("\n")
    table <- rbind(estimate = coef(x), s.e. = standard_errors(x))[, shown]
    print(apply(table, 2, format_column, digits), quote = FALSE, right = TRUE)
  }
  cat("\n", likelihood_line(x, digits), "\n", given_line(x), sep = "")
  print_doubts(x, notes = FALSE)
  invisible(x)
}

# With terms besides d an interval costs thousands of likelihoods, which for a long series is too
# long to wait.
is_quick <- function(fit) {
  is_simple <- !has_arma(fit$spec) && fit$method != "predictive" && is.null(fit$candidates)
  is_simple || fit$nobs * relative_cost(fit) < 1e5
}

format_column <- function(x, digits) {
  decimals <- if (max(abs(x), na.rm = TRUE) < 10) digits else 0
  replace(format(x, digits = digits - 1, nsmall = decimals), is.na(x), "")
}

model_label <- function(spec) {
  seasonal <- c(spec$seasonal_p, spec$seasonal_d, spec$seasonal_q)
  if (isTRUE(spec$seasonal_fractional)) seasonal[2] <- sub("^0[+]", "", paste0(seasonal[2], "+D"))
  measured_label(spec = spec, paste0(
    "ARFIMA(", spec$p, ",d,", spec$q, ")",
    if (spec$period > 0) paste0("(", paste(seasonal, collapse = ","), ")[", spec$period, "]")
  ))
}

in_sentence <- function(label) {
  sub("^(Tempered|Power)", "\\L\\1", label, perl = TRUE)
}

observations_text <- function(series) {
  missing <- sum(is.na(series$values))
  observed <- counted(length(series$values) - missing, "observation")
  if (missing > 0) paste(observed, "and", big(missing), "missing") else observed
}

print_heading <- function(fit) {
  cat(
    model_label(fit$spec), " by ", method_labels[[fit$method]], ", ", observations_text(fit$series),
    spans_line(fit$series), cycles_line(fit$spec[["cycles"]], fit$series), events_line(fit$spec),
    sprintf("\n%s", c(transform_label(fit$series), choice_line(fit))),
    sprintf("\n%s", strwrap(left_out_message(fit$series))), "\n\n",
    sep = ""
  )
}

# NULL unless the model was chosen.
choice_line <- function(fit) {
  scored <- sum(is.na(fit$candidates$error))
  if (scored > 1) {
    criterion <- sub("CC", "Cc", toupper(fit$criterion %||% "bic"))
    sprintf("Chosen by %s from %d models", criterion, scored)
  } else if (NROW(fit$candidates) > 1) {
    "The series is too short to choose a model for, so this is the plain one"
  }
}

d_line <- function(fit, interval, level) {
  d <- coef(fit)[["d"]]
  if (d_is_fixed(fit$spec)) {
    paste0("d = ", format(d), ", fixed")
  } else if (is.null(interval)) {
    sprintf("d = %.3f; confint() or summary() will find its interval", d)
  } else if (anyNA(interval)) {
    sprintf("d = %.3f, with no interval", d)
  } else {
    pieces <- attr(interval, "pieces")$d
    by_curve <- has_curve(fit)
    paste0(
      sprintf("d = %.3f, %g%% ", d, 100 * level),
      if (inference_of(fit)[["d"]] == "profile") "likelihood-ratio ",
      "interval ", span_text(interval, if (by_curve) known_decimals(interval) else 3),
      if (by_curve && length(rivals_of(fit)) > 0) ", allowing for the choice",
      if (!is.null(pieces)) paste("\n  in pieces:", enumerate(span_text(pieces))),
      if (by_curve && (d < interval[1] || d > interval[2])) {
        "\n  The estimate is one peak of the likelihood, most of which lies elsewhere."
      }
    )
  }
}

# A curve gives two digits of an interval's width.
known_decimals <- function(ends) {
  max(2, 1 - floor(log10(ends[2] - ends[1])))
}

span_text <- function(ends, decimals = 3) {
  sprintf("%.*f to %.*f", decimals, ends[, 1], decimals, ends[, 2])
}

test_line <- function(label, test) {
  if (!is.null(test)) {
    paste0(
      label, ": ", sprintf("%.4g", test$statistic),
      if (!is.null(test$parameter)) paste(" on", test$parameter, "df"),
      ", ", p_text(test$p.value)
    )
  }
}

p_text <- function(p) {
  paste("p", sub("^([0-9])", "= \\1", format.pval(p, digits = 2, eps = 1e-4)))
}

bound_line <- function(fit) {
  spec <- fit$spec
  rule <- if (spec$bound == "bfr") paste0("BFR(", format(spec$eps), ")") else "BND"
  predictive <- fit$method == "predictive"
  chosen <- fit$path$decision[1] != "fixed" && !(predictive && spec$bound == "auto")
  m <- differences_for(fit$d_max)
  paste0(
    "d_max = ", fit$d_max,
    if (predictive) {
      paste0(" (given ", given_values(fit), ")")
    } else if (fit$method != "css") {
      paste0(" (", counted(m, "difference"), ")")
    },
    if (chosen) paste(", chosen", if (spec$bound == "auto") "from the data" else paste("by", rule))
  )
}

likelihood_line <- function(fit, digits) {
  sprintf(
    "sigma2 = %s, log-likelihood = %.2f, AIC = %.2f",
    format(fit$sigma2, digits = digits), logLik(fit), AIC(fit)
  )
}

print_paragraphs <- function(text) {
  for (paragraph in text) cat("\n", paste0(strwrap(paragraph), "\n"), sep = "")
}

# The values of each series that a predictive likelihood is not a density of.
given_values <- function(fit, nobs = fit$nobs) {
  observed <- lapply(all_series(fit), function(one) which(!is.na(one$values)))
  count <- round((sum(lengths(observed)) - nobs) / length(observed))
  first <- all(fit$given %in% observed[[1]][seq_along(fit$given)])
  paste0(if (first) "the first ", counted(count, "value"))
}

# For a default fit whose likelihood is not the one that the others have.
given_line <- function(fit) {
  if (!is.null(fit$common) && sum(!is.na(fit$series$values)) - nobs(fit) > 2) {
    paste0(
      "These are given ", given_values(fit, nobs(fit)), ", not two: compare by AIC(fit, other).\n"
    )
  }
}

print_doubts <- function(fit, notes) {
  quiet <- intersect(fit$doubts, quiet_doubts)
  print_paragraphs(c(
    departure_message(fit), sprintf("Caution: %s", doubt_messages(fit, setdiff(fit$doubts, quiet))),
    if (notes) sprintf("Note: %s", doubt_messages(fit, quiet)),
    if (!notes && length(quiet) > 0) "See summary() for a note on this fit."
  ))
}
