exponents_of <- function(d, differences) rbind(d + 0.5 - differences, d + 0.5, 2 * d)
expect_exponents <- function(table, d, differences) {
  expect_equal(unname(as.matrix(table)), unname(exponents_of(d, differences)))
}

test_that("H is that of the stationary differences, with the interval of d", {
  set.seed(1)
  for (m in 0:2) {
    fit <- fit_arfima(sim_arfima(400, m + 0.1), 0, 0)
    expect_exponents(hurst(fit, 0.9), c(coef(fit)[["d"]], confint(fit, "d", 0.9)), m)
    expect_output(print(hurst(fit)), c("series itself", "increments", "order 2")[m + 1])
    expect_equal(summary(fit)$hurst, hurst(fit))
  }
  expect_equal(hurst(Nile), hurst(fit_arfima(Nile)))
  expect_output(print(hurst(Nile)), "another definition")
  posterior <- bayes_arfima(Nile, 0, 0, "constant")
  expect_exponents(hurst(posterior), c(coef(posterior)[["d"]], confint(posterior, "d")), 0)
})

test_that("it allows for seasonal and tempered memory, and a seasonal difference", {
  set.seed(2)
  y <- sim_arfima(400, 0.1, seasonal_memory = 0.2, period = 4)
  seasonal <- list(order = c(0, 0, 0), period = 4, fractional = TRUE)
  fit <- fit_arfima(y, 0, 0, seasonal = seasonal)
  both <- c("d", "D")
  stretch <- sqrt(sum(vcov(fit)[both, both]) / vcov(fit)["d", "d"])
  ends <- stretch * (confint(fit, "d") - coef(fit)[["d"]])
  expect_exponents(hurst(fit), sum(coef(fit)[both]) + c(0, ends), 0)
  posterior <- quietly(bayes_arfima(y[1:60], 0, 0, "constant", seasonal = seasonal))
  expect_error(hurst(posterior), "needs a fit", class = "overdiff_error")
  tempered <- quietly(fit_arfima(Nile, memory = "tempered", fixed = c(tempering = 0.05)))
  expect_match(attr(hurst(tempered), "definition"), "up to about 20 steps")
  expect_match(attr(hurst(log(AirPassengers)), "definition"), "seasonal difference")
})

test_that("DFA and R/S are their definitions, and claim no standard error", {
  y <- c(treering[1:300])
  in_boxes <- function(x, m, f) mean(apply(matrix(x[seq_len(300 %/% m * m)], m), 2, f))
  about_line <- function(x) mean(lm.fit(cbind(1, seq_along(x)), x)$residuals^2)
  rescaled <- function(x) diff(range(cumsum(x - mean(x)))) / sqrt(mean((x - mean(x))^2))
  plain <- list(
    dfa = function(m) sqrt(in_boxes(cumsum(y - mean(y)), m, about_line)),
    rs = function(m) in_boxes(y, m, rescaled)
  )
  withr::local_pdf(NULL)
  for (method in names(plain)) {
    ours <- estimate_d(y, method, k = c(5, 70))
    boxes <- unique(round(5 * 2^(0:30 / 8)))
    sizes <- vapply(boxes, plain[[method]], 0)
    line <- lm(log(sizes) ~ log(boxes))
    expect_equal(ours$scaling, data.frame(box = boxes, fluctuation = sizes))
    expect_equal(ours$d, coef(line)[[2]] - 0.5)
    expect_equal(plot(ours)$line, unname(exp(fitted(line))))
    expect_true(all(is.na(confint(ours))))
    expect_equal(estimate_d(1e6 + 1e3 * y, method)$d, estimate_d(y, method)$d)
    expect_error(estimate_d(y[1:20], method), class = "overdiff_error_too_short")
    expect_error(estimate_d(y, method, p = 1), class = "overdiff_error")
  }
  expect_error(plot(estimate_d(y, "gph")), "scaling", class = "overdiff_error")
  study <- study_arfima(500, 0.2, nsim = 20, estimators = c("dfa", "rs"), seed = 1)
  expect_lt(max(abs(summary(study)$bias)), 0.1)
})

test_that("a window keeps the first weights of the fractional difference", {
  expect_equal(frac_diff(c(1, 2, 4, 7, 0), 0.5, window = 3), c(NA, NA, 2.875, 4.75, -4))
  kept <- function(d) 1 + sum(is.na(frac_diff(treering, d, window = 1e-5)))
  expect_equal(vapply(c(0.2, 0.4, 0.6), kept, 0), c(3382, 1458, 590))
  weights <- choose(1.3, 0:19) * c(1, -1)
  expect_equal(frac_diff(Nile, 1.3, 20), stats::filter(Nile, weights, sides = 1))
  expect_error(frac_diff(Nile, 0.2, 1e-5), class = "overdiff_error_too_short")
  for (window in list(0, 2.5, NA, 1:2)) {
    expect_error(frac_diff(Nile, 0.2, window), "`window`", class = "overdiff_error")
  }
})
