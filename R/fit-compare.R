#' Compare fits
#'
#' Likelihoods can be compared only if they are densities of the same values. So the `logLik()` of
#' every [default fit][fit_arfima] is its [predictive likelihood][overdiff_likelihood], whatever its
#' model, `lambda` or units. The level then counts as no parameter.
#'
#' Pass fits to one call, as in `AIC(fit, other)`, which puts them on a common footing:
#' * All are conditioned on as many first values as any needs, which is more than two with a
#'   seasonal difference or a d above 2.5.
#' * Beside a fit with no level, or with [other errors][overdiff_errors], the level is a parameter.
#' * Fits with different `lags` are fitted again to the rows that they share.
#' * Beside a fit with your own `d_max` or `method`, a default fit takes its exact likelihood. Such
#'   fits must agree in those, in their seasonal differences, and under `"reml"` in their mean
#'   terms. Otherwise `anova()` refuses, and `AIC()` and `BIC()` warn.
#'
#' A default fit need not be at the highest maximum, so a larger model can have the lower
#' `logLik()`. Its test statistic is then 0.
#'
#' A model without noise, tempering, t errors or GARCH is on the edge of one with it. The null
#' distribution is then an equal mixture of chi-squares with `Df` and `Df - 1` degrees of freedom,
#' which is conservative if two are added at once. A constant variance also leaves `beta` with no
#' meaning, which the bound of Davies (1987) allows for. FIGARCH nests only a constant variance, as
#' does a seasonal variance, whose test is the plain one.
#'
#' @param object,... Fits. For `anova()`, each must nest the one before it.
#' @param k The penalty for a parameter.
#' @return For `anova()`, a table of likelihood-ratio tests. Otherwise as for [stats::AIC()].
#' @references
#' Davies, R. B. (1987). Hypothesis testing when a nuisance parameter is present only under the
#' alternative. *Biometrika* 74, 33-43. \doi{10.1093/biomet/74.1.33}
#' @examples
#' anova(fit_arfima(series_c, 0, 0), fit_arfima(series_c, 1, 0))
#' @export
anova.overdiff_fit <- function(object, ...) {
  fits <- lapply(list(object, ...), check_fit, "...")
  if (length(fits) < 2) abort("anova() needs two or more fits to compare.")
  fits <- on_shared_rows(fits)
  core <- compare(fits)
  if (core$difference > 0) abort(difference_message(core, fits), kind = "not_comparable")
  if (!core$nested) {
    abort(
      "The fits are not nested. Compare them with AIC() or BIC()",
      if (any(lengths(lapply(fits, `[[`, "candidates")) > 0)) ", or state their orders `p` and `q`",
      ".", kind = "not_comparable"
    )
  }
  anova_table(core, vapply(fits, describe_model, ""))
}

anova_table <- function(core, labels) {
  df <- core$df[core$order]
  loglik <- core$loglik[core$order]
  table <- data.frame(
    Parameters = df, logLik = loglik, AIC = 2 * df - 2 * loglik, Chisq = c(NA, core$statistic),
    Df = c(NA, replace(diff(df), diff(df) == 0, NA)), `Pr(>Chisq)` = c(NA, core$p),
    check.names = FALSE, row.names = NULL
  )
  models <- paste0("Model ", seq_along(labels), ": ", labels[core$order], collapse = "\n")
  structure(
    table, heading = c("Likelihood-ratio tests\n", models), class = c("anova", "data.frame")
  )
}

#' @rdname anova.overdiff_fit
#' @export
AIC.overdiff_fit <- function(object, ..., k = 2) {
  call <- match.call(expand.dots = FALSE)
  criterion_table(list(object, ...), "AIC", function(x) AIC(x, k = k), call) %||% NextMethod()
}

#' @rdname anova.overdiff_fit
#' @export
BIC.overdiff_fit <- function(object, ...) {
  criterion_table(list(object, ...), "BIC", BIC, match.call(expand.dots = FALSE)) %||% NextMethod()
}

is_ours <- function(x) {
  inherits(x, c("overdiff_fit", "overdiff_pooled"))
}

# The series of a fit, or those of a pooled fit in the order given.
all_series <- function(fit) {
  fits <- if (inherits(fit, "overdiff_fit")) list(fit) else member_fits(fit)
  unname(lapply(fits, `[[`, "series"))
}

# A fit by itself, or the groups of a pooled fit. Unless they are default ones, they are by BFR.
groups_of <- function(fit, by_default = is_default_fit(fit)) {
  lapply(unname(fit$groups %||% list(fit)), function(group) {
    if (!by_default) group$spec <- with_paper_rule(group$spec)
    group
  })
}

# As od_analysis_compare() gives it.
compare <- function(fits) {
  groups <- lapply(fits, groups_of)
  analyses <- lapply(do.call(c, groups), function(x) {
    analysis_of(
      x, loglik = x$loglik, df = as.double(x$df), nobs = as.double(x$nobs), offsets = x$offsets,
      common = as.double(x$common), spread = c(x[["spread"]], x[["gain"]])
    )
  })
  ask("compare", analyses, as.double(lengths(groups)))
}

differ_only_in_gaps <- function(values) {
  agrees <- function(x) length(x) == length(values[[1]]) && all(x == values[[1]], na.rm = TRUE)
  length(unique(lapply(values, is.na))) > 1 && all(vapply(values, agrees, NA))
}

difference_message <- function(core, fits) {
  difference <- name_of(core$difference, codes$difference)
  values <- lapply(fits, function(fit) fit[["series"]]$values)
  if (difference == "series" && differ_only_in_gaps(values)) {
    return(paste(
      "These likelihoods are not comparable: the fits leave out different values, as one does",
      "where its `xreg` is missing.\nMake those values of `y` NA in them all."
    ))
  }
  what <- c(
    series = "the series", method = "`method`", d_max = "`d_max`",
    seasonal = "their seasonal differences", lambda = "`lambda`, on which \"reml\" depends",
    mean = "their mean terms, which \"reml\" integrates out"
  )
  bound <- paste(", or with d_max =", max(vapply(fits, `[[`, 0, "d_max")))
  remedy <- "\nRefit them all with the default `method` and `d_max`"
  paste0(
    "These likelihoods are not comparable: the fits differ in ", what[[difference]], ".",
    if (difference != "series") paste0(remedy, if (difference == "d_max") bound, ".")
  )
}

# As stats::AIC() gives it for several models, on one likelihood; or NULL if none need change. It
# warns if there is no such likelihood.
criterion_table <- function(fits, name, criterion, call) {
  ours <- vapply(fits, is_ours, NA)
  core <- if (sum(ours) > 1) compare(on_shared_rows(fits[ours]))
  if (isTRUE(core$difference > 0)) {
    warn(difference_message(core, fits[ours]), kind = "not_comparable")
  }
  if (!isTRUE(core$difference == 0 & core$shared)) {
    return(NULL)
  }
  as_loglik <- function(x, df, nobs) structure(x, df = df, nobs = nobs, class = "logLik")
  fits[ours] <- Map(as_loglik, core$loglik, core$df, as.integer(core$nobs))
  logliks <- lapply(fits, logLik)
  if (length(unique(unlist(lapply(logliks, attr, "nobs")))) > 1) {
    warn("These models are not all fitted to the same observations.", kind = "not_comparable")
  }
  table <- data.frame(df = vapply(logliks, attr, 0, "df"), vapply(logliks, criterion, 0))
  names(table)[2] <- name
  row.names(table) <- make.unique(vapply(c(list(call$object), call$...), deparse1, ""))
  table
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
