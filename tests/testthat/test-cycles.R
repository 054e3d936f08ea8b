test_that("cycles are the regressors that a user would write", {
  y <- replace(two_cycles(300), c(1, 2, 40:45), NA)
  x <- cbind(waves_by_hand(1:320, 7, 1:2), waves_by_hand(1:320, 30.5, 1))
  cycles <- list(period = c(30.5, 7), harmonics = c(1, 2))
  for (more in list(list(), list(p = 1, trend = "linear"), list(noise = TRUE), list(lambda = 0))) {
    fit <- suppressWarnings(do.call(fit_arfima, c(list(y, q = 0, cycles = cycles), more)))
    plain <- suppressWarnings(do.call(fit_arfima, c(list(y, q = 0, xreg = x[1:300, ]), more)))
    expect_equal(unname(coef(fit)), unname(coef(plain)), tolerance = 1e-6)
    expect_equal(AIC(fit), AIC(plain))
    expect_equal(predict(fit, 20)[1:2], predict(plain, 20, x[301:320, ])[1:2], tolerance = 1e-6)
    expect_equal(fill_missing(fit), fill_missing(plain), tolerance = 1e-6)
    expect_equal(fitted(fit, h = 3), fitted(plain, h = 3), tolerance = 1e-6)
    expect_equal(simulate(fit, seed = 1), simulate(plain, seed = 1), tolerance = 1e-5)
  }
  expect_equal(fit$cycles, data.frame(period = c(7, 30.5), harmonics = c(2, 1)))
  expect_equal(coef(update(fit)), coef(fit))
})

test_that("a model with cycles agrees with stats::arima", {
  cycles <- list(period = 12, harmonics = 6)
  fit <- fit_arfima(nottem, 1, fixed = c(d = 0), cycles = cycles)
  peer <- arima(nottem, c(1, 0, 0), xreg = waves_by_hand(1:240, 12, 1:6), method = "ML")
  expect_equal(fit$loglik, peer$loglik, tolerance = 1e-7)
  expect_equal(unname(coef(fit)[-1]), unname(coef(peer)), tolerance = 1e-3)
})

test_that("a harmonic that another cycle or a seasonal difference has is left out", {
  y <- two_cycles(200)
  waves <- function(...) grep("_", names(coef(quietly(fit_arfima(y, 0, 0, ...)))), value = TRUE)
  expect_equal(
    waves(cycles = list(period = c(4, 8), harmonics = c(2, 3))),
    c("sin1_4", "cos1_4", "cos2_4", "sin1_8", "cos1_8", "sin3_8", "cos3_8")
  )
  expect_equal(
    waves(cycles = list(period = 14, harmonics = 3), seasonal = c(0, 1, 1), period = 7),
    c("sin1_14", "cos1_14", "sin3_14", "cos3_14")
  )
})

test_that("the harmonics chosen are those of the lowest BIC", {
  y <- two_cycles(500)
  expect_equal(fit_arfima(y, 0, 0, cycles = c(7, 30.5))$cycles$harmonics, c(2, 1))
  bic <- vapply(1:6, function(k) {
    BIC(suppressWarnings(fit_arfima(nottem, 0, 0, cycles = list(period = 12, harmonics = k))))
  }, 0)
  expect_equal(fit_arfima(nottem, 0, 0, cycles = 12)$cycles$harmonics, which.min(bic))
  sharp <- 8 * (1:2000 %% 50 == 0) + rnorm(2000)
  expect_gte(fit_arfima(sharp, 0, 0, cycles = 50)$cycles$harmonics, 24)
  expect_null(fit_arfima(ts(Nile, frequency = 12), 0, 0, cycles = "auto")$cycles)
})

test_that("a refit continues the cycles on the fit's clock", {
  y <- ts(two_cycles(300))
  cycles <- list(period = c(4, 7, 30.5), harmonics = 2)
  fit <- fit_arfima(window(y, end = 200), 0, 0, cycles = cycles)
  later <- refit_arfima(fit, window(y, start = 104))
  mean_of <- function(fit) Reduce(`+`, mean_parts(fit))
  expect_equal(mean_of(later), mean_of(refit_arfima(fit, y))[104:300])
  rolled <- roll_arfima(y, initial = 200, window = 200, every = Inf, p = 0, q = 0, cycles = cycles)
  expect_equal(rolled$pred[51], c(predict(refit_arfima(fit, window(y, 51, 250)))$pred))
})

