uneven_record <- function(n, seed = 1) {
  set.seed(seed)
  time <- 7 * cumsum(10^runif(n, -1, 1))
  data.frame(time, y = 100 + cumsum(rnorm(n, sd = diff(c(0, time))^0.3)))
}

room_of <- function(time) pmin(c(Inf, diff(time)), c(diff(time), Inf))

# With d and any other parameters held, and no doubt about them in its forecasts.
held_at <- function(record, width, fixed, ...) {
  suppressWarnings(fit_arfima(
    record, width = width, fixed = fixed, noise = "noise" %in% names(fixed), variance = "constant",
    memory = if ("tempering" %in% names(fixed)) "tempered" else "fractional", method = "predictive",
    ...
  ))
}

dense_given_two <- function(dense, y) {
  dense_cells_loglik(dense, y, seq_along(y)) - dense_cells_loglik(dense, y, 1:2)
}

dense_kriging <- function(dense, y) {
  seen <- seq_along(y)
  free <- dense$free[seen, , drop = FALSE]
  system <- rbind(cbind(dense$covariance[seen, seen], free), cbind(t(free), diag(0, ncol(free))))
  right <- rbind(dense$covariance[seen, -seen], t(dense$free[-seen, , drop = FALSE]))
  weights <- solve(system, right, tol = 0)
  list(
    mean = c(crossprod(weights[seen, ], y)),
    variance = diag(dense$covariance)[-seen] - colSums(weights * right)
  )
}

test_that("the likelihood and predictions at any times are those of dense algebra", {
  # Dense algebra itself loses digits at a pole, so these keep 0.01 from each.
  memories <- c(-0.4, -0.1, 0.2, 0.49, 0.51, 0.8, 1.01, 1.3, 1.49, 1.51, 1.9, 2.3)
  for (case in 1:20) {
    d <- c(memories, memories[-1:-4])[case]
    record <- uneven_record(16, case)
    time <- record$time
    width <- room_of(time) * switch(case %% 3 + 1, 1, runif(16, 0.2, 1), 0.5 * (d < 0.5))
    fixed <- c(d = d, tempering = if (case > 12) 0.1, noise = if (case %% 2 == 0) 0.3)
    fit <- held_at(record, width, fixed)
    exact <- dense_given_two(dense_anytime(fit, time, width), record$y)
    expect_equal(fit$loglik, exact, tolerance = 1e-7)

    at <- c(time[1] - 9, time[5] + 0.1 * width[5], mean(time[9:10]), time[12], time[16] + 20)
    spans <- c(2, 0.3, 0.5 * (d < 0.5), width[12], 5)
    dense <- dense_kriging(dense_anytime(fit, c(time, at), c(width, spans)), record$y)
    prediction <- predict(fit, at = at, width = spans)
    expect_equal(c(prediction$pred), dense$mean, tolerance = 1e-7, ignore_attr = TRUE)
    expect_equal(c(prediction$se)^2, dense$variance, tolerance = 1e-7, ignore_attr = TRUE)
  }
})

test_that("at d = 1 points are Brownian motion, with gaps in the ratio of a million", {
  set.seed(1)
  gaps <- c(1, 1e6, 10^runif(58, 0, 6))
  record <- data.frame(time = cumsum(c(0, gaps)), y = cumsum(c(0, rnorm(60, sd = sqrt(gaps)))))
  fit <- held_at(record, 0, c(d = 1))
  rate <- fit$sigma2 / median(gaps)
  expect_near(fit$loglik, sum(dnorm(diff(record$y), 0, sqrt(rate * gaps), log = TRUE)[-1]), 1e-7)
  bridge <- predict(fit, at = record$time[2] + 0.25e6)
  expect_equal(c(bridge$pred), sum(c(0.75, 0.25) * record$y[2:3]), ignore_attr = TRUE)
  expect_equal(c(bridge$se)^2, rate * 1e6 * 3 / 16, tolerance = 1e-7, ignore_attr = TRUE)
})

