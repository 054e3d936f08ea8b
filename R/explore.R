#' Explore a series and its models interactively
#'
#' Opens a page in RStudio's Viewer or a browser, served to this computer only, at an address with a
#' random token. It needs the shiny package, and is also an RStudio addin.
#'
#' Its tabs show the series, a forecast, the diagnostics, the likelihood and the choice of bound,
#' with the call that reproduces them. On "Profile", hover to read, drag to zoom and click to fix d.
#' The dashed line there is the [integrated likelihood][confint.overdiff_fit]. A forecast holds any
#' regressors at their last values.
#'
#' "More terms" has `errors`, `variance`, `cycles`, `events` and `noise`, and "Bound and method" has
#' `d_max`, `eps` and `method`. They apply only while they are on show. With the callr package, slow
#' work moves to another process, and is dropped if you change a control.
#'
#' @param y A series, or a table of several. Without it, the page offers those in the workspace.
#' @param ... Other arguments of [fit_arfima()], from which the controls start.
#' @return After Done, the fit on the screen. After Cancel, or if you close the page, `NULL`.
#' @examplesIf interactive()
#' fit <- explore_arfima(series_a)
#' @export
explore_arfima <- function(y, ...) {
  need_package("shiny", "explore_arfima()")
  options <- fit_options(list(...))
  choices <- if (missing(y)) {
    workspace_series(globalenv(), options$width)
  } else {
    series_in(substitute(y), y, options$width) %||% list(list(name = substitute(y), y = y))
  }
  written <- as.list(match.call(fit_arfima, as.call(c(quote(f), y = NA, substitute(...())))))
  keeping_seed(serve_privately(explorer_app(choices, options, written))) # callr draws numbers
}

# The `page` and its `server`.
explorer_app <- function(choices, options, written) {
  series <- suppressMessages(as_series(choices[[1]]$y, width = options$width))
  series <- suppressMessages(add_regressors(series, options$xreg, lags = options$lags))
  chooses <- !states_model(options) && is.null(options$seasonal)
  period <- options$period %||% if (is.list(options$seasonal)) options$seasonal$period
  unused <- c("lambda", "lags", "variance", if (is.null(options$seasonal)) "period")
  start <- shared_spec(list(series), options[!names(options) %in% unused])
  terms <- controlled_terms(options)
  controlled <- c("p", "q", "trend", "seasonal", "period", "method", "d_max", "eps", names(terms))
  others <- setdiff(names(options), controlled)
  list(
    page = explorer_page(explorer_controls(start, period, terms, chooses), names(choices)),
    server = explorer_server(choices, options[others], written, isTRUE(start$seasonal_fractional))
  )
}

# Runs the app under the path of a token, until it stops or its last page closes.
serve_privately <- function(app) {
  token <- new_token()
  has_token <- function(request) startsWith(request$PATH_INFO, paste0("/", token, "/"))
  pages <- shiny::reactiveVal(0)
  count <- function(change) pages(shiny::isolate(pages()) + change)
  served <- shiny::shinyApp(app$page, function(input, output, session) {
    if (!has_token(session$request)) return(session$close())
    count(1)
    session$onSessionEnded(function() count(-1))
    app$server(input, output, session)
  })
  answer <- served$httpHandler
  served$httpHandler <- function(request) {
    if (!has_token(request)) return(shiny::httpResponse(403L, "text/plain", "Forbidden"))
    request$PATH_INFO <- substring(request$PATH_INFO, nchar(token) + 2)
    answer(request)
  }
  left <- shiny::debounce(pages, time_to_reload)
  watch <- shiny::observeEvent(left(), if (left() == 0) shiny::stopApp(), ignoreInit = TRUE)
  on.exit(watch$destroy())
  show <- function(url) { # static files would be served without a call of the handler
    shiny::getShinyOption("server")$setStaticPathOption(validation = sprintf('"T" == "%s"', token))
    shiny::paneViewer(500)(paste0(url, "/", token, "/"))
  }
  with_progress( # the page speaks for itself
    invisible, shiny::runApp(served, host = "127.0.0.1", launch.browser = show, quiet = TRUE)
  )
}

time_to_reload <- 2000 # milliseconds

# Neither source is R's generator, whose seed is the user's and may be known.
new_token <- function() {
  if (!file.exists("/dev/urandom")) return(paste(basename(tempfile(rep("", 3))), collapse = ""))
  source <- file("/dev/urandom", "rb", raw = TRUE)
  on.exit(close(source))
  paste(readBin(source, "raw", 16), collapse = "")
}

workspace_series <- function(workspace, width = NULL) {
  found <- lapply(ls(workspace), function(x) series_in(as.name(x), workspace[[x]], width))
  do.call(c, found) %||% abort("The workspace has no series to explore. Give one as `y`.")
}

# The choices that an object offers: itself, each of its columns of values, or NULL.
series_in <- function(name, y, width) {
  usable <- function(x) sum(!is.na(attempt(as_series(x$y, width = width))$value$values)) >= 10
  choices <- Filter(usable, list(list(name = name, y = y))) %or%
    Filter(usable, attempt(column_choices(name, y, width))$value)
  labels <- vapply(choices, function(choice) deparse1(choice$name, backtick = FALSE), "")
  if (length(choices) > 0) setNames(choices, labels)
}

