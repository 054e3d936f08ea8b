test_that("the build is the one that was asked for", {
  expected <- Sys.getenv("EXPECTED_FFT")
  expect_true(overdiff_config()$fft %in% if (nzchar(expected)) expected else c("fftw", "builtin"))
})

test_that("a fit neither reads nor changes the random seed", {
  withr::local_preserve_seed()
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  quietly(summary(fit_arfima(series_c, 1, 1)))
  expect_false(exists(".Random.seed", globalenv()))
})

# A time limit reaches the core by the same poll as Ctrl-C.
stops_promptly <- function(code) {
  withr::defer(setTimeLimit())
  setTimeLimit(elapsed = 0.2, transient = TRUE)
  expect_error(code, "time limit")
}

test_that("long work can be interrupted, and the next call works", {
  set.seed(1)
  y <- sim_arfima(1e5, 0.3)
  expected <- fit_arfima(series_a)
  stops_promptly(fit_arfima(y, 8, 8))
  stops_promptly(arfima_loglik(y, 1:40 / 100, engine = "levinson"))
  expect_identical(fit_arfima(series_a), expected)
})

test_that("another package reaches the C library by LinkingTo", {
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
  expect_equal(.Call("client_d", series_c, PACKAGE = "client"), coef(fit_arfima(series_c))[["d"]])
})
