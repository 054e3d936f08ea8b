# Printing and plotting a posterior.

#' @rdname bayes_arfima
#' @export
print.overdiff_posterior <- function(x, digits = 3, ...) {
  check_print_dots(...)
  print_posterior_heading(x, posterior_table(x, 0.95, means = FALSE), 0.95)
  print_paragraphs(left_out_message(x$series))
  print_models(x, 3, digits)
  print_doubts(x, notes = FALSE)
  invisible(x)
}

#' @rdname bayes_arfima
#' @export
summary.overdiff_posterior <- function(object, level = 0.95, ...) {
  level <- check_level(level)
  check_dots_empty(...)
  summary <- list(
    coefficients = posterior_table(object, level), level = level,
    probabilities = object$probabilities, models = object$models, posterior = object,
    differenced = differenced_probabilities(object)
  )
  if (has_cycles(object$tables)) summary$cycles <- posterior_cycles(object, level)
  structure(summary, class = "overdiff_posterior_summary")
}

#' @export
print.overdiff_posterior_summary <- function(x, digits = 3, ...) {
  check_print_dots(...)
  posterior <- x$posterior
  print_posterior_heading(posterior, x$coefficients, x$level)
  hidden <- is.na(x$coefficients[, 1]) | is_wave(rownames(x$coefficients), posterior$tables)
  table <- x$coefficients[!hidden, , drop = FALSE]
  cat("\n")
  print(t(apply(table, 1, format_column, digits)), quote = FALSE, right = TRUE)
  print_cycles(x$cycles, posterior$series, x$level)
  print_paragraphs(left_out_message(posterior$series))
  print_models(posterior, 6, digits)
  cat(
    "\nEffective sample size ", big(round(posterior$effective_size)), ", from ",
    big(posterior$evaluations), " evaluations of the likelihood\n",
    sep = ""
  )
  print_doubts(posterior, notes = FALSE)
  invisible(x)
}

posterior_cycles <- function(posterior, level) {
  estimates <- posterior_estimates(posterior)
  covariance <- diag(estimates$se^2, length(estimates$se))
  dimnames(covariance) <- rep(list(names(estimates$value)), 2)
  cycles_table(whole_spec(posterior$tables), estimates$value, covariance, posterior$series, level)
}

posterior_label <- function(posterior) {
  count <- nrow(posterior$models)
  label <- if (count == 1) {
    candidate_labels(posterior, 1, without = NULL)
  } else if (is_continuous(posterior$series)) {
    paste("average of", count, "power laws in continuous time")
  } else {
    paste("average of", count, measured_label("ARFIMA models", posterior$tables))
  }
  paste("Bayesian", in_sentence(label))
}

# Of these rows of `$models`.
candidate_labels <- function(posterior, rows, without = c("noise", "memory")) {
  models <- posterior$models[rows, ]
  name <- function(place) model_label(widest_spec(replace(posterior$tables, without, NULL), place))
  trend <- ifelse(models$trend == "none", ", zero mean", paste0(", ", models$trend, " trend"))
  power <- ifelse(models$lambda == 0, ", logs", paste0(", lambda = ", signif(models$lambda, 3)))
  paste0(
    vapply(as.integer(rownames(models)), name, ""), ifelse(models$trend == "constant", "", trend),
    ifelse(is.na(models$lambda), "", power), ifelse(models$cycles %||% FALSE, ", cycles", "")
  )
}

print_posterior_heading <- function(posterior, table, level) {
  cat(
    posterior_label(posterior), ", ", observations_text(posterior$series),
    spans_line(posterior$series), cycles_line(posterior$tables[["cycles"]], posterior$series),
    "\n",
    if (isTRUE(posterior$refitted)) "Its weights and parameters come from another series\n", "\n",
    sprintf("d = %.3f, %g%% interval ", table[1, 1], 100 * level),
    span_text(table[1, -1, drop = FALSE]), "\n",
    "Probability that the series is ", probabilities_text(posterior$probabilities), "\n",
    sep = ""
  )
  print_paragraphs(c(memory_note(posterior$tables), seasonal_note(posterior)))
}

probabilities_text <- function(x) {
  sprintf("stationary %.3f, and mean-reverting %.3f", x[["stationary"]], x[["mean_reverting"]])
}

