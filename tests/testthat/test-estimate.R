ordinates <- function(x, j) {
  Mod(fft(x))[j + 1]^2
}

whittle_minimum <- function(objective, interval = c(-2, 2)) {
  optimize(objective, interval, tol = 1e-10)$minimum
}

test_that("GPH and SPR agree with fracdiff's", {
  skip_if_not_installed("fracdiff")
  for (y in list(series_a, Nile, diff(series_c), treering[1:1000])) {
    for (bandwidth in c(0.5, 0.8)) {
      peers <- list(gph = fracdiff::fdGPH(y, bandwidth), spr = fracdiff::fdSperio(y, bandwidth))
      for (method in names(peers)) {
        ours <- quietly(estimate_d(y, method, bandwidth))
        expect_near(c(ours$d, ours$se), c(peers[[method]]$d, peers[[method]]$sd.as), 1e-7)
      }
    }
  }
})

test_that("the other narrow-band estimators meet their definitions", {
  set.seed(1)
  for (d in c(-0.2, 0.3, 0.62, 1.2)) {
    n <- sample(300:400, 1)
    y <- 50 + sim_arfima(n, d)
    j <- seq_len(n^0.6)
    w <- 2 * pi * j / n
    ours <- function(method) quietly(estimate_d(y, method, 0.6))$d
    local <- function(power, w) {
      whittle_minimum(function(d) log(mean(power * w^(2 * d))) - 2 * d * mean(log(w)))
    }

    bell <- ordinates(y * (1 - cos(2 * pi * (1:n - 0.5) / n)), j)
    expect_near(ours("gph_taper"), -coef(lm(log(bell)[-1] ~ log(sin(w / 2)^2)[-1]))[2], 1e-8)
    expect_near(ours("local_whittle"), local(ordinates(y, j), w), 1e-5)

    t <- seq_len(n - 1)
    tapered <- diff(y) * (1 - exp(2i * pi * (t - 0.5) / (n - 1)))
    power <- Mod(exp(2i * pi * outer(j, t) / (n - 1)) %*% tapered)^2
    expect_near(ours("hurvich_chen"), 1 + local(power, j + 0.5), 1e-5)

    exact <- whittle_minimum(function(d) {
      weight <- if (d <= 0.5) 1 else if (d < 0.75) (1 + cos(4 * pi * d)) / 2 else 0
      x <- c(double(n - 1), y - weight * mean(y) - (1 - weight) * y[1])
      x <- stats::filter(x, choose(d, 0:(n - 1)) * (-1)^(0:(n - 1)), sides = 1)[-seq_len(n - 1)]
      log(mean(ordinates(x, j))) - 2 * d * mean(log(w))
    }, ours("exact_local_whittle") + c(-0.05, 0.05))
    expect_near(ours("exact_local_whittle"), exact, 1e-5)
  }
})

test_that("Fox-Taqqu minimises Whittle's sum on the levels", {
  set.seed(2)
  y <- sim_arfima(300, 0.7, ar = -0.4)
  w <- 2 * pi * 1:149 / 300
  sum_at <- function(x) {
    sum(ordinates(y, 1:149) * (2 * sin(w / 2))^(2 * x[1]) * Mod(1 - x[2] * exp(1i * w))^2)
  }
  best <- optim(c(0.7, -0.4), sum_at, control = list(reltol = 1e-14))$par
  expect_near(coef(quietly(estimate_d(y, "fox_taqqu", p = 1))), best, 1e-4)
  expect_near(estimate_d(series_c, "fox_taqqu", differences = 2)$d, 1.799, 2e-3)
})

test_that("GMD minimises the residuals' autocorrelations", {
  set.seed(3)
  y <- sim_arfima(400, 1.2, ma = 0.5)
  for (k in c(6, 80)) {
    distance <- function(x) {
      e <- stats::filter(frac_diff(diff(y) - mean(diff(y)), x[1] - 1), -x[2], "recursive")
      sum(acf(e, k, demean = FALSE, plot = FALSE)$acf[-1]^2)
    }
    best <- optim(c(1.2, 0.5), distance, control = list(reltol = 1e-14))$par
    expect_near(coef(estimate_d(y, "gmd", q = 1, k = k)), best, 1e-4)
  }
})

test_that("standard errors match the spread of the estimates", {
  methods <- c("gph", "gph_taper", "local_whittle", "exact_local_whittle", "hurvich_chen", "gmd")
  table <- summary(study_arfima(512, 0.2, c(methods, "fox_taqqu"), 400, seed = 1))
  expect_near(table$mean_se / table$sd, rep(1, 7), 4 / sqrt(2 * 400))
  expect_lt(max(abs(table$bias) - 3 * table$bias_mc), 0.01)
})

test_that("differences are added back, and an estimate out of range warns", {
  direct <- estimate_d(diff(series_c, differences = 2), "local_whittle")
  added <- estimate_d(series_c, "local_whittle", differences = 2)
  expect_equal(confint(added), confint(direct) + 2)
  expect_output(print(added), "224 values after 2 differences, 33 frequencies")
  expect_warning(estimate_d(cumsum(series_c), "gph"), class = "overdiff_warning_out_of_range")
  expect_warning(
    edge <- estimate_d(series_c, "exact_local_whittle", interval = c(0, 1)), "end of `interval`"
  )
  expect_equal(c(edge$d, edge$se), c(1, NA))
})

test_that("bad requests are refused by name", {
  refused <- function(text, ...) expect_error(estimate_d(...), text, class = "overdiff_error")
  refused("`method`", series_a)
  refused("without gaps", presidents, "gph")
  refused("bandwidth", series_a, "gph", 0.99)
  refused("bandwidth", series_a, "gph", 0.1)
  refused("`k`", series_a, "gph", k = 3)
  refused("`p` and `q`", series_a, "gph", p = 1)
  refused("lags", series_a, "gmd", k = 500)
  refused("constant", rep(1, 50), "spr")
  refused("periodic", rep(1:2, 50), "gph")
  refused("too short", 1:3, "gmd")
})

test_that("the debiased Whittle likelihood uses the periodogram's expectation", {
  set.seed(4)
  for (case in 1:20) {
    model <- random_model()
    m <- max(0, floor(model$d + 0.5)) + sample(0:1, 1)
    y <- simulate_from(model, sample(30:60, 1))
    n <- length(y) - m
    waves <- exp(2i * pi * outer(seq_len((n - 1) / 2), 1:n) / n)
    covariance <- toeplitz(dense_acvf(n, model$d - m, model$ar, model$ma))
    expected <- Re(rowSums(waves %*% covariance * Conj(waves))) / n
    sigma2 <- mean(Mod(waves %*% differenced(y, m))^2 / n / expected)
    expect_near(
      arfima_loglik(y, model$d, model$ar, model$ma, m + 0.5, method = "debiased_whittle"),
      -n * (log(2 * pi * sigma2) + 1 + mean(log(expected))) / 2, 1e-8
    )
  }
  at_bound <- arfima_loglik(series_a, 0.5 - c(1e-9, 0), d_max = 0.5, method = "debiased_whittle")
  expect_near(at_bound[1], at_bound[2], 1e-6)
})