test_that("even spans that touch give the fit of fractional Gaussian noise", {
  spans <- fit_arfima(Nile, width = 1, d_max = 0.5)
  steps <- fit_arfima(Nile, memory = "fgn", d_max = 0.5)
  expect_equal(coef(spans), coef(steps), tolerance = 1e-6)
  expect_near(spans$loglik, steps$loglik, 1e-7)
  expect_equal(c(residuals(spans)), c(residuals(steps)), tolerance = 1e-5, ignore_attr = TRUE)
})

test_that("the unit, the origin and the order of the times make no difference", {
  record <- uneven_record(40)
  fit <- fit_arfima(record, 0, 0, width = room_of(record$time))
  at <- record$time[c(30, 10)] + 0.3
  other <- transform(record, time = 1e6 + 365 * time, span = 365 * room_of(time))[sample(40), ]
  moved <- suppressMessages(fit_arfima(other, 0, 0, width = "span"))
  expect_equal(coef(moved), coef(fit), tolerance = 1e-6)
  expect_near(moved$loglik, fit$loglik, 1e-7)
  expect_equal(residuals(moved), residuals(fit)[as.integer(rownames(other))], tolerance = 1e-5,
               ignore_attr = TRUE)
  expect_equal(c(predict(moved, at = 1e6 + 365 * at)$se), c(predict(fit, at = at)$se),
               tolerance = 1e-4, ignore_attr = TRUE)

  ages <- data.frame(age_bp = 5000 - record$time, y = record$y)
  aged <- suppressMessages(fit_arfima(ages, 0, 0, width = room_of(record$time)))
  expect_equal(c(predict(aged, at = 5000 - at)$pred), c(predict(fit, at = at)$pred),
               tolerance = 1e-6, ignore_attr = TRUE)
  expect_equal(c(predict(aged)$time), min(ages$age_bp) - median(diff(record$time)))
})

test_that("trends, regressors and cycles are in the times' units, as in dense least squares", {
  record <- uneven_record(40)
  elapsed <- record$time - record$time[1]
  load <- rnorm(40)
  record$y <- record$y + 20 * cospi(2 * (elapsed - 30) / 90)
  weights <- runif(40, 0.5, 2)
  fit <- held_at(
    record, 0, c(d = 0.8, noise = 0.3), trend = "linear", xreg = cbind(load), weights = weights,
    cycles = list(period = 90, harmonics = 1)
  )
  columns <- diff(cbind(elapsed, load, sinpi(elapsed / 45), cospi(elapsed / 45)))
  covariance <- dense_anytime(fit, record$time, double(40), weights)$covariance
  weighted <- solve(diff(t(diff(covariance))), columns)
  exact <- solve(crossprod(weighted, columns), crossprod(weighted, diff(record$y)))
  expect_equal(coef(fit)[c("trend1", "load")], exact[1:2], tolerance = 1e-7, ignore_attr = TRUE)
  cycle <- summary(fit)$cycles
  expect_equal(cycle$amplitude, sqrt(sum(exact[3:4]^2)), tolerance = 1e-6)
  expect_equal(cycle$time, record$time[1] + 45 / pi * atan2(exact[3], exact[4]), tolerance = 1e-6)
})

test_that("simulated values have the model's covariance", {
  record <- uneven_record(8)
  width <- room_of(record$time)
  fit <- held_at(record, width, c(d = 0.3))
  draws <- t(as.matrix(simulate(fit, 4000, seed = 1)))
  root <- chol(dense_anytime(fit, record$time, width)$covariance)
  expect_near(cov(draws %*% solve(root)), diag(8), 4 * sqrt(2 / 4000))
})

test_that("the spans are estimated, and tempering and noise are chosen among", {
  set.seed(2)
  edges <- cumsum(rep(c(1, 1, 1, 1, 12, 12, 12), 12))
  time <- edges[-1] - diff(edges) / 2
  root <- chol(span_covariance(time, room_of(time), 0.3))
  record <- data.frame(time, y = c(crossprod(root, rnorm(83))))
  fit <- suppressWarnings(fit_arfima(record, 0, 0))
  best <- function(clearance) {
    held <- suppressWarnings(fit_arfima(record, width = (1 - clearance) * room_of(time), p = 0,
                                        method = "predictive"))
    held$loglik
  }
  expect_near(fit$loglik, best(coef(fit)[["clearance"]]), 1e-5)
  expect_gte(fit$loglik + 1e-5, max(best(0), best(0.5), best(0.9)))
  expect_output(print(fit), "continuous time.*spans are estimated")

  noisy <- transform(uneven_record(60), y = 5 * sin(time / 150) + rnorm(60))
  chosen <- suppressWarnings(fit_arfima(noisy, width = 0))
  expect_equal(nrow(chosen$candidates), 4)
  expect_true("noise" %in% names(coef(chosen)))
})

