# Times overdiff beside its peers, in one run. tools/tables/benchmark.sh installs them.
library(overdiff)
source("tools/tables/report.R")
source("tools/tables/m3.R")
page <- "docs/evidence.md"

# The median seconds of each function. They take turns, so that a busy machine slows them alike.
race <- function(..., rounds = 9) {
  batch <- function(work, calls) {
    start <- Sys.time()
    for (i in seq_len(calls)) work()
    as.double(Sys.time() - start, units = "secs") / calls
  }
  works <- lapply(Filter(Negate(is.null), list(...)), compiler::cmpfun)
  first <- vapply(works, batch, 0, calls = 1)
  quick <- first < 0.5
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
  data.frame(
    Work = rows$work, n = rows$n, overdiff = duration(rows$ours), Beside = rows$peer,
    `Times as fast` = figure(rows$ratio), `At worst` = figure(rows$worst), check.names = FALSE
  )
}

cost_table <- function(rows) {
  data.frame(
    Work = rows$work, n = rows$n, Time = duration(rows$ours), Beside = rows$peer,
    `Times as long` = figure(1 / rows$ratio), `At worst` = figure(1 / rows$worst),
    check.names = FALSE
  )
}

simulated <- function(n, order = 0) sim_arfima(n, 0.3, rep(0.5, order), rep(0.3, order))

# Four set models and five random ones.
arma_series <- function(n) {
  set <- list(c(0.3, 0.5, 0.3), c(0.3, 0, 0), c(0.1, -0.5, -0.3), c(0.8, 0.3, 0.4))
  random <- replicate(5, c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)), simplify = FALSE)
  lapply(c(set, random), function(model) sim_arfima(n, model[1], model[2], model[3]))
}

monthly_m3 <- function() lapply(m3_groups()[["M3 monthly"]], `[[`, "x")

every <- function(step, x) x[seq_along(x) %% step == 1]

short_series <- function() {
  real <- list(Nile, WWWusage, BJsales, series_a, series_c, log(lynx), sunspot.year, discoveries)
  m3 <- Filter(function(y) length(y) >= 100, monthly_m3())
  lapply(c(real, every(100, m3)), as.double)
}

