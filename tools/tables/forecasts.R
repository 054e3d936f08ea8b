# The tables of docs/evidence.md on forecasts. A case is a series `x` and its next values `xx`. A
# method takes a series and a horizon, and gives `mean` and the 95% `lower` and `upper`.

our_method <- function(fitter) {
  function(x, h) {
    future <- predict(fitter(x), h, level = 95)
    list(mean = future$pred, lower = future$lower, upper = future$upper)
  }
}

peer_method <- function(fitter) function(x, h) forecast::forecast(fitter(x), h = h, level = 95)

# A column for each case, with its scaled error, coverage and scaled interval score (Gneiting and
# Raftery 2007).
forecast_scores <- function(cases, method, scale = m3_scale) {
  side_by_side(cases[seq_len(capped(length(cases)))], function(case) {
    actual <- as.double(case$xx)
    future <- lapply(method(case$x, length(actual))[c("mean", "lower", "upper")], as.double)
    miss <- pmax(future$lower - actual, 0) + pmax(actual - future$upper, 0)
    interval <- future$upper - future$lower + 2 / 0.05 * miss
    c(mean(abs(actual - future$mean)), mean(miss == 0), mean(interval)) / scale(case)^c(1, 0, 1)
  })
}

# The peers take most of the time, so their scores are kept in the folder OVERDIFF_CACHE.
kept_scores <- function(name, cases, method) {
  folder <- Sys.getenv("OVERDIFF_CACHE", tempdir())
  version <- utils::packageVersion("forecast")
  file <- file.path(folder, sprintf("%s-%s-%d.rds", name, version, capped(length(cases))))
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (!file.exists(file)) saveRDS(forecast_scores(cases, method), file)
  readRDS(file)
}

score_cell <- function(scores) {
  do.call(sprintf, c("%.3f/%.3f/%.2f", as.list(rowMeans(scores))))
}

# The defaults were chosen on the odd-numbered series.
m3_table <- function() {
  cases <- unclass(Mcomp::M3)[seq(2, 3003, by = 2)]
  ours <- list(bayes_arfima = bayes_arfima, fit_arfima = fit_arfima)
  peers <- list(
    auto.arima = peer_method(forecast::auto.arima), ets = peer_method(forecast::ets),
    thetaf = function(x, h) forecast::thetaf(x, h = h, level = 95)
  )
  scores <- c(
    lapply(ours, function(fitter) forecast_scores(cases, our_method(fitter))),
    Map(kept_scores, names(peers), list(cases), peers)
  )
  period <- vapply(cases, `[[`, "", "period")[seq_len(ncol(scores[[1]]))]
  groups <- c(Yearly = "YEARLY", Quarterly = "QUARTERLY", Monthly = "MONTHLY", Other = "OTHER")
  members <- c(lapply(groups, `==`, period), All = TRUE)
  columns <- lapply(members, function(member) {
    vapply(scores, function(scored) score_cell(scored[, member, drop = FALSE]), "")
  })
  data.frame(Method = paste0("`", names(scores), "()`"), columns)
}

hourly_table <- function() {
  cases <- hourly_cases()
  methods <- list(
    "`bayes_arfima()`" = our_method(bayes_arfima),
    "`stlf()`" = function(x, h) forecast::stlf(x, h, level = 95),
    `Seasonal naive` = function(x, h) forecast::snaive(x, h, level = 95)
  )
  cells <- vapply(methods, function(method) score_cell(forecast_scores(cases, method)), "")
  data.frame(Method = names(methods), Hourly = cells)
}

cycles_table <- function() {
  methods <- list(
    "`bayes_arfima()`" = our_method(bayes_arfima), "`auto_arfima()`" = our_method(auto_arfima),
    "`auto.arima()`" = peer_method(forecast::auto.arima)
  )
  errors <- lapply(list(sunspot.year = sunspot.year, `log10(lynx)` = log10(lynx)), function(y) {
    origins <- round(seq(length(y) / 2, length(y) - 10, length.out = 12))
    cases <- lapply(origins, function(n) list(x = ts(y[1:n]), xx = y[n + 1:10]))
    error <- function(method) mean(forecast_scores(cases, method, function(case) 1)[1, ])
    sprintf("%.3g", vapply(methods, error, 0))
  })
  data.frame(Method = names(methods), errors, check.names = FALSE)
}

