# The search for events and the test of a change in d. Rewrites the tables of docs/breaks.md.
# Run from the top of the repository: Rscript tools/tables/breaks.R [table...]
# The table `time` needs tsoutliers, and `records` reads data from CRAN.
library(overdiff)
source("tools/tables/report.R")
source("tools/cran-data.R")

share <- function(x) sprintf("%.3f", x)

search <- function(y, ..., p = 0, events = "auto") {
  suppressMessages(suppressWarnings(fit_arfima(y, p, 0, ..., events = events)))
}

# A row for each of `cases`, with what `measure` makes of it.
by_case <- function(cases, measure, heading = "Series") {
  rows <- do.call(rbind, lapply(cases, measure))
  setNames(data.frame(names(cases), rows), c(heading, colnames(rows)))
}

false_alarms <- function() {
  cases <- list(
    `n = 50` = function(d) search(sim_arfima(50, d)),
    `n = 100` = function(d) search(sim_arfima(100, d)),
    `n = 300` = function(d) search(sim_arfima(300, d)),
    `n = 1000` = function(d) search(sim_arfima(1000, d)),
    `n = 100, ar = 0.5, fitted` = function(d) search(sim_arfima(100, d, 0.5), p = 1),
    `n = 100, a tenth missing, noise` = function(d) {
      search(replace(sim_arfima(100, d) + rnorm(100), sample(100, 10), NA), noise = TRUE)
    },
    `n = 100, all three types, a trend` = function(d) {
      search(sim_arfima(100, d), trend = "linear", events = c("outlier", "shift", "slope"))
    }
  )
  d <- c(0, 0.25, 0.45, 0.75, 1)
  by_case(cases, function(case) {
    rate <- function(d) share(mean(replicate(500, nrow(case(d)$events) > 0)))
    setNames(vapply(d, rate, ""), paste("d =", d))
  })
}

false_alarms_in_tails <- function() {
  garch <- list(variance = "garch", omega = 0.05, alpha = 0.15, beta = 0.8)
  cases <- list(
    `Normal, fitted as t` = list(errors = "t", shape = Inf),
    `t with 3 degrees` = list(errors = "t", shape = 3),
    `t with 6 degrees` = list(errors = "t", shape = 6),
    `GARCH, t with 4 degrees` = c(list(errors = "t", shape = 4), garch)
  )
  d <- c(0, 0.4, 1)
  by_case(cases, heading = "Errors", function(case) {
    found <- function(d) {
      y <- do.call(sim_arfima, c(list(200, d), case))
      nrow(do.call(search, c(list(y), case[names(case) %in% c("errors", "variance")]))$events) > 0
    }
    setNames(vapply(d, function(d) share(mean(replicate(200, found(d)))), ""), paste("d =", d))
  })
}

event_power <- function() {
  t <- 1:300
  cases <- list(
    `Shift of 1, d = 0` = list(d = 0, mean = t > 150, times = 151),
    `Shift of 2, d = 0.3` = list(d = 0.3, mean = 2 * (t > 150), times = 151),
    `Shift of 5, d = 1` = list(d = 1, mean = 5 * (t > 150), times = 151),
    `Up by 2 and back, d = 0.3` = list(d = 0.3, mean = 2 * (t %in% 101:200), times = c(101, 201)),
    `Outlier of 5, d = 0.3` = list(d = 0.3, mean = 5 * (t == 151), times = 151)
  )
  by_case(cases, function(case) {
    means <- rowMeans(replicate(300, {
      y <- sim_arfima(300, case$d) + case$mean
      fit <- search(y)
      found <- all(rowSums(abs(outer(case$times, fit$events$time, "-")) <= 5) > 0)
      c(found, coef(search(y, events = NULL))[["d"]], coef(fit)[["d"]])
    }))
    setNames(share(means), c("Found", "Mean d without the search", "With it"))
  })
}

