# Drives the explorer in headless Chromium, by the WebDriver protocol on this computer.

eventually <- function(look, holds = function(x) length(x) > 0, seconds = 60) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(holds(seen <- look()))) {
    if (Sys.time() > deadline) stop("Waited in vain, and saw: ", toString(seen))
    Sys.sleep(0.05)
  }
  seen
}

# Returns a function that sends one command to a new browser.
local_browser <- function(envir = parent.frame()) {
  driver <- processx::process$new(
    "chromedriver", "--port=0", stdout = "|", cleanup_tree = TRUE,
    env = c("current", TMPDIR = tempdir())
  )
  withr::defer(driver$kill_tree(), envir)
  started <- eventually(
    function() grep("successfully on port", driver$read_output_lines(), value = TRUE)
  )
  address <- paste0("http://127.0.0.1:", gsub("\\D", "", started), "/session")
  send <- function(path, body = NULL, method = if (is.null(body)) "GET" else "POST") {
    handle <- curl::new_handle(customrequest = method, noproxy = "*")
    if (!is.null(body)) {
      curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE))
    }
    reply <- curl::curl_fetch_memory(paste0(address, path), handle)
    value <- jsonlite::parse_json(rawToChar(reply$content))$value
    if (reply$status_code != 200) stop(value$message)
    value
  }
  flags <- c(
    "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-dev-shm-usage", "--no-proxy-server",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  session <- send(
    "", list(capabilities = list(alwaysMatch = list(`goog:chromeOptions` = list(args = flags))))
  )
  address <- paste0(address, "/", session$sessionId)
  withr::defer(send("", method = "DELETE"), envir)
  send
}

# Runs `code`, which calls explore_arfima(), in a new R process, and opens its page.
local_explorer <- function(send, code, size = c(600, 500), envir = parent.frame()) {
  file <- tempfile()
  app <- callr::r_bg(function(code, file) {
    library(overdiff)
    options(viewer = function(url, ...) writeLines(url, file), shiny.host = "0.0.0.0")
    eval(code, globalenv())
  }, list(code, file), stdout = NULL, stderr = NULL)
  withr::defer(app$kill(), envir)
  url <- eventually(
    function() if (file.exists(file)) readLines(file) else if (!app$is_alive()) app$get_result()
  )
  send("/goog/cdp/execute", list(
    cmd = "Emulation.setDeviceMetricsOverride",
    params = list(width = size[1], height = size[2], deviceScaleFactor = 1, mobile = FALSE)
  ))
  send("/url", list(url = url))
  c(page_of(send), list(app = app, url = url))
}

page_of <- function(send) {
  run <- function(script, ...) send("/execute/sync", list(script = script, args = list(...)))
  element <- function(css) send("/element", list(using = "css selector", value = css))
  click <- function(css) {
    send(paste0("/element/", element(css)[[1]], "/click"), setNames(list(), character()))
  }
  move <- function(x) {
    list(type = "pointerMove", origin = element("#curve"), x = x, y = 0, duration = 60)
  }
  button <- function(type) list(type = type, button = 0)
  mouse <- function(...) {
    send(
      "/actions", list(actions = list(list(type = "pointer", id = "mouse", actions = list(...))))
    )
  }
  settle <- function() {
    Sys.sleep(0.5)
    busy <- ".shiny-busy, .active .recalculating, .active .shiny-output-error-pending"
    eventually(function() run("return !document.querySelector(arguments[0])", busy), isTRUE)
  }
  list(
    run = run, click = click, settle = settle,
    text = function(css, pattern = ".") {
      eventually(
        function() run("return document.querySelector(arguments[0]).textContent", css),
        function(x) grepl(pattern, x)
      )
    },
    choose = function(id, value) click(sprintf("#%s option[value='%s']", id, value)),
    type = function(id, text) { # selects all first
      send(
        paste0("/element/", element(paste0("#", id))[[1]], "/value"),
        list(text = paste0("\ue009a\ue000", text))
      )
    },
    tab = function(name) click(sprintf("a[data-value='%s']", name)),
    hover = function(x) mouse(move(x)),
    tap = function(x) mouse(move(x), button("pointerDown"), button("pointerUp")),
    drag = function(from, to) {
      mouse(move(from), button("pointerDown"), move(to - 5), move(to), button("pointerUp"))
    },
    screenshot = function(file) {
      settle()
      writeBin(jsonlite::base64_dec(send("/screenshot")), file)
    }
  )
}
