# The default fit and auto_arfima() on real series, and on the models that used to mislead them.
# Rewrites its tables in docs/validation.md. Needs Mcomp and forecast. Run from the top of the
# repository, with the names of some tables or with none for all:
#
#     Rscript tools/tables/defaults.R [first-call] [datasets] [comparisons] [warnings]
#       [arma-default] [grid]
library(overdiff)
source("tools/tables/report.R")
source("tools/tables/m3.R")

fit_quietly <- function(...) suppressWarnings(fit_arfima(...))

residual_size <- function(fit) {
  sqrt(mean(residuals(fit, "standardised")^2, na.rm = TRUE))
}

two <- function(x) sprintf("%.2f", x)

first_call_row <- function(name, cases) {
  scores <- parallel::mclapply(cases, mc.cores = getOption("mc.cores", 2), function(case) {
    fits <- suppressWarnings(
      list(fit_arfima(case$x), auto_arfima(case$x), fit_arfima(case$x, 0, 0))
    )
    forecasts <- lapply(fits, function(fit) predict(fit, length(case$xx))$pred)
    c(vapply(forecasts, m3_mase, 0, case = case), "missed_pattern" %in% fits[[1]]$doubts)
  })
  scores <- do.call(cbind, scores)
  worst <- order(-scores[1, ])[1:10]
  message(name, ", the worst ten: ", toString(paste(names(cases), two(scores[1, ]))[worst]))
  means <- as.list(sprintf(c("%.3f", "%.3f", "%.3f", "%.2f"), rowMeans(scores)))
  names(means) <- c("`fit_arfima(y)`", "`auto_arfima(y)`", "Stated (0,d,0)", "Missed pattern")
  data.frame(Series = paste0(name, ", ", length(cases)), means, check.names = FALSE)
}

# R's own series are forecast over their last tenth, or their last 24 values.
first_call <- function() {
  held_out <- function(y) {
    h <- min(length(y) %/% 10, 24)
    list(x = window(y, end = time(y)[length(y) - h]), xx = utils::tail(c(y), h))
  }
  groups <- c(list(`R's datasets` = lapply(dataset_series(), held_out)), m3_groups())
  do.call(rbind, Map(first_call_row, names(groups), groups))
}

datasets <- function() {
  series <- dataset_series()
  do.call(rbind, lapply(list(c(0, 0), c(1, 0), c(1, 1)), function(order) {
    fits <- lapply(series, fit_quietly, order[1], order[2])
    sizes <- vapply(fits, residual_size, 0)
    data.frame(
      Model = sprintf("(%d,d,%d)", order[1], order[2]), Series = length(fits),
      Predictive = sum(vapply(fits, `[[`, "", "method") == "predictive"),
      `Size of residuals` = paste(two(range(sizes)), collapse = " to "), check.names = FALSE
    )
  }))
}

# Default fits of one series. Each is nested in the next of its row.
nestings <- function(y) {
  chains <- list(
    list(list(), list(p = 1), list(p = 1, q = 1)), list(list(), list(q = 1), list(p = 2, q = 1)),
    list(list(), list(trend = "linear"), list(p = 1, trend = "linear")),
    list(list(), list(noise = TRUE), list(noise = TRUE, trend = "linear")),
    if (all(y > 0, na.rm = TRUE)) {
      list(list(lambda = 0), list(lambda = "auto"), list(p = 1, lambda = "auto"))
    }
  )
  lapply(Filter(length, chains), lapply, function(model) {
    do.call(fit_quietly, c(list(y), utils::modifyList(list(p = 0), model)))
  })
}

comparison_row <- function(y) {
  chains <- nestings(y)
  aic <- function(chains) do.call(AIC, do.call(c, chains))$AIC
  tests <- unlist(lapply(chains, function(fits) {
    tryCatch(do.call(anova, fits)[-1, "Pr(>Chisq)"], error = function(e) c(NA, NA))
  }))
  auto <- suppressWarnings(auto_arfima(y))
  c(
    fits = sum(lengths(chains)), shift = diff(range(aic(chains) - aic(nestings(y / 1000)))),
    pairs = length(tests), answered = sum(is.finite(tests)),
    first = auto$candidates$d[1] == coef(auto)[["d"]]
  )
}

comparisons <- function() {
  rows <- vapply(dataset_series(), comparison_row, numeric(5))
  data.frame(
    Series = ncol(rows), Fits = sum(rows["fits", ]),
    `Largest change in a difference of AIC` = sprintf("%.3f", max(rows["shift", ])),
    `Nested pairs with a test` = paste(sum(rows["answered", ]), "of", sum(rows["pairs", ])),
    `First candidate is the fit` = sum(rows["first", ]), check.names = FALSE
  )
}

