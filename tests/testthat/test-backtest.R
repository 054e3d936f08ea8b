# Rolls of sums, trading days, and the tests of rolls.

set.seed(1)
y <- sim_arfima(500, 0.3) * rep(c(1, 2), c(300, 200))
rolled <- roll_arfima(y, 3, 200, every = 100, p = 0, variance = "constant", level = c(80, 95))

test_that("each tail has Kupiec's and Christoffersen's tests", {
  table <- summary(rolled)
  expect_equal(table$level, rep(c(80, 95), 3))
  for (h in c(1, 3)) {
    rows <- rolled[rolled$h == h, ]
    found <- table[table$h == h & table$level == 80, ]
    expect_equal(found$above, mean(rows$actual > rows$upper80))
    hits <- (rows$actual < rows$lower80)[seq(1, nrow(rows), h)]
    share <- glm(hits ~ 0 + offset(rep(qlogis(0.1), length(hits))), binomial)
    p <- function(ratio) pchisq(ratio, 1, lower.tail = FALSE)
    expect_equal(found$kupiec_below, p(deviance(share) - deviance(glm(hits ~ 1, binomial))))
    runs <- glm(hits[-1] ~ hits[-length(hits)], binomial)
    expect_near(found$christoffersen_below, p(runs$null.deviance - deviance(runs)), 1e-6)
  }
  expect_equal(rolled$pit < 0.025, rolled$actual < rolled$lower95)
  expect_output(print(table), "coverage.*Kupiec")
  withr::local_pdf(NULL)
  expect_equal(mean(plot(rolled, "pit")$density), 1)
  expect_equal(plot(rolled)$upper, rolled$upper95[rolled$h == 1])
})

test_that("two rolls are compared as by the forecast package, on the origins that they share", {
  skip_if_not_installed("forecast")
  other <- roll_arfima(y, 3, 250, every = 100, p = 0)
  table <- anova(rolled, other)
  for (h in c(1, 3)) {
    error <- function(x) with(x[x$h == h & x$origin >= 250, ], actual - pred)
    peer <- forecast::dm.test(error(rolled), error(other), h = h)
    found <- table[table$h == h & table$loss == "squared", c("statistic", "p_value")]
    expect_equal(unlist(found), c(peer$statistic, peer$p.value), ignore_attr = TRUE)
  }
  expect_true(all(table$difference[table$loss %in% c("log", "interval")] > 0))
  summed <- roll_arfima(y, 3, 490, p = 0, of = "sum")
  expect_error(anova(rolled, summed), class = "overdiff_error_not_comparable")
})

test_that("a roll of sums may count trading days", {
  days <- as.Date("2021-01-04") + 0:139
  market <- data.frame(day = days[!format(days, "%u") %in% 6:7], y = y[1:100])[-c(93, 96), ]
  roll <- function(...) {
    suppressMessages(roll_arfima(market, 3, 90, every = Inf, fixed = c(d = 0.3), ...))
  }
  sums <- roll(of = "sum", trading_days = TRUE)
  place <- match(sums$origin, market$day)
  expect_equal(sums$time, market$day[place + sums$h])
  expect_equal(sums$actual, mapply(function(i, h) sum(market$y[i + 1:h]), place, sums$h))
  values <- roll(trading_days = TRUE)
  expect_equal(sums$mean, ave(values$pred, values$origin, FUN = cumsum))
  expect_equal(roll(of = "mean", trading_days = TRUE)$upper, sums$upper / sums$h)
  expect_equal(is.na(roll(of = "sum")$actual[1:6]), c(FALSE, FALSE, TRUE, FALSE, TRUE, TRUE))
})

test_that("a roll says if it uses a regressor's later values", {
  x <- cbind(oil = rnorm(500))
  roll <- function(...) roll_arfima(y, 2, 495, p = 0, xreg = x, ...)
  expect_message(foreseen <- roll(lags = 1), "later values of `oil`")
  expect_output(print(foreseen), "later values")
  honest <- expect_silent(roll(lags = 2))
  fit <- fit_arfima(y[1:495], 0, 0, xreg = x[1:495, , drop = FALSE], lags = 2)
  expect_equal(honest$upper[1:2], c(predict(fit, 2)$upper))
})
