skip_without_browser <- function() {
  skip_if_quick()
  if (Sys.getenv("EXPECT_BROWSER") == "true") {
    return()
  }
  skip_on_cran()
  for (package in c("shiny", "callr", "chromote")) skip_if_not_installed(package)
  skip_if(is.null(chromote::find_chrome()), "no Chromium is installed")
}

skip_without_browser()
chromium <- local_browser()

numbers_on <- function(text) {
  as.double(regmatches(text, gregexpr("-?[0-9]+[.]?[0-9]*", text))[[1]])
}

# A plot that is being redrawn ignores the mouse, so a gesture is repeated until it has its effect.
insist <- function(page, gesture, script, holds) {
  eventually(function() {
    gesture()
    page$settle()
    page$run(script)
  }, holds)
}

read_at <- function(page, x) {
  wiggle <- function() {
    page$hover(x + 1)
    page$hover(x)
  }
  numbers_on(insist(page, wiggle, "$('#readout').text()", function(text) startsWith(text, "d = ")))
}

test_that("the explorer shows and returns what fit_arfima() gives", {
  page <- local_explorer(chromium, quote(explore_arfima(series_a)))
  expect_match(page$url, "^http://127[.]0[.]0[.]1:")
  first <- fit_arfima(series_a)
  shown <- page$text("#result", "allowing for the choice")
  expect_match(shown, d_line(first, confint(first, "d"), 0.95), fixed = TRUE)
  expect_equal(page$text("#call"), "fit_arfima(series_a)")
  page$click("#auto")

  eventually(function() page$run("$('#fitted img').is(':visible')"), isTRUE)
  expect_false(page$run("$('#eps').is(':visible')"))
  page$click("#advanced")
  eventually(function() page$run("$('#eps').is(':visible')"), isTRUE)

  page$tab("Profile")
  page$choose("bound", "fixed")
  page$type("d_max", "2.5")
  page$choose("method", "whittle")
  call <- page$text("#call", "whittle.*2.5")
  expect_equal(call, "fit_arfima(series_a, p = 0, q = 0, method = \"whittle\", d_max = 2.5)")
  again <- quietly(eval(str2lang(call)))
  expect_near(numbers_on(page$text("#result"))[1], coef(again)[["d"]], 5e-4)

  page$settle()
  read <- read_at(page, 40)
  expect_near(read[2], arfima_loglik(series_a, read[1], d_max = 2.5, method = "whittle"), 0.005)

  insist(page, function() page$drag(-60, 60), "$('#unzoom').is(':visible')", isTRUE)
  zoomed <- read_at(page, -200)
  expect_true(zoomed[1] < read[1] && zoomed[1] > read[1] - 0.5)
  expect_equal(page$text("#call"), call)

  page$type("p", "-1")
  expect_match(page$text("#notes", "`p`"), "must be a whole number")
  page$click("#done")
  page$settle()
  page$type("p", "0")
  page$text("#call", "series_a, p = 0")
  page$settle()
  read <- read_at(page, 25)
  call <- insist(page, function() page$tap(25), "$('#call').text()", function(x) grepl("fixed", x))
  expect_near(numbers_on(call)[4], read[1], 1e-9)

  for (view in c("Bound", "Diagnostics", "Forecast")) {
    page$tab(view)
    expect_true(
      eventually(
        function() page$run("!!document.querySelector('.tab-pane.active img')"), isTRUE
      )
    )
  }
  page$click("#done")
  page$app$wait(30000)
  expect_equal(page$app$get_result(), quietly(eval(str2lang(call))))
})

test_that("the addin offers the workspace's series, and their names stay text", {
  name <- "<img src=x onerror=\"document.title='run'\">`"
  code <- bquote({
    assign(.(name), series_a)
    words <- letters
    temperature <- series_c
    explore_arfima(q = 1)
  })
  page <- local_explorer(chromium, code)
  offered <- page$run("[...document.querySelectorAll('#series option')].map(o => o.text)")
  expect_setequal(unlist(offered), c(name, "temperature"))
  place <- match(name, offered) - 1
  page$run(sprintf("$('#series').prop('selectedIndex', %d).change() && 0", place))
  expect_equal(str2lang(page$text("#call", "img")), call("fit_arfima", as.name(name), p = 0, q = 1))
  expect_equal(page$text("#name"), name)
  expect_match(page$text("#notes"), "another peak")
  page$tab("Surface")
  eventually(function() page$run("!!document.querySelector('#surface img')"), isTRUE)
  expect_equal(page$run("document.title"), "overdiff")
  page$click("#cancel")
  page$app$wait(30000)
  expect_null(page$app$get_result())
})

