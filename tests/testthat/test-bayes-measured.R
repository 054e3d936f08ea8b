one_model <- function(y, ..., trend = "constant", seasonal = NULL) {
  quietly(bayes_arfima(y, 0, 0, trend, seasonal = seasonal, ...))
}

# The posterior's mass in even cells of d and of the prior probability of another parameter.
grid_mass <- function(d, other, loglik) {
  logs <- outer(d, other, Vectorize(loglik))
  mass <- exp(logs - max(logs))
  mass / sum(mass)
}

test_that("noise and weights agree with dense integration", {
  set.seed(1)
  n <- 30
  weights <- runif(n, 2, 20)
  y <- sim_arfima(n, 0.8) + rnorm(n, sd = sqrt(30 / weights))
  d <- midpoints(0.5, 1.5, 25)
  ratio <- ((1 - midpoints(0, 1, 300))^-3 - 1) / 10 / median(1 / weights)
  changes <- diff(diag(n))
  noise <- changes %*% (t(changes) / weights)
  cells <- do.call(cbind, lapply(d, function(d) {
    signal <- toeplitz(dense_acvf(n - 1, d - 1))
    vapply(ratio, function(ratio) {
      root <- chol(signal + ratio * noise)
      squares <- sum(backsolve(root, diff(y), transpose = TRUE)[-1]^2)
      c(d, ratio * squares, -sum(log(diag(root)[-1])) - (n - 2) * log(squares) / 2)
    }, double(3))
  }))
  mass <- prop.table(exp(cells[3, ] - max(cells[3, ])))
  posterior <- one_model(
    y, noise = TRUE, weights = weights, d_prior = c(0.5, 1.5), effective_size = 3000
  )
  expect_near(d_quantiles(posterior), cell_quantiles(d, rowsum(mass, cells[1, ])), 0.01)
  below <- function(x) sum(mass * pchisq(cells[2, ] / x, n - 2, lower.tail = FALSE))
  ends <- c(coef(posterior)[["noise"]], confint(posterior, "noise", 0.9))
  expect_near(vapply(ends, below, 0), c(0.5, 0.05, 0.95), 0.005)
  draws <- with_seed(1, posterior_draws(posterior, 4000))[, "noise"]
  expect_near(ecdf(draws)(ends), c(0.5, 0.05, 0.95), 0.03)
  expect_output(print(posterior), "ARFIMA(0,d,0) plus weighted noise", fixed = TRUE)

  rescaled <- update(posterior, y = 10 * y, weights = 3 * weights)
  expect_equal(coef(rescaled)[1:2], coef(posterior)[1:2] * c(1, 300), tolerance = 1e-3)
})

test_that("a long series' noise has the quantiles of its draws, and is in new series", {
  set.seed(2)
  y <- sim_arfima(500, 1, noise = 25)
  posterior <- one_model(y, noise = TRUE, d_prior = c(0.99, 1.01))
  draws <- with_seed(1, posterior_draws(posterior, 4000))[, "noise"]
  expect_near(ecdf(draws)(confint(posterior, "noise", 0.8)), c(0.1, 0.9), 0.02)
  new <- as.matrix(simulate(posterior, 30, seed = 1))
  expect_equal(mean(diff(new)^2), mean(diff(y)^2), tolerance = 0.1)
})

test_that("the other kinds of memory agree with sums over a grid", {
  set.seed(3)
  n <- 60
  y <- sim_arfima(n, 0.3)
  loglik <- function(d, ...) arfima_loglik(y, d, d_max = 2.5, method = "predictive", ...)
  agrees <- function(posterior, name, d, mass, value_at) {
    expect_near(d_quantiles(posterior), cell_quantiles(d, rowSums(mass)), 0.02)
    median <- cell_quantiles(midpoints(0, 1, ncol(mass)), colSums(mass), 0.5)
    expect_equal(coef(posterior)[[name]], value_at(median), tolerance = 0.1)
  }
  d <- midpoints(-0.2, 1, 30)
  tempering <- function(u) expm1(u * log1p(5 * n)) / n
  mass <- grid_mass(d, tempering(midpoints(0, 1, 30)), function(d, x) {
    loglik(d, memory = "tempered", tempering = x)
  })
  posterior <- one_model(y, memory = "tempered", d_prior = c(-0.2, 1))
  agrees(posterior, "tempering", d, mass, tempering)
  expect_output(print(posterior), "by\\s+assumption")

  seasonal <- midpoints(-1, 0.5, 40)
  mass <- grid_mass(d, seasonal, function(d, x) loglik(d, seasonal_memory = x, period = 4))
  posterior <- one_model(y, seasonal = list(fractional = TRUE), period = 4, d_prior = c(-0.2, 1))
  agrees(posterior, "D", d, mass, function(u) 1.5 * u - 1)
  stationary <- sum(mass[outer(d, seasonal, "+") < 0.5])
  expect_near(posterior$probabilities[["stationary"]], stationary, 0.02)

  d <- midpoints(-0.5, 0.5, 100)
  mass <- exp(loglik(d, memory = "fgn")) * dnorm(d, 0.75, 0.5)
  expect_near(d_quantiles(one_model(y, memory = "fgn")), cell_quantiles(d, mass), 0.01)
  expect_warning(bayes_arfima(cumsum(y), 0, 0, memory = "fgn"), "may not be stationary")
})

