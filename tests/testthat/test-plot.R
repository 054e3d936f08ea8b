# Draws on a null device, and checks what every plot promises.
drawn <- function(code) {
  withr::local_pdf(NULL)
  par(cex = 0.9, mar = c(4, 4, 3, 2))
  settings <- c("mfrow", "mar", "mgp", "oma", "cex", "las", "xpd")
  before <- par(settings)
  result <- withVisible(code)
  expect_false(result$visible)
  expect_identical(class(result$value), "data.frame")
  expect_equal(par(settings), before)
  result$value
}

test_that("a profile is the best fit at each value", {
  fit <- quietly(fit_arfima(series_a, q = 1))
  curve <- drawn(plot(profile(fit), main = "Series A"))
  expect_equal(max(curve$loglik), fit$loglik)
  for (i in seq(1, nrow(curve), by = 7)) {
    held <- quietly(update(fit, d_max = 1.5, fixed = c(d = curve$d[i])))
    expect_near(curve$loglik[i], held$loglik, 1e-5)
  }
  surface <- drawn(plot(profile(fit, c("d", "ma1"), points = 9)))
  expect_equal(
    surface$loglik,
    mapply(
      function(d, ma) c(arfima_loglik(series_a, d, ma = ma, d_max = 1.5)), surface$d, surface$ma1
    )
  )
  expect_error(profile(fit, "ar1"), "`which`", class = "overdiff_error")
})

test_that("profile_d() gives a curve for each bound and method", {
  curves <- profile_d(
    series_a, c(0.2, 0.499, 0.5, 1.2), method = c("exact", "whittle"), add_back = TRUE
  )
  expect_named(curves, c("d", "d_max", "method", "loglik"))
  expected <- mapply(function(d, d_max, method) {
    c(arfima_loglik(series_a, d, d_max = d_max, method = sub("add back", "exact", method)))
  }, curves$d, curves$d_max, curves$method)
  expect_equal(curves$loglik, expected)
  expect_equal(curves$d_max[curves$method == "add back"], c(0.5, 0.5, 1.5, 1.5))
  expect_equal(max(drawn(plot(curves))$loglik), 0)
  control <- arfima_control(engine = "levinson")
  expect_warning(
    profile_d(series_a, -1, 5.5, control = control), class = "overdiff_warning_inaccurate"
  )
})

test_that("the plots of a fit draw its own numbers, whatever the series", {
  set.seed(1)
  dated <- data.frame(
    date = as.Date("2020-01-01") + 0:196, y = replace(series_a, c(5, 7, 90:99), NA)
  )
  fits <- list(
    quietly(fit_arfima(series_a[1:12])),
    fit_arfima(dated, trend = "linear"), fit_arfima(sim_arfima(30000, 0.9)),
    quietly(fit_arfima(series_c, d_max = 0.5)),
    fit_arfima(log(AirPassengers), q = 1, seasonal = c(0, 1, 1), fixed = c(d = 1))
  )
  for (fit in fits) {
    panels <- drawn(plot(fit))
    expect_equal(panels$y[panels$panel == "series"], fit$series$values)
    panels <- drawn(tsdiag(fit))
    expect_equal(panels$y[panels$panel == "residuals"], as.double(residuals(fit, "standardised")))
    future <- predict(fit, 5)
    expect_equal(drawn(plot(future))$upper95, as.double(future$pred + qnorm(0.975) * future$se))
  }
})

test_that("intervals are drawn for a batch and for groups", {
  table <- quietly(fit_arfima_each(list(c = series_c, flat = rep(1, 9), a = series_a)))
  intervals <- drawn(plot(table))
  expect_equal(intervals$name, c("a", "c", "flat"))
  expect_equal(intervals$lower[2], confint(fit_arfima(series_c))[1, 1])
  pooled <- fit_arfima_pooled(list(series_a, series_c), c("a", "c"))
  expect_equal(drawn(plot(pooled, level = 0.9))$upper, unname(confint(pooled, level = 0.9)[, 2]))
})
