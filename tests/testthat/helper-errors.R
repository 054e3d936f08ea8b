# Fat tails and a changing variance by their definitions, with none of the package's code.

unit_t_density <- function(z, shape) {
  scale <- sqrt(1 - 2 / shape)
  dt(z / scale, shape) / scale
}

law_density <- function(z, k) {
  if (is.null(k$shape)) {
    return(dnorm(z))
  }
  skew <- if (is.null(k$skew)) 1 else k$skew
  size <- 2 * sqrt(k$shape - 2) / (k$shape - 1) / beta(0.5, k$shape / 2)
  sd <- sqrt((1 - size^2) * (skew^2 + skew^-2) + 2 * size^2 - 1)
  x <- z * sd + size * (skew - 1 / skew)
  2 * sd / (skew + 1 / skew) * unit_t_density(x / skew^sign(x), k$shape)
}

# The variance of each error, and of one more. `e` is NA at a gap, and counts by the share `seen`.
dense_variances <- function(e, k, seen = !is.na(e)) {
  force(seen)
  e[is.na(e)] <- 0
  level <- sum(seen * e^2) / sum(seen)
  n <- length(e) + 1
  if (!is.null(k$d_variance)) {
    power <- cumprod(c(1, (seq_len(n) - 1 - k$d_variance) / seq_len(n)))
    weights <- -filter(power - k$alpha * c(0, power[-(n + 1)]), k$beta, "recursive")[-1]
  }
  h <- squares <- lower <- double()
  for (t in seq_len(n)) {
    h[t] <- if (!is.null(k$d_variance)) {
      k$omega / (1 - k$beta) + level + sum(weights[seq_len(t - 1)] * rev(squares - level))
    } else {
      k$omega + k$alpha * c(level, squares)[t] + k$beta * c(level, h)[t] +
        sum(k$gamma) * c(level / 2, lower)[t]
    }
    squares[t] <- seen[t] * e[t]^2 + (1 - seen[t]) * h[t]
    lower[t] <- seen[t] * min(e[t], 0)^2 + (1 - seen[t]) * h[t] / 2
  }
  h
}

# Each observed value's error given the earlier ones, over its deviation `s` for sigma2 = 1.
dense_errors <- function(y, model, m) {
  n <- length(y)
  seen <- which(!is.na(y))
  contrasts <- vapply(seq_len(length(seen) - m), function(i) {
    times <- seen[i + 0:m]
    weights <- vapply(times, function(t) 1 / prod(t - setdiff(times, t)), 0)
    replace(double(n), times, weights / weights[m + 1])
  }, double(n))
  sums <- if (m > 0) diffinv(diag(n - m), differences = m) else diag(n)
  map <- crossprod(contrasts, sums)
  root <- chol(map %*% toeplitz(dense_acvf(n - m, model$d - m, model$ar, model$ma)) %*% t(map))
  e <- s <- rep(NA, n)
  kept <- seen[seq_along(seen) > m]
  e[kept] <- backsolve(root, crossprod(contrasts, replace(y, is.na(y), 0)), transpose = TRUE)
  s[kept] <- diag(root)
  list(e = e, s = s)
}

# The share by which each of those errors counts, when the first values are `given`.
dense_shares <- function(errors, given) {
  ifelse(is.na(errors$e), 0, ifelse(seq_along(errors$e) > given, 1, 1 / errors$s^2))
}

# Of the values after the first `given`, or else of the differences: the sum that is `reported`, and
# the `whole` one that estimates come from. A constant variance maximises that.
dense_error_sums <- function(y, model, m, k, given = 0) {
  errors <- dense_errors(y, model, m)
  if (given == 0) errors <- lapply(errors, `[`, cumsum(!is.na(errors$e)) > 0)
  seen <- dense_shares(errors, given)
  at <- function(h) {
    term <- function(e) log(law_density(e / sqrt(h), k) / sqrt(h) / errors$s)
    c(
      reported = sum(term(errors$e)[seq_along(seen) > given], na.rm = TRUE),
      whole = sum(term(errors$e) - (1 - seen) * term(0), na.rm = TRUE)
    )
  }
  if (!is.null(k$omega)) {
    return(at(utils::head(dense_variances(errors$e, k, seen), -1)))
  }
  slope <- function(x) (at(exp(x + 1e-5)) - at(exp(x - 1e-5)))[["whole"]]
  at(exp(uniroot(slope, log(mean(errors$e^2, na.rm = TRUE)) + c(-3, 3), tol = 1e-12)$root))
}

dense_error_loglik <- function(...) dense_error_sums(...)[["reported"]]

random_errors <- function(errors, variance) {
  c(
    if (errors != "normal") list(shape = runif(1, 3, 12)),
    if (errors == "skew_t") list(skew = exp(runif(1, -0.6, 0.6))),
    switch(variance,
      constant = NULL,
      figarch = list(
        omega = 0.05, alpha = runif(1, 0.1, 0.2), beta = runif(1, 0.1, 0.4),
        d_variance = runif(1, 0.3, 0.6)
      ),
      c(
        list(omega = 0.1, alpha = runif(1, 0.05, 0.2), beta = runif(1, 0.3, 0.7)),
        if (variance == "gjr") list(gamma = runif(1, -0.05, 0.15))
      )
    )
  )
}

stormy <- function(n, d = 0.3, ...) {
  sim_arfima(
    n, d, ..., errors = "t", variance = "garch", shape = 5, omega = 0.05, alpha = 0.15, beta = 0.8
  )
}
