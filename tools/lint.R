# Runs lintr on the files that it is given, on MC_CORES cores. tools/lint.sh calls it.
library(testthat)
library(overdiff)
invisible(loadNamespace("lintr")) # for its print method, in this process too

# The names that tests, vignettes and tools take from other files.
invisible(lapply(
  c(
    Sys.glob("tests/testthat/helper-*.R"), "inst/paper/common.R", "tools/tables/report.R",
    "tools/tables/m3.R", "tools/cran-data.R"
  ),
  source
))

local({
  files <- commandArgs(trailingOnly = TRUE)
  results <- parallel::mclapply(files[order(-file.size(files))], lintr::lint)
  clean <- vapply(results, function(lints) inherits(lints, "lints") && length(lints) == 0, NA)
  for (lints in results[!clean]) print(lints)
  quit(status = !all(clean))
})
