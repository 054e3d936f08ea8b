# Default forecasts and impulse responses of simulated series, beside the truth and the textbook's
# intervals. Rewrites the tables in docs/forecasts.md, and takes about ten minutes.
library(overdiff)
source("tools/tables/report.R")

quietly <- function(code) suppressMessages(suppressWarnings(code))

true_model <- function() {
  trial <- function(n, d) {
    y <- sim_arfima(n + 20, d)
    fit <- quietly(fit_arfima(y[1:n], 0, 0))
    future <- predict(fit, 20)
    textbook <- predict(quietly(update(fit, variance = "constant")), 20)
    width <- function(x) (x$upper - x$lower)[c(1, 20)]
    covered <- (future$lower < y[n + 1:20] & y[n + 1:20] < future$upper)[c(1, 20)]
    measures <- rep(c("Coverage", "Width over the textbook's"), each = 2)
    ratios <- width(future) / width(textbook)
    setNames(c(covered, ratios), paste0(measures, c(", 1 step", ", 20")))
  }
  rates(expand.grid(n = c(12, 30, 100, 300, 1000), d = c(0.3, 0.8, 1.2)), trial, 1500)
}

responses <- function() {
  lags <- c(1, 5, 10, 20, 40)
  trial <- function(n, d, ar) {
    fit <- quietly(fit_arfima(sim_arfima(n, d, ar), as.integer(ar != 0), 0))
    band <- impulse_response(fit)[lags + 1, ]
    truth <- arfima_irf(41, d, ar)[lags + 1]
    setNames(band$lower <= truth & truth <= band$upper, paste("Lag", lags))
  }
  rates(expand.grid(n = c(100, 500), d = c(0.3, 0.9), ar = c(0, 0.5)), trial, 300)
}

write_tables("docs/forecasts.md", list(`true model` = true_model, responses = responses))
