set.seed(1)
table <- data.frame(rain = rexp(197), shift = factor(sample(c("day", "late", "night"), 197, TRUE)))
y <- series_a + table$rain

test_that("a data frame with factors is its model matrix", {
  fit <- fit_arfima(y, xreg = table)
  dense <- model.matrix(~ rain + shift, table)[, -1]
  by_matrix <- fit_arfima(y, xreg = dense)
  expect_equal(coef(fit), coef(by_matrix))
  expect_equal(
    predict(fit, newxreg = droplevels(table[3, 2:1]))$pred,
    predict(by_matrix, newxreg = dense[3, , drop = FALSE])$pred
  )
  expect_equal(
    unname(coef(fit_arfima(y, xreg = table$rain))), unname(coef(fit_arfima(y, xreg = table[1])))
  )
})

test_that("regressors follow the rows of a shuffled series", {
  rows <- sample(197)
  shuffled <- data.frame(time = 1:197, y = as.double(y))[rows, ]
  expect_equal(coef(fit_arfima(shuffled, xreg = table[rows, ])), coef(fit_arfima(y, xreg = table)))
})

test_that("collinear and cancelled regressors are named, and get NA", {
  expect_warning(
    fit <- fit_arfima(y, xreg = cbind(rain = table$rain, twice = 2 * table$rain)), "NA: `twice`"
  )
  expect_equal(coef(fit), c(coef(fit_arfima(y, xreg = table[1])), twice = NA))
  expect_warning(fit_arfima(series_c, xreg = cbind(clock = 1:226)), "NA: `clock`")
})

test_that("NA in a regressor makes that value missing", {
  holed <- replace(table$rain, 7, NA)
  expect_warning(fit <- fit_arfima(y, xreg = holed), "first row 7")
  expect_equal(coef(fit), coef(fit_arfima(replace(y, 7, NA), xreg = table$rain)))
})

test_that("regressors that do not match are refused", {
  refused <- function(code, text) expect_error(code, text, class = "overdiff_error_invalid")
  refused(fit_arfima(y, xreg = 1:5), "must have 197 rows")
  refused(fit_arfima(y, xreg = data.frame(x = chartr(".", ",", table$rain))), "read.csv2")
  fit <- fit_arfima(y, xreg = table)
  refused(predict(fit, 2), "`rain` and `shift`")
  refused(predict(fit, newxreg = data.frame(snow = 1, shift = "day")), "it has `snow`")
  refused(predict(fit, newxreg = data.frame(rain = 1, shift = "dawn")), "not seen: \"dawn\"")
  refused(predict(fit, newxreg = data.frame(rain = NA, shift = "day")), "no missing value")
})

test_that("regressors with dates are matched by date", {
  skip_if_not_installed("xts")
  days <- as.Date("2020-01-01") + 0:198
  rain <- c(table$rain, 1, 2)
  plain <- fit_arfima(y, xreg = table[1])
  backwards <- data.frame(days[1:197], as.double(y))[197:1, ]
  for (xreg in list(xts::xts(cbind(rain), days), data.frame(day = format(days), rain))) {
    fit <- fit_arfima(backwards, xreg = xreg)
    expect_equal(coef(fit), coef(plain))
    expect_equal(unname(predict(fit, 2, xreg)$pred), c(predict(plain, 2, 1:2)$pred))
    expect_error(fit_arfima(backwards, xreg = xreg[-1, ]), "no row for 2020-01-01")
  }
})

test_that("future regressors are matched by name before position", {
  fit <- fit_arfima(y, xreg = cbind(table$rain, cos(1:197)))
  expect_equal(predict(fit, 1, cbind(xreg2 = 0, xreg1 = 1)), predict(fit, 1, cbind(1, 0)))
})
