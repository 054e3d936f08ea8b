waves_by_hand <- function(t, period, harmonics) {
  do.call(cbind, lapply(harmonics, function(j) {
    columns <- cbind(sinpi(2 * j * t / period), cospi(2 * j * t / period))
    colnames(columns) <- paste0(c("s", "c"), j, "of", period)
    columns[, c(2 * j != period, TRUE), drop = FALSE]
  }))
}

two_cycles <- function(n, seed = 1) {
  set.seed(seed)
  t <- seq_len(n)
  10 + 2 * cospi(2 * (t - 9) / 30.5) + sinpi(2 * t / 7) + 0.8 * sinpi(4 * t / 7) +
    as.double(sim_arfima(n, 0.25))
}
