# Each kind of model: its fit in R, and its settings in C.
both_ways <- function() {
  nile <- as.double(Nile)
  x <- cos(1:100)
  returns <- 100 * diff(log(as.double(EuStockMarkets[1:300, 1])))
  shift <- data.frame(type = "shift", time = 29)
  case <- function(y, fitter, ...) list(y = as.double(y), fit = quietly(fitter(y)), c = list(...))
  fit <- function(...) function(y) fit_arfima(y, ...)
  list(
    case(nile, fit()), case(nile, fit(1, 1), p = 1, q = 1),
    case(nottem, fit(), period = 12, seasons = 12), case(nottem, fit(0), p = 0, seasons = 12),
    case(replace(nile, c(5, 50), c(NA, -9999)), fit(0), p = 0),
    case(nile, fit(1, d_max = "bfr"), p = 1, d_max = "bfr"),
    case(nile, fit(trend = 1, method = "reml"), trend = 1, method = "reml"),
    case(nile, fit(0, xreg = x, lambda = "auto"), p = 0, xreg = x, lambda = "auto"),
    case(nile, fit(1, fixed = c(d = 0, intercept = 900)), p = 1, fix.d = 0, fix.intercept = 900),
    case(nile, fit(noise = TRUE, weights = 2 + x), noise = 1, weights = 2 + x),
    case(nile, fit(memory = "tempered"), memory = "tempered"),
    case(nile, fit(memory = "fgn"), memory = "fgn"),
    case(nile, fit(0, events = shift, cycles = 7), p = 0, events = c(1, 29), cycles = c(7, NaN)),
    case(
      USAccDeaths, fit(0, seasonal = c(0, 1, 1), lambda = 0), p = 0, seasonal_d = 1, seasonal_q = 1,
      period = 12, seasons = 12, lambda = 0
    ),
    case(returns, fit(0, errors = "t", variance = "gjr"), p = 0, errors = "t", variance = "gjr"),
    case(nile, auto_arfima, model = "auto", p = 3, q = 3, choose_trend = 1),
    case(nile, bayes_arfima, model = "bayes")
  )
}

test_that("another package gets from the C library what R gives, for every kind of model", {
  skip_on_cran()
  folder <- withr::local_tempdir()
  file.copy(test_path("client"), folder, recursive = TRUE)
  library <- withr::local_tempdir()
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  install.packages(
    file.path(folder, "client"), library, repos = NULL, type = "source", quiet = TRUE
  )
  client <- "client" # by a variable, or R CMD check would look for it on CRAN
  loadNamespace(client, library)
  withr::defer(unloadNamespace(client))
  for (case in suppressMessages(both_ways())) {
    fit <- case$fit
    future <- predict(fit, 3, if (!is.null(case$c$xreg)) double(3), level = 95)
    in_r <- c(sum(codes$doubt[fit$doubts]), future$lower, t(cbind(coef(fit), confint(fit))))
    in_c <- .Call("client_report", case$y, case$c, PACKAGE = "client")
    expect_equal(replace(in_c, is.nan(in_c), NA), in_r, tolerance = 1e-7, label = deparse1(case$c))
  }
})

test_that("a transform that runs out of memory raises an error", {
  skip_on_cran()
  skip_if(Sys.info()[["sysname"]] != "Linux")
  skip_if(!nzchar(Sys.which("prlimit")))
  script <- withr::local_tempfile(lines = c(
    "library(overdiff)",
    "y <- rnorm(2e6 + 1)",
    "status <- readLines('/proc/self/status')",
    "used <- 1024 * as.numeric(gsub('[^0-9]', '', grep('^VmSize', status, value = TRUE)))",
    "system(sprintf('prlimit --pid %d --as=%.0f', Sys.getpid(), used + 2e8))",
    "cat(class(tryCatch(estimate_d(y, 'gph'), error = identity))[1], '')",
    "cat(round(coef(fit_arfima(series_c, 0, 0))[['d']], 2))"
  ))
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  output <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE)
  expect_identical(output, "overdiff_error_no_memory 1.79")
})
