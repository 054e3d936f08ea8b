ratio_of <- function(spectrum) spectrum$power / spectrum$background

test_that("among gaps the ratio is half of what a sine and a cosine explain, over the variance", {
  set.seed(1)
  for (n in c(61, 64)) {
    y <- c(NA, replace(sim_arfima(n, 0.9), sample(2:(n - 1), 20), NA), NA)
    fit <- quietly(fit_arfima(y, 0, 0))
    z <- c(scale(c(residuals(fit, "standardised"))))
    t <- seq_along(z)
    spectrum <- arfima_periodogram(fit)
    explained <- function(f) sum(fitted(lm(z ~ 0 + sinpi(2 * f * t) + cospi(2 * f * t)))^2)
    expect_equal(spectrum$frequency, seq_len(n %/% 2) / n)
    expect_equal(ratio_of(spectrum), vapply(spectrum$frequency, explained, 0) / 2)
  }
})

test_that("white noise has the usual periodogram, and the envelope of Fisher's test", {
  y <- window(ldeaths, end = c(1979, 11))
  fit <- quietly(fit_arfima(y, fixed = c(d = 0)))
  ours <- arfima_periodogram(fit)
  peer <- spec.pgram(y, taper = 0, fast = FALSE, detrend = FALSE, plot = FALSE)
  expect_equal(ours$frequency, peer$freq)
  expect_equal(ours$power, peer$spec * fit$sigma2 / var(y))
  share <- ours$envelope[1] / ours$background[1] / 35
  j <- seq_len(1 / share)
  expect_near(sum((-1)^(j - 1) * choose(35, j) * (1 - j * share)^34), 0.05, 0.002)
})

test_that("the background has the seasonal difference and the noise, and leaves out the poles", {
  seasonal <- list(order = c(0, 1, 0), period = 12)
  fit <- quietly(fit_arfima(c(log(AirPassengers)), 0, 0, seasonal = seasonal))
  spectrum <- arfima_periodogram(fit)
  f <- setdiff(1:72, 12 * 1:6) / 144
  expect_equal(spectrum$frequency, f)
  expect_equal(
    spectrum$background, fit$sigma2 / (2 * sinpi(f))^(2 * coef(fit)[["d"]]) / (2 * sinpi(12 * f))^2
  )
  weights <- rep(c(2, 10), 50)
  fit <- quietly(fit_arfima(Nile, noise = TRUE, weights = weights, fixed = c(d = 1)))
  expect_equal(
    arfima_periodogram(fit)$background,
    fit$sigma2 / (2 * sinpi(1:50 / 100))^2 + mean(coef(fit)[["noise"]] / weights)
  )
})

test_that("a fitted cycle is a peak, which does not hide a weaker one", {
  set.seed(2)
  t <- 1:240
  y <- sim_arfima(240, 0.8) + 30 * sinpi(t / 6) + sinpi(t / 2.5)
  spectrum <- arfima_periodogram(quietly(fit_arfima(y, 0, 0, cycles = 12)))
  expect_true(all(c(12, 5) %in% round(spectrum$period[spectrum$power > spectrum$envelope], 6)))
})

test_that("a peak seldom passes the envelope by chance, whatever d is", {
  set.seed(3)
  passes <- function(d) {
    y <- replace(sim_arfima(100, d), sample(100, 10), NA)
    with(arfima_periodogram(quietly(fit_arfima(y, 0, 0))), any(power > envelope))
  }
  expect_lte(mean(vapply(rep(c(0, 0.4, 1, 1.8), 100), passes, NA)), 0.07)
})

test_that("frequencies are in the series' own units", {
  longest <- function(time) {
    spectrum <- arfima_periodogram(fit_arfima(data.frame(time, y = c(Nile)), 0, 0))
    setNames(spectrum$period[1], attr(spectrum, "unit"))
  }
  day <- as.Date("2001-01-01")
  expect_equal(longest(day + 7 * 0:99), c(day = 700))
  expect_equal(longest(seq(day, by = "3 months", length.out = 100)), c(year = 25))
  expect_equal(longest(as.POSIXct("2001-01-01", "UTC") + 3600 * 0:99), c(day = 100 / 24))
  expect_equal(longest(20 * 0:99), c(`unit of time` = 2000))
  posterior <- bayes_arfima(Nile, 0, 0, "constant")
  expect_error(arfima_periodogram(posterior), "fit_arfima", class = "overdiff_error")
})

test_that("a cycle's p-value is from an F test of all its waves", {
  fit <- quietly(fit_arfima(Nile, 0, 0, cycles = list(period = c(7, 13), harmonics = 2:1)))
  wald <- function(period) {
    waves <- grep(paste0("_", period), names(coef(fit)))
    statistic <- mahalanobis(coef(fit)[waves], FALSE, vcov(fit)[waves, waves])
    freedom <- fit$nobs - length(coef(fit))
    pf(statistic * freedom / fit$nobs / length(waves), length(waves), freedom, lower.tail = FALSE)
  }
  expect_equal(summary(fit)$cycles$p_value, c(wald(7), wald(13)))
  expect_output(print(summary(fit)), "), p = 0.", fixed = TRUE)
})
