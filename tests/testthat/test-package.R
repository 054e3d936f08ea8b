test_that("the build is the one that was asked for", {
  expected <- Sys.getenv("EXPECTED_FFT")
  expect_true(overdiff_config()$fft %in% if (nzchar(expected)) expected else c("fftw", "builtin"))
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
