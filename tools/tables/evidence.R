# Remakes the tables of docs/evidence.md. tools/tables/evidence.sh installs what it needs.
library(overdiff)
source("tools/cran-data.R")
for (script in c("report", "m3", "accuracy", "intervals", "tests", "forecasts")) {
  source(sprintf("tools/tables/%s.R", script))
}

page <- "docs/evidence.md"
if (nzchar(Sys.getenv("OVERDIFF_RUNS"))) {
  file.copy(page, tempdir())
  page <- file.path(tempdir(), basename(page))
}

makers <- list(
  dense = dense_table, published = published_table, paper = paper_table, rivals = rivals_table,
  arma = arma_table, search = search_table, coverage = coverage_table, variance = variance_table,
  models = models_table, slope = slope_table, uneven = uneven_table, size = size_table,
  power = power_table, m3 = m3_table, hourly = hourly_table, cycles = cycles_table,
  volatility = volatility_table, width = width_table
)
wanted <- commandArgs(trailingOnly = TRUE)
if (!all(wanted %in% names(makers))) stop("The tables are ", toString(names(makers)), ".")
if (length(wanted) == 0) wanted <- names(makers)
if ("hourly" %in% wanted && !file.exists(Sys.getenv("OVERDIFF_M4"))) {
  message("OVERDIFF_M4 names no file, so the table hourly is left as it is.")
  wanted <- setdiff(wanted, "hourly")
}

for (name in wanted) {
  seconds <- system.time(write_tables(page, makers, wanted = name))[["elapsed"]]
  message(sprintf("%s took %.1f s\n", name, seconds))
}
write_block(page, "machine", paste0("The tables were made on ", hardware(), "."))
