rows <- reference("loglik", colClasses = c(ar = "character", ma = "character"))
series <- reference("series")

at_row <- function(row, ...) {
  arfima_loglik(
    series[[row$series]], row$d, numbers_in(row$ar), numbers_in(row$ma), row$d_max, row$trend, ...
  )
}

test_that("the fast engine gives the 70-digit values", {
  for (row in split(rows, seq_len(nrow(rows)))) {
    value <- at_row(row)
    expect_lte(abs(value - row$loglik), row$tolerance, label = row$note)
    expect_lte(abs(attr(value, "sigma2") / row$sigma2 - 1), row$tolerance, label = row$note)
  }
})

test_that("the Levinson engine gives them too, or says that it cannot", {
  refused <- character()
  for (row in split(rows, seq_len(nrow(rows)))) {
    value <- tryCatch(at_row(row, engine = "levinson"), overdiff_error_inaccurate = function(e) NA)
    if (is.na(value)) refused <- c(refused, row$note)
    if (!is.na(value)) expect_lte(abs(value - row$loglik), 1e-4, label = row$note)
  }
  expect_true(all(c("the published failure", "six unit MA roots") %in% refused))
  expect_lte(length(refused), 9)
})

test_that("both engines agree with dense algebra on random models, sizes and gaps", {
  set.seed(1)
  errors <- sapply(seq_len(as.integer(Sys.getenv("OVERDIFF_CASES", 150))), function(case) {
    model <- random_model()
    n <- if (case %% 25 == 0) sample(400:500, 1) else sample(25:120, 1)
    m <- max(0, floor(model$d + 0.5)) + sample(0:1, 1)
    y <- simulate_from(model, n)
    y[sample(2:(n - 1), sample(c(0, 0, 3, 12), 1))] <- NA
    degree <- sample(0:2, 1)
    xreg <- if (case %% 3 == 0) matrix(rnorm(2 * n), n)
    reml <- case %% 4 == 0
    terms <- cbind(sweep(trend_columns(n, degree), 2, factorial(0:degree), "/"), xreg)
    expected <- dense_loglik(y, model$d, model$ar, model$ma, m, terms, reml)
    vapply(c("fast", "levinson"), function(engine) {
      method <- if (reml) "reml" else "exact"
      arfima_loglik(y, model$d, model$ar, model$ma, m + 0.5, degree, xreg, method, engine)
    }, 0) - expected
  })
  failed_cases <- which(colSums(is.na(errors) | abs(errors) > 1e-6) > 0)
  expect_identical(failed_cases, integer())
})

test_that("the likelihood is continuous across half-integers and the engine's own joins", {
  set.seed(2)
  for (join in c(-1.75, -1.5, -0.75, -0.5, 0.25, 0.5, 1.25, 1.5)) {
    model <- random_model(c(join, join))
    values <- arfima_loglik(simulate_from(model, 200), join + -1:1 * 1e-11, model$ar, model$ma, 2.5)
    expect_near(diff(values), c(0, 0), 1e-8)
  }
})

test_that("time reversal, a cancelled polynomial and scale act as they must", {
  skip_if_quick()
  set.seed(3)
  for (case in 1:40) {
    model <- random_model()
    n <- sample(50:3000, 1)
    y <- replace(simulate_from(model, n), sample(n, sample(c(0, 4, 20), 1)), NA)
    at <- function(y) arfima_loglik(y, model$d, model$ar, model$ma, d_max = 2.5)
    value <- at(y)
    expect_near(at(rev(y)), value, 1e-7)
    expect_near(at(y + 100 - 3 * seq_len(n)), value, 1e-7)
    for (unit in c(3, 1e-150, 1e140)) {
      expect_near(at(y * unit), value - (sum(!is.na(y)) - 2) * log(unit), 1e-7)
      expect_equal(attr(at(y * unit), "sigma2") / unit^2, attr(value, "sigma2"))
    }
  }
})

test_that("long series agree with stats::arima and between engines", {
  set.seed(4)
  y <- sim_arfima(20000, 0, 0.6, -0.3)
  peer <- arima(y, c(1, 0, 1), include.mean = FALSE, fixed = c(0.6, -0.3), transform.pars = FALSE)
  expect_near(arfima_loglik(y, 0, 0.6, -0.3, trend = "none"), peer$loglik, 1e-6)
  for (d in c(-0.4, 0.45)) {
    expect_near(arfima_loglik(y, d, 0.6), arfima_loglik(y, d, 0.6, engine = "levinson"), 1e-6)
  }
})

test_that("an MA part that is not invertible has its own likelihood", {
  y <- series$long[1:80]
  for (ma in list(2, c(0.5, 3), c(-2.5, 1), c(0.3, -0.2, 4))) {
    expect_near(arfima_loglik(y, 0.2, ma = ma), dense_loglik(y, 0.2, NULL, ma, 0, rep(1, 80)), 1e-8)
  }
})

test_that("Whittle's likelihood follows its definition", {
  for (y in list(series$walk, series$walk[-1])) { # an odd and an even length
    x <- diff(y)
    n <- length(x)
    k <- seq_len((n - 1) %/% 2)
    z <- exp(-2i * pi * k / n)
    f <- Mod(1 - z)^(-2 * (0.8 - 1)) * Mod(1 + 0.3 * z)^2 / Mod(1 - 0.5 * z)^2
    sigma2 <- mean(Mod(fft(x)[k + 1])^2 / n / f)
    value <- arfima_loglik(y, 0.8, 0.5, 0.3, method = "whittle")
    expect_near(value, -n * (log(2 * pi * sigma2) + 1) / 2, 1e-9)
  }
})

test_that("bad parameters are refused by name", {
  y <- series$long
  expect_error(arfima_loglik(y, 0.2, ar = 1), "`ar` must be stationary", class = "overdiff_error")
  expect_error(arfima_loglik(y, 0.5, d_max = 0.5), "`d` must be below", class = "overdiff_error")
  expect_error(arfima_loglik(y, NA_real_), "`d` must be finite", class = "overdiff_error")
  expect_error(arfima_loglik(y, 0, method = "ml"), "`method` must be", class = "overdiff_error")
  expect_error(arfima_loglik(series$gaps, 0, method = "whittle"), "complete series")
})

test_that("a likelihood that rounding has spoilt is refused, and its fit warns", {
  set.seed(1)
  steps <- sample(c(-1, 1), 30000, TRUE)
  summed <- diffinv(steps, differences = 4)
  expect_error(arfima_loglik(summed, 4), class = "overdiff_error_inaccurate")
  expect_near(
    arfima_loglik(summed[1:1004], 4), arfima_loglik(steps[1:1000], 0, trend = "none"), 1e-4
  )
  overdone <- diff(round(100 * rnorm(2000)), differences = 6)
  expect_error(arfima_loglik(overdone, -6), class = "overdiff_error_inaccurate")
  expect_warning(fit_arfima(overdone, fixed = c(d = -6)), class = "overdiff_warning_rounding")
})
