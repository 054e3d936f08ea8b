# Forecasts hourly, weekly, daily and cyclical series beside simple rules and the forecast package,
# and rewrites the tables in docs/cycles.md. It takes about half an hour.
#
#   Rscript tools/tables/cycles.R FOLDER/m4_hourly_odd.csv [hourly] [weekly] [daily] [unknown]
#
# The page describes that file, and the others that are looked for beside it.
library(overdiff)
source("tools/tables/report.R")

arguments <- commandArgs(trailingOnly = TRUE)
beside <- function(name) file.path(dirname(arguments[1]), name)

# A method takes a series and a horizon, and gives `mean` and the 95% `lower` and `upper`.
ours <- function(fitter, ...) {
  function(y, h) {
    future <- predict(suppressMessages(suppressWarnings(fitter(y, ...))), h, level = 95)
    list(mean = future$pred, lower = future$lower, upper = future$upper)
  }
}

our_methods <- function(...) {
  list(
    "`bayes_arfima()`" = ours(bayes_arfima, ...),
    "with `lambda = \"auto\"`" = ours(bayes_arfima, lambda = "auto", ...),
    "`auto_arfima()`" = ours(auto_arfima, ...)
  )
}

peer <- function(fit) function(y, h) forecast::forecast(fit(y), h = h, level = 95)

# The interval score is that of Gneiting and Raftery (2007).
score <- function(case, method) {
  seconds <- system.time(future <- method(case$y, length(case$actual)), gcFirst = FALSE)[[1]]
  future <- lapply(future[c("mean", "lower", "upper")], as.double)
  error <- case$actual - future$mean
  miss <- pmax(future$lower - case$actual, 0) + pmax(case$actual - future$upper, 0)
  means <- colMeans(na.rm = TRUE, cbind(
    error = abs(error), squares = error^2, covered = miss == 0,
    interval = future$upper - future$lower + 2 / 0.05 * miss
  ))
  c(means / c(case$scale, 1, 1, case$scale), seconds = seconds)
}

# A row of mean scores for each method. It prints each one's worst ten cases, beside the first's.
compare <- function(cases, methods) {
  scores <- lapply(methods, function(method) vapply(cases, score, double(5), method))
  for (name in names(scores)[-1]) {
    ratio <- scores[[name]]["error", ] / scores[[1]]["error", ]
    cat(name, "over", names(scores)[1], "\n")
    print(utils::head(sort(ratio, decreasing = TRUE), 10), digits = 3)
  }
  data.frame(Method = names(scores), t(vapply(scores, rowMeans, double(5))))
}

m4_cases <- function(path) {
  table <- read.csv(path)
  read <- function(text) scan(text = text, quiet = TRUE)
  setNames(nm = table$id, Map(table$train, table$test, table$frequency, f = function(y, actual, f) {
    y <- ts(read(y), frequency = f)
    list(y = y, actual = read(actual), scale = mean(abs(diff(y, f))))
  }))
}

m4_table <- function(path, methods) {
  x <- compare(m4_cases(path), methods)
  data.frame(
    Method = x$Method, MASE = sprintf("%.3f", x$error),
    `Ratio to naive` = sprintf("%.2f", x$error / x$error[1]),
    Coverage = sprintf("%.3f", x$covered), `Interval score` = sprintf("%.2f", x$interval),
    `Relative time` = c("", sprintf("%.1f", x$seconds[-1] / x$seconds[2])),
    check.names = FALSE
  )
}

hourly <- function() {
  m4_table(arguments[1], c(
    "Seasonal naive" = function(y, h) forecast::snaive(y, h, level = 95),
    "`stlf()`" = function(y, h) forecast::stlf(y, h, level = 95), our_methods()
  ))
}

weekly <- function() {
  m4_table(beside("m4_weekly_odd.csv"), c(
    Naive = function(y, h) forecast::naive(y, h, level = 95), "`ets()`" = peer(forecast::ets),
    our_methods(cycles = 365.25 / 7)
  ))
}

# The mean and the central 95% of the earlier values on each day of the year.
calendar_days <- function(y, h) {
  day <- function(date) sub("02-29", "02-28", format(date, "%m-%d"))
  groups <- split(y$value, day(y$date))[day(max(y$date) + seq_len(h))]
  centre <- vapply(groups, mean, 0, na.rm = TRUE)
  size <- vapply(groups, function(x) sum(!is.na(x)), 0)
  reach <- qt(0.975, size - 1) * vapply(groups, sd, 0, na.rm = TRUE) * sqrt(1 + 1 / size)
  list(mean = centre, lower = centre - reach, upper = centre + reach)
}

# Origins that are a year and a month apart, so that they fall in different seasons.
daily_cases <- function(date, value, count) {
  days <- data.frame(date = seq(min(date), max(date), by = "day"))
  days$value <- value[match(days$date, date)]
  origins <- nrow(days) - 365 - 395 * (seq_len(count) - 1)
  setNames(nm = days$date[origins], lapply(origins, function(n) {
    list(y = days[seq_len(n), ], actual = days$value[n + 1:365], scale = 1)
  }))
}

daily <- function() {
  melbourne <- read.csv(beside("melbourne_daily_minimum.csv"))
  flow <- read.csv(beside("saugeen_daily_flow.csv"))$flow
  sets <- list(
    `Melbourne, 6 origins` = daily_cases(as.Date(melbourne$Date), melbourne$Temp, 6),
    `Saugeen, 8 origins` = daily_cases(as.Date("1914-12-31") + seq_along(flow), log(flow), 8)
  )
  methods <- c(
    `Mean of each calendar day` = calendar_days, our_methods()[-2],
    "with `variance = \"constant\"`" = ours(auto_arfima, variance = "constant")
  )
  x <- do.call(rbind, lapply(sets, compare, methods))
  data.frame(
    Series = rep(names(sets), each = length(methods)), Method = x$Method,
    RMSE = sprintf("%.3f", sqrt(x$squares)), Coverage = sprintf("%.3f", x$covered),
    `Interval score` = sprintf("%.2f", x$interval), check.names = FALSE
  )
}

# Ten steps ahead, from 12 origins spread over the second half of the series.
unknown <- function() {
  series <- list(sunspot.year = sunspot.year, `log10(lynx)` = log10(lynx))
  methods <- c("`auto.arima()`" = peer(forecast::auto.arima), our_methods()[-2])
  errors <- lapply(series, function(y) {
    origins <- round(seq(length(y) / 2, length(y) - 10, length.out = 12))
    cases <- lapply(origins, function(n) list(y = ts(y[1:n]), actual = y[n + 1:10], scale = 1))
    sprintf("%.3g", compare(setNames(cases, origins), methods)$error)
  })
  data.frame(Method = names(methods), errors, check.names = FALSE)
}

makers <- list(hourly = hourly, weekly = weekly, daily = daily, unknown = unknown)
write_tables("docs/cycles.md", makers, wanted = arguments[-1])
