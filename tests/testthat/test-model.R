test_that("autocovariances give the 70-digit values to 1e-10 of the variance", {
  rows <- reference("acvf", colClasses = c(ar = "character", ma = "character"))
  for (model in split(rows, paste(rows$d, rows$ar, rows$ma, sep = "/"))) {
    acvf <- arfima_acvf(
      max(model$lag), model$d[1], numbers_in(model$ar[1]), numbers_in(model$ma[1])
    )
    expect_near(acvf[model$lag + 1], model$acvf, 1e-10 * acvf[1])
  }
})

test_that("arfima_cov() is A Omega A'", {
  omega <- toeplitz(dense_acvf(12, 0.3, 0.5, 0.2))
  a <- diff(diag(12), differences = 2)
  expect_equal(arfima_cov(12, 0.3, 0.5, 0.2, sigma2 = 2, d_max = 2.5), 2 * a %*% omega %*% t(a))
})

test_that("the spectrum integrates to the autocovariances", {
  for (lag in c(0, 3)) {
    integrand <- function(f) 2 * cos(2 * pi * f * lag) * arfima_spectrum(f, -0.3, 0.5, 0.2, 2)
    expected <- 2 * dense_acvf(4, -0.3, 0.5, 0.2)[lag + 1]
    expect_near(integrate(integrand, 0, 0.5, rel.tol = 1e-10)$value, expected, 1e-8)
  }
})

test_that("the impulse response and the fractional difference are binomial series", {
  expect_equal(arfima_irf(30, 0, c(0.5, 0.2), 0.4), c(1, ARMAtoMA(c(0.5, 0.2), 0.4, 30)))
  set.seed(1)
  y <- rnorm(50)
  for (d in c(-2.3, -1, 0.4, 0.5, 1.7)) {
    weights <- choose(d, 0:49) * (-1)^(0:49)
    expect_equal(arfima_irf(49, -d), weights)
    expect_equal(frac_diff(y, d), vapply(1:50, function(t) sum(weights[1:t] * y[t:1]), 0))
    expect_equal(frac_diff(frac_diff(y, d), -d), y)
  }
  expect_equal(tsp(frac_diff(Nile, 0.3)), tsp(Nile))
  expect_error(frac_diff(c(1, NA, 3), 0.3), "value 2 is missing", class = "overdiff_error")
})

test_that("the simulator's linear map has exactly the model's covariance", {
  set.seed(2)
  for (case in 1:40) {
    model <- random_model(c(-2.4, 2.4))
    count <- 0
    sim_arfima(30, model$d, model$ar, model$ma, rand_gen = function(k) numeric(count <<- k))
    unit_draws <- function(k) diag(count)
    map <- sim_arfima(30, model$d, model$ar, model$ma, 3, nsim = count, rand_gen = unit_draws)
    m <- max(0, floor(model$d + 0.5))
    expected <- arfima_cov(30, model$d, model$ar, model$ma, 3, d_max = m + 0.5)
    expect_near(tcrossprod(differenced(map, m)), expected, 1e-10 * expected[1])
  }
})

test_that("simulated covariances match arfima_cov(), and follow the seed", {
  set.seed(3)
  y <- sim_arfima(6, 1.3, 0.4, -0.2, nsim = 40000)
  expected <- arfima_cov(6, 1.3, 0.4, -0.2, d_max = 1.5)
  expect_near(cov(t(diff(y))), expected, 4 * sqrt(2 / 40000) * expected[1])
  set.seed(3)
  expect_equal(sim_arfima(6, 1.3, 0.4, -0.2, mean = 5), y[, 1] + 5)
})

test_that("bad models are refused by name", {
  expect_error(arfima_acvf(5, 0.5), "`d` must be below 0.5", class = "overdiff_error_invalid")
  expect_error(arfima_acvf(-1, 0), "`lag_max` must be a whole", class = "overdiff_error_invalid")
  expect_error(sim_arfima(5, 0, ar = c(0.5, 0.5)), "`ar` must be stationary")
  expect_error(sim_arfima(5, 0, rand_gen = function(n) 1), "`rand_gen\\(5\\)`")
  expect_error(arfima_cov(1e6, 0), "`n` must be at most", class = "overdiff_error_too_large")
})

test_that("autocovariances keep their digits just below a half-integer", {
  for (d in c(-0.5, -1.5, -2.5) - 1e-13) {
    expect_near(arfima_acvf(9, d, 0.5, 0.3), dense_acvf(10, d, 0.5, 0.3), 1e-12)
  }
})

test_that("a result that overflows is an error", {
  overflows <- expression(
    arfima_irf(9, 2, ma = 1e308), frac_diff(rep(1e308, 9), -1), arfima_acvf(9, 0, ma = 1e200),
    sim_arfima(99, 3, ma = 1e308)
  )
  for (code in overflows) expect_error(eval(code), class = "overdiff_error_inaccurate")
})

test_that("repeated AR roots near 1 give the right variance, or an error", {
  variance <- function(r) arfima_acvf(0, 0, c(3 * r, -3 * r^2, r^3))
  expect_near(variance(0.99) / sum((choose(0:1e4 + 2, 2) * 0.99^(0:1e4))^2), 1, 1e-5)
  expect_error(variance(1 - 2^-10), class = "overdiff_error_inaccurate")
})
