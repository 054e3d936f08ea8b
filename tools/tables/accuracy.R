# The tables of docs/evidence.md on the likelihood, the estimates and the search.
source("tests/testthat/helper-dense.R")
source("tests/testthat/helper-measured.R")
`%||%` <- function(x, default) if (is.null(x)) default else x

# The largest error of each quantity, over the engines that take the case.
dense_errors <- function(case) {
  n <- length(case$y)
  m <- sums_of(case$model) + sample(0:1, 1)
  level <- if (m == 0) rep(1, n)
  dense <- measured_loglik(case$y, case$model, case$weights %||% 1, level, m = m)
  errors <- vapply(engines_for(case), function(engine) {
    c(abs(loglik_of(case, engine = engine, d_max = m + 0.5) - dense), estimate_errors(case, engine))
  }, numeric(4))
  apply(errors, 1, max)
}

dense_table <- function() {
  cases <- replicate(max(capped(400), 10), random_measured(), simplify = FALSE)
  families <- vapply(cases, `[[`, "", "family")
  worst <- apply(vapply(cases, dense_errors, numeric(4)), 1, tapply, families, max)
  colnames(worst) <- c("Log-likelihood", "Forecasts", "Gaps", "Signal")
  shown <- replace(formatC(worst, 0, format = "e"), is.na(worst), "")
  data.frame(Memory = rownames(worst), Models = c(table(families)), shown, check.names = FALSE)
}

published_row <- function(quantity, source, ours, theirs, format = "%.3f") {
  listed <- function(x) toString(sprintf(format, x))
  data.frame(Quantity = quantity, Source = source, overdiff = listed(ours), Theirs = listed(theirs))
}

# The peer fits about the sample mean, so both are given the centred series and no mean.
arfima_row <- function(quantity, y, ours, theirs) {
  y <- y - mean(y)
  fit <- do.call(fit_arfima, c(list(y, trend = "none", d_max = 0.5), ours))
  peer <- do.call(
    arfima::arfima, c(list(y, dmean = FALSE, numeach = c(1, 1), quiet = TRUE), theirs)
  )$modes[[1]]
  theirs <- c(peer$H - 0.5, peer$dfrac, peer$dfs)
  published_row(quantity, "The arfima package", coef(fit), theirs, "%.4f")
}

variance_row <- function(method, source, n, frequencies, theirs) {
  estimator <- list(list(method = method, bandwidth = log(frequencies + 0.5, n)))
  study <- study_arfima(n, 0.8, setNames(estimator, method), capped(10000), 1)
  quantity <- sprintf("Variance of `\"%s\"`", method)
  published_row(quantity, source, summary(study)$sd^2, theirs, "%.4f")
}

published_table <- function() {
  by_rule <- function(y) coef(fit_arfima(y, d_max = "bfr"))[["d"]]
  returns <- get(data("dem2gbp", package = "fGarch", envir = environment()))[[1]]
  garch <- quiet(fit_arfima(returns, variance = "garch", fixed = c(d = 0)))
  terms <- c("alpha", "beta")
  rbind(
    published_row(
      "d of Series A and C", "Griffin et al. (2022)", c(by_rule(series_a), by_rule(series_c)),
      c(0.427, 1.788)
    ),
    published_row(
      "GARCH alpha and beta", "Fiorentini et al. (1996)", coef(garch)[terms],
      c(0.153134, 0.805974), "%.6f"
    ),
    published_row(
      "Their robust standard errors", "The same", sqrt(diag(vcov(garch, "robust")))[terms],
      c(0.0535317, 0.0724614), "%.6f"
    ),
    arfima_row(
      "d of fractional Gaussian noise", sim_arfima(5000, 0.35, memory = "fgn"),
      list(memory = "fgn"), list(lmodel = "g")
    ),
    arfima_row(
      "d and seasonal D", sim_arfima(5000, 0.1, seasonal_memory = 0.25, period = 12),
      list(seasonal = list(period = 12, fractional = TRUE)),
      list(seasonal = list(order = c(0, 0, 0), period = 12, numeach = c(1, 1)))
    ),
    variance_row("exact_local_whittle", "Shimotsu (2010)", 512, 57, 0.0058)
  )
}