column_choices <- function(name, y, width) {
  columns <- if (is.data.frame(y)) names(split_frame(y, "y")$columns) else colnames(y)
  columns <- setdiff(columns, width)
  lapply(columns, function(column) {
    kept <- c(setdiff(colnames(y), columns), column)
    list(name = bquote(.(name)[, .(kept)]), y = y[, kept])
  })
}

explorer_page <- function(controls, offered) {
  tags <- shiny::tags
  file <- function(name) system.file("explorer", name, package = "overdiff")
  picture <- function(id, ...) shiny::plotOutput(id, height = "auto", ...)
  shiny::bootstrapPage(
    title = "overdiff", shiny::includeCSS(file("explorer.css")),
    shiny::includeScript(file("explorer.js")),
    tags$div(
      id = "explorer",
      tags$div(
        id = "title", shiny::textOutput("name"),
        tags$span(id = "busy", role = "status", "Working\u2026"),
        if (length(offered) > 1) explorer_select("series", NULL, offered, NULL, 160),
        shiny::actionButton("cancel", "Cancel"),
        shiny::actionButton("done", "Done", class = "btn-primary")
      ),
      controls,
      shiny::tabsetPanel(
        id = "view",
        shiny::tabPanel("Series", picture("fitted")),
        shiny::tabPanel(
          "Forecast", picture("forecast"),
          shiny::numericInput("horizon", "Steps ahead", 20, 1, width = 90)
        ),
        shiny::tabPanel("Diagnostics", picture("diagnostics")),
        shiny::tabPanel(
          "Profile",
          picture(
            "curve", click = "press", hover = shiny::hoverOpts("hover", 40, "throttle"),
            brush = shiny::brushOpts("drag", direction = "x", delay = 1e4, resetOnNew = TRUE)
          ),
          tags$div(
            id = "tools", shiny::textOutput("readout"),
            shiny::conditionalPanel("output.zoomed", shiny::actionButton("unzoom", "Zoom out")),
            shiny::conditionalPanel("output.held", shiny::actionButton("release", "Free d"))
          )
        ),
        shiny::tabPanel(
          "Surface", picture("surface"), explorer_select("second", NULL, character(), NULL, 120)
        ),
        shiny::tabPanel("Bound", picture("bounds"), shiny::uiOutput("decisions"))
      ),
      shiny::textOutput("result"), shiny::textOutput("notes"), shiny::verbatimTextOutput("call")
    )
  )
}

explorer_select <- function(id, label, choices, selected, width) {
  shiny::selectInput(id, label, choices, selected, selectize = FALSE, width = width)
}

explorer_controls <- function(start, period, terms, chooses) {
  trend <- trend_names(start$trend)
  has_terms <- !identical(terms, plain_terms[names(terms)])
  unusual <- start$bound != "auto" || start$method != "exact"
  shiny::tags$div(
    id = "controls",
    shiny::checkboxInput("auto", "Choose the model", chooses, width = "auto"),
    explorer_select("trend", "Trend", union(c(names(trends), "auto"), trend), trend, 86),
    shiny::conditionalPanel("!input.auto", id = "model", model_controls(start)),
    shiny::tagAppendAttributes(
      shiny::numericInput("period", "Period", period %||% "", min = 2, width = 56),
      placeholder = "of y", .cssSelector = "input"
    ),
    shiny::numericInput("level", "Level, %", 95, min = 1, max = 99, width = 56),
    shiny::checkboxInput("more", "More terms", has_terms, width = "auto"),
    shiny::checkboxInput("advanced", "Bound and method", unusual, width = "auto"),
    shiny::conditionalPanel("input.more", id = "terms", term_controls(terms)),
    shiny::conditionalPanel("input.advanced", id = "estimator", estimator_controls(start))
  )
}

term_controls <- function(terms) {
  controls <- list(
    errors = explorer_select("errors", "Errors", names(codes$errors), terms$errors, 80),
    variance = explorer_select("variance", "Variance", names(codes$variance), terms$variance, 86),
    cycles = shiny::textInput("cycles", "Cycles", toString(terms$cycles), 90, "periods"),
    events = shiny::checkboxInput("events", "Find events", !is.null(terms$events), width = "auto"),
    noise = shiny::checkboxInput("noise", "Noise", isTRUE(terms$noise), width = "auto")
  )
  shiny::tagList(unname(controls[names(terms)]))
}

estimator_controls <- function(start) {
  rules <- c(Auto = "auto", `Buffer (BFR)` = "bfr", `Boundary (BND)` = "bnd", Fixed = "fixed")
  shiny::tagList(
    explorer_select("bound", "Bound on d", rules, start$bound, 126),
    shiny::conditionalPanel(
      "input.bound == 'fixed'",
      shiny::numericInput("d_max", "d_max", start$d_max %||% 1.5, step = 1, width = 60)
    ),
    shiny::conditionalPanel(
      "['auto', 'bfr'].includes(input.bound)", shiny::textInput("eps", "eps", start$eps, 60)
    ),
    explorer_select("method", "Method", names(codes$method), start$method, 120)
  )
}

model_controls <- function(start) {
  order <- function(id, value) shiny::numericInput(id, id, value, min = 0, width = 40)
  shiny::tagList(
    order("p", start$p), order("q", start$q),
    order("P", start$seasonal_p), order("D", start$seasonal_d), order("Q", start$seasonal_q)
  )
}
