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
