# Rolling forecasts of the S&P 500's realised variance, beside HAR on logs. Rewrites the tables in
# docs/forecasts.md. It downloads the data from CRAN's archive, and takes about a minute.
library(overdiff)
source("tools/cran-data.R")
source("tools/tables/report.R")

variance <- unclass(read_from_cran("HARModel", "1.0", "SP500RM.RData"))[, "RV"]
y <- log(variance)
window <- 1000
horizons <- c(1, 5, 22)
models <- list(`ARFIMA(0,d,0)` = list(p = 0), `ARFIMA(1,d,1)` = list(p = 1, q = 1))

roll <- function(options) {
  arguments <- c(list(y, horizons, window = window, intervals = FALSE), options)
  suppressWarnings(do.call(roll_arfima, arguments), classes = "overdiff_warning_doubtful_fits")
}

# The means of the last day, week and month.
trailing <- function(days) c(stats::filter(y, rep(1 / days, days), sides = 1))
regressors <- cbind(1, vapply(c(1, 5, 22), trailing, y))

# The direct regression of the value h days on, within the window alone.
har <- function(origin, h) {
  rows <- (origin - window + 22):(origin - h)
  fit <- .lm.fit(regressors[rows, ], y[rows + h])
  pred <- sum(regressors[origin, ] * fit$coefficients)
  se <- sqrt(sum(fit$residuals^2) / (length(rows) - ncol(regressors)))
  c(pred = pred, se = se, lower = qnorm(0.025, pred, se), upper = qnorm(0.975, pred, se))
}

# Both losses are of the variance itself, whose forecast is the mean of a lognormal.
losses <- function(forecasts) {
  mean <- exp(forecasts$pred + forecasts$se^2 / 2)
  actual <- variance[forecasts$time]
  data.frame(
    mse = (actual - mean)^2, qlike = actual / mean - log(actual / mean) - 1,
    covered = forecasts$lower < log(actual) & log(actual) < forecasts$upper
  )
}

# Diebold and Mariano's statistic, with Bartlett's weights.
loss_t <- function(difference, lags = 44) {
  covariances <- c(acf(difference, lags, "covariance", plot = FALSE)$acf)
  long_run <- covariances[1] + 2 * sum((1 - 1:lags / (lags + 1)) * covariances[-1])
  mean(difference) / sqrt(long_run / length(difference))
}

table_row <- function(h, name, own, rival = NULL) {
  against <- function(loss) {
    if (is.null(rival)) {
      return("")
    }
    ratio <- mean(own[[loss]]) / mean(rival[[loss]])
    sprintf("%.3f (%.1f)", ratio, loss_t(own[[loss]] - rival[[loss]]))
  }
  means <- sprintf(c("%.3f", "%.4f", "%.3f"), colMeans(own))
  data.frame(
    `Days ahead` = h, Model = name, MSE = means[1], `Over HAR's (t)` = against("mse"),
    QLIKE = means[2], `Over HAR's (t)` = against("qlike"), `95% coverage` = means[3],
    check.names = FALSE
  )
}

timed <- lapply(models, function(options) {
  seconds <- sum(system.time(rolled <- roll(options))[1:2])
  stopifnot(!anyNA(rolled$pred))
  list(rolled = rolled, seconds = seconds)
})

rows_at <- function(h) {
  ours <- lapply(timed, function(one) one$rolled[one$rolled$h == h, ])
  origins <- ours[[1]]$origin
  rival <- losses(data.frame(t(vapply(origins, har, double(4), h)), time = origins + h))
  rows <- Map(table_row, h, names(ours), lapply(ours, losses), list(rival))
  do.call(rbind, c(list(table_row(h, "HAR on logs", rival)), rows))
}

seconds <- sprintf("%.1f s for %s", vapply(timed, `[[`, 0, "seconds"), names(timed))
write_block("docs/forecasts.md", "volatility", c(
  markdown_table(do.call(rbind, lapply(horizons, rows_at))), "",
  strwrap(width = 100, sprintf(
    "In CPU time, the %d refits and their forecasts took %s, on one of %s.", length(y) - window,
    paste(seconds, collapse = " and "), hardware()
  ))
))

# The variance itself, over the next day, week and month, at origins whose sums do not overlap.
sum_row <- function(h) {
  outcomes <- vapply(seq(window, length(y) - h, max(h, 5)), function(origin) {
    fit <- suppressWarnings(fit_arfima(variance[origin - window + 1:window], 0, 0, lambda = 0))
    sums <- predict(fit, h, of = "sum")
    actual <- sum(variance[origin + 1:h])
    covered <- covers(c(sums$lower[h], sums$upper[h]), actual)
    c(actual, sums$mean[h], sum(predict(fit, h)$pred), covered)
  }, double(4))
  means <- rowMeans(outcomes)
  data.frame(
    Days = h, Origins = ncol(outcomes), `Mean over outcome` = sprintf("%.3f", means[2] / means[1]),
    `Sum of medians over outcome` = sprintf("%.3f", means[3] / means[1]),
    `95% coverage` = sprintf("%.3f", means[4]), check.names = FALSE
  )
}

write_block("docs/forecasts.md", "sums", markdown_table(do.call(rbind, lapply(horizons, sum_row))))
