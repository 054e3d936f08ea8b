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
  fit <- quietly(fit_arfima(series_a, q = 1, d_max = "bfr"))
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
    quietly(fit_arfima(series_a[1:12], 0, 0)),
    fit_arfima(dated, 0, 0, trend = "linear"), fit_arfima(sim_arfima(30000, 0.9), 0, 0),
    quietly(fit_arfima(series_c, d_max = 0.5)),
    fit_arfima(log(AirPassengers), q = 1, seasonal = c(0, 1, 1), fixed = c(d = 1))
  )
  for (fit in fits) {
    panels <- drawn(plot(fit))
    expect_equal(panels$y[panels$panel == "series"], fit$series$values)
    panels <- drawn(tsdiag(fit))
    expect_equal(panels$y[panels$panel == "residuals"], as.double(residuals(fit, "standardised")))
    future <- predict(fit, 5)
    bands <- drawn(plot(future))
    expect_equal(bands$upper95, c(future$upper))
    expect_equal(bands$lower80, c(predict(fit, 5, level = 80)$lower))
  }
})

test_that("intervals are drawn for a batch and for groups", {
  table <- quietly(fit_arfima_each(list(c = series_c, flat = rep(1, 9), a = series_a), p = 0))
  intervals <- drawn(plot(table))
  expect_equal(intervals$name, c("a", "c", "flat"))
  expect_equal(intervals$lower[2], confint(fit_arfima(series_c, 0, 0))[1, 1])
  pooled <- fit_arfima_pooled(list(series_a, series_c), c("a", "c"), p = 0)
  expect_equal(drawn(plot(pooled, level = 0.9))$upper, unname(confint(pooled, level = 0.9)[, 2]))
})

panel_of <- function(panels, name) {
  panels[panels$panel == name, ]
}

test_that("the spectrum is the model's formula, beside the periodogram of the series itself", {
  for (m in 0:1) {
    fit <- quietly(fit_arfima(series_a, 1, 1, fixed = c(d = 0.3 + m, ar1 = 0.4, ma1 = -0.6)))
    panels <- drawn(plot(fit))
    curve <- panel_of(panels, "spectrum")
    z <- exp(-2i * pi * curve$x)
    arma <- fit$sigma2 * Mod((1 - 0.6 * z) / (1 - 0.4 * z))^2
    expect_equal(curve$y, arma / Mod(1 - z)^(0.6 + 2 * m))
    expect_equal(panel_of(panels, "periodogram")$y, arfima_periodogram(fit)$power)
    expect_equal(panel_of(panels, "envelope")$y, arfima_periodogram(fit)$envelope)
  }
})

test_that("the fitted values are the one-step forecasts, in the units of y", {
  walk <- quietly(fit_arfima(Nile, fixed = c(d = 1), lambda = 0))
  expect_equal(panel_of(drawn(plot(walk)), "fitted")$y, c(NA, Nile[-100]))
  fit <- fit_arfima(lh, 1, fixed = c(d = 0, ar1 = 0.5, intercept = 2))
  expect_equal(panel_of(drawn(plot(fit)), "fitted")$y[-1], 2 + 0.5 * (lh[-48] - 2))
})

