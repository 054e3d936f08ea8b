# The scale of default forecasts.

width <- function(model, h = 1) c(with(predict(model, h, level = 95), upper - lower))
textbook <- function(model) update(model, variance = "constant")

test_that("intervals follow a variance that has lately changed, and then revert", {
  set.seed(1)
  y <- frac_diff(rnorm(3000) * rep(c(1, 3), c(2925, 75)), -0.2)
  for (model in list(fit_arfima(y, 0, 0), bayes_arfima(y, 0, 0))) {
    ratio <- width(model, 2000) / width(textbook(model), 2000)
    expect_near(width(model) / (2 * qnorm(0.975) * 3), 1, 0.2)
    expect_lt(ratio[2000], 1.2)
  }
  calmed <- fit_arfima(rev(y), 0, 0)
  expect_lt(width(calmed), width(textbook(calmed)))
  expect_identical(predict(calmed, 3)$pred, predict(textbook(calmed), 3)$pred)
})

test_that("a steady series loses little, and a short one has the doubt in d", {
  set.seed(2)
  ratios <- replicate(20, {
    fit <- fit_arfima(sim_arfima(400, 0.3), 0, 0)
    width(fit) / width(textbook(fit))
  })
  expect_near(mean(ratios), 1, 0.03)
  covered <- replicate(150, {
    y <- sim_arfima(32, 0.8)
    future <- predict(quietly(fit_arfima(y[1:12], 0, 0)), 20)
    (future$lower < y[13:32] & y[13:32] < future$upper)[c(1, 20)]
  })
  expect_near(rowMeans(covered), c(0.95, 0.95), 0.045)
})

test_that("your own method, bound or coefficient keeps the textbook's intervals", {
  for (own in list(list(d_max = "bfr"), list(method = "reml"), list(fixed = c(d = 0.3)))) {
    fit <- do.call(fit_arfima, c(list(Nile), own))
    for (model in list(fit, refit_arfima(fit, Nile))) {
      expect_equal(width(model, 2), 2 * qnorm(0.975) * c(predict(model, 2)$se))
    }
  }
})

test_that("a refit and a filled value take their scale from the errors near them", {
  set.seed(3)
  y <- rnorm(600) * rep(c(1, 4, 1), each = 200)
  expect_near(width(refit_arfima(fit_arfima(y[1:200], 0, 0), y[201:400])) / 3.92, 4, 0.6)
  filled <- fill_missing(fit_arfima(replace(y, c(100, 300), NA), 0, 0))
  expect_near(filled$se / c(1, 4), c(1, 1), 0.3)
})

set.seed(4)
size <- 2^cospi(1:612 / 6)
winters <- ts(frac_diff(rnorm(600) * size[1:600], -0.2), frequency = 12)

test_that("a season in the errors' size is found, and none is invented", {
  for (model in list(fit_arfima(winters, 0, 0), bayes_arfima(winters, 0, 0, seasonal = NULL))) {
    expect_near(log(c(predict(model, 12)$se) / size[601:612]), rep(0, 12), 0.35)
  }
  steady <- fit_arfima(ts(rnorm(600), frequency = 12), 0, 0)
  expect_near(diff(log(width(steady, 12))), rep(0, 11), 0.01)
  withr::local_pdf(NULL)
  panel <- subset(tsdiag(fit_arfima(winters, 0, 0)), panel == "season")
  expect_gt(cor(panel$y, size[1:12]), 0.9)
})

test_that("a seasonal variance is the model that its coefficients say", {
  y <- replace(winters, c(1, 2, 50), NA)
  fit <- fit_arfima(y, 0, 0, variance = "seasonal", fixed = c(d = 0), d_max = 0.5)
  waves <- outer(1:612, 1:6, function(t, k) cospi(ceiling(k / 2) * t / 6 - (k %% 2 == 0) / 2))
  sd <- c(sqrt(coef(fit)[["omega"]] * exp(waves %*% coef(fit)[3:8])))
  level <- coef(fit)[["intercept"]]
  expect_equal(fit$loglik, sum(dnorm(y, level, sd[1:600], log = TRUE), na.rm = TRUE))
  peer <- glm((y - level)^2 ~ waves[1:600, ], Gamma("log"), control = list(epsilon = 1e-12))
  expect_near(c(log(coef(fit)[[2]]), coef(fit)[3:8]), coef(peer), 1e-3)
  future <- predict(fit, 12)
  expect_near(c(future$se) / sd[601:612], rep(1, 12), 0.01)
  expect_equal(c(future$upper), c(future$pred + qnorm(0.975) * future$se))
  later <- refit_arfima(fit, window(y, c(3, 5)))
  expect_equal(c(conditional_sd(later))[30:40], sd[28 + 30:40])
  summed <- fit_arfima(cumsum(winters), 0, 1, variance = c(seasonal = 12))
  draws <- diff(as.matrix(simulate(summed, 200, seed = 1)))
  expect_gt(cor(apply(draws, 1, sd)[13:24], size[14:25]), 0.95)
  expect_lt(anova(fit_arfima(y, 0, 0), update(fit, fixed = NULL, d_max = "auto"))[2, 6], 1e-10)
  quarterly <- quietly(fit_arfima(UKgas, 0, 0, variance = "seasonal"))
  expect_named(coef(quarterly)[5:6], c("variance_cos2", "intercept"))
  expect_error(fit_arfima(Nile, variance = "seasonal"), "no season", class = "overdiff_error")
})

test_that("a daily cycle follows summer time, in a fit, a refit and a posterior", {
  set.seed(5)
  time <- as.POSIXct("2021-10-31", tz = "Europe/Berlin") + 3600 * (-400:47)
  daily <- data.frame(time, y = 30 * (as.POSIXlt(time)$hour %in% 7:17) + rnorm(448))
  fit <- auto_arfima(daily[1:400, ], 0, 0)
  for (model in list(fit, bayes_arfima(daily[1:400, ], 0, 0))) {
    expect_near(c(predict(model, 48)$pred), daily$y[401:448], 4)
    expect_near(c(predict(refit_arfima(model, daily[101:424, ]), 24)$pred), daily$y[425:448], 4)
  }
})

test_that("t errors are refused where they would collapse", {
  set.seed(6)
  y <- rt(300, 6) * (runif(300) > 0.7)
  expect_error(fit_arfima(y, errors = "t"), "values .* exactly zero", class = "overdiff_error")
  expect_error(fit_arfima(cumsum(y), 0, 0, errors = "skew_t"), "changes", class = "overdiff_error")
})
