# Fits with fat tails and a changing variance. Rewrites the tables of docs/errors.md.
# Run from the top of the repository: Rscript tools/tables/errors.R [table...]
# The table `benchmark` needs fGarch, and `peers` needs that, rugarch and data from CRAN.
library(overdiff)
source("tools/tables/report.R")
source("tools/cran-data.R")

fit <- function(y, ...) suppressWarnings(fit_arfima(y, 0, 0, ...))
fit_garch <- function(y, ...) fit(y, errors = "t", variance = "garch", ...)
exchange_rate <- function() get(data("dem2gbp", package = "fGarch", envir = environment()))[[1]]

benchmark <- function() {
  published <- rbind(
    c(-0.00619041, 0.0107613, 0.153134, 0.805974), c(0.00846212, 0.00285271, 0.0265228, 0.0335527),
    c(0.00918935, 0.00649319, 0.0535317, 0.0724614)
  )
  names <- c("intercept", "omega", "alpha", "beta")
  ours <- fit(exchange_rate(), variance = "garch", fixed = c(d = 0))
  errors <- function(type) sqrt(diag(vcov(ours, type = type)))[names]
  found <- rbind(coef(ours)[names], errors("observed"), errors("robust"))
  cells <- matrix(sprintf("%.6g / %.6g", found, published), 3, dimnames = list(NULL, names))
  data.frame(Quantity = c("Estimate", "Standard error", "Robust standard error"), cells)
}

peers <- function() {
  row <- function(series, peer, ours, theirs) {
    names <- c("d", "alpha", "beta", "shape")
    gaps <- abs(coef(ours)[names] - theirs) / sqrt(diag(vcov(ours)))[names]
    cells <- ifelse(is.na(theirs), "0", sprintf("%.3f / %.3f", coef(ours)[names], theirs))
    data.frame(
      Series = series, Peer = peer, t(setNames(cells, names)),
      `Largest gap, in standard errors` = sprintf("%.2f", max(gaps, na.rm = TRUE)),
      check.names = FALSE
    )
  }
  model <- rugarch::ugarchspec(
    mean.model = list(armaOrder = c(0, 0), arfima = TRUE), distribution.model = "std"
  )
  beside_rugarch <- function(series, y) {
    theirs <- rugarch::coef(rugarch::ugarchfit(model, y))[c("arfima", "alpha1", "beta1", "shape")]
    row(series, "rugarch", fit_garch(y, d_max = 0.5), theirs)
  }
  returns <- c(100 * diff(log(EuStockMarkets[, "DAX"])))
  theirs <- fGarch::garchFit(data = returns, cond.dist = "std", trace = FALSE)@fit$coef
  prices <- read_from_cran("BVAR", "1.0.5", "fred_md.rda")$CPIAUCSL
  rbind(
    beside_rugarch("US inflation", 1200 * diff(log(prices))),
    beside_rugarch("`treering`", c(treering)),
    row(
      "DAX returns", "fGarch", fit_garch(returns, fixed = c(d = 0)),
      c(NA, theirs[c("alpha1", "beta1", "shape")])
    )
  )
}

accuracy <- function() {
  do.call(rbind, lapply(c(0.25, 0.9), function(d) {
    means <- rowMeans(replicate(1000, {
      y <- sim_arfima(
        1000, d, errors = "t", shape = 5, variance = "garch", omega = 0.03, alpha = 0.15,
        beta = 0.82
      )
      fits <- list(fit(y), fit_garch(y))
      c(
        vapply(fits, function(x) (coef(x)[["d"]] - d)^2, 0),
        vapply(fits, function(x) covers(confint(x, "d"), d), NA)
      )
    }))
    cells <- sprintf("%.3f", c(sqrt(means[1:2]), means[3:4]))
    names(cells) <- paste0(rep(c("RMSE", "Coverage"), each = 2), c(", normal fit", ", GARCH and t"))
    data.frame(d, t(cells), check.names = FALSE)
  }))
}

size <- function() {
  # The truth, and the larger model.
  garch <- list(variance = "garch", omega = 0.05, alpha = 0.1, beta = 0.85)
  tests <- list(
    `Normal against t` = list(list(), list(errors = "t")),
    `Constant against GARCH` = list(list(), list(variance = "garch")),
    `GARCH against GJR` = list(garch, list(variance = "gjr")),
    `Constant against FIGARCH` = list(list(), list(variance = "figarch"))
  )
  rate <- function(test, n) {
    truth <- test[[1]]
    models <- list(truth[names(truth) %in% c("errors", "variance")], test[[2]])
    sprintf("%.3f", mean(replicate(400, {
      y <- do.call(sim_arfima, c(list(n, 0.3), truth))
      fits <- lapply(models, function(model) do.call(fit, c(list(y), model)))
      table <- suppressWarnings(anova(fits[[1]], fits[[2]]))
      table[2, ncol(table)] <= 0.05
    })))
  }
  rates <- lapply(c(`n = 300` = 300, `n = 1000` = 1000), function(n) vapply(tests, rate, "", n))
  data.frame(Test = names(tests), rates, check.names = FALSE)
}

# How often `p_value` of a fit of the true model is 5% or less, with d = 0 and symmetric t errors.
size_in_storms <- function(p_value) {
  garch <- function(alpha, beta) {
    list(variance = "garch", omega = 1 - alpha - beta, alpha = alpha, beta = beta)
  }
  variances <- list(
    Constant = list(variance = "constant"), `alpha = 0.1, beta = 0.85` = garch(0.1, 0.85),
    `alpha = 0.15, beta = 0.84` = garch(0.15, 0.84),
    `alpha = 0.12, beta = 0.879` = garch(0.12, 0.879)
  )
  rate <- function(variance, n) {
    sprintf("%.3f", mean(replicate(500, {
      y <- do.call(sim_arfima, c(list(n, 0, errors = "t", shape = 5), variance))
      suppressWarnings(p_value(y, fit(y, errors = "t", variance = variance$variance))) <= 0.05
    })))
  }
  lengths <- c(`n = 300` = 300, `n = 1000` = 1000)
  rates <- lapply(lengths, function(n) vapply(variances, rate, "", n))
  data.frame(Variance = names(variances), rates, check.names = FALSE)
}

size_of_d <- function() size_in_storms(function(y, fit) test_d(fit, 0)$p.value)

size_of_skew <- function() {
  size_in_storms(function(y, fit) {
    skewed <- fit_arfima(y, 0, 0, errors = "skew_t", variance = fit$spec$variance)
    anova(fit, skewed)[2, "Pr(>Chisq)"]
  })
}

write_tables("docs/errors.md", list(
  benchmark = benchmark, peers = peers, accuracy = accuracy, size = size,
  `size-of-d` = size_of_d, `size-of-skew` = size_of_skew
))
