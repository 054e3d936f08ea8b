#' Compare fits
#'
#' Two likelihoods can be compared only if they are densities of the same values. Default fits of
#' one series always can be, whatever their orders, trends, regressors, noise or `lambda`, and in
#' any units.
#'
#' @section Default fits:
#' Their `logLik()` is the density of the series given its first two values, at the estimates,
#' whether d is estimated or fixed. Those values determine the level, so it counts as no parameter.
#' `print()`, `AIC()`, `BIC()`, `anova()` and [profile()][profile.overdiff_fit] all show that one.
#'
#' Some fits must be put on a common footing, so pass them to one call, as in `AIC(fit, other)`:
#' * A fit with a seasonal difference, or d above 2.5, is given more values, and says so when
#'   printed. The call gives them all the same values.
#' * Beside a fit with no level, or with [other errors][overdiff_errors], the level is a parameter.
#'
#' @section Other fits:
#' With a `d_max` or a `method` of your own, give every fit the same ones, and the same seasonal
#' differences. Under `"reml"` the mean terms must be the same too. Otherwise `anova()` refuses, and
#' `AIC()` and `BIC()` warn. A default fit beside such a fit is put on that one's exact likelihood.
#'
#' @section Boundaries:
#' A model without noise or tempering is on the edge of one with it. `anova()` then takes the null
#' law to be an equal mixture of chi-squared laws with `Df` and `Df - 1` degrees of freedom, which
#' is conservative if both are added at once. The same goes for normal errors beside a t law.
#'
#' A constant variance is on the edge of one that changes, and leaves `beta` with no meaning. The
#' p-value then allows for the search over `beta`, by the bound of Davies (1987). FIGARCH nests only
#' a constant variance.
#'
#' @param object,... Fits from [fit_arfima()]. For `anova()`, each must nest the one before it.
#' @param k The penalty for a parameter.
#' @return For `anova()`, a table of likelihood-ratio tests. Otherwise as for [stats::AIC()].
#' @examples
#' small <- fit_arfima(series_c, 0, 0)
#' large <- update(small, p = 1)
#' anova(small, large)
#' BIC(small, large)
#' @export
anova.overdiff_fit <- function(object, ...) {
  fits <- lapply(list(object, ...), check_fit, "...")
  if (length(fits) < 2) abort("anova() needs two or more fits to compare.")
  shared <- shared_likelihood(fits)
  difference <- first_difference(fits, shared)
  if (!is.null(difference)) abort(difference, kind = "not_comparable")
  logliks <- lapply(fits, loglik_under, shared)
  sorted <- order(vapply(logliks, attr, 0, "df"))
  fits <- fits[sorted]
  if (!all(mapply(is_nested, fits[-length(fits)], fits[-1]))) {
    abort(
      "The fits are not nested. Compare them with AIC() or BIC()",
      if (any(lengths(lapply(fits, `[[`, "candidates")) > 0)) ", or state their orders `p` and `q`",
      ".", kind = "not_comparable"
    )
  }
  df <- vapply(logliks[sorted], attr, 0, "df")
  loglik <- vapply(logliks[sorted], c, 0)
  statistic <- c(NA, pmax(0, 2 * diff(loglik)))
  added <- c(NA, replace(diff(df), diff(df) == 0, NA))
  p_value <- c(NA, mapply(ratio_p_value, statistic[-1], added[-1], fits[-length(fits)], fits[-1]))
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
  fits <- list(object, ...)
  if (!needs_sharing(fits)) {
    return(NextMethod())
  }
  criterion_table(fits, "AIC", function(x) AIC(x, k = k), match.call(expand.dots = FALSE))
}

#' @rdname anova.overdiff_fit
#' @export
BIC.overdiff_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (!needs_sharing(fits)) {
    return(NextMethod())
  }
  criterion_table(fits, "BIC", BIC, match.call(expand.dots = FALSE))
}

#' @export
AIC.overdiff_pooled <- AIC.overdiff_fit

