test_that("every kind of estimator sees the same series", {
  study <- study_arfima(
    c(60, 90), c(0.2, 1.1), nsim = 3, seed = 1, ar = list(NULL, 0.4), trend = "linear",
    estimators = list(
      "exact", fit = function(y) fit_arfima(y, 0, 0, trend = "linear"), plain = list(p = 0), "gph",
      list = function(y) estimate_d(y, "gph", trend = "linear")[c("d", "se")]
    )
  )
  expect_equal(nrow(study), 2 * 2 * 2 * 3 * 5)
  by <- lapply(split(study[c("estimate", "se", "lower", "doubts")], study$estimator), as.list)
  expect_identical(by$fit, by$plain)
  expect_identical(by$gph, by$list)
  same <- by$exact$estimate == by$plain$estimate
  expect_equal(same, study$ar[study$estimator == "exact"] == "")
})

test_that("the series follow the design", {
  moment <- function(power) function(y) mean((y - 3 - 0.5 * seq_along(y))^power)
  table <- summary(study_arfima(
    5000, 0, list(second = moment(2), fourth = moment(4)), 20, 1, trend = list(c(3, 0.5)),
    errors = list("normal", "laplace", "generalised_normal", signs = function(n) sign(rnorm(n)))
  ))
  kurtosis <- c(3, 6, gamma(5 / 6) * gamma(1 / 6) / gamma(1 / 2)^2, 1)
  expect_lt(max(abs(table$mean - rbind(1, kurtosis)) - 4 * table$bias_mc), 1e-9)
})

test_that("the seed decides the result, and R's own is left alone", {
  set.seed(1)
  before <- .Random.seed
  noisy <- function(y) y[1] + runif(1)
  study <- study_arfima(50, 0, list(a = noisy, b = noisy), 60, seed = 5)
  expect_identical(.Random.seed, before)
  expect_equal(study$estimate[1:60], study$estimate[61:120])
  expect_equal(anyDuplicated(study$estimate[1:60]), 0)
  expect_equal(study_arfima(50, 0, noisy, 110, seed = 5)$estimate[1:60], study$estimate[1:60])
  expect_false(any(study_arfima(50, 0, noisy, 60, seed = 6)$estimate %in% study$estimate))
})

test_that("the summary counts failures and gives Monte Carlo errors", {
  flaky <- function(y) {
    if (y[1] > 1) stop("too high")
    if (y[1] < -1) warning("low")
    c(d = y[2], se = if (y[1] > 0) 1 else NA)
  }
  expect_warning(study <- study_arfima(10, 0, flaky, 200, 1), "could not be fitted.*too high")
  good <- study[is.na(study$error), ]
  table <- summary(study)
  expect_equal(c(table$failed, table$doubtful), c(200 - nrow(good), sum(good$doubts == "low")))
  expect_equal(table$bias_mc, t.test(good$estimate)$stderr)
  expect_equal(table$rmse, sqrt(mean(good$estimate^2)))
  without_each <- vapply(seq_len(nrow(good)), function(i) sqrt(mean(good$estimate[-i]^2)), 0)
  jackknife <- sd(without_each) * (nrow(good) - 1) / sqrt(nrow(good))
  expect_near(table$rmse_mc / jackknife, 1, 0.02) # they agree to O(1 / replicates)
  expect_equal(table$coverage, mean(abs(good$estimate) < qnorm(0.975) & !is.na(good$se)))
  expect_output(print(table), "failed")
  expect_warning(study_arfima(10, 0, function(y) NaN, 2, 1), "one finite `d`")
})

test_that("intervals cover under four differences too many", {
  study <- study_arfima(c(100, 500), -0.7, list(high = list(d_max = 3.5)), 500, seed = 1)
  expect_near(summary(study)$coverage, c(0.95, 0.95), 3 * sqrt(0.95 * 0.05 / 500))
  withr::local_pdf(NULL)
  expect_equal(plot(study, "coverage")$coverage, summary(study)$coverage)
})

