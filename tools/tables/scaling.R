# How time and memory grow with ten times the data. Rewrites its table in docs/performance.md.
# Run from the top of the repository, on Linux: Rscript tools/tables/scaling.R
source("tools/tables/report.R")

# In a new process, so that its peak memory is that of this work.
cost <- function(work, data) {
  callr::r(function(work, data) {
    library(overdiff)
    peak <- function() {
      as.double(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
    }
    seconds <- function() system.time(suppressWarnings(eval(work, data)))[[3]]
    invisible(gc())
    writeLines("5", "/proc/self/clear_refs") # resets the peak
    before <- peak()
    first <- seconds()
    grown <- peak() - before
    c(
      median(c(first, replicate(if (first < 2) 6 else 0, seconds()), recursive = TRUE)),
      1024 * grown / data$n
    )
  }, list(work, data))
}

set.seed(1)
data <- lapply(c(1e5, 1e6), function(n) {
  y <- overdiff::sim_arfima(n, 0.8, 0.5, 0.3)
  z <- overdiff::sim_arfima(
    n, 0.3, errors = "t", shape = 5, variance = "garch", omega = 0.05, alpha = 0.1, beta = 0.85
  )
  list(y = y, z = z, n = n, fit = overdiff::fit_arfima(y), x = cos(seq_len(n)))
})

works <- expression(
  fit_arfima(y), fit_arfima(y, 1, 1), fit_arfima(y, trend = "linear", xreg = x),
  fit_arfima(replace(y, 1:50 * n / 51, NA)), fit_arfima(y, method = "whittle"),
  fit_arfima(z, errors = "t", variance = "garch"), predict(fit, 1000), fitted(fit, h = 22),
  summary(fit), sim_arfima(n, 0.8, 0.5), estimate_d(y, "exact_local_whittle"), stats::fft(y)
)
rows <- lapply(works, function(work) {
  small <- cost(work, data[[1]])
  large <- cost(work, data[[2]])
  data.frame(
    Work = paste0("`", deparse1(work), "`"), `Seconds at 1e6` = signif(large[1], 2),
    `Times that at 1e5` = signif(large[1] / small[1], 2), `Bytes a point at 1e5` = round(small[2]),
    `At 1e6` = round(large[2]), check.names = FALSE
  )
})
write_block("docs/performance.md", "scaling", markdown_table(do.call(rbind, rows)))