test_that("noise beside fractional Gaussian noise agrees with dense integration", {
  set.seed(5)
  n <- 80
  y <- sim_arfima(n, 0.45, memory = "fgn", noise = 0.25)
  d <- midpoints(-0.5, 0.5, 50)
  ratio <- ((1 - midpoints(0, 1, 100))^-3 - 1) / 10
  changes <- diff(diag(n))
  lag <- seq_len(n) - 1
  loglik <- function(d, ratio) {
    power <- 2 * d + 1
    acvf <- (abs(lag - 1)^power - 2 * lag^power + (lag + 1)^power) / 2 + ratio * (lag == 0)
    root <- chol(changes %*% toeplitz(acvf) %*% t(changes))
    squares <- sum(backsolve(root, diff(y), transpose = TRUE)[-1]^2)
    -sum(log(diag(root)[-1])) - (n - 2) * log(squares) / 2
  }
  mass <- rowSums(grid_mass(d, ratio, loglik))
  posterior <- one_model(y, memory = "fgn", noise = TRUE, effective_size = 3000)
  expect_near(d_quantiles(posterior), cell_quantiles(d, mass * dnorm(d, 0.75, 0.5)), 0.01)
})

test_that("the bound makes room for d + D", {
  set.seed(4)
  y <- sim_arfima(80, 2.4, seasonal_memory = 0.4, period = 4)
  posterior <- one_model(y, seasonal = list(fractional = TRUE), period = 4, d_prior = c(2.3, 2.5))
  expect_gt(sum(coef(posterior)[c("d", "D")]), 2.6)
})

test_that("what a fitting function cannot take is refused, with what serves", {
  refused <- function(code, words) expect_error(code, words, class = "overdiff_error")
  refused(bayes_arfima(Nile, fixed = c(d = 1)), "`fixed`.*`d_prior`")
  refused(bayes_arfima(Nile, max_p = 1, ic = "aic"), "`max_p`.*`p = 0:2`.*`ic`.*auto_arfima")
  refused(auto_arfima(Nile, d_prior = c(0, 1)), "`d_prior`.*bayes_arfima")
  refused(update(fit_arfima(Nile, 0, 0), tolerance = 0.1), "`tolerance`.*bayes_arfima")
  refused(bayes_arfima(Nile, weights = rep(1, 100)), "noise = TRUE")
  refused(bayes_arfima(Nile, noise = TRUE, xreg = cbind(noise = 1:100)), "Rename")
  refused(bayes_arfima(UKgas, seasonal = list(NULL, list(fractional = TRUE))), "every form")
  others <- names(c(formals(fit_arfima), formals(auto_arfima)))
  expect_setequal(names(not_for_posterior), setdiff(others, names(formals(bayes_arfima))))
  expect_setequal(names(only_for_posterior), setdiff(names(formals(bayes_arfima)), others))
})

test_that("a season that is not tried has a true reason", {
  auto <- function(y, ...) one_model(y, seasonal = "auto", ...)
  expect_message(auto(ts(Nile, frequency = 260)), "slow above 60.*`period = 260`")
  expect_message(auto(ts(Nile, frequency = 52.18)), "not a whole number")
  expect_message(auto(Nile, period = 50), "too few values")
  form <- list(order = c(1, 0, 0), period = 4)
  expect_error(bayes_arfima(Nile, 0, 0, seasonal = form, period = 5), "`period` has no effect")
  expect_equal(one_model(UKgas, seasonal = FALSE)$tables, one_model(UKgas)$tables)
})
