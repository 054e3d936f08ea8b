# Real series: R's own, and those of M3 (Makridakis and Hibon 2000) from the Mcomp package, with the
# peers' forecasts.

dataset_series <- function() {
  series <- Filter(is.ts, mget(ls("package:datasets"), as.environment("package:datasets")))
  unlist(lapply(series, function(x) {
    if (is.matrix(x)) lapply(seq_len(ncol(x)), function(i) x[, i]) else list(x)
  }), recursive = FALSE)
}

m3_groups <- function() {
  all <- unclass(Mcomp::M3)
  period <- tolower(vapply(all, `[[`, "", "period"))
  period <- factor(period, c("yearly", "quarterly", "monthly", "other"))
  setNames(split(all, period), paste("M3", levels(period)))
}

m3_peers <- list(
  autoarima = function(x, h) forecast::forecast(forecast::auto.arima(x), h = h, level = 95),
  ets = function(x, h) forecast::forecast(forecast::ets(x), h = h, level = 95),
  thetaf = function(x, h) forecast::thetaf(x, h = h, level = 95)
)

# A peer's `mean`, `lower` and `upper` for each series, by name. They take an hour or more, so they
# are kept in the folder that OVERDIFF_CACHE names.
m3_peer <- function(name) {
  folder <- Sys.getenv("OVERDIFF_CACHE", tempdir())
  file <- file.path(folder, paste0(name, ".rds"))
  if (!file.exists(file)) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    saveRDS(file = file, lapply(Mcomp::M3, function(case) {
      lapply(m3_peers[[name]](case$x, case$h)[c("mean", "lower", "upper")], as.double)
    }))
  }
  readRDS(file)
}

# The mean absolute error of the seasonal naive rule within the sample.
m3_scale <- function(case) {
  mean(abs(diff(as.double(case$x), max(1, round(frequency(case$x))))), na.rm = TRUE)
}

m3_mase <- function(case, forecast) {
  mean(abs(as.double(case$xx) - as.double(forecast)), na.rm = TRUE) / m3_scale(case)
}
