# How time and memory grow with ten times the data. Rewrites its table in docs/evidence.md.
# Run from the top of the repository, on Linux: Rscript tools/tables/scaling.R
source("tools/tables/report.R")

# In a new process, so that its peak memory is that of this work.
bytes_a_point <- function(data, work) {
  callr::r(function(work, data) {
    library(overdiff)
    peak <- function() {
      as.double(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
    }
    invisible(gc())
    writeLines("5", "/proc/self/clear_refs") # resets the peak
    before <- peak()
    suppressWarnings(eval(work, data))
    1024 * (peak() - before) / data$n
  }, list(work, data))
}

# The median seconds at each length. They take turns, so that a busy machine slows them alike.
seconds <- function(data, work) {
  callr::r(function(work, data) {
    library(overdiff)
    batch <- function(data, calls) {
      system.time(for (i in seq_len(calls)) {
        data$fit$loglik <- runif(1) # or intervals would be read from the last call's curve
        suppressWarnings(eval(work, data))
      })[[3]] / calls
    }
    apply(replicate(5, mapply(batch, data, c(10, 1))), 1, median)
  }, list(work, data))
}

set.seed(1)
data <- lapply(c(1e5, 1e6), function(n) {
  y <- overdiff::sim_arfima(n, 0.8, 0.5, 0.3)
  z <- overdiff::sim_arfima(
    n, 0.3, errors = "t", shape = 5, variance = "garch", omega = 0.05, alpha = 0.1, beta = 0.85
  )
  pair <- overdiff::sim_arfima_joint(n / 10, c(0.4, 1), diag(0.3, 2), diag(2) + 1)
  time <- sort(sample(n, n / 10))
  list(
    y = y, z = z, n = n, pair = pair, uneven = data.frame(time, y = y[time]),
    holed = replace(head(pair, n / 100), 1:50 * n / 5100, NA),
    fit = overdiff::fit_arfima(y, 0, 0), x = cos(seq_len(n))
  )
})

works <- expression(
  fit_arfima(y, 0, 0), fit_arfima(y, 1, 1), fit_arfima(y, 0, 0, trend = "linear", xreg = x),
  fit_arfima(replace(y, 1:50 * n / 51, NA), 0, 0), fit_arfima(y, method = "whittle"),
  fit_arfima(z, 0, 0, errors = "t", variance = "garch"), predict(fit, 1000), fitted(fit, h = 22),
  fit_arfima_joint(pair, 1), fit_arfima_joint(holed, 0),
  fit_arfima(uneven, 0, 0, width = 0),
  summary(fit), sim_arfima(n, 0.8, 0.5), estimate_d(y, "exact_local_whittle"), stats::fft(y)
)
rows <- lapply(works, function(work) {
  times <- seconds(data, work)
  bytes <- round(vapply(data, bytes_a_point, 0, work))
  data.frame(
    Work = paste0("`", deparse1(work), "`"), `Seconds at 1e6` = signif(times[2], 2),
    `Times that at 1e5` = signif(times[2] / times[1], 2), `Bytes a point at 1e5` = bytes[1],
    `At 1e6` = bytes[2], check.names = FALSE
  )
})
write_block("docs/evidence.md", "scaling", markdown_table(do.call(rbind, rows)))
