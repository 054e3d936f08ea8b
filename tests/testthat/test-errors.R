kinds <- expand.grid(
  errors = c("normal", "t", "skew_t"), variance = c("constant", "garch", "gjr", "figarch"),
  stringsAsFactors = FALSE
)[-1, ]

held_at_model <- function(y, model, kind, k, ...) {
  names <- c("d", sprintf("ar%d", seq_along(model$ar)), sprintf("ma%d", seq_along(model$ma)))
  fixed <- c(setNames(c(model$d, model$ar, model$ma), names), unlist(k))
  quietly(fit_arfima(
    y, length(model$ar), length(model$ma), fixed = fixed, errors = kind$errors,
    variance = kind$variance, ...
  ))
}

test_that("every law and variance has the likelihood of its definition", {
  set.seed(1)
  for (i in rep(seq_len(nrow(kinds)), 4)) {
    model <- random_model(c(-0.4, 2.4))
    k <- random_errors(kinds$errors[i], kinds$variance[i])
    y <- simulate_from(model, 70)
    y[sample(4:69, sample(c(0, 8), 1))] <- NA
    least <- floor(model$d + 0.5)
    m <- least + sample(0:1, 1)
    fit <- held_at_model(y, model, kinds[i, ], k, trend = "none", d_max = m + 0.5)
    expect_near(fit$loglik, dense_error_loglik(y, model, m, k), 1e-8)
    fit <- held_at_model(y, model, kinds[i, ], k, trend = "none", method = "predictive")
    expect_near(fit$loglik, dense_error_loglik(y, model, least, k, given = 2), 1e-8)
  }
})

test_that("a level or a drift is estimated from every value, under the errors' own law", {
  set.seed(16)
  for (i in seq_len(nrow(kinds))) {
    m <- i %% 2
    model <- list(d = m + runif(1, 0, 0.45), ar = 0.3)
    k <- random_errors(kinds$errors[i], kinds$variance[i])
    power <- (1:60)^m
    y <- replace(simulate_from(model, 60) + 2 * power + 5 * (1:60 == 1), 30, NA)
    fit <- held_at_model(y, model, kinds[i, ], k, trend = m, method = "predictive")
    sums <- function(b) dense_error_sums(y - b * power, model, m, k, given = 2)
    b <- coef(fit)[[c("intercept", "trend1")[m + 1]]]
    expect_near(fit$loglik, sums(b)[["reported"]], 1e-7)
    expect_near((sums(b + 1e-4) - sums(b - 1e-4))[["whole"]] / 2e-4, 0, 1e-5)
  }
})

test_that("the likelihood is continuous where a level or a drift drops out", {
  for (i in seq_len(nrow(kinds))) {
    for (m in 0:1) {
      at <- function(d) {
        y <- if (m == 0) Nile else cumsum(Nile)
        held_at_model(y, list(d = d), kinds[i, ], NULL, trend = m, method = "predictive")$loglik
      }
      expect_near(at(m + 0.5 - 1e-7), at(m + 0.5), if (kinds$errors[i] == "skew_t") 3e-3 else 1e-4)
    }
  }
})

test_that("a default fit is that of the model that it prints", {
  set.seed(17)
  returns <- 0.2 + sim_arfima(
    800, 0, errors = "t", shape = 5, variance = "garch", omega = 0.01, alpha = 0.15, beta = 0.84
  )
  fit <- function(y, ...) quietly(fit_arfima(y, 0, 0, ..., errors = "t", variance = "garch"))
  stationary <- fit(returns, d_max = 0.5)
  fits <- list(fit(returns), fit(cumsum(returns), trend = "linear"))
  for (m in 0:1) {
    ours <- fits[[m + 1]]
    expect_near(coef(ours)[["d"]] - m, coef(stationary)[["d"]], 0.005)
    sd <- conditional_sd(ours)
    terms <- log(law_density(residuals(ours) / sd, as.list(coef(ours))) / sd)
    expect_near(c(logLik(ours)), sum(terms[-(1:2)]), 1e-7)
  }
  noise <- rnorm(100)
  for (time in 1:3) {
    early <- quietly(fit_arfima(replace(noise, time, 50), 0, 0, errors = "t"))
    expect_near(coef(early)[c("d", "intercept")], c(0, mean(noise)), 0.1)
  }
})

