# Times overdiff beside its peers, in one run. tools/tables/benchmark.sh sets up the folder that
# it is given.
library(overdiff)
source("tools/tables/report.R")
source("tools/tables/m3.R")
scratch <- commandArgs(trailingOnly = TRUE)[1]
page <- "docs/performance.md"

# The median seconds of each function. They take turns, so that a busy machine slows them alike.
race <- function(..., rounds = 9) {
  batch <- function(work, calls) {
    start <- Sys.time()
    for (i in seq_len(calls)) work()
    as.double(Sys.time() - start, units = "secs") / calls
  }
  works <- lapply(Filter(Negate(is.null), list(...)), compiler::cmpfun)
  first <- vapply(works, batch, 0, calls = 1)
  quick <- first < 2
  if (!any(quick)) {
    return(first)
  }
  calls <- ceiling(0.05 / vapply(works[quick], batch, 0, calls = 1))
  times <- matrix(replicate(rounds, mapply(batch, works[quick], calls)), sum(quick))
  replace(first, quick, apply(times, 1, median))
}

duration <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1))
  paste(signif(seconds * c(1e6, 1e3, 1)[unit + 1], 3), c("\u00b5s", "ms", "s")[unit + 1])
}

count <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)

# `times` has ours first; the fastest of the rest is the peer.
result <- function(work, n, times, target) {
  peer <- which.min(times[-1]) + 1
  message(work, ", ", n, ": ", signif(times[peer] / times[1], 3))
  data.frame(work, n, ours = times[[1]], peer = names(times)[peer], theirs = times[[peer]], target)
}

evaluation <- function(n, ar, ma, target) {
  y <- sim_arfima(n, 0.3, ar, ma)
  acvf <- arfima_acvf(n - 1, 0.3, ar, ma)
  normal <- SuperGauss::NormalToeplitz$new(n)
  times <- race(
    ours = function() arfima_loglik(y, 0.3, ar, ma),
    ltsa = if (n <= 1e4) function() ltsa::DLLoglikelihood(acvf, y),
    SuperGauss = function() normal$logdens(y, acvf)
  )
  result(sprintf("Likelihood, (%d,d,%d)", length(ar), length(ma)), n, times, target)
}

levinson <- function(n) {
  y <- sim_arfima(n, 0.3)
  acvf <- arfima_acvf(n - 1, 0.3)
  times <- race(
    ours = function() arfima_loglik(y, 0.3, engine = "levinson"),
    ltsa = function() ltsa::DLLoglikelihood(acvf, y)
  )
  result("Levinson engine", n, times, 3)
}

fit <- function(n, order, peer, target) {
  y <- sim_arfima(n, 0.3, rep(0.5, order), rep(0.3, order))
  times <- race(
    ours = function() suppressWarnings(fit_arfima(y, order, order)),
    fracdiff = if (peer == "fracdiff") function() fracdiff::fracdiff(y),
    arfima = if (peer == "arfima") {
      function() arfima::arfima(y, c(order, 0, order), numeach = c(1, 1), quiet = TRUE)
    }
  )
  result(sprintf("Default fit, (%d,d,%d)", order, order), n, times, target)
}

# The (1,d,1) rows, on four set models and five random ones: the median and the worst.
arma_rows <- function(n, target) {
  set <- list(c(0.3, 0.5, 0.3), c(0.3, 0, 0), c(0.1, -0.5, -0.3), c(0.8, 0.3, 0.4))
  random <- replicate(5, c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)), simplify = FALSE)
  times <- vapply(c(set, random), function(model) {
    y <- sim_arfima(n, model[1], model[2], model[3])
    fit <- suppressWarnings(fit_arfima(y, 1, 1))
    race(
      ours = function() suppressWarnings(fit_arfima(y, 1, 1)),
      fracdiff = function() suppressWarnings(fracdiff::fracdiff(y, 1, 1)),
      interval = function() confint(fit, "d"), rounds = 3
    )
  }, numeric(3))
  rows <- function(work, pair, peer, target) {
    ranked <- times[pair, order(times[pair[2], ] / times[pair[1], ])]
    rownames(ranked)[2] <- peer
    rbind(
      result(paste0(work, ", median"), n, ranked[, 5], target),
      result(paste0(work, ", worst"), n, ranked[, 1], target)
    )
  }
  rbind(
    rows("Default fit, (1,d,1)", c("ours", "fracdiff"), "fracdiff", target),
    rows("Its interval for d", c("interval", "ours"), "the fit", 0.33)
  )
}

