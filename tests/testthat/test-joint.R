joint_quietly <- function(...) suppressWarnings(fit_arfima_joint(...))

related_pair <- function(n = 200, ...) {
  sigma <- matrix(c(1, -0.5, -0.5, 1), 2)
  sim_arfima_joint(n, c(y = 0.3, x = 1), sigma = sigma, relation = rbind(c(1, -2), 0:1), ...)
}

with_holes <- function(y, share = 0.1) {
  replace(y, sample(length(y), share * length(y)), NA)
}

# The forecasts and filled values of a fit, against kriging.
expect_dense_fill <- function(fit) {
  future <- rbind(fit$y, matrix(NA, 3, ncol(fit$y)))
  dense <- dense_joint_fill(future, fit)
  ahead <- row(future)[is.na(future)] > nrow(fit$y)
  expect_near(predict(fit, 3)$pred, dense$value[ahead], 1e-7 * max(abs(dense$value)))
  expect_equal(fill_missing(fit)$value, dense$value[!ahead], tolerance = 1e-7)
}

test_that("random models have the likelihood and the forecasts of dense algebra", {
  for (seed in 1:12) {
    set.seed(seed)
    model <- random_joint(sample(2:4, 1))
    y <- sim_arfima_joint(40, model$d, model$ar, model$sigma, model$relation)
    if (seed %% 2 == 0) y <- with_holes(y)
    if (seed %% 4 == 0) y[c(1:5, 76:80)] <- NA
    fit <- fit_holding(y, model)
    expect_equal(unname(fit$relation), model$relation)
    expect_near(fit$loglik, dense_joint_loglik(y, fit), 1e-7)
    expect_dense_fill(fit)
  }
})

test_that("the likelihood is exact with no mean, at a half-integer, and under a slow root", {
  set.seed(1)
  y <- with_holes(related_pair(50))
  model <- list(d = c(-0.9, 0.2), ar = list(diag(c(0.3, 0.97))), relation = diag(2), rank = 0)
  fit <- fit_holding(y, model, trend = "none")
  expect_near(fit$loglik, dense_joint_loglik(y, fit, level = FALSE, reach = 900), 1e-7)
  at <- function(d) joint_quietly(y, 0, fixed = c(d.y = d, d.x = 1))$loglik
  for (d in c(0.5, 1.5)) expect_near(at(d - 1e-5), at(d), 1e-3)
})

test_that("shared dynamics have the dense likelihood, however many series there are", {
  skip_if_quick()
  set.seed(1)
  for (k in c(3, 9)) {
    y <- sim_arfima_joint(30, rep(0.8, k), diag(0.3, k), diag(0.5, k) + 0.5)
    for (gaps in list(NULL, 12 + 30 * (seq_len(k) - 1), c(1, 2, 40, 41, 89, 90))) {
      fit <- joint_quietly(replace(y, gaps, NA), 1, common = "all")
      expect_near(fit$loglik, dense_joint_loglik(fit$y, fit), 1e-7)
      for (factor in c(0.98, 1.02)) {
        moved <- replace(fit, "sigma", list(fit$sigma + (factor - 1) * diag(diag(fit$sigma)) / 10))
        expect_lt(dense_joint_loglik(fit$y, moved), fit$loglik)
      }
      expect_dense_fill(fit)
    }
  }
})

test_that("shared dynamics reach the dense maximum, with few gaps or many", {
  skip_if_quick()
  set.seed(1)
  y <- sim_arfima_joint(150, c(0.3, 0.3), sigma = diag(0.3, 2) + 0.7)
  for (gaps in c(100, 101)) { # either side of the change of method
    fit <- joint_quietly(replace(y, seq_len(gaps), NA), 0, common = "all")
    depth <- function(x) {
      sigma <- crossprod(matrix(c(x[2], 0, x[3], x[4]), 2))
      model <- list(d = x[c(1, 1)], sigma = sigma, relation = diag(2))
      -dense_joint_loglik(fit$y, model, reach = 0)
    }
    start <- c(fit$d[1], chol(fit$sigma)[-2])
    top <- optim(start, depth, method = "BFGS", hessian = TRUE)
    expect_near(-top$value, fit$loglik, 1e-4)
    expect_near(sqrt(vcov(fit)[1] / solve(top$hessian)[1]), 1, 0.1)
  }
})

