qu_by_hand <- function(y, m, trim) {
  w <- 2 * pi * seq_len(m) / length(y)
  power <- Mod(fft(y))[1 + seq_len(m)]^2
  v <- log(w) - mean(log(w))
  d <- uniroot(function(d) sum(v * power * w^(2 * d)), c(-1, 2), tol = 1e-12)$root
  scores <- cumsum(v * (power * w^(2 * d) / mean(power * w^(2 * d)) - 1))
  c(W = max(abs(scores[floor(m * trim):m])) / sqrt(sum(v^2)), d = d)
}

test_that("the statistic is Qu's, whatever the units", {
  set.seed(1)
  for (n in c(101, 500, 501, 3000)) {
    y <- sim_arfima(n, 0.3)
    test <- test_long_memory(1e9 + 1e3 * y)
    expected <- qu_by_hand(y, floor(n^0.7), if (n > 500) 0.02 else 0.05)
    expect_equal(c(test$statistic, test$estimate), expected, tolerance = 1e-4)
  }
  test <- test_long_memory(cumsum(c(0, y)), 0.6, 0.05, differences = 1)
  expected <- qu_by_hand(y, floor(n^0.6), 0.05) + 0:1
  expect_equal(c(test$statistic, test$estimate), expected, tolerance = 1e-4)
  expect_output(print(test), "Qu's test")
})

test_that("p-values follow the critical values, and are near uniform under long memory", {
  set.seed(2)
  critical <- list(`0.02` = c(1.118, 1.252, 1.374, 1.517), `0.05` = c(1.022, 1.155, 1.277, 1.426))
  draws <- sim_arfima(2000, 0.3, nsim = 400)
  for (trim in names(critical)) {
    tests <- apply(draws, 2, test_long_memory, bandwidth = 0.8, trim = as.double(trim))
    p <- vapply(tests, `[[`, 0, "p.value")
    statistic <- unname(vapply(tests, `[[`, 0, "statistic"))
    expect_equal(outer(p, c(0.1, 0.05, 0.025, 0.01), "<"), outer(statistic, critical[[trim]], ">"))
    expect_lt(abs(mean(p) - 0.5), 0.08) # the limit is approached from below
  }
})

test_that("level shifts are found, and short memory can be filtered out", {
  set.seed(3)
  expect_lt(test_long_memory(rnorm(2000) + rep(c(0, 1, 0.3, 1.2), each = 500))$p.value, 0.001)
  y <- sim_arfima(3000, 0.1)
  coloured <- filter(filter(c(0, y), c(1, 0.4), sides = 1)[-1], 0.8, "recursive")
  expect_lt(test_long_memory(coloured)$p.value, 0.01)
  filtered <- test_long_memory(coloured, ar = 0.8, ma = 0.4)
  expect_equal(filtered$statistic, test_long_memory(y[-1])$statistic, tolerance = 0.01)
})

test_that("what the test cannot take is refused, or warned of", {
  refused <- function(code, message) expect_error(code, message, class = "overdiff_error")
  refused(test_long_memory(presidents), "without gaps")
  refused(test_long_memory(Nile, trim = 0.1), "0.02 or 0.05")
  refused(test_long_memory(Nile, 0.99), "bandwidth")
  refused(test_long_memory(1:3), "too short")
  refused(test_long_memory(Nile, ma = 1), "invertible")
  expect_error(test_long_memory(rep(1, 99)), class = "overdiff_error_degenerate")
  set.seed(4)
  expect_warning(test_long_memory(sim_arfima(900, -1)), class = "overdiff_warning_out_of_range")
})
