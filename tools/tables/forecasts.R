# Forecasts all 3003 M3 series beside the forecast package, and rewrites the tables in
# docs/posterior.md. It needs Mcomp and forecast, and takes over two hours, mostly theirs.
# If OVERDIFF_CACHE names a folder, forecasts are kept there: ours for as long as the installed
# library stays the same.
library(overdiff)
source("tools/tables/report.R")
source("tools/tables/m3.R")

m3 <- Mcomp::M3
build <- substr(tools::md5sum(getLoadedDLLs()$overdiff[["path"]]), 1, 8)
fitters <- c("bayes_arfima", "auto_arfima", "fit_arfima")
ours <- setNames(paste0(fitters, "-", build), fitters)
m3_peers[ours] <- lapply(mget(fitters, inherits = TRUE), function(fitter) {
  function(x, h) {
    future <- predict(suppressMessages(suppressWarnings(fitter(x))), h, level = 95)
    list(mean = future$pred, lower = future$lower, upper = future$upper)
  }
})
methods <- c(ours, auto.arima = "autoarima", ets = "ets", thetaf = "thetaf")

# The last is the interval score of Gneiting and Raftery (2007), on the scale of MASE.
score <- function(case, forecast) {
  actual <- as.double(case$xx)
  miss <- pmax(forecast$lower - actual, 0) + pmax(actual - forecast$upper, 0)
  c(
    m3_mase(case, forecast$mean), mean(miss == 0),
    mean(forecast$upper - forecast$lower + 2 / 0.05 * miss) / m3_scale(case)
  )
}

period <- vapply(m3, `[[`, "", "period")
groups <- c(Yearly = "YEARLY", Quarterly = "QUARTERLY", Monthly = "MONTHLY", Other = "OTHER")

score_table <- function(scores, kept) {
  members <- c(lapply(groups, function(group) kept & period == group), list(All = kept))
  cell <- function(scored, member) {
    do.call(sprintf, c("%.3f / %.3f / %.2f", as.list(rowMeans(scored[, member]))))
  }
  columns <- lapply(members, function(member) vapply(scores, cell, "", member))
  names(columns) <- paste0(names(members), ", ", vapply(members, sum, 0))
  markdown_table(data.frame(Method = paste0("`", names(scores), "`"), columns, check.names = FALSE))
}

scores <- lapply(methods, function(name) mapply(score, m3, m3_peer(name)[names(m3)]))
write_block("docs/posterior.md", "m3", score_table(scores, !is.na(period)))
write_block("docs/posterior.md", "m3 held out", score_table(scores, seq_along(m3) %% 2 == 0))
