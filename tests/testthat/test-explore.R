skip_if_not_installed("shiny")

controls <- list(
  auto = FALSE, trend = "constant", p = 0, q = 0, P = 0, D = 0, Q = 0, period = NA, level = 95,
  more = TRUE, errors = "normal", variance = "auto", cycles = "", events = FALSE, noise = FALSE,
  advanced = TRUE, bound = "auto", d_max = 1.5, eps = "5e-16", method = "exact", horizon = 3
)

local_stand_in <- function(name, value, package = "overdiff", envir = parent.frame()) {
  space <- asNamespace(package)
  put <- function(value) {
    unlockBinding(name, space)
    assign(name, value, space)
    lockBinding(name, space)
  }
  real <- space[[name]]
  withr::defer(put(real), envir)
  put(value)
}

# The page's server with no browser. Work is done in place, and only for the outputs that are read.
local_server <- function(y, ..., given = list(), envir = parent.frame()) {
  plain_plot <- function(outcome, draw) {
    function(...) withr::with_pdf(NULL, draw(value_of(outcome())))
  }
  local_stand_in("run_briefly", run_job, envir = envir)
  local_stand_in("explorer_plot", plain_plot, envir = envir)
  local_stand_in("outputOptions", function(...) NULL, "shiny", envir)
  app <- explorer_app(list(list(name = quote(y), y = y)), given, given)
  session <- shiny::MockShinySession$new()
  withr::defer(session$close(), envir)
  outputs <- new.env()
  within <- function(code) shiny::withReactiveDomain(session, shiny::isolate(code))
  within(app$server(session$input, outputs, session))
  do.call(session$setInputs, utils::modifyList(controls, list(...)))
  read <- function(id) within(outputs[[id]](session, id))
  list(
    set = session$setInputs, read = read, elapse = session$elapse, html = as.character(app$page),
    click = function(d) session$setInputs(press = list(x = d), tap = d),
    fit = function() quietly(eval(str2lang(read("call"))))
  )
}

loglik_in <- function(text) sub(".*log-likelihood = ", "", text)

test_that("the pointer, a click, the curve and the result line have one likelihood", {
  page <- local_server(series_a, q = 1)
  page$set(hover = list(x = 1.497))
  pointed <- loglik_in(page$read("readout"))
  page$click(1.497)
  expect_equal(loglik_in(page$read("result")), pointed)
  expect_equal(sprintf("%.2f", logLik(page$fit())), pointed)

  for (y in list(series_a, uspop)) { # the interval of the second passes its bound
    page <- local_server(y)
    fit <- page$fit()
    page$set(hover = list(x = coef(fit)[["d"]]))
    expect_equal(loglik_in(page$read("readout")), loglik_in(page$read("result")))
    expect_near(max(page$read("curve")$loglik, na.rm = TRUE), c(logLik(fit)), 0.01)
  }
  expect_match(page$read("notes"), departure_message(fit), fixed = TRUE)
  expect_no_match(page$read("decisions")$html, "NA")
})

test_that("the dashed curve has 95% of its area in the interval", {
  fit <- fit_arfima(Nile, 0, 0)
  curve <- attr(curves_of_d(fit, NULL, 0.95), "integrated")
  density <- approx(curve$x, exp(curve$y - max(curve$y)), n = 2000)
  inside <- findInterval(density$x, confint(fit, "d")) == 1
  expect_near(sum(density$y[inside]) / sum(density$y), 0.95, 0.01)
})

test_that("found events are shown, and a click keeps what was found", {
  page <- local_server(Nile, events = TRUE, cycles = "5, 11")
  free <- page$fit()
  expect_equal(coef(free), coef(quietly(fit_arfima(Nile, 0, cycles = c(5, 11), events = "auto"))))
  expect_match(page$read("result"), "shift_1899 = -2")
  page$click(0.9)
  expect_named(coef(page$fit()), names(coef(free)))

  none <- fit_arfima(series_a[1:40], 0, events = "shift")
  arguments <- holding_d(0, none, list(), list(events = "shift"))
  request <- new_request("fit_arfima", list(), arguments, list(events = "shift"), list())
  expect_null(request$arguments$events)
})

