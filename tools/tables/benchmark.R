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
  text <- paste(signif(seconds * c(1e6, 1e3, 1)[unit + 1], 3), c("\u00b5s", "ms", "s")[unit + 1])
  replace(text, is.na(seconds), "")
}

count <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)

# Races two functions of a series, on each of the series. The row has the series whose ratio is the
# median, and the lowest ratio.
contest <- function(work, series, ours, peer, theirs, rounds = 3) {
  if (!is.list(series)) series <- list(series)
  quietly <- function(run, y) function() suppressMessages(suppressWarnings(run(y)))
  times <- vapply(series, function(y) {
    race(quietly(ours, y), quietly(theirs, y), rounds = rounds)
  }, double(2))
  ratios <- times[2, ] / times[1, ]
  middle <- order(ratios)[ceiling(length(ratios) / 2)]
  n <- paste(count(unique(range(vapply(series, NROW, 0)))), collapse = " to ")
  message(work, ", ", n, ": ", toString(signif(ratios, 2)))
  data.frame(
    work, n, ours = times[1, middle], peer, theirs = times[2, middle], ratio = ratios[middle],
    worst = if (length(series) > 1) min(ratios) else NA
  )
}

figure <- function(x) ifelse(is.na(x), "", vapply(signif(x, 2), count, ""))

peer_table <- function(rows) {
  markdown_table(data.frame(
    Work = rows$work, n = rows$n, overdiff = duration(rows$ours), Beside = rows$peer,
    `Times as fast` = figure(rows$ratio), `At worst` = figure(rows$worst), check.names = FALSE
  ))
}

cost_table <- function(rows) {
  markdown_table(data.frame(
    Work = rows$work, n = rows$n, Time = duration(rows$ours), Beside = rows$peer,
    `Times as long` = figure(1 / rows$ratio), `At worst` = figure(1 / rows$worst),
    check.names = FALSE
  ))
}

simulated <- function(n, order = 0) sim_arfima(n, 0.3, rep(0.5, order), rep(0.3, order))

# Four set models and five random ones.
arma_series <- function(n) {
  set <- list(c(0.3, 0.5, 0.3), c(0.3, 0, 0), c(0.1, -0.5, -0.3), c(0.8, 0.3, 0.4))
  random <- replicate(5, c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)), simplify = FALSE)
  lapply(c(set, random), function(model) sim_arfima(n, model[1], model[2], model[3]))
}

short_series <- function() {
  real <- list(Nile, WWWusage, BJsales, series_a, series_c, log(lynx), sunspot.year, discoveries)
  m3 <- lapply(m3_groups()[["M3 monthly"]], `[[`, "x")
  m3 <- m3[lengths(m3) >= 100]
  c(lapply(c(real, m3[seq(1, length(m3), 50)]), as.double), lapply(c(100, 200, 400), simulated, 1))
}

monthly_series <- list(
  USAccDeaths, ldeaths, log(AirPassengers), log(UKDriverDeaths), nottem, co2
)

strongly_seasonal <- list(
  nottem, window(co2, end = c(1976, 12)), window(co2, start = 1970)
)

stormy <- function(n, d = 0.25) {
  sim_arfima(
    n, d, errors = "t", shape = 5, variance = "garch", omega = 0.03, alpha = 0.15, beta = 0.82
  )
}

fit_garch <- function(y, ...) fit_arfima(y, 0, 0, errors = "t", variance = "garch", ...)

beside_arfima <- function(n, order) {
  contest(
    sprintf("Stated (%d,d,%d) fit", order, order), simulated(n, order),
    function(y) fit_arfima(y, order, order), "arfima",
    function(y) arfima::arfima(y, c(order, 0, order), numeach = c(1, 1), quiet = TRUE)
  )
}

beside_fracdiff <- function(series, order) {
  contest(
    sprintf("Stated (%d,d,%d) fit", order, order), series, function(y) fit_arfima(y, order, order),
    "fracdiff", function(y) fracdiff::fracdiff(y, order, order)
  )
}

beside_rugarch <- function(series) {
  model <- rugarch::ugarchspec(
    mean.model = list(armaOrder = c(0, 0), arfima = TRUE), distribution.model = "std"
  )
  contest(
    "(0,d,0) with GARCH and t errors", series, fit_garch, "rugarch",
    function(y) rugarch::ugarchfit(model, y)
  )
}