test_that("a folder resumes with nothing lost, and refuses another design", {
  folder <- withr::local_tempdir()
  calls <- 0
  shift <- 1
  counting <- function(y) {
    calls <<- calls + 1
    if (calls == 120) signalCondition(structure(list(), class = c("interrupt", "condition")))
    y[1] + shift
  }
  run <- function(...) study_arfima(20, 0, counting, 200, ...)
  expect_null(tryCatch(run(1, folder = folder), interrupt = function(e) NULL))
  resumed <- run(1, folder = folder)
  expect_equal(calls, 120 + 1 + 100) # one is the trial
  expect_identical(resumed, run(1))

  writeLines("damaged", file.path(folder, "chunk-2.rds"))
  expect_message(expect_identical(run(folder = folder), resumed), "1 damaged chunk")
  expect_error(run(2, folder = folder), "differs in seed", class = "overdiff_error_other_design")
  shift <- 2
  expect_error(run(1, folder = folder), "differs in what its functions return")
  expect_error(run(1, folder = dirname(folder)), "other files")
})

test_that("a cluster gives the same results", {
  withr::defer(rm("width", "held", "f", envir = globalenv()))
  own <- evalq(envir = globalenv(), {
    width <- 0.6
    held <- list(function(y) estimate_d(y, "gph", width)$d)
    f <- function(y) held[[1]](y)
    function(y) f(y) + runif(1)
  })
  run <- function() {
    study_arfima(c(50, 80), 0.3, list("exact", own = own), 120, 1, errors = "laplace")
  }
  alone <- run()
  local_cluster()
  expect_identical(run(), alone)
  processes <- quietly(study_arfima(50, 0, function(y) Sys.getpid(), 400, 1))$estimate
  expect_length(setdiff(processes, Sys.getpid()), 2)
})

test_that("each name means on a worker what it means here", {
  before <- names(globalenv())
  withr::defer(rm(list = setdiff(names(globalenv()), before), envir = globalenv()))
  estimators <- evalq(envir = globalenv(), {
    shift <- 1
    late <- 2
    in_box <- 3
    in_formula <- 5
    in_dots <- 7
    adder <- function(shift) function(y) y[1] + shift
    closure <- adder(10)
    box <- new.env()
    box$inner <- list2env(list(f = function(y) y[1] + in_box, outer = box))
    dotted <- function(...) function(y) y[1] + sum(...)
    optional <- function(given, absent) function(y) if (given) y[1] + shift else absent
    format.overdiff_toy <- function(x, ...) "8" # nolint: object_name_linter.
    list(
      private = adder(20), global = function(y) y[1] + shift, promise = adder(late),
      named = function(y) closure(y), boxed = function(y) box$inner$f(y),
      formula = function(y) model.frame(~in_formula)[[1]], dots = dotted(in_dots),
      missing = optional(TRUE),
      method = function(y) as.numeric(format(structure(0, class = "overdiff_toy")))
    )
  })
  run <- function() study_arfima(20, 0, estimators, 60, 1)
  local_cluster()
  expect_silent(shared <- run())
  future::plan("sequential")
  expect_identical(shared, run())
})

test_that("a worker has the methods of the packages that are loaded here", {
  skip_if_not_installed("zoo")
  rain <- zoo::zoo(as.double(Nile), 1871:1970)
  change <- local(
    function(y) y[1] + sum(rain - lag(rain, -1)), list2env(list(rain = rain), parent = globalenv())
  )
  local_cluster()
  draws <- study_arfima(20, 0, function(y) y[1], 60, 1)$estimate
  expect_equal(study_arfima(20, 0, change, 60, 1)$estimate, draws + Nile[100] - Nile[1])
})

test_that("no string or local sends a global, and a worker's other answer is told", {
  withr::defer(rm("secret", envir = globalenv()))
  own <- evalq(envir = globalenv(), {
    secret <- 1
    list(
      sees = function(y) as.double(exists("secret")), argument = function(secret) secret[1],
      member = function(y) list(secret = 2)$secret, local = function(y) {
        secret <- y
        secret[1]
      }
    )
  })
  local_cluster()
  expect_warning(
    study <- study_arfima(20, 0, own, 60, 1), "of \"sees\" on a worker",
    class = "overdiff_warning_other_answer"
  )
  expect_equal(unique(study$estimate[study$estimator == "sees"]), 0)
})

