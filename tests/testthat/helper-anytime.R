# Continuous time by dense algebra. Times are in steps, and each value is a mean over its width.

# The generalised covariance of the power law, integrated so many times.
power_kernel <- function(lag, d, integrals) {
  power <- 2 * d - 1 + integrals
  sign(lag)^(integrals %% 2) * abs(lag)^power / (2 * cospi(d) * gamma(power + 1))
}

# Matern's covariance, likewise. It needs d above 1/2.
tempered_kernel <- function(lag, d, integrals, tempering) {
  plain <- function(h) {
    x <- tempering * h
    shape <- ifelse(x > 0, (x / 2)^(d - 0.5) * besselK(x, d - 0.5), gamma(d - 0.5) / 2)
    shape * tempering^(1 - 2 * d) / (sqrt(pi) * gamma(d))
  }
  up_to <- function(h) {
    weighted <- function(u) 4 * u^3 * h * (h - h * u^4)^(integrals - 1) * plain(h * u^4)
    if (h == 0) 0 else integrate(weighted, 0, 1, rel.tol = 1e-13)$value
  }
  if (integrals == 0) plain(abs(lag)) else sign(lag)^(integrals %% 2) * vapply(abs(lag), up_to, 0)
}

span_covariance <- function(time, width, d, tempering = 0) {
  kernel <- if (tempering > 0) function(...) tempered_kernel(..., tempering) else power_kernel
  entry <- function(i, j) {
    sides <- function(k) if (width[k] > 0) c(1, -1) else 0
    weights <- function(k) if (width[k] > 0) c(1, -1) / width[k] else 1
    lags <- time[i] - time[j] + outer(sides(i) * width[i], sides(j) * width[j], "+") / 2
    sum(outer(weights(i), weights(j)) * kernel(lags, d, (width[i] > 0) + (width[j] > 0)))
  }
  outer(seq_along(time), seq_along(time), Vectorize(entry))
}

# What dense_contrasts() takes, for a fit's model at these times and widths in the user's units.
dense_anytime <- function(fit, time, width, weights = 1) {
  step <- time_step(fit$series)
  at <- c(coef(fit), tempering = 0, noise = 0)
  signal <- span_covariance(time / step, width / step, at[["d"]], at[["tempering"]])
  sums <- if (at[["tempering"]] > 0) 0 else floor(at[["d"]] + 0.5)
  list(
    covariance = fit$sigma2 * signal + diag(at[["noise"]] / weights, length(time)),
    free = outer(time - time[1], seq_len(max(sums, 1)) - 1, "^")
  )
}