test_that("one series, and independent ones, have the single fits' likelihoods", {
  designs <- list(list(), list(trend = "linear"), list(xreg = sin(1:100)), list(lambda = 0))
  for (design in designs) {
    for (y in list(c(Nile), replace(c(Nile), c(2, 40), NA), cumsum(Nile))) {
      joint <- do.call(joint_quietly, c(list(cbind(a = y), 1), design))
      held <- c(d = joint$d[[1]], ar1 = joint$ar[[1]][1])
      single <- suppressWarnings(do.call(fit_arfima, c(list(y, 1, 0, fixed = held), design)))
      expect_near(logLik(joint), logLik(single), 1e-6)
      expect_equal(unname(coef(joint)), unname(coef(single)), tolerance = 1e-6)
    }
  }
  apart <- cbind(a = c(Nile, NA * WWWusage), b = c(NA * Nile, WWWusage))
  joint <- joint_quietly(apart, 0, fixed = c(d.a = 0, d.b = 1)) # so they share no shock
  singles <- Map(function(y, d) quietly(fit_arfima(y, fixed = c(d = d))), list(Nile, WWWusage), 0:1)
  expect_near(logLik(joint), sum(vapply(singles, logLik, 0)), 1e-5)
})

test_that("a fit is the maximum of the dense likelihood", {
  set.seed(2)
  fit <- joint_quietly(with_holes(related_pair(40)), 0, rank = 1)
  depth <- function(x) {
    root <- matrix(c(x[4], 0, x[5], x[6]), 2)
    relation <- replace(fit$relation, 3, -x[3])
    model <- list(d = x[1:2], sigma = crossprod(root), relation = relation)
    -dense_joint_loglik(fit$y, model, reach = 0)
  }
  start <- c(coef(fit)[1:3], chol(fit$sigma)[-2])
  expect_near(-optim(start, depth, method = "BFGS")$value, fit$loglik, 1e-4)
})

test_that("the answer depends on neither the units nor the order of the series", {
  set.seed(3)
  y <- cbind(related_pair(ar = diag(0.3, 2)), z = cumsum(rnorm(200)))
  fit <- fit_arfima_joint(y, 1, rank = 1)
  scaled <- fit_arfima_joint(y %*% diag(c(1e-6, 1, 1e8)) + rep(c(1, 0, 0), each = 200), 1, rank = 1)
  expect_equal(unname(scaled$d), unname(fit$d), tolerance = 1e-3)
  expect_equal(unname(coef(scaled)[4:5]), unname(coef(fit)[4:5]) * c(1e-6, 1e-14), tolerance = 1e-3)
  expect_near(scaled$loglik, fit$loglik - 198 * log(100), 1e-4)

  turned <- fit_arfima_joint(y[, c(2, 3, 1)], 1, rank = 1)
  expect_near(turned$loglik, fit$loglik, 1e-4)
  expect_near(abs(det(turned$relation)), 1, 1e-12)
  expect_near(coef(turned)[["beta.x.y"]] * coef(fit)[["beta.y.x"]], 1, 1e-4)
  ends <- c(confint(fit, "beta.y.x")) # a secant finds each, here across a change of mode
  expect_near(1 / confint(turned, "beta.x.y")[2:1], ends, 0.03 * diff(ends))
  expect_near(predict(turned, 2)$upper[c(5:6, 1:4)], predict(fit, 2)$upper, 0.02)
  responses <- lapply(list(fit, turned), impulse_response, 5, from = "x", to = "y")
  expect_equal(responses[[1]], responses[[2]], tolerance = 0.01)
  p <- function(y) with_seed(1, test_cointegration(y, p = 0, nsim = 19))$tests[[2]]$p.value
  expect_equal(p(y[, 3:1]), p(y))
})

