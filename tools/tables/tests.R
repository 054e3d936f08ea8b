# The tables of docs/evidence.md on the size and the power of 5% tests.

finds_memory <- function(y) test_d(fit_arfima(y), 0, "greater")$p.value < 0.05
finds_spurious <- function(y, ...) test_long_memory(y, ...)$p.value < 0.05
events_in <- function(y) fit_arfima(y, 0, 0, events = "auto")$events$time
finds_event <- function(y) length(events_in(y)) > 0
finds_relation <- function(y) test_cointegration(y, nsim = 59)$rank > 0

peaks_in <- function(fit) {
  spectrum <- arfima_periodogram(fit)
  spectrum$frequency[spectrum$power > spectrum$envelope]
}

# A twentieth of `nsim` + 1 is whole, so the level is exactly 5% if the draws have the right law.
finds_change <- function(y, nsim = 19) test_d_change(y, p = 0, nsim = nsim)$p.value <= 0.05

prefers <- function(y, small, large) {
  fits <- lapply(list(small, large), function(model) do.call(fit_arfima, c(list(y, 0, 0), model)))
  anova(fits[[1]], fits[[2]])[2, "Pr(>Chisq)"] <= 0.05
}

garch_series <- function(alpha, beta) {
  sim_arfima(300, 0.3, variance = "garch", omega = 0.05, alpha = alpha, beta = beta)
}

two_walks <- function(sd = 1) {
  apply(sim_arfima_joint(300, c(0, 0), sigma = diag(0.5, 2) + 0.5) * sd, 2, cumsum)
}

size_table <- function() {
  rbind(
    rate_row("`test_d()` for d > 0", "ar = 0.6", 200, finds_memory(sim_arfima(300, 0, 0.6))),
    rate_row("The same", "n = 100, ar = 0.9", 200, finds_memory(sim_arfima(100, 0, 0.9))),
    rate_row("`anova()` for GARCH", "d = 0.3", 400, {
      prefers(sim_arfima(300, 0.3), NULL, list(variance = "garch"))
    }),
    rate_row("`anova()` for GJR", "d = 0.3, GARCH", 400, {
      prefers(garch_series(0.1, 0.85), list(variance = "garch"), list(variance = "gjr"))
    }),
    rate_row("The search for events", "d = 0.45", 500, finds_event(sim_arfima(300, 0.45))),
    rate_row("The same", "n = 50, d = 0.75", 500, finds_event(sim_arfima(50, 0.75))),
    rate_row("`test_d_change()`", "d = 0.4", 500, finds_change(sim_arfima(300, 0.4))),
    rate_row("The same", "d = 0.3, strong GARCH", 500, finds_change(garch_series(0.7, 0.25))),
    rate_row("`test_long_memory()`", "n = 2000, d = 0.4, ar = 0.8", 500, {
      finds_spurious(sim_arfima(2000, 0.4, 0.8))
    }),
    rate_row("With `prewhiten = FALSE`", "The same", 500, {
      finds_spurious(sim_arfima(2000, 0.4, 0.8), prewhiten = FALSE)
    }),
    rate_row("A peak in the spectrum", "d = 0.4", 1000, {
      length(peaks_in(fit_arfima(sim_arfima(300, 0.4), 0, 0))) > 0
    }),
    rate_row("A cycle of period 67", "d = 0.8, noise 2", 300, {
      cycle <- list(period = 67, harmonics = 1)
      fit <- fit_arfima(sim_arfima(300, 0.8, noise = 2), noise = TRUE, cycles = cycle)
      summary(fit)$cycles$p_value < 0.05
    }),
    rate_row("`test_cointegration()`", "Two correlated walks", 300, finds_relation(two_walks())),
    rate_row("The same", "With sd 3 in the first fifth", 300, {
      finds_relation(two_walks(rep(c(3, 1), c(60, 240))))
    })
  )
}

# Whether an event is found within five steps of each of `times`.
finds_shifts <- function(times, sizes) {
  y <- sim_arfima(300, 0.3) + c(outer(1:300, times, ">=") %*% sizes)
  all(rowSums(abs(outer(times, events_in(y), "-")) <= 5) > 0)
}

finds_sine <- function(...) {
  y <- sim_arfima(300, 0.4) + sinpi(2 * (1:300 / 10 + runif(1)))
  any(abs(peaks_in(fit_arfima(y, ...)) - 1 / 10) < 1 / 300)
}

power_table <- function() {
  rbind(
    rate_row("`test_d()` for d > 0", "d = 0.4", 200, finds_memory(sim_arfima(300, 0.4))),
    rate_row("The same", "d = 0.3, ar = 0.5", 200, finds_memory(sim_arfima(300, 0.3, 0.5))),
    rate_row("The same", "That, at n = 2000", 100, finds_memory(sim_arfima(2000, 0.3, 0.5))),
    rate_row("The search for events", "d = 0.3, a shift of 2", 300, finds_shifts(151, 2)),
    rate_row("The same", "Up by 2 and back", 300, finds_shifts(c(101, 201), c(2, -2))),
    rate_row("`test_d_change()`", "d from 0.1 to 0.5", 200, {
      finds_change(c(sim_arfima(150, 0.1), sim_arfima(150, 0.5)), 99)
    }),
    rate_row("`test_long_memory()`", "n = 500, noise with about six shifts", 500, {
      finds_spurious(rnorm(500) + cumsum(rnorm(500) * (runif(500) < 6 / 500)))
    }),
    rate_row("A peak, with `p = 0`", "d = 0.4, a sine of amplitude 1", 200, finds_sine(p = 0)),
    rate_row("With the orders chosen", "The same", 200, finds_sine()),
    rate_row("`test_cointegration()`", "Walks whose difference has d = 0.7", 300, {
      y <- sim_arfima_joint(300, c(0.7, 1), list(), diag(1.5, 2) - 0.5, rbind(c(1, -1), 0:1))
      finds_relation(y)
    })
  )
}
