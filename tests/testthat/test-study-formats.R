# reference/study-format-<n>.rds holds the files of folders that the release of that format wrote,
# and the results that it gave. Each folder has two cells, and a chunk for each.

old_folder <- function(saved, chunks, envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (name in c("design.rds", sprintf("chunk-%d.rds", chunks))) {
    saveRDS(saved$files[[name]], file.path(folder, name))
  }
  folder
}

# A finished folder opens. An unfinished one is refused for these estimators, and is left as it was.
expect_only_opens <- function(run, saved, changed) {
  expect_identical(expect_silent(run(old_folder(saved, 1:2)))$estimate, saved_estimates(saved))
  folder <- old_folder(saved, 1)
  expect_error(run(folder), paste("and", changed, "may now"), class = "overdiff_error_other_rule")
  expect_length(list.files(folder), 2)
}

saved_estimates <- function(saved) saved$estimates %||% saved$study$estimate

formats <- lapply(
  1:3, function(n) readRDS(test_path("reference", sprintf("study-format-%d.rds", n)))
)

test_that("a folder of format 1 opens, and its default fits are not extended", {
  estimators <- list("exact", own = function(y) fit_arfima(y))
  run <- function(folder) study_arfima(15, c(0, 1), estimators, 20, 1, folder = folder)
  expect_only_opens(run, formats[[1]], "\"exact\" and \"own\"")
})

test_that("in format 2, so it is with `eps` and with more than d", {
  estimators <- list(
    "exact", bfr = list(d_max = "bfr"), plain = list(p = 0),
    held = list(p = 1, fixed = c(ar1 = 0.5)), "whittle", "gph"
  )
  run <- function(folder) {
    study_arfima(40, 0.8, estimators, 4, 1, ar = list(0.5, NULL), folder = folder)
  }
  saved <- formats[[2]]$named
  expect_identical(run(old_folder(saved, 1:2)), saved$study)
  expect_error(run(old_folder(saved, 2)), "and \"exact\" may", class = "overdiff_error_other_rule")
  expect_near(expect_silent(run(old_folder(saved, 1)))$estimate, saved$study$estimate, 1e-5)
  run <- function(folder) {
    study_arfima(40, 0:1, list(loose = list(eps = 0.01)), 4, 1, folder = folder)
  }
  expect_error(
    run(old_folder(formats[[2]]$eps, 1)), "\"loose\"", class = "overdiff_error_other_rule"
  )
})

test_that("in format 3, so it is with other errors and with a function that calls the package", {
  run_with <- function(...) {
    function(folder) study_arfima(60, 0:1, list(...), 4, 1, ar = 0.6, folder = folder)
  }
  expect_only_opens(run_with(own = function(y) fit_arfima(y)), formats[[3]]$own, "\"own\"")
  expect_only_opens(run_with(t = list(errors = "t")), formats[[3]]$t, "\"t\"")
  finished <- run_with("exact", plain = function(y) sd(y))(old_folder(formats[[3]]$same, 1))
  expect_near(finished$estimate, formats[[3]]$same$study$estimate, 1e-5)
})

test_that("an older folder opens for a function whose answers moved, but not for other series", {
  shift <- 1
  scale <- 1
  run <- function(folder) {
    own <- function(y) coef(fit_arfima(y, 1))[["d"]] + shift
    errors <- list(law = function(n) scale * rnorm(n))
    study_arfima(40, 0:1, list(own = own), 4, 1, errors = errors, folder = folder)
  }
  expect_only_opens(run, formats[[2]]$own, "\"own\"")
  scale <- 2
  expect_error(
    run(old_folder(formats[[2]]$own, 1)), "return", class = "overdiff_error_other_design"
  )
})

test_that("a folder of a later format is refused", {
  folder <- withr::local_tempdir()
  run <- function() study_arfima(20, 0, "gph", 2, 1, folder = folder)
  run()
  file <- file.path(folder, "design.rds")
  saveRDS(replace(readRDS(file), "format", readRDS(file)$format + 1L), file)
  expect_error(run(), "differs in format", class = "overdiff_error_other_design")
})
