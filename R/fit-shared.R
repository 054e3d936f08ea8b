# Putting several fits, or pooled fits, on one likelihood.

is_ours <- function(x) {
  inherits(x, c("overdiff_fit", "overdiff_pooled"))
}

# The series of a fit, or those of a pooled fit in the order given.
all_series <- function(fit) {
  if (inherits(fit, "overdiff_fit")) {
    list(fit$series)
  } else {
    unname(lapply(member_fits(fit), `[[`, "series"))
  }
}

# Each has its `replicates` and their shared coefficients.
groups_of <- function(fit) {
  fit$groups %||% list(c(fit, list(replicates = list(fit$series))))
}

# The settings that put the default fits among these on one likelihood with the rest, or NULL.
shared_likelihood <- function(fits) {
  default <- vapply(fits, is_default_fit, NA)
  if (!any(default)) {
    return(NULL)
  }
  groups <- do.call(c, lapply(fits[default], groups_of))
  memory <- max(vapply(groups, highest_memory, 0))
  if (all(default)) {
    differences <- vapply(fits, function(fit) fit$spec$seasonal_d, 0)
    periods <- vapply(fits[differences > 0], function(fit) fit$spec$period, 0)
    levels <- vapply(fits, free_trend, 0) >= 0
    alike <- all(vapply(fits, function(fit) is_plain(fit$spec), NA), levels == levels[1])
    return(list(
      method = "predictive", d_max = max(2.5, least_bound(memory)),
      cancels = if (alike) "level" else "nothing",
      given_seasonal_d = max(differences), given_period = Reduce(least_multiple, periods, 1)
    ))
  }
  trend <- max(vapply(groups, function(g) free_trend(g) - g$spec$seasonal_d, 0)) + 1
  other <- fits[!default][[1]]
  fits_in <- other$method == "exact" || (other$method == "predictive" && trend < other$d_max)
  if (fits_in && memory < other$d_max) other[c("method", "d_max")]
}

highest_memory <- function(fit) {
  parameters <- parameters_of(fit)
  parameters[["d"]] + max(0, parameters["D"], na.rm = TRUE)
}

# Once a power of time is held, the core takes the others as regressors.
free_trend <- function(fit) {
  if (any(grepl("^(intercept|trend[0-9]+)$", names(fit$spec$held)))) -1L else fit$spec$trend
}

least_multiple <- function(a, b) {
  a * match(0, (a * seq_len(b)) %% b)
}

spec_under <- function(fit, shared) {
  replace(with_bound(fit$spec, shared$d_max), names(shared), shared)
}

# A logLik object, at the fit's own estimates.
loglik_under <- function(fit, shared) {
  if (is.null(shared) || !is_default_fit(fit)) {
    return(logLik(fit))
  }
  evidence <- summed_evidence(lapply(groups_of(fit), function(group) {
    spec <- spec_under(group, shared)
    free <- length(parameter_names(spec)) - sum(!is.na(spec$fixed))
    spec$fixed <- unname(parameters_of(group))
    spec$offsets <- group$offsets
    core <- with_problems(group$replicates, spec, function(ys, xregs, spec) {
      .Call(c_fit_pooled, ys, xregs, spec, length(ys) + 0)[[1]]
    })
    series <- group$replicates[[1]]
    core$loglik <- core$loglik + log_jacobian(series, spec) + sum(group$gain)
    core$df <- core$df + free + isTRUE(series$transform$estimated) + length(group$gain)
    core
  }))
  structure(evidence$loglik, df = evidence$df, nobs = evidence$nobs, class = "logLik")
}

# Whether the logLik() of any must change for a comparison. It warns if none would make one.
needs_sharing <- function(fits) {
  if (length(fits) == 1) {
    return(FALSE)
  }
  ours <- Filter(is_ours, fits)
  shared <- shared_likelihood(ours)
  difference <- first_difference(ours, shared)
  if (!is.null(difference)) warn(difference, kind = "not_comparable")
  is.null(difference) && !is.null(shared) && length(ours) > 1
}

# As stats::AIC() gives it for several models.
criterion_table <- function(fits, name, criterion, call) {
  logliks <- lapply(fits, loglik_under, shared_likelihood(Filter(is_ours, fits)))
  if (length(unique(unlist(lapply(logliks, attr, "nobs")))) > 1) {
    warn("These models are not all fitted to the same observations.", kind = "not_comparable")
  }
  table <- data.frame(df = vapply(logliks, attr, 0, "df"), vapply(logliks, criterion, 0))
  names(table)[2] <- name
  row.names(table) <- make.unique(vapply(c(list(call$object), call$...), deparse1, ""))
  table
}

# NULL if the likelihoods are comparable, and otherwise a message.
first_difference <- function(fits, shared) {
  for (i in which(vapply(fits, is_default_fit, NA) & !is.null(shared))) {
    fits[[i]][c("method", "d_max")] <- shared[c("method", "d_max")]
  }
  traits <- list(
    `the series` = function(fit) lapply(all_series(fit), function(one) untransformed(one)$values),
    `\`method\`` = function(fit) fit$method,
    `\`d_max\`` = function(fit) if (fit$method != "css") differences_for(fit$d_max),
    `their seasonal differences` = function(fit) {
      shared$given_period %||% (fit$spec$seasonal_d * fit$spec$period)
    },
    `\`lambda\`, on which "reml" depends` = function(fit) if (fit$method == "reml") fit$lambda,
    `their mean terms, which "reml" integrates out` = function(fit) {
      if (fit$method == "reml") lapply(all_series(fit), free_mean_terms, fit$spec)
    }
  )
  differs <- vapply(traits, function(trait) length(unique(lapply(fits, trait))) > 1, NA)
  if (any(differs)) {
    paste0(
      "These likelihoods are not comparable: the fits differ in ", names(traits)[differs][1], ".",
      if (!differs[[1]]) "\nRefit them all with the default `method` and `d_max`",
      if (!any(differs[1:2]) && differs[[3]]) {
        paste(", or with d_max =", max(vapply(fits, `[[`, 0, "d_max")))
      },
      if (!differs[[1]]) "."
    )
  }
}

free_mean_terms <- function(series, spec) {
  columns <- mean_columns(spec, series)
  columns[, !colnames(columns) %in% names(spec$held), drop = FALSE]
}
