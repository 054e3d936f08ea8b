# Draws the pictures of the README and of docs/methods.md.
# Run from the top of the repository: Rscript tools/tables/figures.R
library(overdiff)
source("tests/testthat/helper-browser.R")

png("docs/forecast.png", 1600, 560, res = 190)
par(mar = c(3.1, 3.3, 1.8, 0.8), mgp = c(2, 0.6, 0))
plot(predict(fit_arfima(Nile), 30))
invisible(dev.off())

png("docs/profiles.png", 1800, 620, res = 190)
plot(profile_d(series_a, method = c("exact", "whittle"), add_back = TRUE))
invisible(dev.off())

local({
  page <- local_explorer(local_browser(), quote(explore_arfima(Nile)), c(860, 440))
  page$text("#result")
  page$screenshot("docs/explorer.png")
})