#' @export
BIC.overdiff_pooled <- BIC.overdiff_fit

is_nested <- function(small, large) {
  if (!transform_is_nested(small$series, large$series)) {
    return(FALSE)
  }

  held <- coef(large)[fixed_names(large$spec)]
  in_small <- c(coef(small), shape = Inf, skew = 1, held * 0)[names(held)]
  free <- setdiff(names(coef(small)), fixed_names(small$spec))
  parameters <- parameter_names(small$spec)
  needed <- c(parameters[parameters %in% free | parameters_of(small) != 0], error_names(small$spec))
  all(
    needed %in% names(coef(large)), !names(held) %in% free, in_small == held,
    small$spec$period %in% c(0, large$spec$period), small$spec$seasonal_d == large$spec$seasonal_d,
    mean_is_nested(small, large),
    !has_changing_variance(small$spec) || is_figarch(small$spec) == is_figarch(large$spec),
    identical(small$spec$memory, "fgn") == identical(large$spec$memory, "fgn"),
    !"noise" %in% needed || isTRUE(all.equal(weights_input(small), weights_input(large)))
  )
}

is_figarch <- function(spec) {
  identical(spec[["variance"]], "figarch")
}

# The chance of a likelihood ratio this large if the smaller model is true. Each parameter on an
# edge stays there half of the time.
ratio_p_value <- function(statistic, df, small, large) {
  freed <- setdiff(free_errors(large$spec), error_names(small$spec))
  searched <- "beta" %in% freed
  of_variance <- if (searched) sum(c("alpha", "gamma", "d_variance") %in% freed)
  edges <- sum(is_on_edge(small, large), "shape" %in% freed, of_variance)
  df <- pmax(df - searched - 0:edges, 0)
  tails <- pchisq(statistic, df, lower.tail = FALSE)
  if (searched && isTRUE(statistic > 0)) { # atanh(beta) runs to about log(n) / 2
    tails <- tails + log(nobs(large)) / 2 * sqrt(2 * statistic / pi) * dchisq(statistic, df)
  }
  min(1, sum(dbinom(0:edges, edges, 0.5) * tails))
}

# Whether the larger model frees a parameter that is at its lower limit, zero, in the smaller.
is_on_edge <- function(small, large) {
  freed <- setdiff(free_parameters(large$spec), free_parameters(small$spec))
  any(!intersect(freed, at_least_zero) %in% names(which(parameters_of(small) != 0)))
}

# The smaller model's free terms, and the difference of the fixed ones, must be within the larger's.
mean_is_nested <- function(small, large) {
  parts <- lapply(list(small, large), function(fit) {
    columns <- mean_columns(fit$spec, fit$series)[!is.na(fit$series$values), , drop = FALSE]
    held <- colnames(columns) %in% names(fit$spec$held)
    offset <- columns[, held, drop = FALSE] %*% coef(fit)[colnames(columns)[held]]
    list(free = columns[, !held, drop = FALSE], offset = offset)
  })
  terms <- cbind(parts[[1]]$free, parts[[1]]$offset - parts[[2]]$offset)
  all(colSums(qr.resid(qr(parts[[2]]$free), terms)^2) <= 1e-14 * colSums(terms^2))
}

describe_model <- function(fit) {
  terms <- mean_names(fit$spec, fit$series)
  terms <- terms[!is_wave(terms, fit$spec)]
  if (has_cycles(fit$spec)) terms <- c(terms, paste("a cycle of", cycles_label(fit$spec$cycles)))
  held <- coef(fit)[fixed_names(fit$spec)]
  paste0(
    model_label(fit$spec),
    if (length(terms) > 0) paste(if (is_plain(fit$spec)) " with" else ",", enumerate(terms)),
    if (length(held) > 0) paste0("; ", toString(paste(names(held), "=", signif(held, 4)))),
    sprintf("; %s", transform_label(fit$series))
  )
}
