# Methods of a pooled fit.

#' @export
vcov.overdiff_pooled <- function(object, type = "observed", complete = TRUE, ...) {
  check_dots_empty(...)
  check_flag(complete, "complete") # no parameter here lacks an estimate
  check_choice(type, "type", "observed")
  free <- sub("[.].*", "", names(coef(object))) %in% free_parameters(object$spec)
  object$covariance[free, free, drop = FALSE]
}

#' @export
residuals.overdiff_pooled <- function(object, ...) {
  lapply(member_fits(object), residuals, ...)
}

#' @export
fitted.overdiff_pooled <- function(object, ...) {
  lapply(member_fits(object), fitted, ...)
}

# Each series under its group's parameters, with just what its residuals need.
member_fits <- function(pooled) {
  members <- lapply(unname(pooled$groups), function(group) {
    Map(function(series, sigma2, mean, offset) {
      own <- replace(group$coefficients, 1, group$coefficients[[1]] + offset)
      fit <- list(
        coefficients = c(own, mean), spec = group$spec, series = series,
        sigma2 = sigma2, format = fit_format
      )
      structure(fit, class = "overdiff_fit")
    }, group$replicates, group$sigma2, group$means, group$offsets %||% 0)
  })
  unlist(members, recursive = FALSE)[order(order(pooled$series$group))]
}

#' @export
confint.overdiff_pooled <- function(object, parm, level = 0.95,
                                    method = c("auto", "wald", "profile"), ...) {
  level <- check_level(level)
  check_dots_empty(...)
  parm <- check_parm(parm, names(coef(object)))
  method <- check_choice(method, "method", c("auto", "wald", "profile"))
  interval <- wald_interval(coef(object), standard_errors(object), level)
  parameter <- rep(parameter_names(object$spec), each = length(object$groups))
  groups <- rep_len(groups_of(object, has_curve(object)), length(parameter))
  for (i in which(rownames(interval) %in% parm)) {
    group <- groups[[i]]
    analysis <- analysis_of(
      group, coefficient_covariance = group$covariance, curve = group[["curve"]],
      mean_covariance = rep(NA_real_, length(group$means[[1]])^2)
    )
    interval[i, ] <- ask("intervals", analysis, parameter[i], method, level)$ends
  }
  interval[parm, , drop = FALSE]
}

#' @export
summary.overdiff_pooled <- function(object, level = 0.95, ...) {
  level <- check_level(level)
  check_dots_empty(...)
  table <- cbind(
    Estimate = coef(object), `Std. Error` = standard_errors(object), confint(object, level = level)
  )
  structure(list(fit = object, coefficients = table), class = "summary.overdiff_pooled")
}

#' @export
print.overdiff_pooled <- function(x, digits = 4, ...) {
  print(summary(x), digits = digits, ...)
  invisible(x)
}

#' @export
print.summary.overdiff_pooled <- function(x, digits = 4, ...) {
  check_print_dots(...)
  fit <- x$fit
  cat(
    "Pooled ", in_sentence(model_label(fit$spec)), " by ", method_labels[[fit$method]], ", ",
    nrow(fit$series),
    " series in ", counted(length(fit$groups), "group"),
    sprintf("\n%s", choice_line(fit$groups[[1]])),
    "\n\n",
    sep = ""
  )
  print(x$coefficients, digits = digits, na.print = "")
  spread <- fit$spread[!is.na(fit$spread)]
  labels <- if (length(fit$groups) > 1) paste0(" (", names(spread), ")")
  cat(
    if (length(spread) > 0) {
      paste0("\nSpread of d between series: ", toString(paste0(sprintf("%.3f", spread), labels)))
    },
    "\n", bound_line(fit), sprintf("\nlog-likelihood = %.2f, AIC = %.2f\n", logLik(fit), AIC(fit)),
    sep = ""
  )
  if (!is.null(fit$test)) cat(test_line("Test that the groups share d", fit$test), "\n", sep = "")
  departed <- Filter(function(g) isTRUE(g$departure$reason != "other_group"), fit$groups)
  if (length(departed) > 0) print_paragraphs(departure_message(departed[[1]]))
  print_paragraphs(c(
    sprintf("Caution: %s", pooled_doubts(fit, setdiff(fit$doubts, quiet_doubts))),
    sprintf("Note: %s", pooled_doubts(fit, quiet_doubts))
  ))
  invisible(x)
}
