# The definitions, by dense algebra and with none of the package's code.

reference <- function(name, ...) {
  read.csv(test_path("reference", paste0(name, ".csv")), ...)
}

numbers_in <- function(text) {
  as.double(strsplit(text, " ")[[1]])
}

expect_near <- function(actual, expected, within) {
  expect_equal(length(actual), length(expected))
  expect_false(is.null(actual))
  expect_lte(
    max(abs(as.double(actual) - as.double(expected))), within,
    label = paste("The error of", deparse(substitute(actual))[1])
  )
}

quietly <- function(code) {
  suppressWarnings(code, classes = "overdiff_warning")
}

# Fractional noise's closed form, convolved with the ARMA autocovariances. AR roots must be well
# outside the unit circle.
dense_acvf <- function(count, d, ar = NULL, ma = NULL, reach = 400) {
  h <- seq_len(count + reach)
  noise <- gamma(1 - 2 * d) / gamma(1 - d)^2 * cumprod(c(1, (h - 1 + d) / (h - d)))
  psi <- c(1, ARMAtoMA(as.double(ar), as.double(ma), reach))
  arma <- vapply(0:reach, function(k) sum(psi[(k + 1):(reach + 1)] * psi[1:(reach + 1 - k)]), 0)
  lags <- -reach:reach
  vapply(seq_len(count) - 1, function(k) sum(arma[abs(lags) + 1] * noise[abs(k - lags) + 1]), 0)
}

trend_columns <- function(n, degree) {
  outer(seq_len(n), seq_len(degree + 1) - 1, "^")
}

differenced <- function(x, m) {
  if (m > 0) diff(x, differences = m) else x
}

# The likelihood of the m-th differences. Each gap is a regressor that is integrated out.
dense_loglik <- function(y, d, ar = NULL, ma = NULL, m = 0, terms = NULL, reml = FALSE) {
  gaps <- diag(length(y))[, is.na(y), drop = FALSE]
  x <- differenced(cbind(gaps, terms, replace(y, is.na(y), 0)), m)
  x <- x[, colSums(abs(x)) > 1e-9, drop = FALSE]
  root <- chol(toeplitz(dense_acvf(nrow(x), d - m, ar, ma)))
  r <- abs(diag(qr.R(qr(backsolve(root, x, transpose = TRUE), tol = 0))))
  integrated <- seq_len(if (reml) length(r) - 1 else ncol(gaps))
  count <- nrow(x) - length(integrated)
  logdet <- 2 * sum(log(diag(root))) + 2 * sum(log(r[integrated]))
  -(count * (log(2 * pi * r[length(r)]^2 / count) + 1) + logdet) / 2
}

random_polynomial <- function(order, size = 0.7) {
  coefficients <- NULL
  for (partial in runif(order, -size, size)) {
    coefficients <- c(coefficients - partial * rev(coefficients), partial)
  }
  coefficients * 0.9^seq_len(order)
}

random_model <- function(d = c(-0.9, 2.4)) {
  list(
    d = runif(1, d[1], d[2]),
    ar = random_polynomial(sample(0:2, 1)), ma = -random_polynomial(sample(0:2, 1))
  )
}

simulate_from <- function(model, n) {
  sim_arfima(n, model$d, model$ar, model$ma)
}

# The mean and standard deviation of each missing value given the rest, with flat priors on the mean
# terms and on whatever m differences cancel.
dense_conditional <- function(y, model, terms = NULL) {
  m <- max(0, floor(model$d + 0.5))
  missing <- is.na(y)
  x <- differenced(cbind(diag(length(y))[, missing, drop = FALSE], terms), m)
  x <- x[, colSums(abs(x)) > 1e-9, drop = FALSE]
  root <- chol(toeplitz(dense_acvf(nrow(x), model$d - m, model$ar, model$ma)))
  white <- function(x) backsolve(root, x, transpose = TRUE)
  decomposition <- qr(white(x), tol = 1e-13)
  kept <- seq_len(sum(missing))
  list(
    mean = -qr.coef(decomposition, white(differenced(replace(y, missing, 0), m)))[kept],
    sd = sqrt(diag(chol2inv(qr.R(decomposition))))[kept]
  )
}

fit_at <- function(y, model, ...) {
  names <- c("d", sprintf("ar%d", seq_along(model$ar)), sprintf("ma%d", seq_along(model$ma)))
  fixed <- setNames(c(model$d, model$ar, model$ma), names)
  fit_arfima(y, length(model$ar), length(model$ma), fixed = fixed, ...)
}

# The density of y after its first `prefix` observed values, given them, by dense conditioning. The
# series is a combination of what its differences cancel, which is integrated out, and of their sum.
dense_predictive <- function(y, model, prefix, trend = 0, xreg = NULL, period = 0) {
  k <- max(floor(model$d + 0.5), trend + 1 - (period > 0), 0)
  given <- if (length(prefix) > 1) prefix else which(!is.na(y))[seq_len(prefix)]
  moments <- function(y) {
    rows <- length(y)
    gaps <- diag(rows)[, is.na(y[1:rows]), drop = FALSE]
    x <- cbind(gaps, xreg[1:rows, , drop = FALSE], replace(y, is.na(y), 0)[1:rows])
    if (rows == k + period) {
      return(list(gram = 0, logdet = 0))
    }
    x <- differenced(if (period > 0) diff(x, period) else x, k)
    root <- chol(toeplitz(dense_acvf(nrow(x), model$d - k, model$ar, model$ma)))
    x <- backsolve(root, x, transpose = TRUE)
    lost <- qr(x[, seq_len(ncol(gaps)), drop = FALSE])
    list(
      gram = crossprod(qr.resid(lost, x[, (ncol(gaps) + 1):ncol(x), drop = FALSE])),
      logdet = 2 * sum(log(diag(root))) + 2 * sum(log(abs(diag(lost$qr))))
    )
  }
  whole <- moments(y)
  first <- moments(replace(y, -given, NA)[seq_len(max(given))])
  count <- sum(!is.na(y)) - length(given)
  squares <- tail(diag(chol(whole$gram - first$gram)), 1)^2
  -(count * (log(2 * pi * squares / count) + 1) + whole$logdet - first$logdet) / 2
}