test_that("a t law of infinite shape is the normal likelihood", {
  set.seed(2)
  for (i in 1:12) {
    model <- random_model()
    y <- replace(simulate_from(model, 90), sample(90, i %% 3 * 6), NA)
    x <- rnorm(90)
    kind <- list(errors = "t", variance = "constant")
    d_max <- max(floor(model$d + 0.5), 0) + 0.5
    fit <- held_at_model(y, model, kind, list(shape = Inf), d_max = d_max, xreg = x)
    plain <- quietly(fit_at(y, model, d_max = d_max, xreg = x))
    expect_near(fit$loglik, plain$loglik, 1e-9)
    expect_identical(fit$df, plain$df)
  }
})

test_that("the estimates and their errors are those of the definition", {
  skip_if_quick()
  set.seed(3)
  y <- 2 + stormy(500, 0.2)
  fit <- quietly(fit_arfima(y, errors = "t", variance = "garch", d_max = 0.5))
  loglik <- function(x) {
    dense_error_loglik(y - x[["intercept"]], list(d = x[["d"]]), 0, as.list(x[2:5]))
  }
  se <- sqrt(diag(vcov(fit)))
  expect_near(loglik(coef(fit)), fit$loglik, 1e-6)
  hessian <- optimHess(coef(fit), loglik, control = list(ndeps = se / 500))
  expect_near(sqrt(diag(solve(-hessian)))[1:5] / se[1:5], rep(1, 5), 0.01)
  for (name in c("shape", "beta")) {
    end <- setNames(confint(fit, name)[1], name)
    fall <- fit$loglik - quietly(update(fit, fixed = end))$loglik
    expect_near(fall, qchisq(0.95, 1) / 2, 0.01)
  }
})

test_that("the sandwich widens under fat tails that the law lacks, and not otherwise", {
  set.seed(4)
  y <- stormy(6000)
  ratio <- function(errors) {
    fit <- fit_arfima(y, 0, 0, errors = errors, variance = "garch")
    sqrt(diag(vcov(fit, "robust")) / diag(vcov(fit)))[c("d", "alpha", "beta")]
  }
  expect_near(ratio("t"), rep(1, 3), 0.15)
  expect_gt(min(ratio("normal")[-1]), 1.3)
})

test_that("the estimates do not depend on the units", {
  set.seed(5)
  y <- stormy(400, 0.9)
  for (variance in c("gjr", "figarch")) {
    fits <- lapply(c(1, 1e4), function(unit) {
      quietly(fit_arfima(unit * y, 0, 0, errors = "skew_t", variance = variance))
    })
    units <- ifelse(names(coef(fits[[1]])) == "omega", 1e8, 1)
    expect_equal(coef(fits[[2]]) / units, coef(fits[[1]]), tolerance = 1e-4)
  }
})

test_that("residuals, deviations and the next forecast follow the definition", {
  set.seed(6)
  model <- list(d = 0.8, ar = 0.4)
  y <- replace(simulate_from(model, 80), c(20, 41:43), NA)
  for (i in which(kinds$variance != "constant")) {
    k <- random_errors(kinds$errors[i], kinds$variance[i])
    fit <- held_at_model(y, model, kinds[i, ], k, d_max = 1.5)
    errors <- dense_errors(c(y, 0), model, 1)
    sd <- c(NA, sqrt(dense_variances(errors$e[2:80], k))) * errors$s
    expect_equal(conditional_sd(fit), sd[1:80], tolerance = 1e-8)
    expect_equal(residuals(fit), (errors$e * errors$s)[1:80], tolerance = 1e-8)
    future <- predict(fit, 1, level = 90)
    expect_near(c(future$mean, future$se), c(-errors$e[81] * errors$s[81], sd[81]), 1e-8)
    ends <- (c(future$lower, future$pred, future$upper) - c(future$mean)) / sd[81]
    below <- function(z) integrate(law_density, -Inf, z, k = k, rel.tol = 1e-9)$value
    expect_near(vapply(ends, below, 0), c(0.05, 0.5, 0.95), 1e-6)
  }
  plain <- fit_arfima(Nile, 0, 0)
  expect_equal(conditional_sd(plain), residuals(plain) / residuals(plain, "standardised"))
})