paper_table <- function() {
  plan <- future::plan("multicore", workers = getOption("mc.cores", 2))
  on.exit(future::plan(plan))
  estimators <- list(
    BND = list(d_max = "bnd"), BFR = list(d_max = "bfr"),
    REML = list(method = "reml", d_max = "bfr"), `Bound 3.5` = list(d_max = 3.5)
  )
  d <- c(-0.7, 0, 0.4, 0.7, 1.4, 2.2)
  grid <- summary(quiet(study_arfima(c(100, 500), d, estimators, capped(10000), 1)))
  cells <- sprintf("%.3f/%.3f/%.3f", grid$bias, grid$rmse, grid$coverage)
  columns <- split(cells, grid$estimator)[names(estimators)]
  data.frame(unique(grid[c("n", "d")]), columns, check.names = FALSE)
}

rivals_table <- function() {
  trial <- function(d) {
    y <- sim_arfima(500, d)
    rival <- function(method) estimate_d(y, method)$d
    c(Likelihood = coef(fit_arfima(y, 0, 0))[["d"]], DFA = rival("dfa"), `R/S` = rival("rs")) - d
  }
  by_design(data.frame(d = c(-0.3, 0, 0.4, 0.8, 1.2)), 1000, trial, function(errors) {
    setNames(sprintf("%.3f (%+.3f)", sqrt(rowMeans(errors^2)), rowMeans(errors)), rownames(errors))
  })
}

# A term is fitted unless it is empty.
arma_table <- function() {
  designs <- data.frame(
    ar = c("0", "0.5", "0.9", "", "0", "0.3"), ma = c("", "", "", "-0.4", "0", "-0.6")
  )
  trial <- function(ar, ma) {
    terms <- lapply(list(ar, ma), function(text) as.double(text[nzchar(text)]))
    y <- sim_arfima(300, 0.3, terms[[1]], terms[[2]])
    fit <- fit_arfima(y, length(terms[[1]]), length(terms[[2]]))
    c(Default = coef(fit)[["d"]], BFR = coef(update(fit, d_max = "bfr"))[["d"]]) - 0.3
  }
  by_design(designs, 200, trial, function(errors) formatC(sqrt(rowMeans(errors^2)), 2, 0, "f"))
}

stable_terms <- function(order, size) as.double(random_polynomial(order, size))

# How far a fit's log-likelihood is below the best from 30 random starts.
search_gap <- function(n) {
  order <- sample(list(c(1, 1), c(1, 1), c(1, 0), c(0, 1), c(2, 1), c(1, 2), c(2, 2)), 1)[[1]]
  true <- pmax(0, order - rbinom(2, 1, 0.3))
  d <- runif(1, -0.7, 2.2)
  y <- sim_arfima(n, d, stable_terms(true[1], 0.95), -stable_terms(true[2], 0.95))
  d_max <- max(floor(d + 0.5), 0) + 0.5 + rbinom(1, 1, 0.5)
  fit <- function(start = NULL) {
    fit_arfima(y, order[1], order[2], d_max = d_max, control = arfima_control(start = start))
  }
  best <- fit()
  climb <- function() {
    start <- c(
      runif(1, -1.5, d_max), stable_terms(order[1], 1), -stable_terms(order[2], 1)
    )
    names(start) <- names(coef(best))[seq_along(start)]
    tryCatch(fit(start)$loglik, overdiff_error_inaccurate = function(e) -Inf)
  }
  max(replicate(30, climb())) - best$loglik
}

search_table <- function() {
  by_design(data.frame(n = c(50, 200, 500, 1000)), 1000, search_gap, function(gaps) {
    c(Matched = sprintf("%.3f", mean(gaps < 1e-3)), `Largest gap` = sprintf("%.2f", max(gaps)))
  })
}