test_that("summary() gives each cycle's amplitude and peak", {
  cycles <- list(period = c(7, 30.5), harmonics = c(2, 1))
  fit <- fit_arfima(two_cycles(600), 0, 0, cycles = cycles)
  table <- summary(fit)$cycles
  b <- coef(fit)[c("sin1_30.5", "cos1_30.5")]
  v <- vcov(fit)[names(b), names(b)]
  size <- sqrt(sum(b^2))
  across <- c(b[[2]], -b[[1]]) / size^2 * 30.5 / (2 * pi)
  expect_equal(table$amplitude[2], size)
  expect_equal(table$amplitude_upper[2], size + qnorm(0.975) * sqrt(c(b %*% v %*% b)) / size)
  expect_equal(table$peak[2], atan2(b[[1]], b[[2]]) * 30.5 / (2 * pi))
  delta <- qnorm(0.975) * sqrt(c(across %*% v %*% across)) # right for a strong cycle
  expect_equal((table$peak_upper[2] - table$peak_lower[2]) / (2 * delta), 1, tolerance = 0.05)
  t <- seq(1, 8, by = 1e-4)
  curve <- waves_by_hand(t, 7, 1:2) %*% coef(fit)[c("sin1_7", "cos1_7", "sin2_7", "cos2_7")]
  expect_equal(table$amplitude[1], diff(range(curve)) / 2, tolerance = 1e-6)
  expect_equal(table$peak[1], t[which.max(curve)], tolerance = 1e-4)
  expect_output(print(summary(fit)), "30.5 steps \\(1 harmonic\\): amplitude")
})

test_that("the intervals of the amplitude and the peak cover, with any cycle or none", {
  set.seed(1)
  spec <- list(cycles = c(40, 3))
  names <- overdiff:::waves_of(spec)$name
  covariance <- diag(1 / rep(1:3, each = 2))
  dimnames(covariance) <- list(names, names)
  series <- overdiff:::as_series(Nile)
  for (heights in list(c(0, 0, 0), c(2, 0, 0), c(8, 0, 0), c(30, 10, 5), c(0.3, 6, 0))) {
    b <- c(rbind(0, heights)) # cosines, which all peak at 0
    amplitude <- diff(range(waves_by_hand(0:4000 / 100, 40, 1:3) %*% b)) / 2
    covered <- rowMeans(replicate(300, {
      estimate <- setNames(b + rnorm(6) * sqrt(diag(covariance)), names)
      x <- overdiff:::cycles_table(spec, estimate, covariance, series, 0.95)
      c(
        x$amplitude_lower <= amplitude && amplitude <= x$amplitude_upper,
        floor(x$peak_upper / 40) >= x$peak_lower / 40
      )
    }))
    expect_gte(min(covered), 0.91)
  }
})

test_that("in little more than one period the harmonics are the true ones, and leave d", {
  set.seed(1)
  for (d in c(0, 0.9)) {
    fits <- replicate(60, simplify = FALSE, {
      y <- sim_arfima(60, d) + 5 * sinpi(2 * 1:60 / 52)
      quietly(fit_arfima(y, 0, 0, cycles = 52, method = "reml"))
    })
    expect_gte(mean(vapply(fits, function(fit) fit$cycles$harmonics == 1, NA)), 0.9)
    expect_near(mean(vapply(fits, function(fit) coef(fit)[["d"]], 0)), d, 0.07)
  }
  y <- sim_arfima(60, 0.3) + c(waves_by_hand(1:60, 52, 1:3) %*% c(5, 0, 0, 4, 3, 0))
  expect_equal(quietly(fit_arfima(y, 0, 0, cycles = 52))$cycles$harmonics, 3)
})

test_that("a period that cannot be fitted is refused by name", {
  refuses <- function(cycles, text, kind) {
    class <- paste0("overdiff_error_", kind)
    expect_error(fit_arfima(Nile, 0, 0, cycles = cycles), text, class = class)
  }
  refuses(1.5, "at least 2, but one is 1.5", "invalid")
  refuses(c(12, NA), "at least 2", "invalid")
  refuses("year", "`cycles` must be", "invalid")
  refuses(c(12, 12), "12 stands twice", "invalid")
  refuses(365.25, "365.25 in `cycles` is longer than `y`", "too_short")
  refuses(list(period = 7, harmonics = 4), "period 7 .* from 1 to 3, but it has 4", "invalid")
})