# What the probabilities mean where they are not those of d.
memory_note <- function(tables) {
  if (isTRUE(tables$seasonal_fractional)) {
    "These probabilities concern d + D, the memory at frequency zero."
  } else if (!is.null(tables$memory)) {
    kind <- c(tempered = "tempered memory", fgn = "fractional Gaussian noise")[[tables$memory]]
    paste("These probabilities are no evidence, since", kind, "is stationary by assumption.")
  }
}

seasonal_note <- function(posterior, least = 0.005) {
  weight <- sum(posterior$models$weight[posterior$models$D > 0])
  if (weight >= least) {
    paste0(
      sprintf("A seasonal difference is needed with probability %.3f, ", weight),
      "and a series that needs one is neither stationary nor mean-reverting. d is the memory left ",
      "after it. Probability that what is left is ",
      probabilities_text(differenced_probabilities(posterior)), "."
    )
  }
}

differenced_probabilities <- function(posterior) {
  below <- function(memory) evaluate(posterior_analysis(posterior, NULL), "memory_below", memory)
  pmin(c(stationary = below(0.5), mean_reverting = below(1)), 1)
}

print_models <- function(posterior, most, digits) {
  models <- posterior$models
  if (nrow(models) == 1) {
    return()
  }
  shown <- utils::head(models, most)
  table <- formatC(cbind(weight = shown$weight, d = shown$d), digits, format = "f")
  rownames(table) <- candidate_labels(posterior, seq_len(nrow(shown)))
  cat("\n", if (nrow(models) > most) "The likeliest models:\n", sep = "")
  print(table, quote = FALSE, right = TRUE)
}

#' @rdname bayes_arfima
#' @export
plot.overdiff_posterior <- function(x, ...) {
  ends <- posterior_quantiles(x, c(0.001, 0.999), means = FALSE)["d", ]
  d <- grid_over(widen(ends, 0.1), 256)
  densities <- densities_by_model(x, d)
  stacked <- densities %*% upper.tri(diag(ncol(densities)), diag = TRUE)
  prior <- stats::approx(x$d_prior$d, x$d_prior$density, d, yleft = 0, yright = 0)$y
  given <- given_settings(...)
  open_plot(range(d), range(0, stacked, prior), xlab = "d", ylab = "Density", given = given)
  fills <- vapply(colours[seq_len(ncol(stacked))], tint, "", 0.6)
  fills[colnames(densities) == "Other models"] <- "grey80"
  for (i in rev(seq_along(fills))) {
    polygon(c(d[1], d, max(d)), c(0, stacked[, i], 0), col = fills[i], border = NA)
  }
  lines(d, stacked[, ncol(stacked)], lwd = 1.5)
  lines(d, prior, lty = 2)
  mark_landmarks()
  draw_keys(band_key(colnames(densities), fills), line_key("Prior", "black", 2))
  curves <- cbind(posterior = rowSums(densities), prior, densities)
  invisible(do.call(rbind, lapply(colnames(curves), function(i) plotted(i, d, curves[, i]))))
}

# A column for each of the heaviest models and one for the rest, which add up to the density of d.
# The kernel is reflected at the ends of the prior.
densities_by_model <- function(posterior, d, most = 4) {
  points <- posterior$tables$points
  models <- posterior$models
  named <- max(1, min(most, sum(models$weight > 0.01)))
  group <- pmin(match(points["model", ] + 1, as.integer(rownames(models))), named + 1)
  quartiles <- posterior_quantiles(posterior, c(0.25, 0.75), means = FALSE)["d", ]
  width <- max(0.7 * diff(quartiles) * posterior$effective_size^-0.2, d[2] - d[1])
  ends <- c(1.5 * posterior$d_prior$d[1] - 0.5 * posterior$d_prior$d[2], posterior$d_max)
  density_at <- function(at) {
    images <- c(at, 2 * ends - at)
    kernel <- rowSums(stats::dnorm(outer(points["d", ], images, "-"), sd = width))
    rowsum(kernel * points["weight", ], group)[, 1] * (at >= ends[1] && at <= ends[2])
  }
  densities <- do.call(rbind, lapply(d, density_at))
  labels <- c(sub("ARFIMA", "", candidate_labels(posterior, seq_len(named))), "Other models")
  colnames(densities) <- labels[sort(unique(group))]
  densities
}
