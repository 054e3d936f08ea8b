test_that("forecasts, gaps and the signal of random measured series are those of dense algebra", {
  set.seed(1)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 25)), {
    case <- random_measured()
    case$y[c(1, length(case$y))][runif(2) < 0.3] <- NA
    estimate_errors(case, sample(engines_for(case), 1))
  })
  expect_lt(max(errors[1:2, ]), 1e-8)
  expect_lt(max(errors[3, ], na.rm = TRUE), 1e-8)
})

test_that("the smoother keeps its digits across a long gap", {
  set.seed(2)
  case <- list(model = list(d = 2.2, noise = 3))
  case$y <- replace(do.call(sim_arfima, c(260, case$model)), c(1:30, 81:200), NA)
  fit <- held_fit(case)
  dense <- measured_signal(case$y, case$model)
  expect_near(extract_signal(fit)$se / sqrt(fit$sigma2) / dense$sd, rep(1, 260), 1e-7)
  expect_near((extract_signal(fit)$value - dense$mean) / dense$sd, numeric(260), 1e-7)
})

test_that("noise goes with a seasonal difference", {
  set.seed(3)
  model <- list(d = 0.7, ma = 0.4, noise = 2)
  y <- diffinv(sim_arfima(76, 0.7, ma = 0.4), 4) + rnorm(80)
  y[c(2, 30:37, 61)] <- NA
  seasonal <- list(order = c(0, 1, 0), period = 4)
  spec <- new_spec(as_series(y), q = 1, seasonal = seasonal, noise = TRUE)
  spec$fixed <- unlist(model, use.names = FALSE)
  for (engine in c("state", "levinson")) {
    fit <- fit_series(as_series(y), replace(with_bound(spec, 2.5), "engine", engine))
    expect_near(fit$loglik, measured_loglik(y, model, m = 2, season = 4), 1e-8)
  }
  dense <- measured_signal(y, model, season = 4)
  signal <- extract_signal(fit)
  expect_near(c(signal$value, signal$se / sqrt(fit$sigma2)), unlist(dense), 1e-8)
})

test_that("a random walk plus noise is the local level model", {
  fit <- fit_arfima(Nile, noise = TRUE, fixed = c(d = 1))
  peer <- StructTS(Nile, "level")
  expect_equal(c(fit$sigma2, coef(fit)[["noise"]]), unname(peer$coef), tolerance = 1e-3)
  expect_equal(extract_signal(fit)$value, c(tsSmooth(peer)), tolerance = 1e-3)
  as_ma <- fit_arfima(Nile, q = 1, fixed = c(d = 1))
  expect_near(fit$loglik, as_ma$loglik, 1e-6)
  expect_equal(residuals(fit), residuals(as_ma), tolerance = 1e-4)
  expect_equal(predict(fit, 5)$se, predict(as_ma, 5)$se, tolerance = 1e-4)
  set.seed(4)
  paths <- as.matrix(simulate(fit, 4000, n.ahead = 3))
  expect_equal(unname(apply(paths, 1, sd)), c(predict(fit, 3)$se), tolerance = 0.04)
  steps <- diff(as.matrix(simulate(fit, 300)))
  expect_equal(mean(steps^2), fit$sigma2 + 2 * coef(fit)[["noise"]], tolerance = 0.04)
})

noisy <- local({
  set.seed(5)
  sd <- exp(rnorm(400, -7, 0.5))
  list(y = 4e-4 * sim_arfima(400, 0.9) + sd * rnorm(400), weights = 1 / sd^2)
})