headline <- function() {
  monthly <- lapply(m3_groups()[["M3 monthly"]][seq(1, 1428, 100)], `[[`, "x")
  rbind(
    beside_arfima(500, 0), beside_arfima(1e4, 0), beside_fracdiff(simulated(1e5), 0),
    beside_fracdiff(short_series(), 1), beside_fracdiff(arma_series(500), 1),
    beside_fracdiff(arma_series(1e4), 1), beside_fracdiff(arma_series(1e5), 1),
    contest(
      "Stated (1,d,1)(1,0,1)[12] fit", monthly_series,
      function(y) fit_arfima(y, 1, 1, seasonal = c(1, 0, 1)), "`arima()`",
      function(y) try(arima(y, c(1, 0, 1), c(1, 0, 1), method = "ML"), silent = TRUE)
    ),
    contest(
      "`auto_arfima()`, monthly M3", monthly, auto_arfima, "`auto.arima()`", forecast::auto.arima
    ),
    contest("`bayes_arfima()`, monthly", strongly_seasonal, bayes_arfima, "`ets()`", forecast::ets),
    beside_rugarch(replicate(5, stormy(800), simplify = FALSE)),
    contest(
      "GARCH and t errors, d = 0", replicate(5, stormy(2000, 0), simplify = FALSE),
      function(y) fit_garch(y, fixed = c(d = 0)), "fGarch",
      function(y) fGarch::garchFit(data = y, cond.dist = "std", trace = FALSE)
    )
  )
}

# The peer is the faster at that length.
evaluation <- function(n, order) {
  ar <- rep(0.5, order)
  ma <- rep(0.3, order)
  acvf <- arfima_acvf(n - 1, 0.3, ar, ma)
  normal <- SuperGauss::NormalToeplitz$new(n)
  beside <- function(peer, theirs) {
    work <- sprintf("One (%d,d,%d) likelihood", order, order)
    contest(work, simulated(n, order), function(y) arfima_loglik(y, 0.3, ar, ma), peer, theirs, 9)
  }
  rows <- rbind(
    if (n <= 1e4) beside("ltsa", function(y) ltsa::DLLoglikelihood(acvf, y)),
    beside("SuperGauss", function(y) normal$logdens(y, acvf))
  )
  rows[which.min(rows$theirs), ]
}

# `ours` and `theirs` are the arguments that name the model.
family <- function(work, y, ours, theirs) {
  contest(
    work, y, function(y) do.call(fit_arfima, c(list(y, 0, 0), ours)), "arfima",
    function(y) do.call(arfima::arfima, c(list(y, numeach = c(1, 1), quiet = TRUE), theirs))
  )
}

other_peers <- function() {
  acvf <- arfima_acvf(1e5 - 1, 0.3)
  rbind(
    contest(
      "One likelihood, Levinson engine", lapply(c(500, 5000), simulated),
      function(y) arfima_loglik(y, 0.3, engine = "levinson"), "ltsa",
      function(y) ltsa::DLLoglikelihood(acvf[seq_along(y)], y)
    ),
    beside_fracdiff(simulated(500), 0), beside_fracdiff(simulated(1e4), 0),
    beside_arfima(500, 1), beside_arfima(1e4, 1), beside_rugarch(stormy(8000)),
    contest(
      "`auto_arfima()`, no season", lapply(list(Nile, sunspot.month, treering), as.double),
      auto_arfima, "`forecast::arfima()`", forecast::arfima
    ),
    family(
      "Fractional Gaussian noise", sim_arfima(5000, 0.3, memory = "fgn"), list(memory = "fgn"),
      list(lmodel = "g")
    ),
    family(
      "Seasonal long memory", sim_arfima(5000, 0.1, seasonal_memory = 0.2, period = 12),
      list(seasonal = list(period = 12, fractional = TRUE)),
      list(seasonal = list(order = c(0, 0, 0), period = 12, numeach = c(1, 1)))
    ),
    contest(
      "Simulation", acvf, function(acvf) sim_arfima(1e5, 0.3), "SuperGauss",
      function(acvf) SuperGauss::rnormtz(1, acvf)
    )
  )
}

# The gaps are at the places that `gaps` gives for a length.
with_gaps <- function(work, series, fitter, gaps) {
  marked <- lapply(series, function(y) structure(y, gapped = replace(y, gaps(length(y)), NA)))
  contest(work, marked, function(y) fitter(attr(y, "gapped")), "no gaps", function(y) fitter(c(y)))
}

fit_plain <- function(y) fit_arfima(y, 0, 0)

# `verb` is a function of the fit.
after_fit <- function(work, series, verb, ...) {
  fitter <- function(y) suppressWarnings(fit_arfima(c(y), ...))
  marked <- lapply(series, function(y) structure(y, fit = fitter(y)))
  contest(work, marked, function(y) verb(attr(y, "fit")), "the fit", fitter)
}