test_that("later forecasts have the law of simulated futures, whatever the seed", {
  set.seed(7)
  k <- list(shape = 9, skew = 1.5, omega = 0.1, alpha = 0.05, beta = 0.7, gamma = 0.15)
  kind <- list(errors = "skew_t", variance = "gjr")
  fit <- held_at_model(stormy(150), list(d = 0.3, ma = 0.4), kind, k)
  future <- predict(fit, 6, level = 90)
  expect_identical(predict(fit, 6, level = 90), future)
  paths <- as.matrix(simulate(fit, 4e4, n.ahead = 6))
  expect_near(rowMeans(paths < c(future$lower)), rep(0.05, 6), 0.006)
  expect_near(rowMeans(paths > c(future$upper)), rep(0.05, 6), 0.006)
  expect_near(apply(paths, 1, sd) / future$se, rep(1, 6), 0.03)
  expect_identical(as.data.frame(predict(fit, 6))$upper, prediction_bands(future, 95)$upper[, 1])
})

test_that("a simulated series has the errors that it was asked for", {
  set.seed(8)
  truth <- c(d = 1.2, shape = 6, skew = 0.8, omega = 0.05, alpha = 0.05, beta = 0.8, gamma = 0.15)
  y <- do.call(sim_arfima, c(list(8000, errors = "skew_t", variance = "gjr"), truth))
  fit <- fit_arfima(y, 0, 0, errors = "skew_t", variance = "gjr")
  again <- update(fit, y = simulate(fit)[[1]])
  distance <- function(a, b) mahalanobis(coef(a)[names(b)], b, vcov(a)[names(b), names(b)])
  expect_lt(distance(fit, truth), qchisq(0.999, 7))
  expect_lt(distance(again, coef(fit)[names(truth)]), qchisq(0.999, 7))
})

test_that("a refit holds the errors, and looks at no later value", {
  set.seed(9)
  y <- stormy(500)
  fit <- quietly(fit_arfima(y[1:400], 0, 0, errors = "t", variance = "figarch"))
  whole <- refit_arfima(fit, y)
  expect_identical(c(coef(whole), whole$sigma2), c(coef(fit), fit$sigma2))
  other <- refit_arfima(fit, replace(y, 451:500, 10 * y[451:500]))
  expect_equal(conditional_sd(other)[1:451], conditional_sd(whole)[1:451])
  expect_equal(conditional_sd(whole)[401], c(predict(fit, 1)$se), tolerance = 0.01)
})

test_that("anova() knows which errors nest, and which are on an edge", {
  set.seed(10)
  y <- sim_arfima(300, 0.3, errors = "t", shape = 8)
  fit <- function(...) quietly(fit_arfima(y, 0, 0, ...))
  table <- anova(fit(), fit(errors = "t"), fit(errors = "skew_t"))
  expect_equal(table$Df[-1], c(1, 1))
  expect_equal(table[-1, "Pr(>Chisq)"], pchisq(table$Chisq[-1], 1, lower.tail = FALSE) / 2:1)
  table <- anova(fit(), fit(variance = "garch"), fit(variance = "gjr"))
  expect_equal(table$Df[-1], c(2, 1))
  expect_gt(table[2, "Pr(>Chisq)"], pchisq(table$Chisq[2], 1, lower.tail = FALSE) / 2)
  expect_error(anova(fit(errors = "t"), fit(variance = "garch")), "not nested")
  expect_error(anova(fit(variance = "garch"), fit(variance = "figarch")), "not nested")
})

test_that("a summary says what the residuals call for", {
  set.seed(11)
  y <- stormy(1500)
  advice <- function(...) {
    grep("Their.*try", capture.output(summary(fit_arfima(y, 0, 0, ...))), value = TRUE)
  }
  expect_match(advice(), "variance = \"garch\"|errors = \"t\"")
  expect_length(advice(), 2)
  expect_match(advice(variance = "garch"), "errors = \"t\"")
  expect_length(advice(variance = "garch", errors = "t"), 0)
})

test_that("limits are reported as what they are", {
  set.seed(12)
  light <- fit_arfima(runif(300), 0, 0, errors = "t")
  expect_identical(list(coef(light)[["shape"]], light$doubts), list(Inf, "normal_tails"))
  expect_identical(confint(light, "shape")[2], Inf)
  expect_identical(coef(update(light, fixed = coef(light)["shape"]))[["shape"]], Inf)
  expect_warning(
    fit_arfima(rcauchy(300), 0, 0, errors = "t"), class = "overdiff_warning_infinite_variance"
  )
  expect_warning(
    fit_arfima(rnorm(400) * exp(1:400 / 60), 0, 0, variance = "garch"),
    class = "overdiff_warning_lasting_variance"
  )
  expect_warning(
    fit_arfima(rnorm(400) * c(1, 3), variance = "garch", fixed = c(d = 0)),
    class = "overdiff_warning_steady_variance"
  )
})

