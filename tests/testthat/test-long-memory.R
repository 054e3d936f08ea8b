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
    test <- test_long_memory(1e9 + 1e3 * y, prewhiten = FALSE)
    expected <- qu_by_hand(y, floor(n^0.7), if (n > 500) 0.02 else 0.05)
    expect_equal(c(test$statistic, test$estimate), expected, tolerance = 1e-4)
  }
  test <- test_long_memory(cumsum(c(0, y)), 0.6, 0.05, differences = 1, prewhiten = FALSE)
  expected <- qu_by_hand(y, floor(n^0.6), 0.05) + 0:1
  expect_equal(c(test$statistic, test$estimate), expected, tolerance = 1e-4)
  expect_output(print(test), "Qu's test")
})

test_that("p-values follow the critical values, and are near uniform under long memory", {
  skip_if_quick()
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
  expect_lt(test_long_memory(coloured, prewhiten = FALSE)$p.value, 0.01)
  filtered <- test_long_memory(coloured, ar = 0.8, ma = 0.4)
  plain <- test_long_memory(y[-1], prewhiten = FALSE)
  expect_equal(filtered$statistic, plain$statistic, tolerance = 0.01)
})

test_that("by default the short memory is found and removed, and level shifts are not", {
  set.seed(5)
  for (model in list(list(ar = 0.8), list(ma = -0.8), list(ar = 0.8, ma = 0.5))) {
    y <- do.call(sim_arfima, c(list(2000, 0.3), model))
    test <- test_long_memory(y)
    expect_lt(test_long_memory(y, prewhiten = FALSE)$p.value, 0.05)
    expect_gt(test$p.value, 0.05)
    found <- replace(c(ar = 0, ma = 0), names(test$parameter), test$parameter)
    expect_near(found[names(model)], unlist(model), 0.1)
    x <- y - mean(y)
    x <- filter(x - found[["ar"]] * c(x[1], x[-2000]), -found[["ma"]], "recursive")
    expect_equal(c(test$statistic, test$estimate), qu_by_hand(x, 204, 0.02), tolerance = 1e-4)
  }
  shifts <- replicate(10, rnorm(2000) + rep(rnorm(5), each = 400))
  expect_gte(sum(apply(shifts, 2, function(y) quietly(test_long_memory(y))$p.value) < 0.05), 9)
  expect_s3_class(quietly(test_long_memory(Nile[1:7])), "htest")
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
  y <- sim_arfima(900, -1)
  expect_warning(test_long_memory(y, prewhiten = FALSE), class = "overdiff_warning_out_of_range")
})
