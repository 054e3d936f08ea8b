# Added noise. The core's parameter is a ratio to sigma2; the user's coefficient is a variance.
# The core also wants weights of order 1, so a spec has them times `noise_unit`, their median
# reciprocal, and the core's variances are the user's times that.

# The members of a spec that differ from those of the plain model.
check_measured <- function(series, noise, weights, memory) {
  spec <- list()
  memory <- check_choice(memory, "memory", names(codes$memory))
  if (memory != "fractional") spec$memory <- memory
  if (check_flag(noise, "noise")) spec <- c(spec, noise = TRUE, noise_unit = 1)
  if (is_continuous(series)) spec <- c(spec, check_spans(series, noise))
  if (!is.null(weights)) {
    if (!noise) abort("`weights` describe the added noise, so they need noise = TRUE.")
    weights <- check_weights(weights, series)
    noisy <- new_analysis(list(weights), NULL, list(noise = TRUE))
    spec$noise_unit <- ask("noise_unit", noisy, weights)$values
    spec$weights <- weights * spec$noise_unit
  }
  spec
}

# A weight for each step of the series. Where `y` is missing it may be missing too.
check_weights <- function(weights, series) {
  if (is.null(weights)) {
    return(NULL)
  }
  weights <- step_values(weights, series, "weights")
  usable <- is.finite(weights) & weights > 0
  bad <- which(!usable & !is.na(series$values))
  if (length(bad) > 0) {
    abort(
      "`weights` must be positive and finite wherever `y` is observed, but at time ",
      format(series_time(series, bad[1])), " it is ", weights[bad[1]], ".\n",
      "To leave a value out, make it NA in `y`."
    )
  }
  replace(weights, !usable, NA)
}

has_noise <- function(spec) {
  !is.null(spec[["noise"]]) && spec[["noise"]]
}

# Holds a parameter at the user's value. Under a given variance of the noise the ratio stays free,
# and takes the place of sigma2.
hold_parameter <- function(spec, name, value) {
  names <- parameter_names(spec)
  if (!name %in% names) {
    return(hold_errors(spec, setNames(value, name)))
  }
  spec$fixed <- spec$fixed %||% rep(NA_real_, length(names))
  if (name == "noise") {
    spec$noise_variance <- if (check_size(value, "fixed[\"noise\"]") > 0) value * spec$noise_unit
    if (value > 0) value <- NA
  }
  spec$fixed[names == name] <- value
  spec
}

# What a fit keeps of the core's own scale.
noise_fields <- function(core, parameters) {
  covariance <- matrix(core$covariance, length(parameters), dimnames = list(parameters, parameters))
  list(noise_ratio = core$parameters[parameters == "noise"], ratio_covariance = covariance)
}

# The spec for another series, which has these weights.
with_weights <- function(spec, weights) {
  if (is.null(weights) != is.null(spec$weights)) {
    abort("`weights` must be given if the fit has weights, and only then.")
  }
  if (!is.null(weights)) spec$weights <- weights * spec$noise_unit
  spec
}

# The weights as fit_arfima() took them.
weights_input <- function(fit) {
  if (!is.null(fit$spec$weights)) fit$spec$weights[input_rows(fit$series)] / fit$spec$noise_unit
}