costs <- function() {
  lengths <- function(...) lapply(c(...), simulated)
  choices <- list(c(Nile), c(treering), simulated(150, 1), simulated(1500, 1), simulated(15000, 1))
  noisy <- lapply(c(300, 1000, 3000), function(n) sim_arfima(n, 0.6) + rnorm(n))
  hourly <- c(filter(arima.sim(list(ar = 0.8), 1900), c(rep(0, 167), 0.9), "recursive"))
  weekly <- list(order = c(1, 0, 0), period = 168)
  rbind(
    with_gaps("A fit with 5 gaps", lengths(5000, 1e5, 1e6), fit_plain, function(n) sample(n, 5)),
    with_gaps("With 50", lengths(5000, 1e5, 1e6), fit_plain, function(n) sample(n, 50)),
    with_gaps("With 30% missing", lengths(5000, 1e5), fit_plain, function(n) sample(n, 0.3 * n)),
    with_gaps("`auto_arfima()`, 10% missing", choices, auto_arfima, function(n) sample(n, n / 10)),
    with_gaps("With no weekends", choices, auto_arfima, function(n) seq_len(n) %% 7 %in% 3:4),
    contest(
      "`auto_arfima(noise = TRUE)`", noisy, function(y) auto_arfima(y, noise = TRUE),
      "one fit with noise", function(y) fit_arfima(y, noise = TRUE)
    ),
    contest(
      "(3,d,2)(1,0,0)[168]", hourly, function(y) fit_arfima(y, 3, 2, seasonal = weekly),
      "no seasonal term", function(y) fit_arfima(y, 3, 2)
    ),
    contest(
      "GARCH and t errors", lapply(c(1e4, 1e6), stormy), fit_garch, "normal errors", fit_plain
    ),
    contest(
      "`bayes_arfima(y, 1, 1)`", lapply(c(5000, 1e5), simulated, 1),
      function(y) bayes_arfima(y, 1, 1), "the fit", function(y) fit_arfima(y, 1, 1)
    ),
    after_fit("`confint()` of d in (1,d,1)", arma_series(1e4), function(fit) {
      fit$loglik <- fit$loglik + runif(1) # or it would be read from the last call's curve
      confint(fit, "d")
    }, 1, 1),
    after_fit(
      "`fitted(h = 22)` of (1,d,1)", lapply(c(1000, 1e5), simulated, 1),
      function(fit) fitted(fit, h = 22), 1, 1
    ),
    after_fit("The same with noise", noisy, function(fit) fitted(fit, h = 22), noise = TRUE)
  )
}

on_threads <- function() {
  beside_one <- function(work, y, run) {
    contest(work, y, function(y) run(y, threads = 2), "one thread", function(y) run(y, threads = 1))
  }
  rbind(
    beside_one(
      "2000 fits on two threads", sim_arfima(500, 0.3, nsim = 2000),
      function(y, threads) fit_arfima_each(y, p = 0, threads = threads, intervals = FALSE)
    ),
    beside_one("`auto_arfima()` on two", monthly_series, auto_arfima),
    beside_one("`bayes_arfima()` on two", monthly_series, bayes_arfima)
  )
}

plot_times <- function(n, plain, arma) {
  png("docs/performance.png", 1400, 900, res = 180)
  on.exit(dev.off())
  par(mar = c(4, 5, 1, 1), las = 1)
  times <- cbind(plain$theirs, arma$ours, plain$ours)
  colours <- c("grey40", "#D55E00", "#0072B2")
  matplot(n, times, "o", 1, 2, pch = 15:17, col = colours, log = "xy", axes = FALSE, ylab = "")
  title(ylab = "Time of one exact likelihood", line = 4)
  axis(1, n, count(n))
  axis(2, 10^(-5:1), duration(10^(-5:1)))
  box()
  labels <- c("The faster of ltsa and SuperGauss", "overdiff, (1,d,1)", "overdiff, (0,d,0)")
  legend("topleft", labels, col = colours, pch = 15:17, lwd = 2, bty = "n")
}

lengths <- c(500, 1e4, 1e5, 1e6)

write_peers <- function() {
  first <- headline()
  write_block(page, "headline", c(peer_table(first), "", paste0("On ", hardware(), ".")))
  likelihoods <- lapply(0:1, function(order) do.call(rbind, lapply(lengths, evaluation, order)))
  plot_times(lengths, likelihoods[[1]], likelihoods[[2]])
  others <- do.call(rbind, c(likelihoods, list(other_peers(), on_threads())))
  others$ours[paste(others$work, others$n) %in% paste(first$work, first$n)] <- NA
  write_block(page, "peers", peer_table(others))
}

write_limit <- function() {
  program <- file.path(scratch, "fft-limit")
  limit <- read.table(text = system2(program, sprintf("%.0f", lengths), TRUE))
  write_block(page, "limit", markdown_table(data.frame(
    n = count(limit[[1]]), Evaluation = duration(limit[[2]]), `Three FFTs` = duration(limit[[3]]),
    Ratio = signif(limit[[2]] / limit[[3]], 2), check.names = FALSE
  )))
}

parts <- list(
  peers = write_peers, costs = function() write_block(page, "costs", cost_table(costs())),
  limit = write_limit
)
wanted <- commandArgs(trailingOnly = TRUE)[-1]
for (name in if (length(wanted) > 0) wanted else names(parts)) {
  set.seed(1)
  parts[[name]]()
}
