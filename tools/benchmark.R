# Times overdiff beside its peers, in one run and on one thread. Run it by tools/benchmark.sh.
library(overdiff)

# The median time of a call, over batches that each last long enough to measure.
seconds <- function(work) {
  batch <- function(calls) {
    start <- Sys.time()
    for (i in seq_len(calls)) work()
    as.double(Sys.time() - start, units = "secs") / calls
  }
  once <- batch(1)
  if (once > 3) {
    return(once)
  }
  median(replicate(if (once > 0.5) 3 else 7, batch(ceiling(0.05 / batch(1)))))
}

# d changes at every call, as it does in a fit, so nothing is reused that a fit could not reuse.
wobble <- local({
  calls <- 0
  function() 1e-6 * ((calls <<- calls + 1) %% 7)
})

set.seed(1)
for (n in c(500, 1e4, 1e5)) {
  y <- sim_arfima(n, 0.3)
  acvf <- arfima_acvf(n - 1, 0.3)
  normal <- SuperGauss::NormalToeplitz$new(n)
  peer <- min(
    if (n <= 1e4) seconds(function() ltsa::DLLoglikelihood(acvf, y)),
    seconds(function() normal$logdens(y, acvf))
  )
  ours <- seconds(function() arfima_loglik(y, 0.3 + wobble()))
  cat(n, peer, ours, peer / ours, "\n")
}