test_that("t errors and GARCH are shown, and hidden settings end", {
  page <- local_server(Nile, errors = "t", variance = "garch", bound = "bfr")
  expect_match(page$read("result"), "GARCH t errors.*shape = .*omega = .*alpha = .*beta = ")
  expect_true("conditional_sd" %in% page$read("fitted")$panel)
  page$set(more = FALSE, advanced = FALSE)
  expect_equal(page$read("call"), "fit_arfima(y, p = 0, q = 0)")
})

test_that("messages speak of the boxes", {
  page <- local_server(Nile, level = 100)
  expect_error(page$read("result"), "Level, % must be between 0 and 100")
  page$set(level = 95, cycles = "year")
  expect_equal(page$read("notes"), "Cycles must be periods or \"auto\", but it is \"year\".")
  page$set(cycles = "auto")
  expect_s3_class(page$fit(), "overdiff_fit")
  page$set(D = NA)
  expect_match(page$read("notes"), "^D must be a whole number.* blank")
  page$set(D = 1)
  expect_match(page$read("notes"), "^A seasonal term needs.*Give it as Period")
  page$set(D = 0, horizon = 0)
  expect_error(page$read("forecast"), "^Steps ahead must be")
})

test_that("regressors, a period and a fixed d may be passed in", {
  given <- list(xreg = cbind(x = cos(1:100)), fixed = c(d = 0.2, ma1 = 0.1), q = 1)
  page <- local_server(Nile, q = 1, given = given)
  expect_match(page$read("result"), "^d = 0.2, fixed")
  expect_no_error(page$read("forecast"))
  fit <- page$fit()
  expect_equal(forecast_as_last(fit, 2)$pred, predict(fit, 2, cbind(x = cos(c(100, 100))))$pred)
  page$set(release = 1)
  expect_equal(fixed_names(page$fit()$spec), "ma1")

  page <- local_server(c(log(UKgas)), D = 1, period = 4, given = list(period = 4))
  expect_match(page$html, "id=\"period\"[^>]*value=\"4\"")
  expect_equal(page$fit()$spec$period, 4)
  page$set(period = 2)
  expect_equal(page$fit()$spec$period, 2)
})

test_that("a chosen model is named, and a click keeps it", {
  page <- local_server(log(UKgas)[1:48], auto = TRUE, period = 4, trend = "auto")
  expect_equal(page$read("call"), "auto_arfima(y, period = 4)")
  free <- page$fit()
  page$click(0.3)
  expect_match(page$read("result"), model_label(free$spec), fixed = TRUE)
  expect_named(coef(page$fit()), names(coef(free)))
})

test_that("a series at uneven times has its views", {
  withr::local_seed(1)
  walk <- data.frame(time = sort(runif(40, 0, 20)), y = cumsum(rnorm(40)))
  page <- local_server(walk, given = list(width = 0))
  expect_match(page$read("result"), "Power law in continuous time")
  for (view in c("fitted", "forecast", "diagnostics", "curve", "bounds")) {
    expect_no_error(page$read(view))
  }
  page$set(p = 1)
  expect_match(page$read("notes"), "no meaning in continuous time")
})

test_that("a table offers each column of values, with its times", {
  flows <- data.frame(year = 1871:1970, a = c(Nile), b = rev(Nile), remark = "none")
  choices <- workspace_series(list2env(list(flows = flows, words = letters, f = sum)))
  expect_named(choices, c("flows[, c(\"year\", \"a\")]", "flows[, c(\"year\", \"b\")]"))
  expect_equal(eval(choices[[2]]$name), choices[[2]]$y)
  expect_length(series_in(quote(y), EuStockMarkets, NULL), 4)
})

test_that("Done waits for the fit, but not for a refusal to be mended", {
  returned <- NULL
  busy <- TRUE
  local_stand_in("stopApp", function(value) returned <<- value, "shiny")
  page <- local_server(Nile, p = -1)
  page$set(done = 1)
  page$set(p = 0)
  expect_null(returned)
  local_stand_in("run_briefly", function(job) NULL)
  local_stand_in("start_worker", function(job) {
    list(is_alive = function() busy, get_result = function() run_job(job), kill = function() NULL)
  })
  page$set(q = 1, done = 2)
  expect_null(returned)
  busy <- FALSE
  page$elapse(2 * between_looks)
  expect_equal(coef(returned), coef(quietly(fit_arfima(Nile, 0, 1))))
})

