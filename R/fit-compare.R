#' Compare fits
#'
#' Likelihoods are comparable only for the same series, method, seasonal differencing and number of
#' differences, so give every fit one `d_max`. Under `"reml"` the mean terms must be the same too.
#' Otherwise `anova()` refuses, and `AIC()` and `BIC()` warn.
#'
#' A model without noise or tempering is on the edge of one with it. `anova()` then takes the null
#' law to be an equal mixture of chi-squared laws with `Df` and `Df - 1` degrees of freedom, which
#' is conservative if both are added at once.
#'
#' @param object,... Fits from [fit_arfima()]. For `anova()`, each must nest the one before it.
#' @param k The penalty for a parameter.
#' @return For `anova()`, a table of likelihood-ratio tests. Otherwise as for [stats::AIC()].
#' @examples
#' small <- fit_arfima(series_c, d_max = 2.5)
#' large <- update(small, p = 1)
#' anova(small, large)
#' BIC(small, large)
#' @export
anova.overdiff_fit <- function(object, ...) {
  fits <- lapply(list(object, ...), check_fit, "...")
  if (length(fits) < 2) abort("anova() needs two or more fits to compare.")
  difference <- first_difference(fits)
  if (!is.null(difference)) abort(difference, kind = "not_comparable")
  fits <- fits[order(vapply(fits, `[[`, 0, "df"))]
  if (!all(mapply(is_nested, fits[-length(fits)], fits[-1]))) {
    abort("The fits are not nested. Compare them with AIC() or BIC().", kind = "not_comparable")
  }
  df <- vapply(fits, `[[`, 0, "df")
  loglik <- vapply(fits, `[[`, 0, "loglik")
  statistic <- c(NA, pmax(0, 2 * diff(loglik)))
  added <- c(NA, replace(diff(df), diff(df) == 0, NA))
  on_edge <- c(FALSE, mapply(is_on_edge, fits[-length(fits)], fits[-1]))
  tail <- function(df) pchisq(statistic, df, lower.tail = FALSE)
  p_value <- (tail(added) + tail(added - on_edge)) / 2
  table <- data.frame(
    Parameters = df, logLik = loglik, AIC = 2 * df - 2 * loglik, Chisq = statistic, Df = added,
    `Pr(>Chisq)` = p_value, check.names = FALSE, row.names = NULL
  )
  models <- paste0(
    "Model ", seq_along(fits), ": ", vapply(fits, describe_model, ""), collapse = "\n"
  )
  structure(
    table, heading = c("Likelihood-ratio tests\n", models), class = c("anova", "data.frame")
  )
}

#' @rdname anova.overdiff_fit
#' @export
AIC.overdiff_fit <- function(object, ..., k = 2) {
  warn_unless_comparable(list(object, ...))
  NextMethod()
}

#' @rdname anova.overdiff_fit
#' @export
BIC.overdiff_fit <- function(object, ...) {
  warn_unless_comparable(list(object, ...))
  NextMethod()
}

#' @export
AIC.overdiff_pooled <- AIC.overdiff_fit

#' @export
BIC.overdiff_pooled <- BIC.overdiff_fit

# The series of a fit, or those of a pooled fit in the order given.
all_series <- function(fit) {
  if (inherits(fit, "overdiff_fit")) {
    list(fit$series)
  } else {
    unname(lapply(member_fits(fit), `[[`, "series"))
  }
}

warn_unless_comparable <- function(fits) {
  ours <- vapply(fits, inherits, NA, c("overdiff_fit", "overdiff_pooled"))
  difference <- first_difference(fits[ours])
  if (!is.null(difference)) warn(difference, kind = "not_comparable")
}

# NULL if the likelihoods are comparable, and otherwise a message.
first_difference <- function(fits) {
  traits <- list(
    `the series` = function(fit) lapply(all_series(fit), function(one) untransformed(one)$values),
    `\`method\`` = function(fit) fit$method,
    `\`d_max\`` = function(fit) if (fit$method != "css") differences_for(fit$d_max),
    `their seasonal differences` = function(fit) fit$spec$seasonal_d * fit$spec$period,
    `\`lambda\`, on which "reml" depends` = function(fit) if (fit$method == "reml") fit$lambda,
    `their mean terms, which "reml" integrates out` = function(fit) {
      if (fit$method == "reml") {
        lapply(core_problems(all_series(fit), fit$spec), `[`, c("xreg", "terms"))
      }
    }
  )
  differs <- vapply(traits, function(trait) length(unique(lapply(fits, trait))) > 1, NA)
  if (any(differs)) {
    paste0(
      "These likelihoods are not comparable: the fits differ in ", names(traits)[differs][1], ".",
      if (!differs[[1]] && differs[[3]]) {
        paste0("\nRefit them all with d_max = ", max(vapply(fits, `[[`, 0, "d_max")), ".")
      }
    )
  }
}

is_nested <- function(small, large) {
  if (!transform_is_nested(small$series, large$series)) {
    return(FALSE)
  }
  large$series$values <- small$series$values
  held <- coef(large)[fixed_names(large$spec)]
  in_small <- ifelse(names(held) %in% names(coef(small)), coef(small)[names(held)], 0)
  free <- setdiff(names(coef(small)), fixed_names(small$spec))
  parameters <- parameter_names(small$spec)
  needed <- parameters[parameters %in% free | parameters_of(small) != 0]
  all(
    needed %in% names(coef(large)), !names(held) %in% free, in_small == held,
    small$spec$period %in% c(0, large$spec$period), mean_is_nested(small, large),
    identical(small$spec$memory, "fgn") == identical(large$spec$memory, "fgn"),
    !"noise" %in% needed || isTRUE(all.equal(weights_input(small), weights_input(large)))
  )
}

# Whether the larger model frees a parameter that is at its lower limit, zero, in the smaller.
is_on_edge <- function(small, large) {
  freed <- setdiff(free_parameters(large$spec), free_parameters(small$spec))
  any(!intersect(freed, at_least_zero) %in% names(which(parameters_of(small) != 0)))
}

# The smaller model's free terms, and the difference of the fixed ones, must be within the larger's.
mean_is_nested <- function(small, large) {
  parts <- lapply(list(small, large), function(fit) {
    problem <- core_problem(fit$series, fit$spec)
    observed <- !is.na(problem$y)
    columns <- mean_columns(fit$spec, fit$series)
    list(free = columns[observed, problem$terms, drop = FALSE], y = problem$y[observed])
  })
  terms <- cbind(parts[[1]]$free, parts[[1]]$y - parts[[2]]$y)
  all(colSums(qr.resid(qr(parts[[2]]$free), terms)^2) <= 1e-14 * colSums(terms^2))
}

describe_model <- function(fit) {
  terms <- mean_names(fit$spec, fit$series)
  held <- coef(fit)[fixed_names(fit$spec)]
  paste0(
    model_label(fit$spec), if (length(terms) > 0) paste(" with", enumerate(terms)),
    if (length(held) > 0) paste0("; ", toString(paste(names(held), "=", signif(held, 4)))),
    sprintf("; %s", transform_label(fit$series))
  )
}