test_that("workers load the caller's copy of the package, and refuse another version", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  other <- withr::local_tempdir()
  file.copy(find.package("overdiff"), other, recursive = TRUE)
  file <- file.path(other, "overdiff", "Meta", "package.rds")
  about <- readRDS(file)
  about$DESCRIPTION[["Version"]] <- "0.0.1"
  saveRDS(about, file)
  workers <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(workers))
  parallel::clusterCall(workers, eval, call(".libPaths", c(other, .libPaths())))
  run <- function() study_arfima(30, 0, "gph", 60, 1)
  alone <- run()
  future::plan("cluster", workers = workers)
  withr::defer(future::plan("sequential"))
  expect_identical(run(), alone)
  parallel::clusterEvalQ(workers, {
    unloadNamespace("overdiff")
    loadNamespace("overdiff")
    NULL
  })
  expect_error(run(), "another version of overdiff, 0.0.1", class = "overdiff_error_worker")
})

test_that("an error or a time limit ends a study and frees its workers", {
  skip_if_quick()
  slow <- function(y) {
    Sys.sleep(0.2)
    0
  }
  limited <- function() {
    setTimeLimit(elapsed = 0.7, transient = TRUE)
    on.exit(setTimeLimit())
    study_arfima(20, 0, slow, 200, 1)
  }
  expect_error(limited(), "time limit")
  local_cluster()
  occupy <- function() future::value(lapply(1:2, function(i) future::future(Sys.sleep(0.1))))
  laws <- list(bad = function(count) stop("no draws"), good = rnorm)
  log <- withr::local_tempfile(lines = character())
  slow <- local(function(y) {
    cat("fit\n", file = log, append = TRUE)
    Sys.sleep(0.2)
    0
  }, list2env(list(log = log), parent = globalenv()))
  expect_error(study_arfima(20, 0, slow, 50, 1, errors = laws), "no draws")
  occupy()
  expect_error(limited(), "time limit")
  occupy()
  expect_lt(length(readLines(log)), 50) # the fits of one chunk, had it run to its end
})

test_that("a killed worker loses only the chunks that were running", {
  folder <- withr::local_tempdir()
  armed <- withr::local_tempfile()
  fatal <- study_arfima(20, 0, function(y) y[1], 400, 1)$estimate
  deadly <- function(y) {
    if (y[1] == fatal[310] && file.exists(armed)) tools::pskill(Sys.getpid(), tools::SIGKILL)
    y[1]
  }
  run <- function() study_arfima(20, 0, deadly, 400, 1, folder = folder)
  local_cluster()
  file.create(armed)
  expect_error(run(), "repeat the call to resume", class = "overdiff_error_worker")
  expect_gte(length(list.files(folder, "chunk")), 5) # the seventh, and one beside it
  unlink(armed)
  future::plan("sequential")
  expect_equal(run()$estimate, fatal)
})

test_that("bad designs are refused before any work", {
  refused <- function(pattern, ...) {
    expect_error(study_arfima(...), pattern, class = "overdiff_error")
  }
  refused("`n`", 10.5, 0)
  refused("`d` is empty", 10, NULL)
  refused("`estimators`", 10, 0, "best")
  refused("name of its own", 10, 0, list(mean))
  refused("names \"bound\", but the method \"exact\"", 10, 0, list(a = list(bound = 1)))
  refused("stationary", 10, 0, ar = 1.2)
  refused("`errors`", 10, 0, errors = "cauchy")
  expect_error(study_arfima(30, 0, "gph", 1, shape = 3), "`shape` has no effect")
  refused("`nsim`", 10, 1:999 / 999, nsim = 1e6)
})

test_that("a quiet note about a fit is recorded as a doubt", {
  note <- structure(
    list(message = "A rival."), class = c("overdiff_note_rival", "overdiff_note", "condition")
  )
  noting <- function(y) {
    if (y[1] > 0) withRestarts(signalCondition(note), muffleWarning = function() NULL)
    y[1]
  }
  study <- tryCatch(study_arfima(10, 0, noting, 20, 1), overdiff_note = identity)
  expect_equal(study$doubts, ifelse(study$estimate > 0, "rival", ""))
})