test_that("a relation is found, and its interval is that of the likelihood ratio", {
  set.seed(4)
  y <- related_pair(300)
  fit <- fit_arfima_joint(y, 0, rank = 1)
  ends <- confint(fit, "beta.y.x")
  expect_true(ends[1] < 2 && 2 < ends[2] && diff(c(ends)) < 0.2)
  at_end <- anova(fit_arfima_joint(y, 0, rank = 1, fixed = c(beta.y.x = ends[2])), fit)
  expect_true(at_end$`Pr(>Chisq)`[2] < 0.052 && at_end$`Pr(>Chisq)`[2] > 0.01)
  expect_equal(test_cointegration(y, nsim = 39)$rank, 1)
  unrelated <- sim_arfima_joint(300, c(1, 1), sigma = diag(0.2, 2) + 0.8)
  expect_equal(test_cointegration(unrelated, nsim = 39)$rank, 0)
  expect_output(print(fit), "y - 2.0. x")
  expect_output(print(summary(fit_arfima(y[, 1], 0, 0, xreg = y[, 2]))), "fit_arfima_joint")
  harmless <- cbind(noise = rnorm(300), wave = sin(1:300 / 9), step = 1:300 > 99)
  expect_length(summary(fit_arfima(y[, 1], 0, 0, xreg = harmless))$regressor_memory, 0)
})

test_that("the order is chosen, and the intervals allow for one more lag", {
  set.seed(5)
  lags <- list(matrix(c(0.3, 0.4, 0, 0.2), 2), diag(-0.4, 2))
  expect_equal(fit_arfima_joint(sim_arfima_joint(400, c(0.3, 3.2), lags))$p, 2)
  y <- sim_arfima_joint(300, c(0.3, 0.8), diag(0.2, 2))
  chosen <- fit_arfima_joint(y)
  both <- cbind(confint(fit_arfima_joint(y, 0), 1:2), confint(fit_arfima_joint(y, 1), 1:2))
  expect_equal(chosen$p, 0)
  expect_near(confint(chosen, 1:2), t(apply(both, 1, range)), 0.01)
})

test_that("anova() tests nested fits, and refuses others", {
  set.seed(6)
  y <- sim_arfima_joint(200, c(a = 0.2, b = 0.9), matrix(c(0, 0.5, 0, 0), 2))
  own <- fit_arfima_joint(y, 1)
  table <- anova(own, joint_quietly(y, 1, common = "d"), joint_quietly(y, 1, common = "all"))
  expect_equal(table$Df, c(NA, 3, 1))
  expect_equal(table$AIC[3], AIC(own))
  causes <- function(name) anova(joint_quietly(y, 1, fixed = setNames(0, name)), own)[2, 6]
  expect_true(causes("ar1.b.a") < 1e-6 && causes("ar1.a.b") > 0.01)
  refused <- function(other, pattern) {
    expect_error(anova(own, other), pattern, class = "overdiff_error_not_comparable")
  }
  refused(joint_quietly(y, 1, rank = 1), "test_cointegration")
  refused(joint_quietly(y, 0, trend = "linear"), "not nested")
  refused(joint_quietly(y, 2, fixed = c(d.a = 0)), "not nested")
  refused(joint_quietly(y[-1, ], 1), "their series")

  y <- related_pair(300)
  test <- function(y, fixed) {
    anova(joint_quietly(y, 0, rank = 1), joint_quietly(y, 0, rank = 1, fixed = fixed))
  }
  expect_gt(test(y, c(d.x = 1))[2, 6], 0.01)
  expect_error(test(y[, 2:1], c(d.y = 1)), "replace different series")
})

