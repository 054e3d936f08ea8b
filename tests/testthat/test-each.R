test_that("each row is the fit of its series, at any number of threads", {
  set.seed(1)
  series <- lapply(1:12, function(i) sim_arfima(100 + 20 * i, i / 6 - 0.5))
  table <- quietly(fit_arfima_each(series, 1, trend = "linear"))
  expect_identical(quietly(fit_arfima_each(series, p = 1, trend = 1, threads = 2)), table)
  expect_identical(quietly(fit_arfima_each(series, p = 1, trend = 1, progress = TRUE)), table)
  for (i in c(1, 7, 12)) {
    fit <- quietly(fit_arfima(series[[i]], 1, trend = "linear"))
    expect_identical(unlist(table[i, names(coef(fit))]), coef(fit))
    expect_equal(
      unname(unlist(table[i, c("se", "d_max", "loglik", "nobs")])),
      c(sqrt(vcov(fit)[1]), fit$d_max, fit$loglik, nobs(fit))
    )
  }
})

test_that("a bad series gives a row with its error", {
  series <- list(a = series_a, flat = rep(1, 50), text = letters, big = c(1, Inf), c = series_c)
  expect_warning(
    table <- fit_arfima_each(series, threads = 2, p = 0), "3 of 5", class = "overdiff_warning"
  )
  expect_equal(table$series, names(series))
  expect_equal(is.na(table$d), c(FALSE, TRUE, TRUE, TRUE, FALSE))
  expect_match(table$error[2], "constant")
  expect_match(table$error[3], "must be numeric")
  expect_match(table$error[4], "infinite")
  expect_equal(quietly(fit_arfima_each(list(letters), p = 0))$d, NA_real_)
  expect_error(fit_arfima_each(series, order = 1, p = 0), "order", class = "overdiff_error")
})

test_that("matrices, data frames and regressors are taken", {
  prices <- log(EuStockMarkets[1:300, ])
  table <- fit_arfima_each(prices, p = 0)
  expect_identical(fit_arfima_each(data.frame(day = 300:1, prices[300:1, ]), p = 0), table)
  shared <- fit_arfima_each(prices[, 1:2], xreg = prices[, "CAC", drop = FALSE], p = 0)
  expect_equal(shared$CAC[2], coef(fit_arfima(prices[, 2], 0, 0, xreg = prices[, 3]))[["xreg"]])
  own <- fit_arfima_each(prices[, 1:2], xreg = list(prices[, 4], prices[, 3]), p = 0)
  expect_equal(own$xreg[2], shared$CAC[2])
})

test_that("a batch is safe in a forked child, after threads have run in its parent", {
  skip_on_os("windows")
  run <- function(...) fit_arfima_each(log(EuStockMarkets), threads = 2, p = 0)
  expected <- run()
  expect_identical(parallel::mccollect(parallel::mcparallel(run()))[[1]], expected)
})

test_that("a batch is safe in a child that loads the package after OpenMP ran in its parent", {
  skip_on_os("windows")
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if(system.file(package = "mgcv") == "")
  answer <- callr::r(function() {
    getExportedValue("mgcv", "slanczos")(diag(300) + 1, 2, nt = 2)
    job <- parallel::mcparallel(overdiff::fit_arfima_each(list(Nile, Nile), threads = 2, p = 0)$d)
    on.exit(tools::pskill(job$pid, tools::SIGKILL))
    parallel::mccollect(job, wait = FALSE, timeout = 20)[[1]]
  })
  expect_identical(answer, fit_arfima_each(list(Nile, Nile), p = 0)$d)
})

test_that("bare numbers and prepared series give one table", {
  values <- matrix(log(EuStockMarkets[1:120, ]), 120, dimnames = list(NULL, letters[1:4]))
  values[c(1, 50), 2] <- NA
  values[, 3] <- 1
  monthly <- ts(values, frequency = 12)
  seasonal <- list(order = c(1, 0, 0))
  table <- quietly(fit_arfima_each(monthly, seasonal = seasonal, p = 0))
  expect_identical(
    quietly(fit_arfima_each(split_series(monthly), seasonal = seasonal, p = 0)), table
  )
  fit <- quietly(fit_arfima(monthly[, 4], 0, 0, seasonal = seasonal))
  expect_identical(unlist(table[4, names(coef(fit))]), coef(fit))
  many <- values[, rep(1:4, 10)]
  expect_identical(
    quietly(fit_arfima_each(many, progress = TRUE, p = 0)), quietly(fit_arfima_each(many, p = 0))
  )
})

test_that("a long call of the core shows progress when interactive, and erases it", {
  skip_if_quick()
  skip_on_cran()
  skip_on_os("windows")
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  code <- paste(
    "{ y <- rnorm(2e5); setTimeLimit(elapsed = 3, transient = TRUE);",
    "overdiff::fit_arfima(y, control = list(engine = 'levinson')) }"
  )
  shown <- system2(
    file.path(R.home("bin"), "R"), c("--vanilla", "--no-echo", "--interactive"),
    input = code, stdout = TRUE, stderr = TRUE, timeout = 60
  )
  expect_match(paste(shown, collapse = ""), "Working[.].* {10}")
})

test_that("the core keeps alive the outermost bar that it is handed, and only meanwhile", {
  beat <- function() toString(capture.output(invisible(show_core_progress()), type = "message"))
  bar <- function(shown) new_progress(4, shown, patience = 0)
  expect_match(with_progress(bar(TRUE), with_progress(bar(FALSE), beat())), " 0%")
  expect_equal(with_progress(bar(FALSE), with_progress(bar(TRUE), beat())), "")
  expect_error(with_progress(bar(TRUE), stop("ended")), "ended")
  expect_equal(beat(), "")
})

test_that("the progress bar waits, and then reaches the end", {
  shown <- function(patience) {
    advance <- new_progress(2, TRUE, patience)
    paste(capture.output(for (i in 1:2) advance(1), type = "message"), collapse = "")
  }
  expect_match(shown(0), "100%")
  expect_equal(shown(1e6), "")
})

test_that("batches keep the checks of a single fit", {
  mixed <- list(log(AirPassengers), log(UKgas))
  expect_error(
    fit_arfima_each(mixed, seasonal = list(order = c(0, 1, 1)), p = 0), "differ in frequency"
  )
  twins <- cbind(error = cos(1:197), b = 2 * cos(1:197))
  expect_warning(
    table <- fit_arfima_each(list(series_a), xreg = twins, p = 0), "doubts about 1 fit"
  )
  expect_equal(c(table$doubts, table$error), c("dropped_regressor", NA))
  expect_warning(fit_arfima_pooled(list(series_a, series_a), xreg = twins, p = 0), "NA: `b`")
})
