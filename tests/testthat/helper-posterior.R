# The posterior by dense algebra and plain sums, for short series without seasons.

# The Gram matrix of `columns` given their first two rows, and the log-determinant.
dense_given_two <- function(columns, d, ar = NULL, ma = NULL) {
  k <- max(1, floor(d + 0.5))
  x <- diff(as.matrix(columns), differences = k)
  root <- chol(toeplitz(arfima_acvf(nrow(x) - 1, d - k, ar, ma)))
  later <- seq(3 - k, nrow(x))
  whitened <- backsolve(root, x, transpose = TRUE)[later, , drop = FALSE]
  list(gram = crossprod(whitened), logdet = 2 * sum(log(diag(root)[later])))
}

# The log of the likelihood's integral over sigma2 and, if `drift`, over a slope / sigma that is
# Cauchy with the scale 0.5: a normal variable whose scale is 0.5 over a half-normal one.
dense_log_integral <- function(y, d, ar = NULL, ma = NULL, drift = FALSE) {
  given <- dense_given_two(cbind(seq_along(y), y), d, ar, ma)
  gram <- given$gram
  power <- (length(y) - 2) / 2
  at_scale <- function(scale) {
    left <- 1 - gram[1, 2]^2 / (gram[1, 1] + 1 / scale^2) / gram[2, 2]
    dnorm(0.5 / scale) / scale^2 * left^-power / sqrt(1 + scale^2 * gram[1, 1])
  }
  gain <- if (drift) integrate(at_scale, 0, Inf)$value else 1
  log(gain) - given$logdet / 2 - power * log(gram[2, 2])
}

midpoints <- function(lower, upper, count) {
  lower + (upper - lower) * (seq_len(count) - 0.5) / count
}

# From the masses of even cells with these midpoints.
cell_quantiles <- function(d, mass, probabilities = c(0.5, 0.025, 0.975)) {
  edges <- c(1.5 * d[1] - 0.5 * d[2], d + (d[2] - d[1]) / 2)
  approx(c(0, cumsum(mass)) / sum(mass), edges, probabilities, ties = min)$y
}

d_quantiles <- function(posterior) {
  unname(c(coef(posterior)[["d"]], confint(posterior, "d")))
}
