short <- as.double(Nile)[1:30]

one_model <- function(y, ...) {
  bayes_arfima(y, p = 0, q = 0, trend = "constant", ...)
}

test_that("the posterior of d and the models' weights match plain sums over a grid", {
  d <- midpoints(-1.5, 2.5, 80)
  r <- midpoints(-1, 1, 30)
  mass <- function(...) {
    exp(vapply(d, function(at) dense_log_integral(short / 100, at, ...), 0)) * dnorm(d, 0.75, 0.5)
  }
  masses <- cbind(
    mass(), rowMeans(sapply(r, function(ar) mass(ar = ar))),
    mass(drift = TRUE), rowMeans(sapply(r, function(ar) mass(ar = ar, drift = TRUE)))
  )
  posterior <- bayes_arfima(short, q = 0)
  expect_lt(max(abs(d_quantiles(posterior) - cell_quantiles(d, rowSums(masses)))), 0.01)
  weights <- posterior$models[as.character(1:4), "weight"]
  expect_lt(max(abs(weights - colSums(masses) / sum(masses))), 0.005)
  below <- c(sum(masses[d < 0.5, ]), sum(masses[d < 1, ])) / sum(masses)
  expect_lt(max(abs(posterior$probabilities - below)), 0.005)
})

test_that("a prior on d may be a range or a function", {
  d <- midpoints(0.2, 1.8, 200)
  likelihood <- exp(vapply(d, function(at) dense_log_integral(short / 100, at), 0))
  uniform <- d_quantiles(one_model(short, d_prior = c(0.2, 1.8)))
  expect_lt(max(abs(uniform - cell_quantiles(d, likelihood))), 0.005)
  ramp <- d_quantiles(one_model(short, d_prior = function(d) (d - 0.2) * (d > 0.2 & d < 1.8)))
  expect_lt(max(abs(ramp - cell_quantiles(d, likelihood * (d - 0.2)))), 0.005)
})

test_that("logs are weighed against levels with their Jacobian", {
  y <- as.double(airmiles)[12:24] / 1e4
  d <- midpoints(-1.5, 2.5, 200)
  integral <- function(z) {
    sum(exp(vapply(d, function(at) dense_log_integral(z, at), 0)) * dnorm(d, 0.75, 0.5))
  }
  odds <- integral(log(y)) / prod(y[-(1:2)]) / integral(y)
  models <- one_model(y, lambda = "auto")$models
  expect_equal(models$weight[models$lambda %in% 0], odds / (1 + odds), tolerance = 0.01)
})

test_that("a regressor is integrated out under a flat prior", {
  x <- as.double(seq_along(short) > 27)
  d <- midpoints(-1, 1.4, 240)
  mass <- vapply(d, function(at) {
    given <- dense_given_two(cbind(x, short / 100), at)
    left <- det(given$gram) / given$gram[1, 1]
    exp(-given$logdet / 2) / sqrt(given$gram[1, 1]) * left^(-(length(x) - 3) / 2)
  }, 0)
  posterior <- one_model(short, xreg = x, d_prior = c(-1, 1.4))
  expect_lt(max(abs(d_quantiles(posterior) - cell_quantiles(d, mass))), 0.005)
})

test_that("a collinear regressor is named, and changes nothing", {
  x <- sin(seq_along(short))
  expect_warning(
    twice <- one_model(short, xreg = cbind(x, copy = 2 * x)), "`copy`",
    class = "overdiff_warning_dropped_regressor"
  )
  expect_equal(coef(twice)[c("d", "x")], coef(one_model(short, xreg = cbind(x)))[c("d", "x")])
})

test_that("nothing depends on the seed, or on the units of y or of a regressor", {
  y <- window(UKgas, end = c(1967, 4))
  x <- cbind(wave = sin(seq_along(y)), step = seq_along(y) > 20)
  posterior <- function(a, b) {
    bayes_arfima(a * y, q = 0, xreg = b * x, lambda = "auto", tolerance = 0.05)
  }
  withr::local_seed(1)
  seed <- .Random.seed
  plain <- posterior(1, 1)
  expect_identical(.Random.seed, seed)
  expect_identical(posterior(1, 1)$tables, plain$tables)
  for (unit in c(1e-100, 1e100)) {
    weights <- posterior(unit, 1e7)$tables$models["weight", ]
    expect_equal(weights, plain$tables$models["weight", ], tolerance = 1e-3)
  }
})

