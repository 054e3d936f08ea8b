# The fits of Griffin, Samorodnitsky and Matteson, maximised tightly by an independent program,
# and the simulations of Olbermann, Lopes and Reisen.

table_of <- function(text) {
  table <- read.table(text = text, header = TRUE)
  split(table, seq_len(nrow(table)))
}

fit_row <- function(row, ...) {
  y <- if (row$series == "A") series_a else series_c
  quietly(fit_arfima(y, row$p, row$q, d_max = row$d_max, ...))
}

test_that("exact fits of Series A and C match the tables", {
  rows <- table_of("
    series p q d_max       d      se     arma arma_se     loglik d2     loglik2
    A      0 0   0.5 0.40006 0.04882       NA      NA  -51.37177 NA          NA
    A      0 0   1.5 0.42664 0.05477       NA      NA  -51.69877 NA          NA
    A      0 0   2.5 0.43564 0.05591       NA      NA  -56.76256 NA          NA
    C      0 0   0.5 0.49902      NA       NA      NA -223.76833 NA          NA
    C      0 0   1.5 1.49425      NA       NA      NA  113.12615 NA          NA
    C      0 0   2.5 1.78833 0.06609       NA      NA  125.82245 NA          NA
    A      0 1   0.5 0.41918 0.0682  -0.03715  0.0970  -51.29868 NA          NA
    A      0 1   1.5 0.50288 0.1054  -0.11716  0.1291  -51.22654 1.311 -51.68616
    A      0 1   2.5 1.31467 0.1012  -0.92355  0.0521  -55.32713 0.532 -56.09904
    A      0 1   3.5 1.31043 0.1032  -0.91155  0.0572  -63.43358 0.511 -64.29020
    C      1 0   0.5 0.49475      NA  0.97462      NA  111.12303 NA          NA
    C      1 0   1.5 0.95121 0.1275   0.84969  0.0802  131.73199 NA          NA
    C      1 0   2.5 0.97347 0.1482   0.84154  0.0972  129.77188 NA          NA
    C      1 0   3.5 0.97277 0.1562   0.85094  0.1029  123.63075 1.491 123.46506
  ")
  for (row in rows) {
    fit <- fit_row(row)
    kept <- seq_len(1 + row$p + row$q)
    expect_near(coef(fit)[kept], c(row$d, row$arma)[kept], 2e-4)
    expect_near(logLik(fit), row$loglik, 1e-4)
    expect_equal(fit$at_bound, is.na(row$se))
    se <- sqrt(diag(vcov(fit)))[kept]
    if (is.na(row$se)) expect_true(is.na(se[["d"]]))
    if (!is.na(row$se)) expect_near(se / c(row$se, row$arma_se)[kept], kept^0, 0.01)
    if (!is.na(row$d2)) expect_near(fit$modes$d[2], row$d2, 2e-3)
    if (!is.na(row$d2)) expect_near(fit$modes$loglik[2], row$loglik2, 1e-4)
  }
})

test_that("BFR chooses the published bounds", {
  expect_equal(fit_arfima(series_a, d_max = "bfr")$d_max, 1.5)
  expect_equal(fit_arfima(series_c, d_max = "bfr")$d_max, 2.5)
  expect_equal(quietly(fit_arfima(series_a, q = 1, d_max = "bfr"))$d_max, 1.5)
  expect_equal(quietly(fit_arfima(series_c, p = 1, d_max = "bfr"))$d_max, 2.5)
})

test_that("Wald intervals for fractional noise match Table 1", {
  rows <- table_of("
    series p q d_max lower upper
    A      0 0   0.5 0.304 0.496
    A      0 0   1.5 0.319 0.534
    A      0 0   2.5 0.326 0.545
    C      0 0   2.5 1.659 1.918
  ")
  for (row in rows) {
    expect_near(c(confint(fit_row(row), "d", method = "wald")), c(row$lower, row$upper), 1e-3)
  }
})

# The two SCSS rows under the bound 3.5 are as printed in Table 5.
test_that("the approximations match the tables", {
  rows <- table_of("
    series p q method  d_max     d   arma
    A      0 0 whittle   0.5 0.420     NA
    A      0 0 whittle   1.5 0.422     NA
    A      0 0 whittle   2.5 1.047     NA
    A      0 0 scss      0.5 0.418     NA
    A      0 0 scss      1.5 0.500     NA
    A      0 0 scss      2.5 0.901     NA
    C      0 0 whittle   0.5 0.500     NA
    C      0 0 whittle   1.5 1.500     NA
    C      0 0 whittle   2.5 1.799     NA
    C      0 0 scss      0.5 0.500     NA
    C      0 0 scss      1.5 1.500     NA
    C      0 0 scss      2.5 1.810     NA
    A      0 1 whittle   0.5 0.448 -0.043
    A      0 1 whittle   1.5 0.470 -0.077
    A      0 1 whittle   2.5 1.505 -0.675
    A      0 1 whittle   3.5 2.292 -0.665
    A      0 1 scss      0.5 0.479 -0.092
    A      0 1 scss      1.5 0.500 -0.115
    A      0 1 scss      2.5 0.990 -0.685
    A      0 1 scss      3.5 0.994 -0.721
    C      1 0 whittle   0.5 0.215  0.908
    C      1 0 whittle   1.5 0.906  0.859
    C      1 0 whittle   2.5 0.893  0.930
    C      1 0 whittle   3.5 2.180 -0.143
    C      1 0 scss      0.5 0.500  0.982
    C      1 0 scss      1.5 0.894  0.880
    C      1 0 scss      2.5 1.015  0.815
    C      1 0 scss      3.5 0.996  0.828
    A      0 0 css       5.5 0.418     NA
    C      0 0 css       5.5 1.766     NA
    A      0 1 css       5.5 0.479 -0.092
    C      1 0 css       5.5 0.939  0.857
  ")
  for (row in rows) {
    fit <- fit_row(row, method = row$method, control = arfima_control(d_min = -0.5))
    kept <- seq_len(1 + row$p + row$q)
    expect_lte(max(abs(coef(fit)[kept] - c(row$d, row$arma)[kept])), 2e-3, label = toString(row))
  }
})

test_that("SCSS at a jump is the ARMA likelihood of the filtered differences", {
  fit <- quietly(fit_arfima(series_a, q = 1, method = "scss", d_max = 1.5))
  peer <- arima(frac_diff(diff(series_a), -0.5), c(0, 0, 1), include.mean = FALSE)
  expect_near(c(coef(fit)[1:2], logLik(fit)), c(0.5, coef(peer), logLik(peer)), 1e-4)
})

test_that("GPH and SPR have the means of Olbermann's Tables 7 and 8, at n = 256", {
  skip_if_quick()
  rows <- table_of("
       d  phi theta    gph    spr gph_differences spr_differences
    1.45 -0.6   0   1.0470 1.1245          0.4575          0.3914
    1.45  0.6   0   1.0541 1.1340          0.5367          0.4703
    0.8   0    -0.6 0.8393 0.7882         -0.1894         -0.2170
    0.8   0     0.6 0.7481 0.6893         -0.2596         -0.2815
  ")
  estimators <- list(
    gph = "gph", spr = "spr", gph_differences = list(method = "gph", differences = 1),
    spr_differences = list(method = "spr", differences = 1)
  )
  nsim <- 400
  for (row in rows) {
    ours <- summary(study_arfima(256, row$d, estimators, nsim, 1, ar = row$phi, ma = -row$theta))
    theirs <- unlist(row[ours$estimator]) + endsWith(ours$estimator, "differences")
    error <- ours$sd * sqrt(1 / nsim + 1 / 2000) # they had 2000 series
    expect_lt(max(abs(ours$mean - theirs) / error), 4, label = toString(row))
  }
})