# The direct regression of the value h days on, within the window alone, on the means of the last
# day, week and month.
har_forecasts <- function(y, origins, h, window) {
  trailing <- function(days) c(stats::filter(y, rep(1 / days, days), sides = 1))
  regressors <- cbind(1, vapply(c(1, 5, 22), trailing, y))
  forecasts <- vapply(origins, function(origin) {
    rows <- (origin - window + 22):(origin - h)
    fit <- .lm.fit(regressors[rows, ], y[rows + h])
    pred <- sum(regressors[origin, ] * fit$coefficients)
    se <- sqrt(sum(fit$residuals^2) / (length(rows) - ncol(regressors)))
    c(pred = pred, se = se, lower = qnorm(0.025, pred, se), upper = qnorm(0.975, pred, se))
  }, double(4))
  data.frame(t(forecasts), actual = y[origins + h])
}

# Both losses are of the variance itself, whose forecast is the mean of a lognormal.
variance_losses <- function(forecasts) {
  mean <- exp(forecasts$pred + forecasts$se^2 / 2)
  actual <- exp(forecasts$actual)
  data.frame(
    mse = (actual - mean)^2, qlike = actual / mean - log(actual / mean) - 1,
    covered = forecasts$lower < forecasts$actual & forecasts$actual < forecasts$upper
  )
}

# The ratio of two mean losses, and Diebold and Mariano's statistic with Bartlett's weights.
loss_ratio <- function(own, rival, lags = 44) {
  covariances <- c(acf(own - rival, lags, "covariance", plot = FALSE)$acf)
  long_run <- covariances[1] + 2 * sum((1 - 1:lags / (lags + 1)) * covariances[-1])
  sprintf("%.3f (%.1f)", mean(own) / mean(rival), mean(own - rival) / sqrt(long_run / length(own)))
}

volatility_table <- function(window = 1000, horizons = c(1, 5, 22)) {
  y <- log(unclass(read_from_cran("HARModel", "1.0", "SP500RM.RData"))[, "RV"])
  y <- y[seq_len(min(length(y), window + 100 + capped(Inf)))]
  rolled <- quiet(roll_arfima(y, horizons, window = window, p = 0, intervals = FALSE))
  do.call(rbind, lapply(horizons, function(h) {
    own <- variance_losses(rolled[rolled$h == h, ])
    har <- variance_losses(har_forecasts(y, rolled$origin[rolled$h == h], h, window))
    data.frame(
      Days = h, MSE = loss_ratio(own$mse, har$mse), QLIKE = loss_ratio(own$qlike, har$qlike),
      Coverage = sprintf("%.3f", mean(own$covered)), `HAR's` = sprintf("%.3f", mean(har$covered)),
      check.names = FALSE
    )
  }))
}

width_table <- function(steps = c(1, 20)) {
  trial <- function(n, d) {
    y <- sim_arfima(n + 20, d)
    fit <- fit_arfima(y[1:n], 0, 0)
    future <- predict(fit, 20)
    width <- function(x) (x$upper - x$lower)[steps]
    covered <- (future$lower < y[n + 1:20] & y[n + 1:20] < future$upper)[steps]
    c(covered, width(future) / width(predict(update(fit, variance = "constant"), 20)))
  }
  by_design(expand.grid(n = c(12, 100, 1000), d = c(0.3, 1.2)), 1500, trial, function(outcomes) {
    means <- rowMeans(outcomes)
    setNames(sprintf("%.3f (%.2f)", means[1:2], means[3:4]), c("1 step", "20 steps"))
  })
}