monthly_series <- list(
  USAccDeaths, ldeaths, log(AirPassengers), log(UKDriverDeaths), nottem, co2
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

fits <- function() {
  short <- unlist(lapply(c(100, 300, 600), arma_series), recursive = FALSE)
  likelihoods <- Map(evaluation, c(500, 1e5), 1)
  rbind(
    beside_arfima(500, 0), beside_arfima(5000, 0), beside_arfima(500, 1),
    beside_fracdiff(lapply(c(100, 500, 1e4, 1e5), simulated), 0),
    replace(beside_fracdiff(short_series(), 1), "work", "Stated (1,d,1) fit, real series"),
    beside_fracdiff(short, 1), beside_fracdiff(arma_series(1e4), 1),
    beside_fracdiff(arma_series(1e5), 1),
    contest(
      "Stated (1,d,1)(1,0,1)[12] fit", monthly_series,
      function(y) fit_arfima(y, 1, 1, seasonal = c(1, 0, 1)), "`arima()`",
      function(y) try(arima(y, c(1, 0, 1), c(1, 0, 1), method = "ML"), silent = TRUE)
    ),
    beside_rugarch(replicate(5, stormy(800), simplify = FALSE)),
    do.call(rbind, likelihoods),
    contest(
      "2000 fits on two threads", sim_arfima(500, 0.3, nsim = 2000), fit_many(2), "one thread",
      fit_many(1)
    )
  )
}

fit_many <- function(threads) {
  function(y) fit_arfima_each(y, p = 0, threads = threads, intervals = FALSE)
}

# The fit is changed, or its interval would be read from the last call's.
fresh_interval <- function(fit) {
  fit$loglik <- fit$loglik + runif(1)
  confint(fit, "d")
}

forecast_by <- function(fitter, h) function(y) forecast::forecast(fitter(y), h = h)

choices <- function() {
  real <- lapply(list(sunspot.year, sunspot.month, treering, log(EuStockMarkets[, 1])), as.double)
  by_length <- c(lapply(c(300, 3000, 1e5), function(n) arma_series(n)[c(1, 3, 5)]), list(real))
  plain <- unlist(by_length, recursive = FALSE)
  monthly <- every(72, monthly_m3())
  hourly <- lapply(every(16, hourly_cases()), `[[`, "x")
  beside_first <- function(work, series, ours) {
    contest(work, series, ours, "`forecast::arfima()`", forecast::arfima)
  }
  beside_stlf <- function(work, fitter) {
    if (length(hourly) == 0) return(NULL)
    contest(work, hourly, forecast_by(fitter, 48), "`stlf()`", function(y) forecast::stlf(y, 48))
  }
  rbind(
    beside_first("`fit_arfima(y)`, no season", plain, fit_arfima),
    beside_first("With its interval", plain, function(y) fresh_interval(fit_arfima(y))),
    beside_first("`fit_arfima(y)`, monthly M3", monthly, fit_arfima),
    contest(
      "A forecast by `bayes_arfima()`, monthly M3", monthly, forecast_by(bayes_arfima, 18),
      "`ets()`", forecast_by(forecast::ets, 18)
    ),
    beside_stlf("The same, hourly M4", bayes_arfima),
    beside_stlf("With `tolerance = 0.03`", function(y) bayes_arfima(y, tolerance = 0.03)),
    beside_stlf("By `auto_arfima()`", auto_arfima)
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

# The gaps are at the places that `gaps` gives for a length.
with_gaps <- function(work, series, fitter, gaps) {
  marked <- lapply(series, function(y) structure(y, gapped = replace(y, gaps(length(y)), NA)))
  complete <- function(y) fitter(structure(y, gapped = NULL))
  contest(work, marked, function(y) fitter(attr(y, "gapped")), "no gaps", complete)
}

fit_plain <- function(y) fit_arfima(y, 0, 0)

# `verb` is a function of the fit.
after_fit <- function(work, series, verb, ...) {
  fitter <- function(y) suppressWarnings(fit_arfima(c(y), ...))
  marked <- lapply(series, function(y) structure(y, fit = fitter(y)))
  contest(work, marked, function(y) verb(attr(y, "fit")), "the fit", fitter)
}

gap_costs <- function() {
  long <- lapply(c(5000, 1e5), simulated)
  chosen <- list(Nile, log(AirPassengers), nottem, treering, simulated(600, 1), simulated(3000, 1))
  share <- function(share) function(n) sample(n, share * n)
  roll <- function(y) roll_arfima(y, window = 1000, every = Inf, p = 0)
  rbind(
    with_gaps("A (0,d,0) fit with 50 gaps", long, fit_plain, function(n) sample(n, 50)),
    with_gaps("With 30% missing", long, fit_plain, share(0.3)),
    with_gaps("`auto_arfima()`, 3% missing", chosen, auto_arfima, share(0.03)),
    with_gaps("With 40% missing", chosen, auto_arfima, share(0.4)),
    with_gaps("With no weekends", chosen, auto_arfima, function(n) seq_len(n) %% 7 %in% 3:4),
    with_gaps("With one value in five", chosen, auto_arfima, function(n) seq_len(n) %% 5 > 0),
    with_gaps("A roll with 3% missing", list(simulated(1500), treering[1:1500]), roll, share(0.03))
  )
}

costs <- function() {
  uneven <- function(y) fit_arfima(data.frame(time = seq_along(y) + runif(y), y), 0, 0, width = 0)
  seasonal <- list(order = c(1, 0, 1), period = 24)
  rbind(
    gap_costs(),
    contest(
      "(1,d,1)(1,0,1)[24]", lapply(c(700, 1e4), simulated, 1),
      function(y) fit_arfima(y, 1, 1, seasonal = seasonal), "(1,d,1)",
      function(y) fit_arfima(y, 1, 1)
    ),
    contest(
      "GARCH and t errors", lapply(c(1e3, 1e5), stormy), fit_garch, "normal errors", fit_plain
    ),
    contest("Uneven times", lapply(c(1e3, 3e4), sim_arfima, 0.9), uneven, "even ones", fit_plain),
    contest(
      "`bayes_arfima(y, 1, 1)`", lapply(c(5000, 1e5), simulated, 1),
      function(y) bayes_arfima(y, 1, 1), "the fit", function(y) fit_arfima(y, 1, 1)
    ),
    after_fit("`confint()` of d in (1,d,1)", arma_series(1e4), fresh_interval, 1, 1),
    after_fit(
      "`test_d_change()`, no change", replicate(5, simulated(2000), simplify = FALSE),
      test_d_change, 0, 0
    ),
    after_fit("With a change", list(c(simulated(1000), rnorm(1000))), test_d_change, 0, 0)
  )
}

makers <- list(
  fits = function() peer_table(fits()), choices = function() peer_table(choices()),
  costs = function() cost_table(costs())
)
write_tables(page, makers)