test_that("simulations have the model's covariances, and futures the dense variances", {
  set.seed(7)
  model <- random_joint(3, 1, 1)
  draws <- sim_arfima_joint(4, model$d, model$ar, model$sigma, model$relation, 20000)
  dense <- dense_joint(4, model)$covariance
  scale <- sqrt(outer(diag(dense), diag(dense)))
  expect_near(cov(t(matrix(draws, 12))) / scale, dense / scale, 0.03)

  for (k in c(2, 9)) {
    y <- sim_arfima_joint(40, rep(0.9, k), sigma = diag(0.5, k) + 0.5)
    y[39:40, 1] <- NA
    fit <- joint_quietly(y, 0, "linear", common = if (k > 2) "all" else FALSE, xreg = cos(1:40))
    columns <- kronecker(diag(k), cbind(1:43, cos(1:43)))
    future <- rbind(y, matrix(NA, 3, k))
    dense <- lapply(dense_joint_fill(future, fit, columns), `[`, row(future)[is.na(future)] > 40)
    paths <- sapply(simulate(fit, 8000, newxreg = cos(41:43)), c)
    expect_near((rowMeans(paths) - dense$value) / sqrt(dense$variance), 0 * dense$value, 0.05)
    expect_near(apply(paths, 1, var) / dense$variance, 1 + 0 * dense$value, 0.06)
    expect_near(predict(fit, newxreg = cos(41:43))$pred, dense$value, 1e-6)
  }
  longer <- simulate(fit, length = 3000, newxreg = cos(41:3000))[[1]]
  expect_near(cor(diff(longer)), fit$correlation, 0.1)
})

test_that("residuals, responses and filled values use the other series", {
  set.seed(8)
  y <- sim_arfima_joint(300, c(a = 0.3, b = 1), matrix(c(0, 0.5, 0, 0), 2), diag(0.1, 2) + 0.9)
  fit <- fit_arfima_joint(y, 1)
  expect_equal(fitted(fit) + residuals(fit), replace(y, 301, NA))
  shorter <- fit_holding(y[-300, ], fit)
  expect_near(fitted(fit)[300, ], predict(shorter)$pred, 0.02)
  expect_near(apply(residuals(fit, "standardised"), 2, sd, na.rm = TRUE), c(1, 1), 0.01)

  response <- impulse_response(fit, 1, from = "a")
  shock <- fit$sigma[, "a"] / fit$sigma["a", "a"]
  expect_near(response$response, c(rbind(shock, c((fit$ar[[1]] + diag(fit$d)) %*% shock))), 1e-9)
  all <- impulse_response(fit, 3)
  expect_near(c(tapply(all$share, all[c("to", "lag")], sum)), rep(1, 8), 1e-12)

  gappy <- replace(y, 100:110, NA)
  joint <- fill_missing(fit_arfima_joint(gappy, 1))
  expect_true(all(joint$se < 0.6 * fill_missing(fit_arfima(gappy[, 1], 1, 0))$se))
  expect_true(all(abs(joint$value - y[100:110]) < 3.5 * joint$se))
})

test_that("series come in any form, and may start and end apart", {
  skip_if_quick()
  front <- window(Seatbelts[, "front"], 1972)
  rear <- window(Seatbelts[, "rear"], end = c(1983, 6))
  fit <- fit_arfima_joint(list(front = front, rear = rear), lambda = 0)
  expect_equal(tsp(residuals(fit)), tsp(Seatbelts))
  expect_output(print(fit), "A cycle of 12")
  month <- function(x) as.Date(sprintf("%d-%d-01", floor(time(x) + 0.01), cycle(x)))
  long <- data.frame(
    seat = rep(c("front", "rear"), lengths(list(front, rear))),
    month = c(month(front), month(rear)), value = c(front, rear)
  )
  keyed <- fit_arfima_joint(long, lambda = 0, key = "seat")
  expect_equal(coef(keyed), coef(fit))
  expect_equal(predict(keyed, 2)$time, as.Date(rep(c("1985-01-01", "1985-02-01"), 2)))
  expect_lt(fit_arfima_joint(cbind(mdeaths, fdeaths), lambda = "auto")$lambda, 0.5)

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_equal(dim(tsdiag(keyed, 5)$acf), c(6, 2, 2))
  for (x in list(keyed, predict(keyed, 5, level = c(50, 90)), impulse_response(keyed, 5))) {
    expect_identical(plot(x), x)
  }
  plot(predict(fit, 24)[24, ])
  expect_gt(par("usr")[2], 1986.9)
  expect_error(plot(subset(predict(fit, 2), series == "rear")), "lost its series")
  expect_equal(dim(confint(fit, character())), c(0, 2))
  coded <- replace(fit$y, 50, -999)
  expect_message(screened <- fit_arfima_joint(coded, 0), "screen = FALSE")
  expect_equal(coef(screened), coef(fit_arfima_joint(replace(coded, 50, NA), 0)))
  expect_equal(joint_quietly(coded, 0, screen = FALSE)$y, coded)
  skip_if_not_installed("generics")
  table <- generics::tidy(fit, conf.int = TRUE)
  expect_equal(table$p.value < 0.05, table$conf.low * table$conf.high > 0)
})