test_that("a series suggests the periods of its calendar", {
  periods <- function(y) sort(overdiff:::calendar_periods(overdiff:::as_series(y)))
  dated <- function(time) periods(data.frame(time, y = sin(seq_along(time))))
  days <- as.Date("2020-01-06") + 0:899
  expect_equal(dated(days), c(7, 365.25))
  expect_equal(dated(days[as.POSIXlt(days)$wday %in% 1:5]), c(5, 365.25 * 5 / 7))
  expect_equal(dated(seq(days[1], by = "week", length.out = 200)), 365.25 / 7)
  expect_equal(dated(seq(days[1], by = "month", length.out = 50)), 12)
  expect_equal(dated(as.POSIXct("2020-01-01", tz = "UTC") + 3600 * 0:499), c(24, 168, 8766))
  expect_equal(periods(ts(sin(1:50), frequency = 24)), c(24, 168))
  expect_equal(periods(structure(ts(sin(1:50), frequency = 30), msts = c(5, 30))), c(5, 30))
  expect_length(periods(Nile), 0)
})

test_that("auto_arfima() finds a cycle, and leaves other series as they were", {
  set.seed(2)
  day <- as.Date("2015-01-01") + 0:1199
  y <- 6 * cospi(2 * seq_along(day) / 365.25) + as.double(sim_arfima(1200, 0.2))
  fit <- auto_arfima(data.frame(day, y), 1, 1)
  expect_equal(fit$cycles, data.frame(period = 365.25, harmonics = 1))
  expect_equal(fit$candidates$waves[1], 2)
  expect_equal(coef(eval(fit$call)), coef(fit))
  expect_equal(fit$candidates$bic[1], min(fit$candidates$bic))
  expect_null(suppressWarnings(auto_arfima(data.frame(day, y), 0, 0, seasonal = NULL))$cycles)
  plain <- data.frame(day, y = as.double(sim_arfima(1200, 0.3)))
  without <- auto_arfima(plain, 1, 1, cycles = NULL)
  expect_equal(auto_arfima(plain, 1, 1)$candidates, without$candidates)
  expect_true(all(auto_arfima(Nile, 1, 1, cycles = 10)$candidates$waves > 0))
})

test_that("no candidate cancels a regressor", {
  month <- data.frame(month = factor(cycle(nottem)))
  long <- auto_arfima(nottem, 1, 0, xreg = month)$candidates
  expect_true(all(long$D == 0) && any(long$P > 0))
  short <- auto_arfima(window(nottem, end = c(1923, 12)), 1, 0, xreg = month[1:48, , drop = FALSE])
  expect_true(all(short$candidates[c("P", "D", "Q")] == 0))
  expect_true(all(auto_arfima(Nile, 1, 0, xreg = 1:100)$candidates$trend == "constant"))
})

test_that("the parts add up to the series, and each is the curve of its terms", {
  y <- replace(two_cycles(300), 7, NA)
  x <- rnorm(300)
  fit <- fit_arfima(y, 0, 0, trend = "linear", xreg = cbind(x), cycles = c(7, 30.5))
  parts <- extract_components(fit)
  expect_named(parts[-(1:2)], c("trend", "regressors", "cycle_7", "cycle_30.5", "remainder"))
  expect_equal(rowSums(parts[-(1:2)]), y, ignore_attr = TRUE)
  expect_equal(parts$regressors, coef(fit)[["x"]] * x)
  expect_equal(diff(parts$trend), rep(coef(fit)[["trend1"]], 299))
  b <- coef(fit)[c("sin1_30.5", "cos1_30.5")]
  expect_equal(parts$cycle_30.5, c(waves_by_hand(1:300, 30.5, 1) %*% b))
  withr::local_pdf(NULL)
  expect_equal(unique(plot(parts)$panel), names(parts)[-1])
  airline <- extract_components(fit_arfima(AirPassengers, 0, 0, seasonal = c(0, 1, 1), lambda = 0))
  expect_equal(airline$season, c(decompose(log(AirPassengers))$seasonal))
})

test_that("fable finds a yearly cycle from the index, and gives the parts", {
  skip_if_not_installed("fabletools")
  withr::local_envvar(TZ = "UTC")
  set.seed(3)
  curve <- 5 * cospi(2 * 1:1000 / 365.25)
  y <- curve[1:900] + rnorm(900)
  days <- tsibble::tsibble(day = as.Date("2020-01-01") + 1:900, y, index = day)
  models <- fabletools::model(days, OVERDIFF(y, max_p = 0, max_q = 0))
  expect_lt(max(abs(fabletools::forecast(models, h = 100)$.mean - curve[901:1000])), 0.4)
  parts <- fabletools::components(models)
  expect_s3_class(parts, "dcmp_ts")
  expect_equal(parts$trend + parts$cycle_365.25 + parts$remainder, days$y)
})