# The strings that reach the page.
written <- function(code) {
  file <- withr::local_tempfile()
  withr::with_pdf(file, code, compress = FALSE, useKerning = FALSE)
  text <- grep(" Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  gsub("\\", "", sub("^[^(]*[(](.*)[)] Tj$", "\\1", text), fixed = TRUE)
}

test_that("every plot writes its titles once, and names what it cannot use", {
  fit <- fit_arfima(Nile, 0, 0)
  posterior <- bayes_arfima(Nile)
  single <- list(
    predict(fit, 3), predict(posterior, 3), forecast.overdiff_fit(fit), posterior, profile(fit),
    profile(quietly(fit_arfima(Nile, 1)), c("d", "ar1"), points = 5), profile_d(Nile, 0:4 / 10),
    fit_arfima_each(list(a = Nile, b = lh), p = 0),
    fit_arfima_pooled(list(Nile, lh), c("a", "b"), p = 0),
    study_arfima(30, 0:1, "gph", 2, 1)
  )
  for (x in single) {
    text <- written(plot(x, main = "Top", xlab = "Across", ylab = "Up", sub = "Foot", las = 1))
    expect_equal(sum(text %in% c("Top", "Across", "Up", "Foot")), 4)
    expect_error(written(plot(x, col = 2)), "`col`", class = "overdiff_error_invalid")
  }
  text <- written(plot(fit, main = "Top", xlab = "Across", ylab = "Up", sub = "Foot", las = 1))
  expect_equal(sum(text %in% c("Top", "Across", "Up", "Foot")), 4)
  expect_equal(sum(written(tsdiag(fit, main = "Top")) == "Top"), 1)
  expect_error(tsdiag(fit, xlab = "Across"), "`xlab`", class = "overdiff_error")
  text <- written(plot(study_arfima(30:42, 0, "gph", 2, 1), main = "Top"))
  expect_equal(c(sum(text == "Top"), sum(startsWith(text, "n = "))), c(2, 13)) # two pages
  curves <- profile_d(Nile, 0:4 / 10, method = c("exact", "whittle"))
  expect_equal(setdiff(written(plot(curves, main = "Top")), written(plot(curves))), "Top")
  expect_true(all(written(plot(curves)) %in% written(plot(curves, main = quote(d[0])))))
})

test_that("the axis has the name of the series", {
  fit <- fit_arfima(log(Nile), 0, 0)
  for (x in list(fit, predict(fit), forecast.overdiff_fit(fit), predict(bayes_arfima(log(Nile))))) {
    expect_true("log(Nile)" %in% written(plot(x)))
  }
  long <- fit_arfima(window(Nile, start = 1880, end = 1960), 0, 0)
  expect_true("window(Nile, start = 1880, ..." %in% written(plot(long)))
})

test_that("the diagnostics are those of the standardised residuals", {
  fit <- fit_arfima(series_a, fixed = c(d = 0.2))
  panels <- drawn(tsdiag(fit, 12))
  e <- c(residuals(fit, "standardised"))
  centred <- e - mean(e)
  r <- vapply(1:12, function(k) sum(head(centred, -k) * tail(centred, -k)), 0) / sum(centred^2)
  expect_equal(panel_of(panels, "acf")$y, r)
  expect_equal(panel_of(panels, "acf")$x, 1:12)
  expect_equal(panel_of(panels, "acf_squares")$y, acf(e^2, 12, plot = FALSE)$acf[-1])
  expect_equal(panel_of(panels, "qq")$y, sort(e))
  expect_equal(panel_of(panels, "qq")$x, sort(qqnorm(e, plot.it = FALSE)$x))
  statistic <- 197 * 199 * cumsum(r^2 / (197 - 1:12))
  expect_equal(log(panel_of(panels, "ljung_box")$y), log(1 - pchisq(statistic, 1:12)))
})

test_that("the residuals are drawn by season, or by the longest cycle", {
  fit <- quietly(fit_arfima(window(nottem, c(1920, 4)), 0, 0))
  e <- residuals(fit, "standardised")
  means <- tapply(e, cycle(e), mean, na.rm = TRUE)
  expect_equal(panel_of(drawn(tsdiag(fit)), "season_mean")$y, unname(c(means)))
  cyclic <- fit_arfima(c(nottem), 0, 0, cycles = 12)
  expect_equal(panel_of(drawn(tsdiag(cyclic)), "season")$x, 1:12)
  expect_false("season" %in% drawn(tsdiag(fit_arfima(Nile, 0, 0)))$panel)
})

test_that("`which` picks a fit's panels, and limits go to the first", {
  fit <- fit_arfima(Nile, 0, 0)
  expect_equal(unique(drawn(plot(fit, "series", col = "red"))$panel), c("series", "fitted"))
  expect_equal(unique(drawn(plot(fit, 3))$panel), "profile")
  expect_error(plot(fit, "trend"), "`which`", class = "overdiff_error")
  wide <- written(plot(fit, xlim = c(1600, 2000)))
  expect_equal(sum(wide == "1600"), 1)
  expect_true("0.4" %in% wide)
})

trend_of <- function(fit, ...) {
  panels <- drawn(plot(fit, "series", ...))
  sapply(c("trend", "trend_lower", "trend_upper"), function(name) panel_of(panels, name)$y)
}

test_that("under white noise the trend and its band are those of least squares", {
  t <- seq_along(Nile)
  x <- sin(t) + 1000
  after <- t >= 29
  fit <- quietly(fit_arfima(
    Nile, trend = "linear", xreg = x, fixed = c(d = 0), d_max = 0.5, lambda = 0,
    events = data.frame(type = "shift", time = 1899)
  ))
  line <- predict(lm(log(Nile) ~ t + x + after), data.frame(t, x = mean(x), after), se.fit = TRUE)
  band <- log(trend_of(fit, level = 0.9))
  expect_equal(band[, 1], unname(line$fit))
  expect_equal(band[, 3] - band[, 1], qnorm(0.95) * unname(line$se.fit), tolerance = 0.04)
  expect_false("trend" %in% drawn(plot(fit_arfima(Nile, 0, 0), "series"))$panel)
})

test_that("a trend with no level is centred, and its band has the slope's interval", {
  set.seed(1)
  y <- replace(cumsum(rnorm(200, 0.3)), 20:30, NA)
  fit <- fit_arfima(y, 0, 0, trend = "linear")
  band <- trend_of(fit)
  expect_equal(mean(y - band[, 1], na.rm = TRUE), 0)
  slopes <- band[200, ] - band[199, ]
  expect_equal(slopes[[1]], coef(fit)[["trend1"]])
  expect_equal(slopes[[3]] - slopes[[2]], diff(c(confint(fit, "trend1"))))
  held <- trend_of(update(fit, fixed = c(trend1 = 0.3)))
  expect_equal(held[, 2], held[, 3])
})

test_that("a forest plot shows any coefficient, and marks the fits that warned", {
  series <- list(lh = lh, nottem = nottem, flat = rep(1, 9))
  table <- quietly(fit_arfima_each(series, p = 1, q = 0))
  rows <- drawn(plot(table, sort = FALSE, parm = "ar1"))
  expect_equal(rows$ar1, table$ar1)
  expect_equal(rows$upper[1:2], unname(confint(table, "ar1")[1:2, 2]))
  expect_equal(rows$doubtful, c(FALSE, TRUE, FALSE))
  expect_true("Fit with a warning" %in% written(plot(table)))
  expect_false("Fit with a warning" %in% written(plot(table[1, ])))
  expect_error(plot(table, parm = "ma1"), "`parm`", class = "overdiff_error")
  pooled <- quietly(fit_arfima_pooled(list(lh, Nile), c("a", "b"), p = 1))
  expect_equal(drawn(plot(pooled, parm = "ar1"))$ar1, unname(coef(pooled)[c("ar1.a", "ar1.b")]))
})

test_that("axes have plain numbers, and ages fall to the right", {
  core <- data.frame(age_bp = 4000 * 1:197, y = 1e6 * c(series_a - 17))
  fit <- suppressMessages(fit_arfima(core, 0, 0))
  for (x in list(fit, predict(fit, 3), extract_components(fit))) {
    text <- written(plot(x))
    expect_true("400000" %in% text)
    expect_false(any(grepl("[0-9]e[-+]", text)))
  }
  withr::local_pdf(NULL)
  plot(predict(fit, 3))
  expect_gt(par("usr")[1], par("usr")[2])
  skip_if_not_installed("ggplot2")
  built <- ggplot2::ggplot_build(ggplot2::autoplot(forecast.overdiff_fit(fit, 3)))
  expect_true("400000" %in% built$layout$panel_params[[1]]$x$get_labels())
})

test_that("the spectrum marks the fitted cycles, in its own units", {
  set.seed(1)
  time <- cumsum(runif(150, 1, 5))
  uneven <- data.frame(time, y = 3 * sin(2 * pi * time / 40) + rnorm(150))
  fits <- quietly(Map(fit_arfima, list(nottem, uneven), 0, 0, cycles = c(12, 40)))
  for (fit in fits) {
    spectrum <- arfima_periodogram(fit)
    peak <- spectrum$frequency[which.max(spectrum$power)]
    expect_equal(attr(spectrum, "cycles")[1] / peak, 1, tolerance = 0.06)
    expect_true("Fitted cycle" %in% written(plot(spectrum)))
  }
})