test_that("posteriors, batches and pooled fits agree with single fits", {
  records <- list(a = uneven_record(60), b = uneven_record(50, 2))
  fits <- lapply(records, fit_arfima, 0, 0, width = 0)
  batch <- fit_arfima_each(records, p = 0, q = 0, width = 0, h = 1)
  expect_equal(batch$d, vapply(fits, function(fit) coef(fit)[["d"]], 0), ignore_attr = TRUE)
  twice <- fit_arfima_pooled(records[c(1, 1)], p = 0, q = 0, width = 0, d_max = 1.5)
  once <- fit_arfima(records$a, width = 0, d_max = 1.5)
  expect_near(coef(twice)[[1]], coef(once)[["d"]], 1e-5)

  posterior <- bayes_arfima(records$a, 0, 0, "constant", width = 0)
  expect_near(confint(posterior, "d"), confint(fits$a, "d"), 0.02)
  at <- c(100, 300)
  expect_near(predict(posterior, at = at)$pred, predict(fits$a, at = at)$pred, 0.05)
  expect_output(print(posterior), "power law in continuous time")
})

test_that("the periodogram at uneven times is Lomb's, and finds a cycle", {
  record <- uneven_record(150)
  fit <- held_at(record, 0, c(d = 0.8))
  spectrum <- arfima_periodogram(fit)
  step <- median(diff(record$time))
  expect_equal(spectrum$background, step * fit$sigma2 * (2 * pi * step * spectrum$frequency)^-1.6)
  z <- c(scale(residuals(fit) / conditional_sd(fit)))
  explained <- function(frequency) {
    sum(fitted(lm(z ~ 0 + sinpi(2 * frequency * time) + cospi(2 * frequency * time), record))^2) / 2
  }
  ratio <- spectrum$power / spectrum$background
  expect_near(ratio[1:5], sapply(spectrum$frequency[1:5], explained), 0.02)

  record$y <- record$y + 4 * sinpi(record$time / 25)
  spectrum <- arfima_periodogram(fit_arfima(record, 0, 0, width = 0))
  highest <- which.max(spectrum$power / spectrum$envelope)
  expect_near(spectrum$frequency[highest], 1 / 50, spectrum$frequency[1])
  expect_gt(spectrum$power[highest], spectrum$envelope[highest])
})

test_that("repeated times are replicates if there is noise, and faults name their rows", {
  record <- uneven_record(20)
  again <- rbind(record, transform(record[7, ], y = y + 1))
  fit <- held_at(again, 0, c(d = 0.8, noise = 0.3))
  sorted <- again[order(again$time), ]
  exact <- dense_given_two(dense_anytime(fit, sorted$time, double(21)), sorted$y)
  expect_near(fit$loglik, exact, 1e-7)

  refused <- function(code, text) expect_error(code, text, class = "overdiff_error_invalid")
  refused(fit_arfima(again, width = 0), "row 7 .* row 21")
  width <- room_of(record$time)
  refused(fit_arfima(record, width = replace(width, 20, 500)), "row 19 and row 20 overlap")
  refused(fit_arfima(record, width = replace(width, 4, -1)), "row 4 it is -1")
  refused(fit_arfima(record, width = 1:3), "one for each of the 20")
  refused(fit_arfima(record[c(1:5, 8, 6, 9:20), ]), "in order")
  refused(fit_arfima(record, 1, 0), "AR and MA")
  refused(fit_arfima(record, errors = "t"), "continuous time")
  refused(roll_arfima(record), "evenly spaced")
  refused(impulse_response(fit), "even steps")
  refused(predict(fit_arfima(Nile, 0, 0), at = 1900), "continuous time")
})

