# DFA and R/S beside the likelihood, the tests of cycles, and uneven times.
# Rewrites the tables of docs/hurst.md.
# Run from the top of the repository: Rscript tools/tables/hurst.R [table ...]
library(overdiff)
source("tools/tables/report.R")

quietly <- function(...) suppressMessages(suppressWarnings(fit_arfima(...)))
peaks_of <- function(fit) subset(arfima_periodogram(fit), power > envelope)
share <- function(x) sprintf("%.3f", mean(x))

# That of summary(), without the intervals that take most of its time.
has_cycle <- function(fit) {
  table <- overdiff:::cycles_table(fit$spec, coef(fit), fit$covariance, fit$series, 0.95, fit$nobs)
  table$p_value < 0.05
}

rivals <- function(count = 1000) {
  do.call(rbind, lapply(c(-0.3, 0, 0.2, 0.4, 0.8, 1.2), function(d) {
    found <- replicate(count, {
      y <- sim_arfima(500, d)
      ours <- hurst(quietly(y, 0, 0))["dfa", ]
      rival <- function(method) suppressWarnings(estimate_d(y, method))$d - d
      c(ours$estimate - 0.5 - d, rival("dfa"), rival("rs"), covers(unlist(ours[-1]), d + 0.5))
    })
    errors <- sprintf("%.3f (%+.3f)", sqrt(rowMeans(found^2)), rowMeans(found))
    data.frame(
      d, Likelihood = errors[1], DFA = errors[2], `R/S` = errors[3], Coverage = share(found[4, ]),
      check.names = FALSE
    )
  }))
}

# A series with no cycle, and the arguments of its fit.
design <- function(n, d, ..., change = identity, fit = list(p = 0)) {
  list(draw = function() change(sim_arfima(n, d, ...)), fit = fit)
}
seasonal <- list(order = c(0, 1, 0), period = 12)
designs <- list(
  `d = -0.3` = design(300, -0.3), `d = 0.4` = design(300, 0.4), `d = 1` = design(300, 1),
  `d = 1.8` = design(300, 1.8), `d = 0.4, n = 30` = design(30, 0.4),
  `d = 0.4, n = 60` = design(60, 0.4), `d = 0.4, n = 2000` = design(2000, 0.4),
  `d = 0.3, AR 0.6` = design(300, 0.3, ar = 0.6, fit = list(p = 1)),
  `The same, orders chosen` = design(300, 0.3, ar = 0.6, fit = list()),
  `d = 0.8, 30% missing` = design(300, 0.8, change = function(y) replace(y, sample(300, 90), NA)),
  `d = 0.8, one gap of 100` = design(300, 0.8, change = function(y) replace(y, 101:200, NA)),
  `d = 0.8, noise` = design(300, 0.8, noise = 2, fit = list(noise = TRUE)),
  `d = 0.3, seasonal difference` = design(
    288, 0.3, change = function(y) diffinv(y, 12), fit = list(p = 0, seasonal = seasonal)
  ),
  `d = 0.4, t(4) errors taken as normal` = design(300, 0.4, errors = "t", shape = 4)
)

size <- function(designs, count = 1000) {
  found <- vapply(designs, function(design) {
    apply(FUN = share, MARGIN = 1, replicate(count, {
      y <- design$draw()
      fit <- function(...) do.call(quietly, c(list(y, ...), design$fit))
      finds <- function(period, harmonics) {
        has_cycle(fit(cycles = list(period = period, harmonics = harmonics)))
      }
      c(nrow(peaks_of(fit())) > 0, finds(7, 2), finds(length(y) / 4.5, 1))
    }))
  }, character(3))
  rownames(found) <- c("A peak passes", "Period 7, two harmonics", "Period n / 4.5, one")
  data.frame(Series = names(designs), t(found), check.names = FALSE)
}

power <- function(count = 200) {
  trial <- function(period, amplitude) {
    y <- sim_arfima(300, 0.4) + amplitude * sinpi(2 * (1:300 / period + runif(1)))
    finds <- function(fit) any(abs(peaks_of(fit)$frequency - 1 / period) < 1 / 300)
    named <- quietly(y, 0, 0, cycles = list(period = period, harmonics = 1))
    c(
      `Peak, d alone` = finds(quietly(y, 0, 0)), `Peak, orders chosen` = finds(quietly(y)),
      `p-value` = has_cycle(named)
    )
  }
  rates(expand.grid(period = c(10, 10.17, 50), amplitude = c(0.5, 1, 2)), trial, count)
}

real <- function() {
  series <- c("Nile", "treering", "log(lynx)", "sqrt(sunspot.year)", "nottem", "log(ldeaths)")
  periods <- function(name, ...) {
    found <- peaks_of(quietly(eval(str2lang(name)), ...))$period
    if (length(found) > 0) toString(signif(found, 3)) else "none"
  }
  data.frame(
    Series = paste0("`", series, "`"), `d alone` = vapply(series, periods, "", p = 0),
    `Model chosen` = vapply(series, periods, ""), check.names = FALSE
  )
}

# Means over `share` of the way to the nearer neighbour, at the times of a Poisson process.
record <- function(n, d, share) {
  time <- cumsum(0.05 + rexp(n))
  width <- share * pmin(c(Inf, diff(time)), c(diff(time), Inf))
  model <- quietly(data.frame(time, y = rnorm(n)), width = width, fixed = c(d = d))
  list(rows = data.frame(time, y = simulate(model)[[1]]), width = width)
}

uneven <- function(count = 120) {
  trial <- function(d, share) {
    drawn <- record(150, d, share)
    judge <- function(fit) c(coef(fit)[["d"]] - d, covers(confint(fit, "d"), d))
    given <- quietly(drawn$rows, 0, 0, width = drawn$width)
    grid <- quietly(approx(drawn$rows, n = 150)$y, 0, 0)
    setNames(
      c(judge(given), judge(quietly(drawn$rows, 0, 0)), judge(grid), nrow(peaks_of(given)) > 0),
      c(outer(c("Bias", "Coverage"), c("given", "estimated", "interpolated"), paste, sep = ", "),
        "A peak passes")
    )
  }
  rates(data.frame(d = c(0.3, 0.8, 0.8, 1.2, 1.2), share = c(1, 1, 0, 1, 0)), trial, count)
}

speed <- function() {
  seconds <- function(work, times) median(replicate(times, system.time(work())[[3]]))
  even <- sim_arfima(1e5, 0.8)
  unit <- seconds(function() for (i in 1:10) quietly(even, 0, 0), 5) / 10
  spans <- c(Points = 0, `Spans given` = 1, `Spans estimated` = 0.5)
  found <- t(vapply(spans, function(share) {
    vapply(c(1e4, 1e5), function(n) {
      drawn <- record(n, 0.8, share)
      seconds(function() quietly(drawn$rows, 0, 0, width = if (share != 0.5) drawn$width), 3)
    }, 0)
  }, double(2)))
  data.frame(
    Values = names(spans), `Seconds at 100,000` = signif(found[, 2], 2),
    `Times that at 10,000` = signif(found[, 2] / found[, 1], 2),
    `Times an even fit` = signif(found[, 2] / unit, 2), check.names = FALSE
  )
}

write_tables("docs/hurst.md", list(
  rivals = rivals, size = function() size(designs[1:7]), terms = function() size(designs[-1:-7]),
  power = power, real = real, uneven = uneven, speed = speed
))
