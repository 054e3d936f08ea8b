test_that("a fit and its summary print as pinned", {
  expect_snapshot(fit_arfima(series_a, 0, 0))
  expect_snapshot(summary(fit_arfima(series_c, 0, 0)))
  expect_snapshot(quietly(fit_arfima(series_c, d_max = 0.5)))
  expect_snapshot(quietly(fit_arfima(series_a, q = 1)))
  expect_snapshot(fit_arfima(replace(Nile, 5, -9999)))
})

test_that("an estimate outside its own interval is explained", {
  fit <- fit_arfima(Nile)
  expect_match(d_line(fit, cbind(0.5, 1), 0.95), "one peak of the likelihood")
  expect_false(grepl("one peak", d_line(fit, cbind(0.3, 1), 0.95)))
})

test_that("the summary says what d means", {
  verdict <- function(...) {
    unname(unlist(summary(quietly(fit_arfima(..., p = 0)))[c("stationary", "mean_reverting")]))
  }
  set.seed(1)
  expect_equal(verdict(sim_arfima(500, 0.1)), c(TRUE, TRUE))
  expect_equal(verdict(series_a), c(NA, TRUE))
  expect_equal(verdict(sim_arfima(500, 0.75)), c(FALSE, TRUE))
  expect_equal(verdict(series_c), c(FALSE, FALSE))
  expect_equal(verdict(series_c, fixed = c(d = 1)), c(FALSE, FALSE))
  expect_equal(verdict(series_c, d_max = 1.5)[2] %in% TRUE, FALSE)
})
