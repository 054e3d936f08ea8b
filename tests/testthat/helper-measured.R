# Measured series and the other kinds of memory, by dense algebra.

# The autocovariances of u passed through the ARMA filter, from those of u at `count + reach` lags.
filtered_acvf <- function(driver, count, ar, ma, reach = 400) {
  psi <- c(1, ARMAtoMA(as.double(ar), as.double(ma), reach))
  arma <- rev(convolve(psi, psi, type = "open")[seq_len(reach + 1)])
  lags <- -reach:reach
  u <- driver(count + reach)
  vapply(seq_len(count) - 1, function(k) sum(arma[abs(lags) + 1] * u[abs(k - lags) + 1]), 0)
}

fractional_acvf <- function(count, d) {
  h <- seq_len(count - 1)
  gamma(1 - 2 * d) / gamma(1 - d)^2 * cumprod(c(1, (h - 1 + d) / (h - d)))
}

fgn_acvf <- function(count, d) {
  k <- seq_len(count) - 1
  acvf <- (abs(k + 1)^(2 * d + 1) - 2 * k^(2 * d + 1) + abs(k - 1)^(2 * d + 1)) / 2
  series <- outer(k[k > 4], 2 * 1:15, "^") # the same, without the cancellation
  replace(acvf, k > 4, k[k > 4]^(2 * d + 1) * drop((1 / series) %*% choose(2 * d + 1, 2 * 1:15)))
}

tempered_acvf <- function(count, d, tempering) {
  j <- seq_len(ceiling(45 / tempering) + count)
  psi <- cumprod(c(1, (j - 1 + d) / j * exp(-tempering)))
  kept <- seq_len(length(psi) - count)
  vapply(seq_len(count) - 1, function(k) sum(psi[kept] * psi[kept + k]), 0)
}

# The convolution of the two fractional noises. Its partial sums converge as known powers of the
# number of terms, which Richardson's extrapolation removes.
seasonal_acvf <- function(count, d, seasonal, period) {
  ends <- 2 * count * 2^(0:5)
  j <- seq_len(max(ends))
  outer_part <- fractional_acvf(max(ends) + 1, seasonal)
  inner <- fractional_acvf(period * max(ends) + count + 1, d)
  powers <- outer(ends / ends[1], 2 * (d + seasonal) - 1 - 2 * (0:4), "^")
  weights <- solve(cbind(1, powers))[1, ]
  vapply(seq_len(count) - 1, function(k) {
    terms <- outer_part[j + 1] * (inner[abs(k - period * j) + 1] + inner[k + period * j + 1])
    outer_part[1] * inner[k + 1] + sum(weights * (cumsum(terms)[ends] - terms[ends] / 2))
  }, 0)
}

# The fewest differences that leave the model stationary.
sums_of <- function(model) {
  if (!is.null(model$tempering)) 0 else max(0, floor(model$d + sum(model$seasonal_memory) + 0.5))
}

signal_acvf <- function(model, count) {
  d <- model$d - sums_of(model)
  driver <- function(lags) {
    if (!is.null(model$seasonal_memory)) {
      seasonal_acvf(lags, d, model$seasonal_memory, model$period)
    } else if (!is.null(model$tempering)) {
      tempered_acvf(lags, d, model$tempering)
    } else if (identical(model$memory, "fgn")) {
      fgn_acvf(lags, d)
    } else {
      fractional_acvf(lags, d)
    }
  }
  filtered_acvf(driver, count, model$ar, model$ma, if (length(model$ar) > 0) 250 else 3)
}

# The series is its signal plus noise. Each value of the signal that is not itself observed is an
# unknown, and the equations are the whitened differences of the signal, and the standardised noise.
dense_system <- function(y, model, weights = 1, terms = NULL, m = sums_of(model), season = 0) {
  n <- length(y)
  seen <- !is.na(y)
  noisy <- sum(model$noise) > 0
  unknown <- diag(n)[, noisy | !seen, drop = FALSE]
  k <- sums_of(model)
  polynomials <- outer(seq_len(n) - 1, k + (season > 0) + seq_len(m - k) - 1, choose)
  x <- cbind(unknown, polynomials / max(season, 1), terms, replace(y, !seen | noisy, 0))
  x <- differenced(if (season > 0) diff(x, season) else x, k)
  x <- x[, colSums(abs(x)) > 1e-9 | seq_len(ncol(x)) == ncol(x), drop = FALSE]
  root <- chol(toeplitz(signal_acvf(model, nrow(x))))
  x <- backsolve(root, x, transpose = TRUE)
  variance <- if (noisy) (model$noise / rep_len(weights, n))[seen]
  if (noisy) {
    zeros <- matrix(0, sum(seen), ncol(x) - n - 1)
    x <- rbind(x, cbind(unknown[seen, ], zeros, -y[seen]) / sqrt(variance))
  }
  list(
    r = qr.R(qr(x, tol = 0)), rows = nrow(x), unknown = noisy | !seen,
    integrated = ncol(unknown) + m - k, logdet = 2 * sum(log(diag(root))) + sum(log(c(1, variance)))
  )
}

