# Finishing a folder of an older format. The formats differ only in the rule of a default exact fit.
#   1  BFR.
#   2  As now, if d is the only covariance parameter that is estimated and `eps` is not given.
#      Otherwise a rule that no longer exists.

# The design under which to run the blocks that are `left`.
resumed_design <- function(design, left, format) {
  if (format == folder_format || length(left) == 0) {
    return(design)
  }
  if (format == 1) design$estimators <- lapply(design$estimators, with_bfr)
  cells <- design$cells[unique(vapply(left, `[[`, 0, "cell"))]
  warn_of_other_rule(
    changed = names(Filter(function(x) lost_its_rule(x, cells), design$estimators)),
    unknown = names(Filter(is.function, design$estimators))
  )
  design
}

is_default_exact <- function(estimator) {
  !is.function(estimator) && estimator$method == "exact" &&
    identical(estimator[["d_max"]] %||% "auto", "auto")
}

with_bfr <- function(estimator) {
  if (is_default_exact(estimator)) estimator$d_max <- "bfr"
  estimator
}

lost_its_rule <- function(estimator, cells) {
  estimates_more <- function(cell) {
    options <- estimator_options(estimator, cell)
    like <- add_regressors(new_series(double(cell$n), "vector"), options$xreg)
    any(free_parameters(shared_spec(list(like), options)) != "d")
  }
  is_default_exact(estimator) &&
    ("eps" %in% names(estimator) || !is.null(Find(estimates_more, cells)))
}

# R would hold the warning back until the study had ended, too late to stop it.
warn_of_other_rule <- function(changed, unknown) {
  if (length(c(changed, unknown)) == 0) {
    return(invisible())
  }
  if (getOption("warn") == 0) {
    old <- options(warn = 1)
    on.exit(options(old))
  }
  named <- function(names, words) if (length(names) > 0) paste0(enumerate(quoted(names)), words)
  warn(
    "An earlier release began `folder`, and the rule of a default exact fit has changed since.\n",
    named(changed, " will follow the new rule in what is left.\n"),
    named(unknown, ", being your own code, may follow the new rule in what is left.\n"),
    "For one rule throughout, give a new folder, or finish this one with that release.",
    kind = "other_rule"
  )
}
