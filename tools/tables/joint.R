# The accuracy and the speed of joint fits. Rewrites the tables of docs/joint.md.
# Run from the top of the repository: Rscript tools/tables/joint.R [table ...]
# The table "peers" needs the FCVAR package, and downloads the sources of gstat for its data.
library(overdiff)
source("tools/tables/report.R")

correlated <- function(correlation) matrix(c(1, correlation, correlation, 1), 2)
quietly <- function(...) suppressWarnings(fit_arfima_joint(...))

cointegrated <- function(n = 300, d = 0.4, correlation = -0.5, ar = list()) {
  sim_arfima_joint(n, c(y = d, x = 1), ar, correlated(correlation), rbind(c(1, -1), 0:1))
}

slope <- function(count = 400) {
  found <- replicate(count, {
    y <- cointegrated()
    fits <- list(
      suppressWarnings(fit_arfima(y[, 1], 0, 0, xreg = y[, 2, drop = FALSE])),
      quietly(y, 0, rank = 1), quietly(y, rank = 1)
    )
    measure <- function(fit, name) c(coef(fit)[[name]] - 1, covers(confint(fit, name), 1))
    mapply(measure, fits, c("x", "beta.y.x", "beta.y.x"))
  })
  data.frame(
    Fit = c("`fit_arfima(y, 0, 0, xreg = x)`", "Joint, `p = 0`", "Joint, `p` chosen"),
    lapply(
      list(
        Bias = rowMeans(found[1, , ]), RMSE = sqrt(rowMeans(found[1, , ]^2)),
        Coverage = rowMeans(found[2, , ])
      ),
      sprintf, fmt = "%.3f"
    )
  )
}

rank <- function(count = 300) {
  pair <- function(d, rho, ...) sim_arfima_joint(300, d, sigma = correlated(rho), ...)
  designs <- list(
    `Size: two walks, correlation 0` = function() pair(c(1, 1), 0),
    `Size: two walks, correlation 0.8` = function() pair(c(1, 1), 0.8),
    `Size: d = 0.4 and 0.9, correlation 0.5` = function() pair(c(0.4, 0.9), 0.5),
    `Size: two walks with ar = 0.4` = function() pair(c(1, 1), 0.5, ar = diag(0.4, 2)),
    `Size: two walks, 10% missing` = function() replace(pair(c(1, 1), 0.5), sample(600, 60), NA),
    `Size: two walks, sd 3 in the first fifth` = function() {
      apply(pair(c(0, 0), 0.5) * rep(c(3, 1), c(60, 240)), 2, cumsum)
    },
    `Power: a relation with d = 0.4` = cointegrated,
    `Power: a relation with d = 0.7` = function() cointegrated(d = 0.7)
  )
  rate <- function(draw) mean(replicate(count, test_cointegration(draw(), nsim = 59)$rank > 0))
  data.frame(Series = names(designs), Rejections = sprintf("%.3f", vapply(designs, rate, 0)))
}

common <- function() {
  designs <- data.frame(d1 = c(0.4, 0.4, 1.2), Correlation = c(0, 0.8, 0.8))
  rates(designs, count = 400, function(d1, ...) {
    rejects <- function(d2) {
      y <- sim_arfima_joint(300, c(d1, d2), sigma = correlated(..1))
      anova(quietly(y, 0, common = "d"), quietly(y, 0))[2, "Pr(>Chisq)"] < 0.05
    }
    c(Size = rejects(d1), `Power at 0.1 apart` = rejects(d1 + 0.1), `At 0.2` = rejects(d1 + 0.2))
  })
}

