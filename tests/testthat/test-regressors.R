set.seed(1)
table <- data.frame(rain = rexp(197), shift = factor(sample(c("day", "late", "night"), 197, TRUE)))
y <- series_a + table$rain

test_that("a data frame with factors is its model matrix", {
  fit <- fit_arfima(y, 0, 0, xreg = table)
  dense <- model.matrix(~ rain + shift, table)[, -1]
  by_matrix <- fit_arfima(y, 0, 0, xreg = dense)
  expect_equal(coef(fit), coef(by_matrix))
  expect_equal(
    predict(fit, newxreg = droplevels(table[3, 2:1]))$pred,
    predict(by_matrix, newxreg = dense[3, , drop = FALSE])$pred
  )
  expect_equal(
    unname(coef(fit_arfima(y, 0, 0, xreg = table$rain))),
    unname(coef(fit_arfima(y, 0, 0, xreg = table[1])))
  )
})

test_that("regressors follow the rows of a shuffled series", {
  rows <- sample(197)
  shuffled <- data.frame(time = 1:197, y = as.double(y))[rows, ]
  expect_equal(
    coef(fit_arfima(shuffled, 0, 0, xreg = table[rows, ])), coef(fit_arfima(y, 0, 0, xreg = table))
  )
})

test_that("collinear and cancelled regressors are named, and get NA", {
  expect_warning(
    fit <- fit_arfima(y, 0, 0, xreg = cbind(rain = table$rain, twice = 2 * table$rain)),
    "NA: `twice`"
  )
  expect_equal(coef(fit), c(coef(fit_arfima(y, 0, 0, xreg = table[1])), twice = NA))
  expect_warning(fit_arfima(series_c, 0, 0, xreg = cbind(clock = 1:226)), "NA: `clock`")
})

test_that("NA in a regressor makes that value missing", {
  holed <- replace(table$rain, 7, NA)
  expect_warning(fit <- fit_arfima(y, 0, 0, xreg = holed), "first row 7")
  expect_equal(coef(fit), coef(fit_arfima(replace(y, 7, NA), 0, 0, xreg = table$rain)))
})

test_that("regressors that do not match are refused", {
  refused <- function(code, text) expect_error(code, text, class = "overdiff_error_invalid")
  refused(fit_arfima(y, 0, 0, xreg = 1:5), "must have 197 rows")
  refused(fit_arfima(y, 0, 0, xreg = data.frame(x = chartr(".", ",", table$rain))), "read_series")
  fit <- fit_arfima(y, 0, 0, xreg = table)
  refused(predict(fit, 2), "`rain` and `shift`")
  refused(predict(fit, newxreg = data.frame(snow = 1, shift = "day")), "it has `snow`")
  refused(predict(fit, newxreg = data.frame(rain = 1, shift = "dawn")), "not seen: \"dawn\"")
  refused(predict(fit, newxreg = data.frame(rain = NA, shift = "day")), "no missing value")
})

test_that("regressors with dates are matched by date", {
  skip_if_not_installed("xts")
  days <- as.Date("2020-01-01") + 0:198
  rain <- c(table$rain, 1, 2)
  plain <- fit_arfima(y, 0, 0, xreg = table[1])
  backwards <- data.frame(days[1:197], as.double(y))[197:1, ]
  for (xreg in list(xts::xts(cbind(rain), days), data.frame(day = format(days), rain))) {
    fit <- fit_arfima(backwards, 0, 0, xreg = xreg)
    expect_equal(coef(fit), coef(plain))
    expect_equal(unname(predict(fit, 2, xreg)$pred), c(predict(plain, 2, 1:2)$pred))
    expect_error(fit_arfima(backwards, 0, 0, xreg = xreg[-1, ]), "no row for 2020-01-01")
  }
})

test_that("future regressors are matched by name before position", {
  fit <- fit_arfima(y, 0, 0, xreg = cbind(table$rain, cos(1:197)))
  expect_equal(predict(fit, 1, cbind(xreg2 = 0, xreg1 = 1)), predict(fit, 1, cbind(1, 0)))
})

test_that("one row of future regressors may be a vector", {
  x <- cbind(a = table$rain, b = cos(1:197))
  fit <- fit_arfima(y, 0, 0, xreg = x)
  want <- predict(fit, 1, x[9, , drop = FALSE])
  for (row in list(x[9, ], x[9, 2:1], unname(x[9, ]))) {
    expect_equal(predict(fit, 1, row), want)
    expect_equal(predict(fit, newxreg = row), want)
  }
  expect_error(predict(fit, 3, x[9, ]), "drop = FALSE")
})

test_that("future regressors must be on the scale of the fit's", {
  days <- as.Date("2020-01-01") + 0:197
  fit <- fit_arfima(y, 0, 0, xreg = days[1:197])
  expect_equal(predict(fit, 1, days[198]), predict(fit, 1, as.double(days[198])))
  expect_error(predict(fit, 1, as.POSIXct(days[198])), "in days.*in seconds")
  skip_if_not_installed("units")
  rain <- units::set_units(table$rain, "mm")
  fit <- fit_arfima(y, 0, 0, xreg = data.frame(rain))
  expect_equal(predict(fit, 2, rain[1:2]), predict(fit, 2, table$rain[1:2]))
  expect_error(predict(fit, 2, units::set_units(rain[1:2], "m")), "in mm.*in m[.]")
})

test_that("text that is really numbers never becomes indicators", {
  price <- rep_len(c(8, 8.5, 9), 197)
  styles <- c("$%.2f", "%.1f%%", "%.2f \u20ac", "(%.1f)", "1,00%.1f", "USD %.0f", "\u2212%.1f")
  for (text in lapply(styles, sprintf, price)) {
    refused(y, "`price`.*read_series", xreg = data.frame(price = text))
    refused(y, "`price`.*read_series", xreg = data.frame(price = factor(text)))
  }
  refused(y, "unit", xreg = paste(price, "kg"))
  refused(y, "`id`.*197 levels", xreg = data.frame(id = paste0("s", 1:197)))
  labels <- list(
    paste0("Q", 1:3), c("1st", "2nd", "3rd"), c("<18", "18-64", "65+"), factor(1:3),
    cut(1:3, 3), factor(c("5 mg", "10 mg", "20 mg"))
  )
  for (x in labels) expect_length(coef(fit_arfima(y, 0, 0, xreg = x[rep_len(1:3, 197)])), 4)
})

test_that("one label in two spellings is pointed out", {
  for (other in c("CAF\u00e9", " caf\u00e9", "caf\u00e9.", "cafe\u0301", "\uff43af\u00e9")) {
    place <- rep_len(c("caf\u00e9", "bar", other), 197)
    expect_warning(fit_arfima(y, 0, 0, xreg = place), class = "overdiff_warning_similar_levels")
  }
})

test_that("refit_arfima() refuses a regressor in other units than the fit's", {
  due <- as.Date("2020-01-01") + seq_along(Nile)^2 %% 37
  y <- c(Nile)
  fit <- fit_arfima(y, 0, 0, xreg = data.frame(due))
  expect_equal(coef(refit_arfima(fit, y, data.frame(due))), coef(fit))
  expect_error(
    refit_arfima(fit, y, data.frame(due = as.POSIXct(due))), "as in the fit",
    class = "overdiff_error"
  )
})
