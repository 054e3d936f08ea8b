# The Box-Cox transformation of a series.
#
# A transformed series has the transformed `values`, so every model sees only those, and a
# `transform`: the power `lambda`, whether it was `estimated`, and the `original` values.

# `lambda` is as the user gave it. `spec` is the model under which "auto" is chosen.
transform_series <- function(series, lambda, spec = NULL) {
  if (is.null(check_lambda(lambda))) {
    return(series)
  }
  check_positive_series(series)
  estimated <- identical(lambda, "auto")
  lambda <- if (estimated) choose_lambda(series, spec) else as.double(lambda)
  series$transform <- list(lambda = lambda, estimated = estimated, original = series$values)
  series$values <- .Call(c_box_cox, series$values, lambda)
  series
}

check_lambda <- function(lambda) {
  if (!is.null(lambda) && !is_number(lambda) && !identical(lambda, "auto")) {
    abort_must("lambda", "NULL, one finite number or \"auto\"", lambda)
  }
  lambda
}

# The core refuses these too, but cannot name the input's row.
check_positive_series <- function(series) {
  values <- series$values[input_rows(series)]
  row <- which(values <= 0)[1]
  if (!is.na(row)) {
    abort(
      "With `lambda`, `y` must be positive, but element ", row, " is ", format(values[row]),
      ".\nAdd a constant to `y`, or leave `lambda` out."
    )
  }
}

choose_lambda <- function(series, spec) {
  in_units <- names(spec$held)
  if (length(in_units) > 0) {
    abort(
      "`lambda` cannot be \"auto\" while `fixed` holds ", enumerate(quoted(in_units)),
      ", whose units depend on the power."
    )
  }
  problem <- core_problem(series, spec)
  .Call(c_choose_lambda, problem$y, problem$xreg, problem$spec)
}

# The fit again, if its power was estimated under another model.
with_own_lambda <- function(fit) {
  if (!isTRUE(fit$series$transform$estimated)) {
    return(fit)
  }
  fit_series(transform_series(untransformed(fit$series), "auto", fit$spec), fit$spec, fit$call)
}

# The series in the units of `y`.
untransformed <- function(series) {
  if (!is.null(series$transform)) {
    series$values <- series$transform$original
    series$transform <- NULL
  }
  series
}

# Turns a log-likelihood of the last `nobs` transformed values into one of `y`.
log_jacobian <- function(series, nobs) {
  transform <- series$transform
  if (is.null(transform)) {
    return(0)
  }
  .Call(c_box_cox_jacobian, transform$original, nobs, transform$lambda)
}

# A fit of the transformed values, as a fit of `y`.
with_jacobian <- function(fit) {
  transform <- fit$series$transform
  jacobian <- log_jacobian(fit$series, fit$nobs)
  fit$loglik <- fit$loglik + jacobian
  fit$modes$loglik <- fit$modes$loglik + jacobian
  fit$df <- fit$df + transform$estimated
  fit$lambda <- transform$lambda
  fit
}

# The Jacobian of the likelihood that the fixed bound of `spec` implies.
bound_jacobian <- function(series, spec) {
  if (is.null(series$transform)) {
    return(0)
  }
  differences <- if (spec$method == "css") 0 else differences_for(spec$d_max)
  log_jacobian(series, sum(!is.na(series$values)) - differences - spec$seasonal_d * spec$period)
}

# Values, draws or quantiles in the units of `y`; with `sd`, the means of normal variables.
back_transform <- function(z, series, sd = NULL) {
  lambda <- series$transform$lambda
  if (is.null(lambda)) z else .Call(c_box_cox_inverse, z, sd, lambda)
}

# A list with `value` and `se`, in the units of `y`. The delta method gives the second.
back_transform_estimate <- function(estimate, series) {
  lambda <- series$transform$lambda
  if (!is.null(lambda)) {
    estimate$value <- back_transform(estimate$value, series)
    estimate$se <- estimate$se * estimate$value^(1 - lambda)
  }
  estimate
}

# Whether the powers that the series `large` allows take in that of `small`.
transform_is_nested <- function(small, large) {
  kept <- c("lambda", "estimated")
  isTRUE(large$transform$estimated) || identical(small$transform[kept], large$transform[kept])
}

# Words to follow the name of a model; NULL without a transformation.
transform_label <- function(series) {
  transform <- series$transform
  if (!is.null(transform)) {
    paste0(
      "Box-Cox lambda = ", format(round(transform$lambda, 3)),
      if (transform$estimated) ", estimated"
    )
  }
}