test_that("each time asked for keeps its own regressors and its place", {
  record <- uneven_record(20)
  fit <- held_at(record, 0, c(d = 0.8), xreg = cbind(load = rnorm(20)))
  twice <- predict(fit, at = c(90, 30, 90), newxreg = cbind(load = c(0, 0, 5)))
  expect_equal(twice$pred[[3]] - twice$pred[[1]], 5 * coef(fit)[["load"]], tolerance = 1e-6)
  expect_error(predict(fit, at = c(90, 30, 31), width = 5, newxreg = 1:3), "row 2 and row 3")
  expect_error(predict(fit, 2, at = 30), "no effect with `at`")

  skip_if_not_installed("zoo")
  start <- as.POSIXct("2020-03-01", tz = "UTC")
  fit <- held_at(zoo::zoo(record$y, start + 3600 * record$time), 0, c(d = 0.8))
  forwards <- as.data.frame(predict(fit, at = start + 3600 * c(24, 30)))
  backwards <- as.data.frame(predict(fit, at = c("2020-03-02 06:00", "2020-03-02")))
  expect_equal(backwards[2:1, ], forwards, ignore_attr = TRUE)
})

test_that("durations are converted, and regressors are matched to the very times", {
  record <- uneven_record(20)
  hours <- transform(record, time = as.difftime(time, units = "hours"))
  minutes <- function(count) as.difftime(count, units = "mins")
  fit <- held_at(hours, minutes(30), c(d = 0.8))
  plain <- held_at(record, 0.5, c(d = 0.8))
  expect_equal(predict(fit, at = minutes(600))$se[[1]], predict(plain, at = 10)$se[[1]])
  expect_error(fit_arfima(record, width = minutes(30)), "must be numbers")

  brief <- data.frame(time = record$time / 1e6, y = record$y)
  load <- data.frame(time = brief$time, load = rnorm(20))
  expect_error(fit_arfima(brief, width = 0, xreg = load[1:10, ]), "has no row for")
  expect_error(fit_arfima(brief, width = 0, xreg = load, lags = 1), "even steps")

  again <- data.frame(date = .Date(round(3 * record$time[c(1:20, 7)])), y = c(record$y, 100))
  fit <- held_at(again, 0, c(d = 0.8, noise = 0.3), xreg = cbind(load = rnorm(21)))
  expect_equal(coef(update(fit)), coef(fit))
  expect_equal(extract_components(fit)$value, again$y[order(again$date)])
})

test_that("update() keeps the spans for new data, and can drop them", {
  record <- uneven_record(20)
  spanned <- transform(record, span = room_of(time))[20:1, ]
  fit <- fit_arfima(record, 0, 0, width = 0)
  expect_equal(coef(update(fit, y = record)), coef(fit))
  expect_named(coef(update(fit, width = NULL)), c("d", "clearance", "intercept"))
  fit <- fit_arfima(spanned, 0, 0, width = "span")
  expect_equal(coef(update(fit)), coef(fit))
  expect_equal(coef(update(fit, y = spanned[20:1, ])), coef(fit))
})

test_that("values that are too rough for points are doubted, with the remedy", {
  set.seed(1)
  white <- data.frame(time = sort(runif(60)), y = rnorm(60))
  doubted <- function(code) {
    expect_warning(code, "Give the `width`", class = "overdiff_warning_at_minimum")
  }
  doubted(fit_arfima(white, 0, 0))
  doubted(fit_arfima(white, 0, 0, width = 0))
  doubted(bayes_arfima(white, 0, 0, "constant", width = 0))
})

test_that("plots are drawn on the real time axis", {
  withr::local_pdf(NULL)
  record <- uneven_record(40)
  fit <- fit_arfima(record, 0, 0, width = 0)
  expect_equal(subset(plot(fit), panel == "series")$x, record$time)
  expect_equal(subset(tsdiag(fit), panel == "residuals")$x, record$time)
  expect_equal(plot(predict(fit, at = c(50, 100, 2000)))$time, c(50, 100, 2000))
})
