# Calls of the C library. An `analysis` is the plain list from which a wrapper makes its handle.

# `verb` names a function of overdiff_analysis.h, whose arguments follow in its order.
ask <- function(verb, ...) {
  on.exit(if (core_progress$beats > 0) end_core_progress())
  .Call(c_ask, verb, list(...))
}

# `ys` and `xregs` are lists, with an element for each series.
new_analysis <- function(ys = NULL, xregs = NULL, spec = NULL, results = NULL) {
  list(ys = ys, xregs = xregs, spec = spec, results = results)
}

# The series are as they were before any transformation. They share the spec.
series_analysis <- function(replicates, spec, results = NULL) {
  transform <- replicates[[1]]$transform
  if (!is.null(transform)) {
    was_chosen <- isTRUE(transform$estimated) && !is.null(results)
    spec$lambda <- if (was_chosen) "auto" else transform$lambda
    if (was_chosen) results$lambda <- transform$lambda
  }
  new_analysis(
    lapply(replicates, function(series) series$transform$original %||% series$values),
    lapply(replicates, core_xreg), core_spec(replicates[[1]], spec), results
  )
}

# Of a fit, a posterior or a group of a pooled fit, with any further results.
analysis_of <- function(model, ...) {
  if (is_posterior(model)) {
    return(posterior_analysis(model, list(model$series)))
  }
  if (identical(model$format, 1L)) model$spec <- with_paper_rule(model$spec)
  replicates <- model$replicates %||% list(model$series)
  series_analysis(replicates, with_variance(model$spec), c(results_of(model), list(...)))
}

# With what its forecasts need besides.
forecaster_of <- function(model) {
  analysis <- analysis_of(model, rivals = rivals_of(model), given = model[["given"]])
  if (model$series$frequency > 1) analysis$spec$seasons <- calendar_seasons(model$series)
  analysis
}

results_of <- function(fit) {
  parameters <- parameters_of(fit)
  errors <- error_names(fit$spec)
  first <- seq_len(length(parameters) + length(errors))
  list(
    parameters = parameters, coefficients = fit$coefficients[seq_along(parameters)],
    errors = if (!is_plain(fit$spec)) c(fit$coefficients[errors], fit$sigma2),
    mean = c(fit$coefficients[-first], unlist(fit[["means"]])), sigma2 = fit$sigma2,
    method = codes$method[[fit$method %||% fit$spec$method]], d_max = fit$d_max
  )
}

posterior_analysis <- function(posterior, series) {
  tables <- check_fit_or_posterior(posterior, "object")$tables
  spec <- c(with_variance(shared_settings(tables)), period = max(tables$models["period", ]))
  results <- list(models = tables$models, points = tables$points, waves = tables$waves)
  new_analysis(lapply(series, `[[`, "values"), lapply(series, core_xreg), spec, results)
}

# `model` is as check_model() gives it.
model_analysis <- function(model) {
  results <- list(
    parameters = model$parameters, sigma2 = model$sigma2, errors = model$spec$held_errors
  )
  new_analysis(spec = model$spec, results = results)
}

# The values of a function of od_analysis_evaluate().
evaluate <- function(analysis, name, at = NULL) {
  ask("evaluate", analysis, name, as.double(at))$values
}

# The core's settings. Its mean terms are those of mean_names(), and some may be held.
core_spec <- function(series, spec) {
  if (length(spec[["held"]]) > 0) {
    held <- unname(spec$held[mean_names(spec, series)])
    is_power <- seq_along(held) <= spec$trend + 1
    if (!all(is.na(held[is_power]))) spec$held_trend <- held[is_power]
    spec$held_xreg <- held[!is_power]
  }
  spec
}

# Where a regressor is missing, so is `y`, and any number will do. Any times go with them.
core_xreg <- function(series) {
  xreg <- if (anyNA(series$xreg)) replace(series$xreg, is.na(series$xreg), 0) else series$xreg
  if (!is_continuous(series)) {
    return(xreg)
  }
  if (length(series$values) != length(series$rows)) abort("This is not offered in continuous time.")
  structure(xreg %||% double(), time = series$calendar$times, width = series$calendar$width)
}

# One series that is not yet transformed.
fit_analysis <- function(series, spec) {
  new_analysis(list(series$values), list(core_xreg(series)), core_spec(series, spec))
}

# The fit as one of the transformed series, so that nothing is transformed back.
on_own_scale <- function(fit, series = fit$series) {
  series$transform <- NULL
  fit$series <- series
  fit
}