test_that("a fixed noise is a variance, and its profile gives the interval and the error", {
  fit <- fit_arfima(noisy$y, noise = TRUE, weights = noisy$weights, d_max = 1.5)
  at <- function(variance) update(fit, fixed = c(noise = variance))
  held <- at(coef(fit)[["noise"]])
  expect_near(held$loglik, fit$loglik, 1e-6)
  expect_equal(held$df, fit$df - 1)
  expect_equal(coef(at(1))[["noise"]], 1)
  expect_equal(coef(update(at(1))), coef(at(1)))
  ends <- confint(fit, "noise")
  expect_near(fit$loglik - c(at(ends[1])$loglik, at(ends[2])$loglik), rep(1.920729, 2), 1e-3)
  near <- coef(fit)[["noise"]] + c(-0.01, 0.01)
  curvature <- sum(fit$loglik - vapply(near, function(v) at(v)$loglik, 0)) / 0.01^2
  expect_equal(vcov(fit)["noise", "noise"], 1 / curvature, tolerance = 0.01)
  rescaled <- update(fit, weights = 1e6 * noisy$weights)
  expect_equal(coef(rescaled) / c(1, 1e6, 1), coef(fit), tolerance = 1e-5)
  again <- refit_arfima(fit, noisy$y, weights = noisy$weights)
  expect_equal(c(coef(again), again$loglik), c(coef(fit), fit$loglik))
})

test_that("no noise is a proper answer, with an interval and the boundary's null law", {
  set.seed(6)
  y <- sim_arfima(300, 0.3, ma = 0.3)
  fit <- expect_silent(fit_arfima(y, noise = TRUE, d_max = 1.5))
  expect_identical(coef(fit)[["noise"]], 0)
  expect_output(print(fit), "noise = 0, on the boundary")
  expect_equal(vcov(fit)["d", "d"], vcov(fit_arfima(y, d_max = 1.5))["d", "d"], tolerance = 1e-3)
  ends <- confint(fit, "noise")
  expect_equal(ends[[1]], 0)
  expect_near(fit$loglik - update(fit, fixed = c(noise = ends[[2]]))$loglik, 1.920729, 1e-3)
  table <- anova(fit_arfima(Nile, d_max = 1.5), fit_arfima(Nile, d_max = 1.5, noise = TRUE))
  expect_equal(table[2, "Pr(>Chisq)"], pchisq(table$Chisq[2], 1, lower.tail = FALSE) / 2)
})

test_that("a batch gives the noise as a variance, as a single fit does", {
  table <- fit_arfima_each(list(Nile, 10 * Nile), noise = TRUE, fixed = c(d = 1))
  single <- coef(fit_arfima(Nile, noise = TRUE, fixed = c(d = 1)))[["noise"]]
  expect_equal(table$noise, c(1, 100) * single, tolerance = 1e-5)
  expect_error(fit_arfima_pooled(list(Nile, Nile), noise = TRUE), "not offered")
})

test_that("a fit that cannot tell noise from an MA term has a note of it", {
  expect_condition(
    fit_arfima(Nile, q = 1, noise = TRUE, fixed = c(d = 1)), class = "overdiff_note_noise_or_ma"
  )
})

test_that("each family recovers its parameters, and has the methods of a fit", {
  set.seed(7)
  fits <- list(
    fit_arfima(sim_arfima(800, 0.3, memory = "fgn"), memory = "fgn"),
    fit_arfima(sim_arfima(800, 1.2, memory = "tempered", tempering = 0.1), memory = "tempered"),
    fit_arfima(
      ts(sim_arfima(400, 0.4, seasonal_memory = 0.3, period = 4), frequency = 4), 0, 0,
      seasonal = list(fractional = TRUE)
    )
  )
  truths <- list(c(d = 0.3), c(d = 1.2, tempering = 0.1), c(d = 0.4, D = 0.3))
  pdf(NULL)
  on.exit(dev.off())
  for (i in 1:3) {
    fit <- fits[[i]]
    ends <- confint(fit, names(truths[[i]]), level = 0.99)
    expect_true(all(ends[, 1] < truths[[i]] & truths[[i]] < ends[, 2]))
    expect_equal(coef(update(fit)), coef(fit))
    expect_equal(sd(residuals(fit, "standardised"), na.rm = TRUE), 1, tolerance = 0.01)
    expect_equal(dim(simulate(fit, 2)), c(length(fit$series$values), 2))
    drawn <- plot(fit)
    expect_true(all(drawn$y[drawn$panel == "spectrum"] > 0))
    plain <- quietly(fit_arfima(fit$series$values, d_max = max(1.5, fit$d_max)))
    fit <- update(fit, d_max = plain$d_max)
    if (i == 1) expect_error(anova(plain, fit), class = "overdiff_error_not_comparable")
    if (i > 1) expect_lt(anova(plain, fit)[2, "Pr(>Chisq)"], 0.01)
  }
  expect_output(print(fits[[1]]), "H = d + 0.5", fixed = TRUE)
})

