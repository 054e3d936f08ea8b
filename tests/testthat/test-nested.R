# The least that a step up in either order gains.
least_gain <- function(y, ...) {
  maximum <- function(p, q) quietly(fit_arfima(y, p, q, ...))$loglik
  table <- outer(0:3, 0:3, Vectorize(maximum))
  min(diff(table), diff(t(table)))
}

test_that("no maximum is below a nested one where the surrogate misses narrow peaks", {
  for (seed in c(2, 8)) {
    set.seed(seed)
    expect_gte(least_gain(sim_arfima(450, 0.3), d_max = 1.5), -1e-6)
  }
})

test_that("nor is one with a seasonal term, noise or tempering below that without", {
  set.seed(1)
  y <- ts(sim_arfima(450, 0.3, 0.4), frequency = 4)
  maximum <- function(...) quietly(fit_arfima(y, 2, 1, d_max = 1.5, ...))$loglik
  larger <- c(maximum(seasonal = c(1, 0, 1)), maximum(noise = TRUE), maximum(memory = "tempered"))
  expect_gte(min(larger - maximum()), -1e-6)
})