choice <- function(name, y) {
  y <- as.double(y)
  times <- race(
    ours = function() suppressWarnings(auto_arfima(y)),
    `forecast::arfima` = function() suppressWarnings(forecast::arfima(y)), rounds = 3
  )
  result(paste0("`auto_arfima()`, ", name), length(y), times, 1)
}

monthly_choice <- function(every) {
  cases <- m3_groups()[["M3 monthly"]]
  series <- lapply(cases[seq(1, length(cases), every)], `[[`, "x")
  times <- race(
    ours = function() for (y in series) suppressWarnings(auto_arfima(y)),
    auto.arima = function() for (y in series) forecast::auto.arima(y)
  )
  work <- sprintf("`auto_arfima()`, %d monthly M3 series", length(series))
  result(work, max(lengths(series)), times, 1)
}

weekly_season <- function(n) {
  y <- as.double(filter(arima.sim(list(ar = 0.8), n), c(rep(0, 167), 0.9), "recursive"))
  with_terms <- function(seasonal) {
    function() suppressWarnings(fit_arfima(y, 3, 2, seasonal = seasonal))
  }
  times <- race(
    ours = with_terms(list(order = c(1, 0, 0), period = 168)), `no season` = with_terms(NULL),
    rounds = 3
  )
  result("Default fit, (3,d,2)(1,0,0)[168]", n, times, 0.02)
}

fit_scaling <- function(n, order) {
  series <- lapply(c(n, n / 10), sim_arfima, 0.3, rep(0.5, order), rep(0.3, order))
  on <- function(y) function() fit_arfima(y, order, order)
  times <- race(ours = on(series[[1]]), `a tenth` = on(series[[2]]), rounds = 3)
  result(sprintf("Default fit, (%d,d,%d)", order, order), n, times, 0.083)
}

simulation <- function(n) {
  acvf <- arfima_acvf(n - 1, 0.3)
  times <- race(
    ours = function() sim_arfima(n, 0.3),
    ltsa = function() ltsa::DHSimulate(n, acvf),
    SuperGauss = function() SuperGauss::rnormtz(1, acvf)
  )
  result("Simulation", n, times, 2)
}

gapped <- function(n, share) replace(sim_arfima(n, 0.3), sample(n, share * n), NA)

gaps <- function(n, share) {
  series <- list(sim_arfima(n, 0.3), gapped(n, share))
  times <- race(
    ours = function() fit_arfima(series[[2]]), `none missing` = function() fit_arfima(series[[1]])
  )
  result(sprintf("Default fit, %g%% missing", 100 * share), n, times, 0.01)
}

gap_scaling <- function(n) {
  series <- list(gapped(n / 10, 0.3), gapped(n, 0.3))
  times <- race(
    ours = function() fit_arfima(series[[2]]), `a tenth` = function() fit_arfima(series[[1]])
  )
  result("Default fit, 30% missing", n, times, 0.083)
}

horizon <- function(steps) {
  model <- suppressWarnings(fit_arfima(sim_arfima(1000, 0.3, 0.5, 0.3), 1, 1))
  times <- race(
    ours = function() predict(model, steps), `a tenth` = function() predict(model, steps / 10)
  )
  result("Forecast, n steps", steps, times, 0.083)
}

# `ours` and `theirs` are the arguments that name the model.
family <- function(work, y, ours, theirs) {
  times <- race(
    ours = function() do.call(fit_arfima, c(list(y), ours)),
    arfima = function() do.call(arfima::arfima, c(list(y, numeach = c(1, 1), quiet = TRUE), theirs))
  )
  result(work, length(y), times, 10)
}

families <- function(n) {
  rbind(
    family(
      "Default fit, fGn", sim_arfima(n, 0.3, memory = "fgn"), list(memory = "fgn"),
      list(lmodel = "g")
    ),
    family(
      "Default fit, seasonal D", sim_arfima(n, 0.1, seasonal_memory = 0.2, period = 12),
      list(seasonal = list(period = 12, fractional = TRUE)),
      list(seasonal = list(order = c(0, 0, 0), period = 12, numeach = c(1, 1)))
    )
  )
}

batch <- function() {
  series <- sim_arfima(500, 0.3, nsim = 2000)
  on <- function(threads) function() fit_arfima_each(series, threads = threads)
  stopifnot(identical(on(1)(), on(2)()))
  result("2000 fits on two threads", 500, race(ours = on(2), `one thread` = on(1)), 1.7)
}

