local_cluster <- function(envir = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  future::plan("multisession", workers = 2)
  withr::defer(future::plan("sequential"), envir)
}

# Rows of a table against what predict() gives at their horizons.
expect_forecasts <- function(rows, model, newxreg = NULL, se = "se") {
  expected <- as.data.frame(predict(model, max(rows$h), newxreg, level = 95))[rows$h, ]
  found <- as.data.frame(rows)[c("pred", se, "lower", "upper")]
  expect_equal(unname(as.list(found)), unname(as.list(expected[-1])), tolerance = 1e-10)
}

warnings_of <- function(code) {
  heard <- character()
  withCallingHandlers(code, warning = function(w) {
    heard <<- c(heard, conditionMessage(w))
    invokeRestart("muffleWarning")
  })
  heard
}
