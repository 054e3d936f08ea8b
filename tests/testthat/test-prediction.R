test_that("a fit's intervals are those of stats::arima(), at any level", {
  fit <- fit_arfima(lh, 1, fixed = c(d = 0, ar1 = 0.5, intercept = 2.4))
  theirs <- predict(arima(lh, c(1, 0, 0), fixed = c(0.5, 2.4), transform.pars = FALSE), 4)
  future <- predict(fit, 4, level = c(0.9, 0.5))
  margin <- outer(c(theirs$se), c(`50%` = qnorm(0.75), `90%` = qnorm(0.95)))
  expect_equal(future$level, c(50, 90))
  expect_equal(future$lower, c(theirs$pred) - margin)
  expect_equal(future$upper, c(theirs$pred) + margin)
  expect_identical(future[1:3], predict(fit, 4)[1:3])
  expect_output(print(future), "time +pred +se +5 % +25 % +75 % +95 %")
  expect_output(print(predict(fit, 4)), "time +pred +se +2.5 % +97.5 %")
  expect_error(predict(fit, level = 100), "`level`", class = "overdiff_error")
  withr::local_pdf(NULL)
  expect_equal(plot(future), as.data.frame(future))
  expect_named(plot(predict(fit))[4:6], c("lower50", "lower80", "lower95"))
  expect_equal(plot(future, 99)$upper99, c(theirs$pred + qnorm(0.995) * theirs$se))
})

test_that("under a Box-Cox power the ends are those of the transformed series", {
  logs <- predict(fit_arfima(log(Nile), 0, 0), 3)
  future <- predict(fit_arfima(Nile, 0, 0, lambda = 0), 3, level = 80)
  frame <- as.data.frame(future)
  expect_equal(frame$lower, exp(c(quantile(logs, 0.1))), tolerance = 1e-6)
  expect_equal(future$upper, cbind(`80%` = frame$upper))
  expect_equal(frame$lower * frame$upper, frame$pred^2)
})

test_that("a prediction becomes a data frame on the times of the series", {
  skip_if_not_installed("zoo")
  days <- as.Date("2020-01-01") + 0:102
  months <- zoo::as.yearmon(2000 + 0:102 / 12)
  cases <- list(
    list(c(Nile), 101:103), list(Nile, 1971:1973),
    list(data.frame(day = days[1:100], flow = c(Nile)), days[101:103]),
    list(zoo::zoo(c(Nile), days[1:100]), days[101:103]),
    list(zoo::zoo(c(Nile), months[1:100]), months[101:103])
  )
  plain <- predict(fit_arfima(c(Nile), 0, 0, variance = "constant"), 3)
  pred <- c(plain$pred)
  se <- c(plain$se)
  for (case in cases) {
    future <- predict(fit_arfima(case[[1]], 0, 0, variance = "constant"), 3)
    expected <- data.frame(
      time = case[[2]], pred, se, lower = pred - qnorm(0.975) * se, upper = pred + qnorm(0.975) * se
    )
    expect_equal(as.data.frame(future), expected)
    expect_equal(data.frame(future), expected)
    expect_equal(read.csv(text = capture.output(write.csv(future)))[-(1:2)], expected[-1])
  }
  expect_equal(rownames(as.data.frame(plain, letters[1:3])), letters[1:3])
  expect_error(as.data.frame(plain, level = 90), "`level`", class = "overdiff_error")
})

test_that("a posterior's prediction has the same fields and verbs", {
  posterior <- bayes_arfima(Nile)
  future <- predict(posterior, 2)
  expect_named(future, names(predict(fit_arfima(Nile, 0, 0), 2)))
  frame <- as.data.frame(future)
  expect_named(frame, c("time", "pred", "se", "lower80", "lower95", "upper80", "upper95"))
  central <- as.data.frame(predict(posterior, 2, level = 2 * pnorm(1) - 1))
  expect_equal(frame$se, (central$upper - central$lower) / 2)
  withr::local_pdf(NULL)
  expect_equal(plot(future, history = 20), frame)
  expect_equal(plot(future, level = 0.95)$upper95, future$upper[, "95%"])
  expect_equal(plot(future, level = 50)$upper50, c(predict(posterior, 2, level = 50)$upper))
})

test_that("a prediction saved without intervals still has them", {
  now <- old <- predict(fit_arfima(Nile, 0, 0, lambda = 0.5, variance = "constant"), 2)
  roots <- predict(fit_arfima(2 * sqrt(Nile) - 2, 0, 0, variance = "constant"), 2)
  old[c("level", "lower", "upper", "mean", "of")] <- attr(old, "label") <- attr(old, "law") <- NULL
  attr(old, "transformed") <- list(value = c(roots$pred), se = c(roots$se))
  expect_equal(as.data.frame(old), as.data.frame(now))
  expect_equal(capture.output(old), capture.output(now))
  withr::local_pdf(NULL)
  expect_equal(plot(old), plot(now))
})