test_that("a token neither follows nor moves the seed", {
  withr::local_seed(1)
  seed <- .Random.seed
  expect_false(new_token() == new_token())
  expect_identical(.Random.seed, seed)
})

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
  expect_match(page$url, "^http://127[.]0[.]0[.]1:[0-9]+/[0-9a-f]{24,}/$")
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
  expect_match(page$text("#notes", "^p "), "must be a whole number")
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
    addin <- read.dcf(system.file("rstudio", "addins.dcf", package = "overdiff"))
    getExportedValue("overdiff", addin[, "Binding"])()
  })
  page <- local_explorer(chromium, code)
  offered <- page$run("[...document.querySelectorAll('#series option')].map(o => o.text)")
  expect_setequal(unlist(offered), c(name, "temperature"))
  place <- match(name, offered) - 1
  page$run(sprintf("$('#series').prop('selectedIndex', %d).change() && 0", place))
  expect_equal(str2lang(page$text("#call", "img")), call("fit_arfima", as.name(name)))
  expect_equal(page$height, 500)
  expect_equal(page$text("#name"), name)
  page$click("#auto")
  page$type("q", "1")
  page$text("#notes", "another peak")
  page$tab("Surface")
  eventually(function() page$run("!!document.querySelector('#surface img')"), isTRUE)
  expect_equal(page$run("document.title"), "overdiff")
  page$click("#cancel")
  page$app$wait(30000)
  expect_null(page$app$get_result())
})

test_that("slow work leaves the page free, and Stop ends the work and the server", {
  code <- quote({
    set.seed(1)
    y <- sim_arfima(3e4, 0.3)
    seed <- .Random.seed
    # RStudio's Stop is an interrupt. Here it comes once a worker has begun on q = 9.
    stop_at_nine <- function(job, process) {
      worker <<- process
      if (identical(job$arguments[[1]]$arguments$q, 9)) {
        shiny::observe(if (tools::pskill(Sys.getpid(), tools::SIGINT)) Sys.sleep(10))
      }
    }
    trace(
      "start_worker", exit = quote(stop_at_nine(job, returnValue())),
      where = asNamespace("overdiff")
    )
    tryCatch(explore_arfima(y, p = 8, q = 8), interrupt = function(e) {
      drew <- !identical(seed, .Random.seed)
      c(serving = shiny::isRunning(), working = worker$is_alive(), drew = drew)
    })
  })
  page <- local_explorer(chromium, code)
  page$text("#result", "Working")
  page$type("p", "0")
  page$type("q", "0")
  expect_match(page$text("#result", "ARFIMA.0,d,0"), "^d = 0.[23]")
  page$run("$('#p').val(8).change() && $('#q').val(9).change() && 0")
  page$app$wait(30000)
  expect_equal(page$app$get_result(), c(serving = FALSE, working = FALSE, drew = FALSE))
})

test_that("nothing is served without the token, and closing the page ends the call", {
  page <- local_explorer(chromium, quote(explore_arfima(Nile, 0, 0)), c(600, 470))
  page$text("#result", "interval")
  status <- function(path) {
    script <- "r = new XMLHttpRequest(); r.open('GET', '%s', false); r.send(); r.status"
    page$run(sprintf(script, path))
  }
  for (path in c("/", "/wrong/", "/shared/shiny.min.js")) expect_equal(status(path), 403)
  expect_equal(status("shared/shiny.min.js"), 200)
  page$run("
    heard = '';
    socket = new WebSocket(`ws://${location.host}/websocket/`);
    socket.onopen = () => socket.send(JSON.stringify({method: 'init', data: {}}));
    socket.onmessage = (message) => heard += message.data;
  ")
  eventually(function() page$run("socket.readyState == WebSocket.CLOSED"), isTRUE)
  expect_no_match(page$run("heard"), "Nile")

  page$run("location.reload()")
  Sys.sleep(time_to_reload / 1000)
  page$click("#more")
  page$click("#advanced")
  page$run("$('#notes').css('min-height', 52) && 0")
  page$tab("Diagnostics")
  eventually(function() page$run("$('#diagnostics img').height() >= 290"), isTRUE)
  page$run("location = 'about:blank'")
  page$app$wait(30000)
  expect_null(page$app$get_result())
})