test_that("the bound holds d + D, and fractional Gaussian noise stops at H = 1", {
  set.seed(8)
  y <- sim_arfima(300, 0.35, seasonal_memory = 0.4, period = 4)
  seasonal <- list(period = 4, fractional = TRUE)
  expect_warning(
    fit_arfima(y, seasonal = seasonal, d_max = 0.5), class = "overdiff_warning_at_bound"
  )
  for (fixed in list(NULL, c(d = 0.35), c(D = 0.4))) {
    fit <- fit_arfima(y, seasonal = seasonal, fixed = fixed, d_max = "bnd")
    expect_equal(fit$d_max, 1.5)
    expect_near(coef(fit)[c("d", "D")], c(0.35, 0.4), 0.12)
  }
  expect_warning(fit_arfima(cumsum(y), memory = "fgn"), "rises at H = 1")
})

test_that("bad weights, and combinations that are not offered, are named", {
  refused <- function(call, text) expect_error(call, text, class = "overdiff_error_invalid")
  weighted <- function(weights, ...) fit_arfima(Nile, noise = TRUE, weights = weights, ...)
  for (bad in c(0, -1, NA)) refused(weighted(replace(rep(1, 100), 7, bad)), "at time 1877")
  refused(weighted(1:99), "`weights`")
  refused(fit_arfima(Nile, 0, 0, weights = 1:100), "need noise = TRUE")
  refused(weighted(1:100, control = list(engine = "levinson")), "cannot take `weights`")
  refused(weighted(NULL, method = "whittle"), "need the `method`")
  refused(weighted(NULL, fixed = c(noise = -1)), "at least 0")
  refused(weighted(1:100, seasonal = list(period = 4, fractional = TRUE)), "not offered")
  refused(fit_arfima(Nile, memory = "long"), "`memory`")
  refused(fit_arfima(Nile, memory = "fgn", fixed = c(d = 0.7)), "H - 0.5")
  refused(sim_arfima(10, 0.2, tempering = 1), "needs memory")
  refused(arfima_acvf(10, 0.3, seasonal_memory = 0.3, period = 4), "`d` \\+ `D`")
  refused(refit_arfima(weighted(1:100, d_max = 1.5), Nile), "`weights` must be given")
})

test_that("the default fit of a short, noisy walk finds the mode that a thorough search does", {
  set.seed(2)
  for (i in 1:12) {
    y <- cumsum(rnorm(100)) + rnorm(100, sd = 3)
    fits <- lapply(c("exact", "predictive"), function(method) {
      quietly(fit_arfima(y, noise = TRUE, method = method))
    })
    expect_near(fits[[1]]$loglik, fits[[2]]$loglik, 1e-4)
  }
})

test_that("seasonal memory is fitted when d at the bound leaves it no room", {
  set.seed(1)
  y <- sim_arfima(2000, 0.1, seasonal_memory = 0.25, period = 12)
  fit <- fit_arfima(y, seasonal = list(period = 12, fractional = TRUE), d_max = 0.5)
  expect_lt(max(abs(coef(fit)[1:2] - c(0.1, 0.25)) / sqrt(diag(vcov(fit)))[1:2]), 3)
})