# Runs a function in a new process, with one of the two builds.
in_build <- function(build, work, ...) {
  file <- tempfile()
  saveRDS(list(work, list(race = race, ...)), file)
  code <- "library(overdiff); x <- readRDS(commandArgs(TRUE)); cat(do.call(x[[1]], x[[2]]))"
  variable <- paste0("R_LIBS=", file.path(scratch, build))
  scan(text = system2("Rscript", c("-e", shQuote(code), file), TRUE, env = variable), quiet = TRUE)
}

builtin <- function(n) {
  work <- function(race, n) {
    y <- rnorm(n)
    race(function() arfima_loglik(y, 0.3))
  }
  times <- c(ours = in_build("builtin", work, n = n), `FFTW build` = in_build("fftw", work, n = n))
  result("Likelihood, built-in FFT", n, times, 0.33)
}

# Seconds, and how much the peak resident memory grows, on Linux.
large_fit <- function(race, n) {
  kilobytes <- function(field) {
    as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
  }
  y <- rnorm(n)
  before <- kilobytes("VmRSS")
  c(system.time(fit_arfima(y))[["elapsed"]], 1024 * (kilobytes("VmHWM") - before) / n)
}

plot_times <- function(results) {
  png("docs/performance.png", 1400, 900, res = 180)
  on.exit(dev.off())
  par(mar = c(4, 5, 1, 1), las = 1)
  lines <- split(results, results$work)[c("Likelihood, (0,d,0)", "Likelihood, (1,d,1)")]
  n <- lines[[1]]$n
  times <- cbind(lines[[1]]$theirs, lines[[2]]$ours, lines[[1]]$ours)
  colours <- c("grey40", "#D55E00", "#0072B2")
  matplot(n, times, "o", 1, 2, pch = 15:17, col = colours, log = "xy", axes = FALSE, ylab = "")
  title(ylab = "Time of one exact likelihood", line = 4)
  axis(1, n, count(n))
  axis(2, 10^(-5:1), duration(10^(-5:1)))
  box()
  labels <- c("The faster of ltsa and SuperGauss", "overdiff, (1,d,1)", "overdiff, (0,d,0)")
  legend("topleft", labels, col = colours, pch = 15:17, lwd = 2, bty = "n")
}

set.seed(1)
lengths <- c(500, 1e4, 1e5, 1e6)
results <- do.call(rbind, c(
  lapply(lengths, evaluation, NULL, NULL, 25),
  lapply(lengths, evaluation, 0.5, 0.3, 8),
  lapply(c(500, 5000), levinson),
  Map(fit, c(500, 1e4), 0, "arfima", c(100, 1000)),
  Map(fit, c(500, 1e4, 1e5), 0, "fracdiff", 1),
  Map(fit, c(500, 1e4), 1, "arfima", c(5, 50)),
  Map(arma_rows, c(500, 1e4, 1e5), c(0.5, 1, 1)),
  Map(choice, c("Nile", "sunspot.month", "treering"), list(Nile, sunspot.month, treering)),
  list(monthly_choice(60), weekly_season(1900)),
  Map(fit_scaling, 1e6, 0:1),
  Map(gaps, 1e5, c(0.01, 0.3, 0.7)),
  list(gap_scaling(1e5), families(5000), horizon(2e4)),
  list(simulation(1e5), batch()),
  list(builtin(400))
))
ratio <- results$theirs / results$ours
write_block(page, "peers", c(
  markdown_table(data.frame(
    Work = results$work, n = count(results$n), overdiff = duration(results$ours),
    Peer = results$peer, Time = duration(results$theirs), `Times as fast` = signif(ratio, 3),
    Target = paste0(results$target, ifelse(ratio < results$target, " (missed)", "")),
    check.names = FALSE
  )),
  "", paste0("Measured on ", hardware(), ".")
))
plot_times(results)

limit <- read.table(text = system2(file.path(scratch, "fft-limit"), sprintf("%.0f", lengths), TRUE))
write_block(page, "limit", markdown_table(data.frame(
  n = count(limit[[1]]), Evaluation = duration(limit[[2]]), `Three FFTs` = duration(limit[[3]]),
  Ratio = signif(limit[[2]] / limit[[3]], 2), check.names = FALSE
)))

sizes <- c(1e5, 1e6, 1e7)
large <- vapply(sizes, function(n) in_build("builtin", large_fit, n = n), c(0, 0))
write_block(page, "large", markdown_table(data.frame(
  n = count(sizes), Time = duration(large[1, ]), `Bytes a point` = round(large[2, ]),
  check.names = FALSE
)))
