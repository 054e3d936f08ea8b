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
  expect_equal(
    .Call("client_d", series_c, PACKAGE = "client"), coef(fit_arfima(series_c, 0, 0))[["d"]]
  )
})

test_that("the default build raises an error when a transform runs out of memory", {
  skip_on_cran()
  skip_if(Sys.info()[["sysname"]] != "Linux" || overdiff_config()$fft == "fftw")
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
