# Draws the README's pictures.
# Run from the top of the repository: Rscript tools/tables/figures.R
library(overdiff)
source("tests/testthat/helper-browser.R")

png("docs/profiles.png", 1800, 620, res = 190)
plot(profile_d(series_a, method = c("exact", "whittle"), add_back = TRUE))
invisible(dev.off())

local({
  page <- local_explorer(local_browser(), quote(explore_arfima(series_a, q = 1)), c(860, 540))
  page$text("#result")
  page$settle()
  page$hover(60)
  page$screenshot("docs/explorer.png")
})
