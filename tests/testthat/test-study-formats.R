# reference/study-format-<n>.rds holds the files of folders that the release of that format wrote,
# and the results that it gave. Each folder has two cells, and a chunk for each.

old_folder <- function(saved, chunks, envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (name in c("design.rds", sprintf("chunk-%d.rds", chunks))) {
    saveRDS(saved$files[[name]], file.path(folder, name))
  }
  folder
}

expect_other_rule <- function(code, pattern) {
  expect_warning(code, pattern, class = "overdiff_warning_other_rule")
}

second <- readRDS(test_path("reference", "study-format-2.rds"))

test_that("a folder of format 1 finishes its named estimators by BFR", {
  saved <- readRDS(test_path("reference", "study-format-1.rds"))
  run <- function(folder) {
    estimators <- list("exact", own = function(y) fit_arfima(y, 0, 0))
    study_arfima(15, c(0, 1), estimators, 20, 1, folder = folder)
  }
  expect_identical(expect_silent(run(old_folder(saved, 1:2)))$estimate, saved$estimates)
  expect_other_rule(study <- run(old_folder(saved, 1)), "since.\n\"own\", being your own.*folder")
  fresh <- run(NULL)
  own <- study$estimator == "own" & study$d == 1
  expect_near(study$estimate[!own], saved$estimates[!own], 1e-5)
  expect_identical(study$estimate[own], fresh$estimate[own])
  expect_gt(max(abs(fresh$estimate - saved$estimates)[!own & study$d == 1]), 0.1)
})

test_that("a folder of format 2 warns of the default fits that estimate more than d", {
  estimators <- list(
    "exact", bfr = list(d_max = "bfr"), plain = list(p = 0),
    held = list(p = 1, fixed = c(ar1 = 0.5)), "whittle", "gph"
  )
  run <- function(folder) {
    study_arfima(40, 0.8, estimators, 4, 1, ar = list(0.5, NULL), folder = folder)
  }
  saved <- second$named
  expect_identical(expect_silent(run(old_folder(saved, 1:2))), saved$study)
  expect_near(expect_silent(run(old_folder(saved, 1)))$estimate, saved$study$estimate, 1e-5)
  folder <- old_folder(saved, 2)
  expect_other_rule(study <- run(folder), "since.\n\"exact\" will follow.*new folder")
  moved <- study$estimator == "exact" & study$ar != ""
  expect_near(study$estimate[!moved], saved$study$estimate[!moved], 1e-5)
  expect_identical(study$estimate[moved], run(NULL)$estimate[moved])
  expect_identical(expect_silent(run(folder)), study)
})

test_that("a folder of format 2 warns of a default fit with `eps`", {
  folder <- old_folder(second$eps, 1)
  expect_other_rule(
    study_arfima(40, 0:1, list(loose = list(eps = 0.01)), 4, 1, folder = folder), "\"loose\" will"
  )
})

test_that("an older folder takes a function whose answers have moved, but not other series", {
  shift <- 1
  scale <- 1
  run <- function(folder) {
    own <- function(y) coef(fit_arfima(y, 1))[["d"]] + shift
    errors <- list(law = function(n) scale * rnorm(n))
    study_arfima(40, 0:1, list(own = own), 4, 1, errors = errors, folder = folder)
  }
  saved <- second$own
  expect_identical(expect_silent(run(old_folder(saved, 1:2))), saved$study)
  expect_other_rule(study <- run(old_folder(saved, 1)), "\"own\", being your own")
  expect_identical(study$estimate, c(saved$study$estimate[1:4], run(NULL)$estimate[5:8]))
  scale <- 2
  expect_error(run(old_folder(saved, 1)), "return", class = "overdiff_error_other_design")
})

test_that("a new folder has format 3, and a later one is refused", {
  folder <- withr::local_tempdir()
  run <- function() study_arfima(20, 0, "gph", 2, 1, folder = folder)
  run()
  file <- file.path(folder, "design.rds")
  expect_identical(readRDS(file)$format, 3L)
  saveRDS(replace(readRDS(file), "format", 4L), file)
  expect_error(run(), "differs in format", class = "overdiff_error_other_design")
})
