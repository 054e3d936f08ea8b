# Impulse responses.

test_that("a response is the model's moving average, seasonal terms and all", {
  fit <- fit_arfima(log(AirPassengers), 0, 1, seasonal = c(0, 1, 1), fixed = c(d = 1))
  k <- coef(fit)
  ma <- c(k[["ma1"]], rep(0, 10), k[["sma1"]], k[["ma1"]] * k[["sma1"]])
  response <- impulse_response(fit, 30)
  expect_equal(response$response, c(1, ARMAtoMA(c(1, rep(0, 10), 1, -1), ma, 30)))
  expect_true(all(response$lower <= response$response & response$response <= response$upper))
  held <- impulse_response(fit_arfima(Nile, 1, 0, fixed = c(d = 0, ar1 = 0.8)))
  expect_equal(attr(held, "half_life"), rep(3 + 0.012 / 0.1024, 3), ignore_attr = TRUE)
  walk <- quietly(fit_arfima(Nile, fixed = c(d = 1)))
  expect_output(print(impulse_response(walk, 2)), "over 1000 steps")
})

test_that("its autocovariances are those of any kind of memory", {
  agrees <- function(fit, expected) {
    psi <- impulse_response(fit, 20000)$response
    found <- vapply(0:4, function(lag) sum(psi[1:19000] * psi[lag + 1:19000]), 0)
    expect_near(found / found[1], expected / expected[1], 1e-3)
  }
  agrees(fit_arfima(Nile, memory = "fgn", fixed = c(d = 0.1)), fgn_acvf(5, 0.1))
  tempered <- fit_arfima(Nile, memory = "tempered", fixed = c(d = 0.8, tempering = 0.1))
  agrees(tempered, tempered_acvf(5, 0.8, 0.1))
  quarterly <- list(fractional = TRUE, period = 4)
  seasonal <- quietly(fit_arfima(Nile, seasonal = quarterly, fixed = c(d = -0.1, D = 0.1)))
  agrees(seasonal, seasonal_acvf(5, -0.1, 0.1, 4))
})

test_that("with d alone, the band is the response at the ends of the interval for d", {
  set.seed(1)
  y <- sim_arfima(300, 0.6)
  for (model in list(fit_arfima(y, 0, 0), bayes_arfima(y, 0, 0, "constant"))) {
    response <- impulse_response(model, 10, 90)
    ends <- vapply(confint(model, "d", 0.9), function(d) prod((0:9 + d) / 1:10), 0)
    expect_equal(c(response$lower[11], response$upper[11]), ends, tolerance = 0.02)
  }
  withr::local_pdf(NULL)
  expect_equal(plot(response)$upper, response$upper)
})