warns <- function(y, ...) {
  inherits(tryCatch(fit_arfima(y, ...), warning = identity), "warning")
}

# Its season has over 0.64 of the variance about its trend, the rule of forecast::nsdiffs().
is_seasonal <- function(y) {
  frequency(y) > 1 && frequency(y) %% 1 == 0 && frequency(y) <= 60 &&
    forecast::nsdiffs(forecast::na.interp(y)) > 0
}

warning_row <- function(name, series) {
  share <- function(...) two(mean(vapply(series, warns, NA, ...)))
  data.frame(
    Series = paste0(name, ", ", length(series)), `(0,d,0)` = share(0, 0), `(1,d,1)` = share(1, 1),
    check.names = FALSE
  )
}

warning_rates <- function() {
  own <- dataset_series()
  cycles <- vapply(own, is_seasonal, NA) | grepl("^(sunspot|lynx)", names(own))
  m3 <- lapply(unclass(Mcomp::M3), `[[`, "x")
  seasonal <- vapply(m3, is_seasonal, NA)
  simulated <- lapply(rep(c(20, 50, 100, 500, 2000), 200), function(n) {
    ts(sim_arfima(n, runif(1, -0.3, 1.6)), frequency = sample(c(1, 4, 12), 1))
  })
  rbind(
    warning_row("`datasets`, seasonal or cyclical", own[cycles]),
    warning_row("M3, seasonal", m3[seasonal]), warning_row("`datasets`, others", own[!cycles]),
    warning_row("M3, others", m3[!seasonal]), warning_row("Simulated ARFIMA(0,d,0)", simulated)
  )
}

# NULL leaves a term out, 0 fits one that is absent, and NA draws it at random with d.
arma_row <- function(ar, ma, count = 200) {
  scores <- replicate(count, {
    random <- anyNA(ar)
    truth <- if (random) c(runif(1, -0.2, 1.2), runif(2, -0.9, 0.9)) else c(0.3, sum(ar), sum(ma))
    y <- sim_arfima(300, truth[1], truth[2], truth[3])
    fit <- fit_quietly(y, length(ar), length(ma))
    estimates <- c(coef(fit)[["d"]], coef(suppressWarnings(update(fit, d_max = "bfr")))[["d"]])
    c((estimates - truth[1])^2, covers(confint(fit, "d", method = "wald"), truth[1]))
  })
  label <- function(x) if (anyNA(x)) "random" else toString(x)
  means <- rowMeans(scores)
  data.frame(
    ar = label(ar), ma = label(ma), `RMSE, default` = two(sqrt(means[1])),
    `RMSE, BFR` = two(sqrt(means[2])), `Coverage, Wald` = two(means[3]), check.names = FALSE
  )
}

arma_default <- function() {
  ar <- list(0, 0.5, 0.9, NULL, NULL, 0, 0.5, 0.3, NA)
  ma <- list(NULL, NULL, NULL, 0, -0.4, 0, 0.3, -0.6, NA)
  do.call(rbind, Map(arma_row, ar, ma))
}

grid_row <- function(n, d, count = 1000) {
  series <- sim_arfima(n, d, nsim = count)
  fit_all <- function(rule) apply(series, 2, fit_quietly, d_max = rule, simplify = FALSE)
  rules <- c("auto", "bfr")
  seconds <- replicate(3, vapply(rules, function(rule) system.time(fit_all(rule))[[1]], 0))
  scores <- lapply(lapply(rules, fit_all), function(fits) {
    sqrt(mean(vapply(fits, function(fit) coef(fit)[["d"]] - d, 0)^2))
  })
  data.frame(
    n, d, `Ratio of RMSE` = two(scores[[1]] / scores[[2]]),
    `Ratio of time` = two(min(seconds[1, ]) / min(seconds[2, ])), check.names = FALSE
  )
}

grid <- function() {
  cells <- expand.grid(d = c(-0.7, -0.2, 0.4, 0.5, 1, 1.5, 2.2), n = c(100, 500))
  do.call(rbind, Map(grid_row, cells$n, cells$d))
}

write_tables("docs/validation.md", list(
  `first-call` = first_call, datasets = datasets, comparisons = comparisons,
  warnings = warning_rates, `arma-default` = arma_default, grid = grid
))