test_that("seasonal terms, automatic choice and a departure from BFR are as at the console", {
  page <- local_explorer(chromium, quote(explore_arfima(log(UKgas), q = 1)))
  agrees <- function(pattern) {
    page$tab("Profile")
    call <- page$text("#call", pattern)
    fit <- suppressWarnings(eval(str2lang(call)))
    expected <- d_line(fit, confint(fit, "d"), 0.95)
    page$text("#result", paste0("\\Q", expected, "\\E"))
    page$settle()
    expect_true(page$run("!!document.querySelector('#curve img')"))
    fit
  }
  page$type("D", "1")
  page$type("Q", "1")
  expect_equal(agrees("seasonal = c.0, 1, 1")$spec$period, 4)
  page$type("period", "2")
  expect_equal(agrees("period = 2")$spec$period, 2)
  page$click("#auto")
  agrees("^fit_arfima.log.UKgas..$")
  page$choose("trend", "auto")
  fit <- agrees("^auto_arfima.log.UKgas..$")
  expect_match(page$text("#result"), model_label(fit$spec), fixed = TRUE)
  page$click("#done")
  page$app$wait(30000)
  expect_equal(page$app$get_result(), fit)

  page <- local_explorer(chromium, quote(explore_arfima(uspop, 0, 0)))
  fit <- agrees("uspop")
  expect_equal(fit$method, "predictive")
  expect_match(page$text("#notes"), departure_message(fit), fixed = TRUE)
  call <- insist(page, function() page$tap(0), "$('#call').text()", function(x) grepl("fixed", x))
  held <- quietly(eval(str2lang(call)))
  expect_equal(c(logLik(held)), fit_profile(fit, "d", coef(held)[["d"]], held$common$d_max))
  page$tab("Bound")
  expect_no_match(page$text("#decisions"), "NA")
})

test_that("errors, a variance, cycles and events are as at the console", {
  page <- local_explorer(chromium, quote(explore_arfima(Nile, p = 0, errors = "t")))
  agrees <- function(call) {
    page$text("#call", paste0("^\\Q", deparse1(call, width.cutoff = 500), "\\E$"))
    fit <- suppressWarnings(eval(call))
    expect_match(page$text("#result", sprintf("d = %.3f", coef(fit)[["d"]])), "interval")
    page$settle()
    fit
  }
  agrees(quote(fit_arfima(Nile, p = 0, q = 0, errors = "t")))
  page$choose("errors", "normal")
  page$choose("variance", "garch")
  agrees(quote(fit_arfima(Nile, p = 0, q = 0, variance = "garch")))
  page$choose("variance", "auto")
  page$type("cycles", "5, 11")
  agrees(quote(fit_arfima(Nile, p = 0, q = 0, cycles = c(5, 11))))
  page$click("#events")
  fit <- agrees(quote(fit_arfima(Nile, p = 0, q = 0, cycles = c(5, 11), events = "auto")))
  page$click("#done")
  page$app$wait(30000)
  expect_equal(page$app$get_result(), fit)
})

test_that("slow work leaves the page free, and is dropped when a control changes", {
  code <- quote({
    set.seed(1)
    y <- sim_arfima(1e5, 0.3)
    explore_arfima(y, p = 8, q = 8)
  })
  page <- local_explorer(chromium, code)
  page$text("#result", "Working")
  page$type("p", "1")
  page$type("q", "0")
  page$text("#call", "y, p = 1, q = 0[)]")
  expect_match(page$text("#result", "ar1"), "^d = 0.[23]")
  page$click("#cancel")
  page$app$wait(30000)
  expect_null(page$app$get_result())
})
