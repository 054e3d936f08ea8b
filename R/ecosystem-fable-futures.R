# The futures of a model of OVERDIFF(), as distributions and as paths.

# A sample for each step ahead, of evenly spaced quantiles. They stand in the order of the model's
# own draws, so that a sum over series or over steps has the right spread.
quantile_sample <- function(model, h, xreg, times, quantiles_at) {
  draws <- future_draws(model, times, h, xreg)
  quantiles <- quantiles_at((seq_len(times) - 0.5) / times)
  distributional::dist_sample(lapply(seq_len(h), function(step) {
    quantiles[step, rank(draws[step, ], ties.method = "first")]
  }))
}

# A quantile of a mixture is costly, so a few are solved for and the rest interpolated.
mixture_distribution <- function(model, h, xreg, times) {
  quantile_sample(model, h, xreg, times, function(probabilities) {
    deviates <- seq_len(20) / 20 * max(1, qnorm(probabilities))
    bands <- model_bands(model, h, xreg, 200 * pnorm(deviates) - 100)
    known <- cbind(bands$lower[, rev(seq_along(deviates)), drop = FALSE], bands$value, bands$upper)
    spline <- function(x, y) splinefun(x, y, method = "hyman")
    between <- function(y) {
      curve <- if (all(is.finite(y))) spline else approxfun
      curve(c(-rev(deviates), 0, deviates), cummax(y))(qnorm(probabilities))
    }
    matrix(apply(known, 1, between), h, byrow = TRUE)
  })
}

model_distribution <- function(fit, h, xreg, times) {
  if (is_posterior(fit) || follows_errors(fit)) {
    return(mixture_distribution(fit, h, xreg, times))
  }
  if (!is_plain(fit$spec)) {
    return(quantile_sample(fit, h, xreg, times, function(probabilities) {
      ask_law(forecast_law(fit, h, xreg), probabilities)$quantiles
    }))
  }
  future <- model_bands(fit, h, xreg, 95)$transformed
  if (is.null(fit$lambda)) {
    distributional::dist_normal(future$value, future$se)
  } else if (fit$lambda == 0) {
    distributional::dist_lognormal(future$value, future$se)
  } else {
    do.call(c, Map(box_cox_distribution, future$value, future$se, fit$lambda))
  }
}

# distributional finds a mean by differences in steps of a tenth of the normal's own mean. Under
# N(1, 1) those are a tenth of a standard error, whatever the level and the power.
box_cox_distribution <- function(mean, se, lambda) {
  scale <- list(transform = list(lambda = lambda))
  distributional::dist_transformed(
    distributional::dist_normal(1, 1), function(x) back_transform(mean + se * (x - 1), scale),
    function(y) 1 + ((pmax(y, 0)^lambda - 1) / lambda - mean) / se
  )
}

# The futures that have these scaled residuals, a column for each path.
driven_paths <- function(model, future, residuals) {
  if (is_posterior(model$fit)) abort("A posterior takes neither `bootstrap` nor `.innov`.")
  if (anyNA(residuals)) abort("With `bootstrap` or `.innov`, every step ahead needs an innovation.")
  fit <- model$fit
  steps <- length(fit$series$values) + seq_len(future$h)
  if (!is_plain(fit$spec)) {
    unseen <- steps[1] - 1 - max(which(!is.na(fit$series$values)))
    earlier <- matrix(sample(c(residuals), unseen * ncol(residuals), TRUE), unseen, ncol(residuals))
    pool <- rbind(earlier, residuals) / sqrt(fit$sigma2)
    return(future_draws(fit, ncol(pool), future$h, future$columns, pool))
  }
  series <- extend(fit$series, future$h, future$xreg, "new_data")
  mean <- conditional(fit, series, steps)$value
  factor <- forecast_factor(fit, series, steps, mean)
  back_transform(mean + factor %*% residuals / sqrt(fit$sigma2), series)
}

# The Cholesky factor of the forecast errors' covariance. Column s is how the forecasts move when
# the steps before s come in as forecast, and step s one standard error higher.
forecast_factor <- function(fit, series, steps, mean) {
  factor <- matrix(0, length(steps), length(steps))
  for (s in seq_along(steps)) {
    series$values[steps[s]] <- mean[s] + conditional(fit, series, steps[s])$se
    factor[, s] <- conditional(fit, series, steps)$value - mean
    series$values[steps[s]] <- mean[s]
  }
  factor
}
