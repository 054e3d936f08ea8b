# Size and power of test_long_memory(), by simulation. Rewrites its table in docs/breaks.md.
# Run from the top of the repository: Rscript tools/tables/long-memory.R
library(overdiff)
source("tools/tables/report.R")

level_shifts <- function(n, expected = 6) {
  rnorm(n) + cumsum(rnorm(n) * (runif(n) < expected / n))
}

processes <- list(
  `Size: d = 0` = function(n) rnorm(n),
  `Size: d = 0.4` = function(n) sim_arfima(n, 0.4),
  `Size: d = 0.8` = function(n) sim_arfima(n, 0.8),
  `Size: d = 0.4, ar = 0.4` = function(n) sim_arfima(n, 0.4, 0.4),
  `Size: d = 0.4, ar = 0.8` = function(n) sim_arfima(n, 0.4, 0.8),
  `Size: d = 0.4, ma = -0.5` = function(n) sim_arfima(n, 0.4, ma = -0.5),
  `Size: d = 0.4, ma = -0.8` = function(n) sim_arfima(n, 0.4, ma = -0.8),
  `Size: d = 0.2, ar = 0.95` = function(n) sim_arfima(n, 0.2, 0.95),
  `Size: d = 0.3, ar = 0.8, ma = -0.4` = function(n) sim_arfima(n, 0.3, 0.8, -0.4),
  `Power: level shifts` = level_shifts,
  `Power: a smooth trend` = function(n) rnorm(n) + sin(4 * pi * seq_len(n) / n) / 2
)

rejections <- function(process, n, count = 500) {
  rejected <- replicate(count, {
    y <- process(n)
    rejects <- function(...) suppressWarnings(test_long_memory(y, ...))$p.value < 0.05
    c(rejects(), rejects(prewhiten = FALSE))
  })
  paste(sprintf("%.3f", rowMeans(rejected)), collapse = " / ")
}

set.seed(1)
sizes <- c(`n = 500` = 500, `n = 2000` = 2000, `n = 5000` = 5000)
rates <- lapply(sizes, function(n) vapply(processes, rejections, "", n))
table <- data.frame(Series = names(processes), rates, check.names = FALSE)
write_block("docs/breaks.md", "long-memory", markdown_table(table))
