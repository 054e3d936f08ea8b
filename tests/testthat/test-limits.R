past_limits <- expression(
  fit_arfima(seq_len(2e8), 0, 0), sim_arfima(2e8, 0), sim_arfima(1e6, 0, nsim = 1e6),
  fit_arfima(series_a, p = 31), fit_arfima(series_a, q = 1e9),
  fit_arfima(series_a, 0, 0, trend = 1e8),
  fit_arfima(series_a, 0, 0, seasonal = list(order = c(1, 0, 0), period = 5000)),
  fit_arfima(c(series_a, rep(NA, 20000), 1), method = "css"), fit_arfima(series_a, d_max = 1e9),
  arfima_cov(1e6, 0), arfima_acvf(1e12, 0), arfima_irf(1e12, 0), predict(fit, 1e9),
  simulate(fit, 1e8), simulate(fit, 1e8, n.ahead = 100), profile(fit, points = 1e9),
  confint(fit, method = "bootstrap", nsim = 1e9), study_arfima(1e9, 0), auto_arfima(series_a, 99),
  arfima_loglik(sin(1:3e5), 0, engine = "levinson"), profile_d(series_a, d_max = 1e9),
  profile_d(series_a, 0, d_max = 1e9), arfima_cov(10, 0, d_max = 1e300),
  test_d(fit, 1e9, type = "lr"),
  fit_arfima(series_a, trend = 1e8, fixed = c(intercept = 0)), frac_diff(series_a, 1e9)
)

test_that("a request past a limit is refused", {
  fit <- fit_arfima(series_a, 0, 0)
  for (request in past_limits) {
    expect_error(eval(request), class = "overdiff_error_too_large", label = deparse1(request))
  }
})

# The peak of a new process's address space counts the core's memory as well as R's, even if it is
# never touched. The last request shows that it does.
test_that("nothing large is allocated before that refusal", {
  skip_if_not_installed("callr")
  skip_if_not(file.exists("/proc/self/status"))
  requests <- c(past_limits, expression(double(2e7)))
  megabytes <- callr::r(function(requests) {
    library(overdiff)
    fit <- fit_arfima(series_a, 0, 0)
    peak <- function() {
      as.double(gsub("\\D", "", grep("^VmPeak", readLines("/proc/self/status"), value = TRUE)))
    }
    vapply(requests, function(request) {
      before <- peak()
      try(eval(request), silent = TRUE)
      (peak() - before) / 1024
    }, 0)
  }, list(requests))
  expect_equal(as.character(requests[megabytes > 50]), "double(2e+07)")
})

test_that("nothing touches the seed, the options or the graphical parameters", {
  withr::local_pdf(NULL)
  plot(1)
  set.seed(1)
  moving <- c("usr", "xaxp", "yaxp", "xlog", "ylog")
  state <- function() {
    list(.Random.seed, options(), par(setdiff(names(par(no.readonly = TRUE)), moving)))
  }
  work <- function() {
    fit <- quietly(fit_arfima(presidents, 1, 1))
    capture.output(summary(fit), predict(fit), fill_missing(fit), auto_arfima(series_c, 1, 0))
    plot(fit)
    tsdiag(fit)
    plot(fit_arfima_each(co2_oecd[, 1:3], p = 0))
    plot(study_arfima(c(50, 60), 0, "gph", 2, seed = 1))
    simulate(fit, seed = 1)
  }
  before <- state()
  work()
  expect_equal(state(), before)
  rm(".Random.seed", envir = globalenv())
  work()
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("an interrupt ends each long call, and the next call works", {
  skip_if_quick()
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function() {
    library(overdiff)
    set.seed(1)
    y <- sim_arfima(1e6, 0.3)
    fit <- fit_arfima(y, 0, 0)
    list2env(list(y = y, fit = fit), globalenv())
    NULL
  })
  # Each would take minutes.
  calls <- expression(
    fit_arfima(y, 5, 5), auto_arfima(y, 5, 5), arfima_loglik(y, 1:1e5 / 3e5),
    arfima_loglik(y[1:2e5], 1:99 / 300, engine = "levinson"), profile(fit, points = 1e5),
    fit_arfima(replace(y[1:30000], 3 * 1:9000, NA), 1, 1),
    confint(fit, method = "bootstrap", nsim = 1e4),
    fit_arfima_each(rep(list(y), 4), 5, 5, threads = 2, p = 0),
    fit_arfima_pooled(list(y, y), p = 5, q = 5),
    estimate_d(y, "gmd", p = 5, q = 5), study_arfima(1e5, 0, nsim = 1e5)
  )
  for (call in calls) {
    session$call(function(call) tryCatch(eval(call, globalenv()), interrupt = class), list(call))
    Sys.sleep(0.5)
    session$interrupt()
    expect_equal(session$poll_process(20000), "ready", label = deparse1(call))
    expect_equal(session$read()$result[1], "interrupt")
    expect_equal(
      session$run(function() coef(fit_arfima(series_a, 0, 0))), coef(fit_arfima(series_a, 0, 0))
    )
  }
})

# A time limit reaches the core by the same poll as Ctrl-C, and in this process, where valgrind sees
# it.
test_that("a time limit ends a fit, a batch and a profile", {
  set.seed(1)
  y <- sim_arfima(1e5, 0.3)
  fit <- fit_arfima(y, 0, 0)
  stopped <- function(code) {
    withr::defer(setTimeLimit())
    setTimeLimit(elapsed = 0.2, transient = TRUE)
    tryCatch(code, error = conditionMessage)
  }
  expect_match(stopped(fit_arfima(y, 8, 8)), "time limit")
  expect_match(stopped(fit_arfima_each(list(y, y), 8, 8, p = 0)), "time limit")
  expect_match(stopped(profile(fit, points = 1e5)), "time limit")
  expect_identical(fit_arfima(y, 0, 0), fit)
})