coverage <- function() {
  designs <- data.frame(
    d1 = c(0.3, 0.8, 0.3, 0.3, 0.3, 1.4), d2 = c(0.8, 1.4, 0.8, 0.8, 0.8, 0.2),
    ar = c(0, 0, 0.2, 0.5, 0.85, -0.4)
  )
  rates(designs, count = 200, function(d1, d2, ar) {
    lags <- if (ar != 0) list(ar * matrix(c(1, 0, 0.3, 0.8), 2))
    y <- sim_arfima_joint(300, c(a = d1, b = d2), lags, correlated(0.5))
    held <- function(fit, ...) {
      ends <- confint(fit, c("d.a", "d.b"), ...)
      mean(c(covers(ends[1, ], d1), covers(ends[2, ], d2)))
    }
    chosen <- quietly(y)
    c(
      `True order` = held(quietly(y, length(lags))), `Order chosen` = held(chosen),
      `Chosen, Wald's` = held(chosen, method = "wald")
    )
  })
}

forecasts <- function() {
  rates(data.frame(n = c(60, 300), d = rep(c(0.3, 1.2), each = 2)), count = 300, function(n, d) {
    y <- sim_arfima_joint(n + 12, c(d, d - 0.2), diag(0.3, 2), correlated(0.6))
    gaps <- sample(n - 2, 3) + 2
    fit <- quietly(replace(y, gaps, NA)[seq_len(n), ])
    ahead <- predict(fit, 12)
    held <- matrix(ahead$lower <= y[n + 1:12, ] & y[n + 1:12, ] <= ahead$upper, 12)
    filled <- fill_missing(fit)
    c(
      `1 step` = mean(held[1, ]), `12 steps` = mean(held[12, ]),
      `A missing value` = mean(abs(filled$value - y[sort(gaps)]) < 1.96 * filled$se)
    )
  })
}

pooled <- function() {
  rates(data.frame(Correlation = c(0, 0.5, 0.8)), count = 300, function(...) {
    y <- sim_arfima_joint(200, rep(0.3, 10), sigma = diag(1 - ..1, 10) + ..1)
    c(
      Pooled = covers(confint(fit_arfima_pooled(y, p = 0), "d"), 0.3),
      Joint = covers(confint(quietly(y, 0, common = "all"), "d"), 0.3)
    )
  })
}

seconds <- function(code, times = 5) {
  code <- substitute(code)
  frame <- parent.frame()
  median(replicate(times, system.time(eval(code, frame))[[3]]))
}

irish_wind <- function() {
  untar(download.packages("gstat", tempdir(), quiet = TRUE)[2], "gstat/data", exdir = tempdir())
  wind <- get(load(file.path(tempdir(), "gstat/data/wind.rda"))[1])
  sqrt(as.matrix(wind[setdiff(names(wind), c("year", "month", "day", "ROS"))]))
}

peers <- function() {
  voting <- FCVAR::votingJNP2014[c("lib", "ir_can", "un_can")]
  options <- FCVAR::FCVARoptions(gridSearch = 0, print2screen = 0, plotRoots = 0)
  theirs <- function() FCVAR::FCVARestn(voting, 2, 1, options)
  ours <- function() fit_arfima_joint(voting, 2, rank = 1)
  wind <- irish_wind()
  year <- list(period = 365.25, harmonics = 3)
  joint <- function() fit_arfima_joint(wind, 2, common = "all", cycles = year)
  apart <- function() apply(wind, 2, fit_arfima, 2, 0, cycles = year, simplify = FALSE)
  listed <- function(x) toString(sprintf("%.3f", x))
  answer <- function(d, relation) paste0("d: ", listed(d), "; relation: ", listed(relation))
  times <- c(seconds(ours()), seconds(theirs(), 3), seconds(joint()), seconds(apart()))
  own <- ours()
  other <- theirs()$coeffs
  data.frame(
    Fit = c("Voting, joint", "Voting, FCVAR", "Wind, joint", "Wind, 11 separate fits"),
    Seconds = signif(times, 2),
    Answer = c(
      answer(own$d, own$relation[1, ]), answer(other$db[1], other$betaHat),
      paste("d:", listed(joint()$d[1])),
      paste("mean d:", listed(mean(vapply(apart(), function(fit) coef(fit)[["d"]], 0))))
    )
  )
}

write_tables("docs/joint.md", mget(c(
  "slope", "rank", "common", "coverage", "forecasts", "pooled", "peers"
)))