test_that("what cannot be had is refused by name", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "overdiff_error")
  expect_error(
    fit_arfima(Nile[1:25], 0, 0, variance = "garch"), "\"garch\"",
    class = "overdiff_error_too_short"
  )
  refused(fit_arfima(Nile, 0, 0, errors = "cauchy"), "`errors`")
  refused(fit_arfima(Nile, errors = "t", noise = TRUE), "`noise`")
  refused(fit_arfima(Nile, errors = "t", method = "whittle"), "`method`")
  refused(fit_arfima(Nile, errors = "t", fixed = c(shape = 2)), "`shape`")
  refused(fit_arfima(Nile, variance = "garch", fixed = c(alpha = -1)), "`alpha`")
  refused(fit_arfima(Nile, 0, 0, errors = "t", xreg = cbind(shape = 1:100)), "Rename")
  refused(bayes_arfima(Nile, variance = "garch"), "`variance`")
  refused(fit_arfima_pooled(list(Nile, Nile), errors = "t", p = 0, q = 0), "`errors`")
  logged <- fit_arfima(Nile, 0, 0, errors = "t", lambda = 0)
  refused(generics::forecast(logged, biasadj = TRUE), "biasadj")
  refused(sim_arfima(10, 0, errors = "t"), "`shape`")
  refused(sim_arfima(10, 0, alpha = 0.1), "`alpha`")
  refused(sim_arfima(10, 0, errors = "t", shape = 5, rand_gen = rnorm), "`rand_gen`")
})

test_that("many fits, and an automatic one, are the separate fits", {
  skip_if_quick()
  set.seed(13)
  y <- stormy(320, 0.3, 0.6)
  with_errors <- function(f, ...) quietly(f(..., errors = "t", variance = "garch"))
  fit <- with_errors(fit_arfima, y[1:318], 0, 0)
  future <- predict(fit, 2)
  rolled <- with_errors(roll_arfima, y, h = 2, initial = 318, p = 0, q = 0)
  expect_equal(rolled$upper[1:2], c(future$upper))
  z <- (y[319] - future$pred[1]) / future$se[1]
  expect_equal(rolled$log_score[1], log(law_density(z, as.list(coef(fit))) / future$se[1]))
  each <- with_errors(fit_arfima_each, list(y[1:318], y), p = 0, q = 0, h = 1)
  expect_equal(c(each$beta[1], each$lower[1]), c(coef(fit)[["beta"]], future$lower[1]))
  auto <- with_errors(auto_arfima, y, max_p = 1, max_q = 1)
  expect_equal(coef(auto), coef(quietly(update(auto))))
  expect_equal(auto$candidates$aic[1], AIC(auto))
})

test_that("fat tails keep one slipped digit from deciding d, and the search from false alarms", {
  slipped <- replace(Nile, 100, 7400)
  d <- function(y, ...) coef(quietly(fit_arfima(y, 0, 0, ...)))[["d"]]
  expect_gt(d(slipped), 1)
  expect_near(d(slipped, errors = "t"), d(Nile), 0.1)
  set.seed(14)
  y <- sim_arfima(300, 0.2, errors = "t", shape = 3) + 6 * (1:300 > 200)
  expect_gt(nrow(quietly(fit_arfima(y, 0, 0, events = "auto"))$events), 1)
  expect_equal(quietly(fit_arfima(y, 0, 0, events = "auto", errors = "t"))$events$time, 201)
})

test_that("the plots show the variance and the law", {
  withr::local_pdf(NULL)
  set.seed(15)
  fit <- quietly(fit_arfima(stormy(300), 0, 0, errors = "t", variance = "garch"))
  drawn <- plot(fit)
  expect_equal(drawn$y[drawn$panel == "conditional_sd"], conditional_sd(fit))
  drawn <- tsdiag(fit)
  shape <- coef(fit)[["shape"]]
  expected <- qt(ppoints(sum(!is.na(residuals(fit)))), shape) * sqrt(1 - 2 / shape)
  expect_equal(drawn$x[drawn$panel == "qq"], expected)
  curve <- plot(profile(fit, "alpha", points = 9))
  expect_near(max(curve$loglik), fit$loglik, 1e-4)
})