search_time <- function() {
  seconds <- function(series, run) {
    median(vapply(series, function(y) sum(system.time(run(y))[1:2]), 0))
  }
  peer <- function(y, ...) suppressWarnings(tsoutliers::tso(ts(y), types = c("AO", "LS"), ...))
  by_case(list(`1,000` = 1e3, `10,000` = 1e4, `100,000` = 1e5), heading = "n", function(n) {
    planted <- 3 * (1:n > n / 2) + 6 * (1:n == n / 4)
    series <- replicate(if (n > 1e3) 1 else 9, sim_arfima(n, 0.3) + planted, simplify = FALSE)
    one_model <- function(y) peer(y, tsmethod = "arima", args.tsmethod = list(order = c(1, 0, 1)))
    times <- c(
      `fit_arfima()` = seconds(series, search),
      `tso(), ARMA(1,1)` = if (n <= 1e3) seconds(series, one_model) else NA,
      `auto_arfima()` = seconds(series, function(y) auto_arfima(y, events = "auto")),
      `tso(), which chooses` = if (n <= 1e3) seconds(series, peer) else NA
    )
    ifelse(is.na(times), "not run", signif(times, 2))
  })
}

# With `count` draws, of which a twentieth is whole, the level is exactly 5% if they have the law.
change_rate <- function(draw, count, draws) {
  tests <- replicate(count, simplify = FALSE, {
    suppressWarnings(do.call(test_d_change, c(draw(), q = 0, nsim = draws)))
  })
  share(mean(vapply(tests, `[[`, 0, "p.value") <= 0.05))
}

change_size <- function() {
  second_half <- function(n) seq_len(n) > n / 2
  cases <- list(
    `d = 0` = function(n) list(rnorm(n)),
    `d = 0.4` = function(n) list(sim_arfima(n, 0.4)),
    `d = 1` = function(n) list(sim_arfima(n, 1)),
    `d = 0.3, ar = 0.5, fitted` = function(n) list(sim_arfima(n, 0.3, 0.5), p = 1),
    `d = 0.3, a tenth missing` = function(n) {
      list(replace(sim_arfima(n, 0.3), sample(n, n / 10), NA))
    },
    `d = 0.3, level up by 2` = function(n) list(sim_arfima(n, 0.3) + 2 * second_half(n)),
    `d = 0.3, level up by 2 and variance times 4` = function(n) {
      list(sim_arfima(n, 0.3) * (1 + second_half(n)) + 2 * second_half(n))
    },
    `d = 0.3, t with 3 degrees` = function(n) list(sim_arfima(n, 0.3, errors = "t", shape = 3)),
    `d = 0.3, GARCH with alpha = 0.7, beta = 0.25` = function(n) {
      list(sim_arfima(n, 0.3, variance = "garch", omega = 0.1, alpha = 0.7, beta = 0.25))
    }
  )
  by_case(cases, function(case) {
    rate <- function(n) change_rate(function() case(n), 1000, 19)
    vapply(c(`n = 100` = 100, `n = 300` = 300), rate, "")
  })
}

change_power <- function() {
  cases <- list(`0.1 to 0.3` = c(0.1, 0.3), `0.1 to 0.5` = c(0.1, 0.5), `0.6 to 1` = c(0.6, 1))
  by_case(cases, heading = "d, changing half way", function(d) {
    vapply(c(`n = 100` = 100, `n = 300` = 300, `n = 1000` = 1000), function(n) {
      change_rate(function() list(c(sim_arfima(n / 2, d[1]), sim_arfima(n / 2, d[2]))), 200, 99)
    }, "")
  })
}

records <- function() {
  minima <- ts(c(read_from_cran("longmemo", "1.1-4", "NileMin.R")), start = 622)
  change <- test_d_change(minima, p = 0, q = 0)
  found <- function(y, ...) {
    fit <- search(y, ...)
    sprintf(
      "%s; d goes from %.2f to %.2f",
      toString(sprintf("%s at %.6g", fit$events$type, fit$events$time)),
      coef(search(y, ..., events = NULL))[["d"]], coef(fit)[["d"]]
    )
  }
  data.frame(
    Series = c("`Nile`", "`UKDriverDeaths`, logged, seasonal (0,1,1)", "Nile minima (Beran 1994)"),
    Found = c(
      found(Nile), found(UKDriverDeaths, seasonal = c(0, 1, 1), lambda = 0),
      sprintf(
        "d changes from %.2f to %.2f at %d (p = %.3f)", change$estimate[1], change$estimate[2],
        change$time, change$p.value
      )
    )
  )
}

write_tables("docs/breaks.md", list(
  records = records, `false-alarms` = false_alarms,
  `false-alarms-in-tails` = false_alarms_in_tails, `event-power` = event_power, time = search_time,
  `change-size` = change_size, `change-power` = change_power
))
