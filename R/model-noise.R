# Added noise. The core's parameter is a ratio to sigma2; the user's coefficient is a variance.
# The core also wants weights of order 1, so a spec has them times `noise_unit`, their median
# reciprocal, and the core's variances are the user's times that.

# The members of a spec that differ from those of the plain model.
check_measured <- function(series, noise, weights, memory) {
  spec <- list()
  memory <- check_choice(memory, "memory", names(codes$memory))
  if (memory != "fractional") spec$memory <- memory
  if (check_flag(noise, "noise")) spec <- c(spec, noise = TRUE, noise_unit = 1)
  if (!is.null(weights)) {
    if (!noise) abort("`weights` describe the added noise, so they need noise = TRUE.")
    weights <- check_weights(weights, series)
    spec$noise_unit <- median(1 / weights, na.rm = TRUE)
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
  spec$fixed <- spec$fixed %||% rep(NA_real_, length(names))
  if (name == "noise") {
    spec$noise_variance <- if (check_size(value, "fixed[\"noise\"]") > 0) value * spec$noise_unit
    if (value > 0) value <- NA
  }
  spec$fixed[names == name] <- value
  spec
}

# The variance of a fit's noise at each step. A step without a weight gets the median.
noise_variances <- function(fit) {
  weights <- fit$spec$weights %||% rep(1, length(fit$series$values))
  fit$noise_ratio * fit$sigma2 / replace(weights, is.na(weights), 1)
}

# Turns a new fit's ratio into a variance.
with_noise <- function(fit) {
  spec <- fit$spec
  names <- parameter_names(spec)
  fit$noise_ratio <- coef(fit)[["noise"]]
  fit$ratio_covariance <- fit$covariance[names, names]
  fit$covariance[names, names] <- covariance_with_variance(fit)
  fit$coefficients[["noise"]] <- fit$noise_ratio * fit$sigma2 / spec$noise_unit
  variances <- sigma2_at(fit, t(as.matrix(fit$modes[names])))
  fit$modes$noise <- fit$modes$noise * variances / spec$noise_unit
  if (!is.null(spec$noise_variance) && is.na(spec$fixed[names == "noise"])) fit$df <- fit$df - 1
  if (is_like_ma(fit)) fit$doubts <- c(fit$doubts, "noise_or_ma")
  fit
}

# The sandwich is built on scores that have sigma2 profiled out.
ratio_covariance <- function(fit) {
  if (!is.null(fit$spec$noise_variance)) {
    abort("Robust standard errors are not offered when `noise` is fixed.")
  }
  fit$ratio_covariance
}

sigma2_at <- function(fit, parameters) {
  attr(loglik_at(fit$series, own_spec(fit), parameters), "sigma2")
}

# The delta method. The estimate of sigma2 moves with the other parameters, and given those its
# logarithm has the variance 2 / n.
covariance_with_variance <- function(fit) {
  names <- parameter_names(fit$spec)
  covariance <- fit$covariance[names, names]
  noise <- names == "noise"
  if (!is.null(fit$spec$noise_variance)) {
    covariance[noise, ] <- covariance[, noise] <- 0
  } else if (isTRUE(covariance[noise, noise] > 0)) {
    known <- which(diag(covariance) > 0)
    gradient <- noise[known] + fit$noise_ratio * sigma2_slopes(fit, known)
    scale <- fit$sigma2 / fit$spec$noise_unit
    with_others <- drop(covariance[, known, drop = FALSE] %*% gradient)
    covariance[noise, ] <- covariance[, noise] <- scale * with_others
    covariance[noise, noise] <-
      scale^2 * (sum(gradient * with_others[known]) + 2 * fit$noise_ratio^2 / fit$nobs)
  }
  covariance
}

# The slopes of log sigma2, by a step towards zero, which stays inside the model.
sigma2_slopes <- function(fit, places) {
  at <- parameters_of(fit)
  steps <- 1e-6 * ifelse(at == 0, 1, -at)[places]
  moved <- at + diag(length(at))[, places, drop = FALSE] %*% diag(steps, length(steps))
  log(sigma2_at(fit, moved) / fit$sigma2) / steps
}

# Whether the series would do as well with the noise alone as with the MA terms alone.
is_like_ma <- function(fit) {
  free <- free_parameters(fit$spec)
  ma <- grep("^ma[0-9]", free, value = TRUE)
  can_drop <- function(names) {
    spec <- Reduce(function(spec, name) hold_parameter(spec, name, 0), names, own_spec(fit))
    2 * (fit$loglik - core_fit(fit$series, spec)$loglik) < qchisq(0.95, length(names))
  }
  "noise" %in% free && length(ma) > 0 && can_drop("noise") && can_drop(ma)
}

core_fit <- function(series, spec) {
  problem <- core_problem(series, spec)
  .Call(c_fit, problem$y, problem$xreg, problem$spec)
}

# The log-likelihood as a function of the noise's variance, maximised over the rest. Each climb
# starts from the maximum at the nearest variance so far.
noise_profile <- function(series, spec) {
  place <- parameter_names(spec) == "noise"
  best <- core_fit(series, spec)
  estimate <- noise_as_variance(best, spec)[place]
  found <- list(best)
  variances <- estimate
  at <- function(variance) {
    if (variance < 0) {
      return(NA_real_)
    }
    near <- found[[which.min(abs(variances - variance))]]
    held <- hold_parameter(spec, "noise", variance)
    held$start <- replace(near$parameters, place, variance * spec$noise_unit / near$sigma2)
    if (variance == 0) held$start <- NULL
    found[[length(found) + 1]] <<- core_fit(series, held)
    variances <<- c(variances, variance)
    found[[length(found)]]$loglik
  }
  scale <- estimate + best$sigma2 / spec$noise_unit
  list(at = at, estimate = estimate, top = best$loglik, step = scale * sqrt(8 / best$nobs))
}

# The likelihood-ratio interval. The root of the drop is nearly linear in the variance.
noise_interval <- function(series, spec, level) {
  profile <- noise_profile(series, spec)
  z <- qnorm(tails_of(level)[2])
  excess <- function(variance) sqrt(2 * max(0, profile$top - profile$at(variance))) - z
  end <- function(step) {
    inner <- c(profile$estimate, -z)
    repeat {
      variance <- max(0, inner[1] + step)
      outer <- c(variance, excess(variance))
      if (outer[2] > 0 || variance == 0) break
      inner <- outer
      step <- 2 * step
    }
    if (outer[2] <= 0) {
      return(0)
    }
    ends <- if (step > 0) rbind(inner, outer) else rbind(outer, inner)
    tolerance <- 1e-4 * abs(step)
    uniroot(excess, ends[, 1], f.lower = ends[1, 2], f.upper = ends[2, 2], tol = tolerance)$root
  }
  cbind(lower = end(-profile$step), upper = end(profile$step))
}

noise_values <- function(series, spec, variances) {
  profile <- noise_profile(series, spec)
  outwards <- order(abs(variances - profile$estimate))
  replace(variances, outwards, vapply(variances[outwards], profile$at, 0))
}

# A column of noise for each of `count` copies of a fit's series.
noise_draws <- function(fit, count) {
  deviations <- sqrt(noise_variances(fit))
  deviations * matrix(rnorm(length(deviations) * count), ncol = count)
}

# The parameters of one or more fits as the core returns them, with the noise as the user has it.
noise_as_variance <- function(core, spec) {
  noise <- rep_len(parameter_names(spec) == "noise", length(core$parameters))
  replace(core$parameters, noise, core$parameters[noise] * core$sigma2 / spec$noise_unit)
}

core_estimates <- function(core, spec) {
  c(noise_as_variance(core, spec), core$mean)
}

# The spec that holds the noise of `fit`, for a series with these weights.
with_held_noise <- function(spec, fit, weights) {
  if (is.null(weights) != is.null(spec$weights)) {
    abort("`weights` must be given if the fit has weights, and only then.")
  }
  if (!is.null(weights)) spec$weights <- weights * spec$noise_unit
  if (isTRUE(fit$noise_ratio > 0)) spec$noise_variance <- fit$noise_ratio * fit$sigma2
  spec
}

# The weights as fit_arfima() took them.
weights_input <- function(fit) {
  if (!is.null(fit$spec$weights)) fit$spec$weights[input_rows(fit$series)] / fit$spec$noise_unit
}