test_that("a long series finds the narrow rival of its main mode", {
  withr::local_seed(4)
  y <- sim_arfima(600, 0.8)
  posterior <- bayes_arfima(y, p = 1, q = 0, trend = "constant", d_prior = c(-1, 2))
  d <- midpoints(-0.6, 1.2, 120)
  z <- midpoints(-0.6, 5, 80)
  loglik <- vapply(
    tanh(z), function(ar) arfima_loglik(y, d, ar, d_max = 2.5, method = "predictive"), d
  )
  mass <- exp(loglik - max(loglik)) %*% cosh(z)^-2
  rival <- sum(mass[d < 0.3]) / sum(mass)
  points <- posterior$tables$points
  expect_gt(rival, 0.005)
  expect_equal(sum(points["weight", points["d", ] < 0.3]) / rival, 1, tolerance = 0.1)
})

test_that("the bound rises while d presses on it, and says when it cannot", {
  withr::local_seed(2)
  posterior <- one_model(sim_arfima(300, 3.2))
  expect_equal(posterior$d_max, 3.5)
  expect_equal(coef(posterior)[["d"]], 3.2, tolerance = 0.05)
  rough <- diff(rnorm(400), differences = 4)
  expect_warning(one_model(rough), class = "overdiff_warning_at_minimum")
  expect_warning(one_model(sim_arfima(200, 6.5)), class = "overdiff_warning_at_limit")
})

test_that("it reaches the effective size, or warns", {
  expect_gte(bayes_arfima(short, effective_size = 6000)$effective_size, 6000)
  expect_warning(
    posterior <- bayes_arfima(short, max_evaluations = 100),
    class = "overdiff_warning_not_converged"
  )
  expect_output(print(posterior), "Caution: The integration stopped")
})

test_that("one value fixes a choice, and several are averaged over", {
  models <- function(...) quietly(bayes_arfima(..., tolerance = 0.05))$models
  expect_equal(nrow(models(short, p = 2, q = 0, trend = "none")), 1)
  expect_setequal(models(short, 0, 0, list("none", 2))$trend, c("none", "quadratic"))
  gas <- window(UKgas, end = 1970)
  expect_equal(models(gas, 0, 0, 0)$D[1], 1)
  expect_equal(models(gas, 0, 0, 0, seasonal = NULL)$period, 0)
  expect_setequal(models(gas, 0, 0, 0, seasonal = list(c(0, 0, 0), c(2, 0, 0)))$P, c(0, 2))
  expect_equal(models(c(gas), 0, 0, 0, period = 4), models(gas, 0, 0, 0))
  expect_setequal(models(replace(gas, cycle(gas) == 3, NA), 0, 0, 0)$period, c(0, 4))
  expect_message(models(ts(short, frequency = 52.18), 0, 0), "No seasonal form")
  expect_message(models(short - 1000, 0, 0, lambda = "auto"), "leaves out logs")
})

test_that("bad input is refused by name", {
  is_refused <- function(words, ...) {
    expect_error(bayes_arfima(...), words, class = "overdiff_error")
  }
  is_refused("too short", 1:4 + c(0, 1, 0, 3))
  is_refused("constant", rep(2, 20))
  is_refused("rescale", short * 1e-200)
  is_refused("`p`", short, p = c(0, -1))
  is_refused("`q`", short, q = integer())
  is_refused("at most 30", short, p = 31)
  is_refused("`trend`", short, trend = "cubic")
  is_refused("`lambda`", short, lambda = "log")
  is_refused("`lambda`", short, lambda = 11)
  is_refused("element 3", replace(short, 3, 0), lambda = 0)
  is_refused("`d_prior`", short, d_prior = c(1, 0))
  is_refused("`d_prior`", short, d_prior = c(0, Inf))
  is_refused("`d_prior`", short, d_prior = function(d) -d)
  is_refused("`d_prior`", short, d_prior = function(d) 0)
  is_refused("one period", short, seasonal = lapply(2:3, function(s) list(order = 1:3, period = s)))
  is_refused("`method`", short, method = "css")
})

test_that("the modes of a seasonal series cost few evaluations beside the points", {
  posterior <- bayes_arfima(nottem)
  expect_lt(posterior$evaluations, 15000)
  finer <- bayes_arfima(nottem, seasonal = c(0, 1, 1), tolerance = 0.004)
  expect_lt(max(abs(confint(posterior, "d") - confint(finer, "d"))), 3 * 0.008)
})