measured_loglik <- function(y, model, ..., m = sums_of(model), reml = FALSE) {
  system <- dense_system(y, model, ..., m = m)
  r <- abs(diag(system$r))
  integrated <- seq_len(if (reml) length(r) - 1 else system$integrated)
  count <- system$rows - length(integrated)
  logdet <- system$logdet + 2 * sum(log(r[integrated]))
  -(count * (log(2 * pi * r[length(r)]^2 / count) + 1) + logdet) / 2
}

# The mean and standard deviation of the signal at every time, for sigma2 = 1.
measured_signal <- function(y, model, ...) {
  system <- dense_system(y, model, ...)
  last <- ncol(system$r)
  kept <- seq_len(sum(system$unknown))
  inverse <- backsolve(system$r[-last, -last], diag(last - 1))[kept, , drop = FALSE]
  list(
    mean = replace(y, system$unknown, -inverse %*% system$r[-last, last]),
    sd = replace(numeric(length(y)), system$unknown, sqrt(rowSums(inverse^2)))
  )
}

# A model of any family, with a series that has gaps, and perhaps noise and weights.
random_measured <- function(n = sample(30:120, 1)) {
  family <- sample(c("fractional", "fractional", "tempered", "fgn", "seasonal"), 1)
  model <- c(random_model(), switch(family,
    tempered = list(memory = family, tempering = exp(runif(1, -3, 1))),
    fgn = list(memory = family),
    seasonal = list(seasonal_memory = runif(1, -0.4, 0.45), period = sample(c(2, 4, 7), 1))
  ))
  if (family == "fgn") model$d <- runif(1, -0.48, 0.48)
  if (runif(1) < 0.6) model$noise <- exp(runif(1, -3, 4))
  y <- do.call(sim_arfima, c(n, model))
  if (runif(1) < 0.7) y[sample(2:(n - 1), runif(1, 0, 0.5) * n)] <- NA
  weighted <- !is.null(model$noise) && family != "seasonal" && runif(1) < 0.5
  list(y = y, model = model, family = family, weights = if (weighted) exp(rnorm(n)))
}

engines_for <- function(case) {
  c("fast", if (case$family != "seasonal") "state", if (is.null(case$weights)) "levinson")
}

loglik_of <- function(case, ...) {
  do.call(arfima_loglik, c(list(case$y, weights = case$weights), case$model, list(...)))
}

# The fit that holds a case's parameters. Its noise is a ratio to sigma2, which `fixed` cannot hold.
held_fit <- function(case, ...) {
  model <- case$model
  core <- asNamespace("overdiff")
  series <- core$as_series(case$y)
  spec <- core$new_spec(
    series, length(model$ar), length(model$ma), ...,
    seasonal = if (!is.null(model$period)) list(period = model$period, fractional = TRUE),
    d_max = core$least_bound(model$d + c(0, model$seasonal_memory)), noise = !is.null(model$noise),
    weights = case$weights, memory = c(model$memory, "fractional")[1]
  )
  spec$fixed <- c(
    model$d, model$ar, model$ma, model$seasonal_memory, model$tempering,
    model$noise * spec$noise_unit
  )
  core$fit_series(series, spec)
}

# The largest errors of the forecasts, the filled gaps and the signal, and of their standard errors,
# as shares of those standard errors where they exceed 1.
estimate_errors <- function(case, engine, horizon = 6) {
  n <- length(case$y)
  fit <- held_fit(case, trend = "linear", control = list(engine = engine))
  weights <- if (is.null(case$weights)) rep(1, n) else case$weights
  weights <- c(weights, rep(1 / median(1 / weights), horizon))
  dense <- measured_signal(
    c(case$y, rep(NA, horizon)), case$model, weights, trend_columns(n + horizon, 1)
  )
  error <- function(value, se, rows, noise = sum(case$model$noise)) {
    sd <- sqrt(dense$sd^2 + noise / weights)[rows]
    max(0, abs(c(value - dense$mean[rows], se / sqrt(fit$sigma2) - sd)) / pmax(1, sd))
  }
  future <- predict(fit, horizon)
  filled <- fill_missing(fit)
  signal <- if (case$family != "seasonal") extract_signal(fit)
  c(
    error(future$pred, future$se, n + seq_len(horizon)),
    error(filled$value, filled$se, which(is.na(case$y))),
    if (is.null(signal)) NA else error(signal$value, signal$se, seq_len(n), 0)
  )
}
