# Drives the explorer in headless Chromium, through chromote.

eventually <- function(look, holds = function(x) length(x) > 0, seconds = 60) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(holds(seen <- look()))) {
    if (Sys.time() > deadline) stop("Waited in vain, and saw: ", toString(seen))
    Sys.sleep(0.05)
  }
  seen
}

local_browser <- function(envir = parent.frame()) {
  flags <- c(
    "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-dev-shm-usage", "--no-proxy-server",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  withr::local_options(chromote.timeout = 60)
  withr::local_envvar(TMPDIR = tempdir())
  browser <- chromote::Chromote$new(chromote::Chrome$new(args = flags))
  browser$default_timeout <- 60
  withr::defer(browser$close(), envir)
  browser
}

# Runs `code`, which calls explore_arfima(), in a new R process, and opens its page.
local_explorer <- function(browser, code, size = c(600, 500), envir = parent.frame()) {
  file <- tempfile()
  app <- callr::r_bg(function(code, file) {
    library(overdiff)
    viewer <- function(url, height) writeLines(c(url, height), file) # stands in for RStudio's
    options(viewer = viewer, shiny.host = "0.0.0.0")
    eval(code, globalenv())
  }, list(code, file), stdout = NULL, stderr = NULL)
  withr::defer(app$kill(), envir)
  viewed <- eventually(
    function() if (file.exists(file)) readLines(file) else if (!app$is_alive()) app$get_result()
  )
  tab <- browser$new_session(size[1], size[2])
  withr::defer(tab$close(), envir)
  tab$go_to(viewed[1])
  c(page_of(tab), list(app = app, url = viewed[1], height = as.double(viewed[2])))
}

# What a user does on the page.
page_of <- function(tab) {
  run <- function(script) tab$Runtime$evaluate(script, returnByValue = TRUE)$result$value
  of <- function(css, script) run(sprintf("$(\"%s\")%s", css, script))
  # `x` is in pixels from the middle of the element, which must be on show.
  mouse <- function(type, x = 0, css = "#curve", button = "left") {
    eventually(function() of(css, ".is(':visible')"), isTRUE)
    box <- of(css, "[0].getBoundingClientRect().toJSON()")
    tab$Input$dispatchMouseEvent(
      type, box$x + box$width / 2 + x, box$y + box$height / 2, button = button, clickCount = 1
    )
  }
  click <- function(css, x = 0) {
    mouse("mouseMoved", x, css, "none")
    for (type in c("mousePressed", "mouseReleased")) mouse(type, x, css)
  }
  settle <- function() {
    Sys.sleep(0.5)
    busy <- ".shiny-busy, .active .recalculating, .active .shiny-output-error-pending"
    eventually(function() of(busy, ".length == 0"), isTRUE)
  }
  list(
    run = run, click = click, settle = settle,
    text = function(css, pattern = ".") {
      eventually(function() of(css, ".text()"), function(x) grepl(pattern, x))
    },
    choose = function(id, value) of(paste0("#", id), sprintf(".val('%s').change() && 0", value)),
    type = function(id, text) {
      click(paste0("#", id), -8)
      of(paste0("#", id), "[0].select()")
      tab$Input$insertText(text)
    },
    tab = function(name) click(sprintf("a[data-value='%s']", name)),
    hover = function(x) mouse("mouseMoved", x, button = "none"),
    tap = function(x) click("#curve", x),
    drag = function(from, to) {
      mouse("mousePressed", from)
      for (x in c(to - 5, to)) mouse("mouseMoved", x)
      mouse("mouseReleased", to)
    },
    screenshot = function(file) {
      settle()
      tab$screenshot(file)
    }
  )
}
