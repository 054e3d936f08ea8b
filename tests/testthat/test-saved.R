# saved/format-<n>.rds holds objects from the first release of that format, and what that release
# computed from them. These files never change.

# A default fit of format 2 or 3 has the intervals that a fresh fit with its trend would.
has_new_interval <- function(question, objects) {
  is_call <- identical(question[[1]], quote(confint)) && length(question) == 2
  fit <- if (is_call) objects[[as.character(question[[2]])]]
  is_default_fit(fit) && fit$format < 4
}

test_that("objects of every format open in a new process, and forecast as they did", {
  skip_if_not_installed("callr")
  files <- list.files(test_path("saved"), full.names = TRUE)
  expect_true(paste0("format-", fit_arfima(Nile, 0, 0)$format, ".rds") %in% basename(files))
  for (file in files) {
    now <- callr::r(function(file) {
      library(overdiff)
      saved <- readRDS(file)
      grDevices::pdf(NULL)
      for (object in saved$objects) print(object)
      for (object in saved$objects[saved$drawn]) plot(object)
      # The first release always estimated the mean terms of a refit.
      refit <- list(refit_arfima = function(...) refit_arfima(..., mean = "estimate"))
      lapply(saved$questions, eval, c(saved$objects, refit))
    }, list(normalizePath(file)))
    saved <- readRDS(file)
    renewed <- vapply(saved$questions, has_new_interval, NA, saved$objects)
    expect_equal(now[!renewed], saved$answers[!renewed], tolerance = 1e-6)
    for (i in which(renewed)) {
      fit <- saved$objects[[as.character(saved$questions[[i]][[2]])]]
      y <- series_input(fit$series)
      is_stated <- is.null(fit$candidates)
      fresh <- quietly(if (is_stated) update(fit) else auto_arfima(y, 1, 0, trend = "constant"))
      expect_near(now[[i]]["d", ], confint(fresh, "d"), 0.1 * diff(now[[i]]["d", ]))
    }
  }
})

test_that("a fit from a later release is refused", {
  fit <- fit_arfima(Nile, 0, 0)
  fit$format <- fit$format + 1L
  expect_error(predict(fit), "later version", class = "overdiff_error")
})

test_that("a bootstrap of a fit of format 1 keeps the rule that made the fit", {
  old <- readRDS(test_path("saved", "format-1.rds"))$objects$plain
  old$series$values[-(1:20)] <- NA # so short that the default would now depart from BFR
  interval <- function(bound, format) {
    old$spec$bound <- bound
    old$format <- format
    set.seed(1)
    confint(old, "d", method = "bootstrap", nsim = 39)
  }
  expect_equal(interval("auto", 1L), interval("bfr", 2L))
  expect_false(isTRUE(all.equal(interval("auto", 1L), interval("auto", 2L))))
})