test_that("what cannot be fitted is refused by its cause", {
  set.seed(9)
  y <- related_pair(60)
  refused <- function(code, kind, pattern) {
    expect_error(code, pattern, class = paste0("overdiff_error_", kind))
  }
  refused(fit_arfima_joint(cbind(y, sum = y[, 1] + y[, 2])), "degenerate", "\"sum\" is an exact")
  refused(fit_arfima_joint(cbind(y[-1, ], lag = y[-60, 1])), "degenerate", "\"lag\".*last values")
  sparse <- replace(2 * y[, 1], c(TRUE, FALSE), NA)
  refused(fit_arfima_joint(cbind(y, sparse)), "degenerate", "\"sparse\" is an exact")
  refused(fit_arfima_joint(y * 1e200, 0), "invalid", "series \"y\" is beyond the range")
  refused(fit_arfima_joint(cbind(a = exp(y[, 1] / 9), b = -1), lambda = 0), "invalid", "is \"b\"")
  refused(test_cointegration(y, common = "all"), "invalid", "`common` must be")
  long <- data.frame(site = rep(c("a", "b"), each = 60), value = c(y), rain = 1:120)
  refused(fit_arfima_joint(long[1:2]), "invalid", "give it as `key`")
  refused(fit_arfima_joint(long, xreg = "rain", key = "site"), "invalid", "share `xreg`")
  refused(fit_arfima_joint(cbind(y, flat = 3)), "degenerate", "\"flat\" is a constant")
  refused(fit_arfima_joint(y, xreg = 1:60), "degenerate", "give it as `trend`")
  refused(fit_arfima_joint(y[1:6, ]), "too_short", "\"y\" has 6 values")
  refused(fit_arfima_joint(y, 20), "too_short", "needs 88 values")
  refused(fit_arfima_joint(matrix(rnorm(900), 100)), "too_large", "at most 8 series")
  refused(fit_arfima_joint(matrix(rnorm(800), 100), 5), "too_large", "300 AR")
  many <- with_holes(matrix(rnorm(40000), 2000))
  refused(fit_arfima_joint(many, common = "all"), "too_large", "at most 3000")
  refused(fit_arfima_joint(y, rank = 2), "invalid", "`rank` must be below")
  refused(fit_arfima_joint(y, fixed = c(ar1.y.x = 0)), "invalid", "give `p`")
  refused(fit_arfima_joint(list(1:30 %% 7, 1:31 %% 5)), "invalid", "one length")
  refused(sim_arfima_joint(9, c(0, 1), diag(2)), "invalid", "stationary")
  refused(sim_arfima_joint(9, c(0, 1), sigma = diag(3)), "invalid", "2 by 2")
})

test_that("a pooled interval widens if the series' errors are correlated", {
  set.seed(10)
  width <- function(correlation) {
    y <- sim_arfima_joint(200, rep(0.3, 12), sigma = diag(1 - correlation, 12) + correlation)
    diff(c(confint(fit_arfima_pooled(y, p = 0), "d")))
  }
  alone <- 2 * 1.96 * sqrt(6 / pi^2 / 200)
  expect_near(width(0.99) / alone, 1, 0.15)
  expect_lt(width(0), width(0.99) / 2)
})
