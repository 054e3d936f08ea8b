# The joint model by dense algebra, from the closed form of the covariances of fractional noises.

# Cov(w[t + h], w[t]) of an autoregression, for h from 0 to `reach`.
var_covariances <- function(ar, sigma, reach) {
  k <- nrow(sigma)
  size <- k * max(length(ar), 1)
  step <- rbind(do.call(cbind, as.list(ar)) %||% (0 * sigma), diag(1, size - k, size))
  state <- matrix(0, size, size)
  state[1:k, 1:k] <- sigma
  state[] <- solve(diag(size^2) - kronecker(step, step), c(state))
  out <- array(0, c(k, k, reach + 1))
  for (h in 0:reach) {
    out[, , h + 1] <- state[1:k, 1:k]
    state <- step %*% state
  }
  out
}

# Cov(u[t + h], v[t]) for u = (1 - B)^-a e and v = (1 - B)^-b e (Sowell 1989).
noise_cross <- function(a, b, h) {
  lag <- seq_len(max(abs(h)))
  one_side <- function(a, b) cumprod(c(1, (lag - 1 + a) / (lag - b)))
  ratios <- ifelse(h >= 0, one_side(a, b)[abs(h) + 1], one_side(b, a)[abs(h) + 1])
  ratios * gamma(1 - a - b) / (gamma(1 - a) * gamma(1 - b))
}

# The `covariance` of c(y) with every running sum started at 0, and the columns that are `free`.
dense_joint <- function(n, model, level = TRUE, reach = 300) {
  k <- length(model$d)
  sums <- pmax(floor(model$d + 0.5), 0)
  delta <- model$d - sums
  short <- var_covariances(model$ar, model$sigma, reach)
  covariance <- summing <- matrix(0, n * k, n * k)
  free <- NULL
  for (i in seq_len(k)) {
    own <- (i - 1) * n + seq_len(n)
    for (j in seq_len(k)) {
      lags <- outer((1 - n):(n - 1), -reach:reach, "-")
      weights <- c(rev(short[j, i, -1]), short[i, j, ])
      by_lag <- matrix(noise_cross(delta[i], delta[j], lags), nrow(lags)) %*% weights
      covariance[own, (j - 1) * n + seq_len(n)] <- by_lag[outer(1:n, 1:n, "-") + n]
    }
    summing[own, own] <- Reduce(function(x, s) apply(x, 2, cumsum), seq_len(sums[i]), diag(n))
    powers <- outer(1:n, seq_len(max(sums[i], level)) - 1, "^")
    free <- cbind(free, kronecker(diag(k)[, i, drop = FALSE], powers))
  }
  mixing <- kronecker(solve(model$relation), diag(n))
  list(
    covariance = mixing %*% summing %*% covariance %*% t(mixing %*% summing), free = mixing %*% free
  )
}

# The contrasts of some cells that the free columns do not move.
dense_contrasts <- function(dense, cells) {
  decomposition <- qr(dense$free[cells, , drop = FALSE])
  complete <- qr.Q(decomposition, complete = TRUE)
  list(
    basis = complete[, seq_along(cells) > decomposition$rank, drop = FALSE],
    log_volume = sum(log(abs(diag(qr.R(decomposition)))))
  )
}

dense_cells_loglik <- function(dense, y, cells) {
  contrasts <- dense_contrasts(dense, cells)
  if (ncol(contrasts$basis) == 0) {
    return(-contrasts$log_volume)
  }
  root <- chol(crossprod(contrasts$basis, dense$covariance[cells, cells] %*% contrasts$basis))
  z <- backsolve(root, crossprod(contrasts$basis, y[cells]), transpose = TRUE)
  -sum(log(diag(root))) - sum(z^2 + log(2 * pi)) / 2 - contrasts$log_volume
}

dense_joint_loglik <- function(y, model, ...) {
  dense <- dense_joint(nrow(y), model, ...)
  part <- function(cells) dense_cells_loglik(dense, y, cells)
  part(which(!is.na(y))) - part(which(!is.na(y) & apply(!is.na(y), 2, cumsum) <= 2))
}

# Universal kriging of the missing cells, with any further columns of unknown coefficients.
dense_joint_fill <- function(y, model, columns = NULL) {
  dense <- dense_joint(nrow(y), model)
  free <- cbind(dense$free, columns)
  seen <- which(!is.na(y))
  gaps <- which(is.na(y))
  system <- rbind(
    cbind(dense$covariance[seen, seen], free[seen, ]),
    cbind(t(free[seen, ]), diag(0, ncol(free)))
  )
  right <- rbind(dense$covariance[seen, gaps], t(free[gaps, , drop = FALSE]))
  weights <- solve(system, right, tol = 0)
  list(
    value = c(crossprod(weights[seq_along(seen), ], y[seen])),
    variance = diag(dense$covariance)[gaps] - colSums(weights * right)
  )
}

random_joint <- function(k, p = sample(0:2, 1), rank = sample(k, 1) - 1) {
  relation <- diag(k)
  relation[seq_len(rank), seq_len(k) > rank] <- rnorm(rank * (k - rank))
  list(
    d = setNames(runif(k, -0.4, 2.4), letters[seq_len(k)]), rank = rank, relation = relation,
    ar = lapply(seq_len(p), function(lag) matrix(runif(k^2, -0.5, 0.5) / k / lag, k)),
    sigma = crossprod(matrix(rnorm(2 * k^2), 2 * k)) / k + diag(0.3, k)
  )
}

# The fit that holds all of a model but its sigma.
fit_holding <- function(y, model, ...) {
  names <- colnames(y)
  slopes <- which(row(model$relation) <= model$rank & col(model$relation) > model$rank)
  pairs <- outer(names, names, paste, sep = ".")
  lags <- outer(pairs, seq_along(model$ar), sprintf, fmt = "ar%2$d.%1$s")
  fixed <- c(
    setNames(model$d, paste0("d.", names)),
    setNames(-model$relation[slopes], sprintf("beta.%s", pairs[slopes])),
    setNames(as.double(unlist(model$ar)), lags)
  )
  suppressWarnings(fit_arfima_joint(y, length(model$ar), rank = model$rank, fixed = fixed, ...))
}
