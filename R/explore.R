#' Explore a series and its models interactively
#'
#' Opens a page, served to this computer only, in RStudio's Viewer or a browser. It needs the shiny
#' package, and is also an RStudio addin. The page always shows the call that reproduces it.
#'
#' Its tabs redraw as you change the model: the series, a forecast, the diagnostics, the likelihood
#' of d and of two parameters, and how the bound was chosen. On "Profile", hover to read, drag to
#' zoom and click to fix d. "More terms" has `errors`, `variance`, `cycles`, `events` and `noise`,
#' and "Bound and method" has `d_max`, `eps` and `method`. With the callr package, work that takes
#' over half a second moves to another process, and is dropped if you change a control.
#'
#' @param y A series, as for [fit_arfima()]. Without it, the page offers those in the workspace.
#' @param ... Other arguments of [fit_arfima()], by name. The controls start from them.
#' @return The fit on the screen when you press Done, or `NULL` after Cancel.
#' @examplesIf interactive()
#' fit <- explore_arfima(series_a, q = 1)
#' @export
explore_arfima <- function(y, ...) {
  need_package("shiny", "explore_arfima()")
  options <- fit_options(list(...))
  choices <- if (missing(y)) {
    workspace_series(globalenv())
  } else {
    list(list(name = substitute(y), y = y))
  }
  series <- suppressMessages(add_regressors(as_series(choices[[1]]$y), options$xreg))
  start <- shared_spec(list(series), options[!names(options) %in% c("lambda", "lags")])
  written <- as.list(match.call(fit_arfima, as.call(c(quote(f), y = NA, substitute(...())))))
  terms <- controlled_terms(options)
  controlled <- c("p", "q", "trend", "seasonal", "method", "d_max", "eps", names(terms))
  others <- setdiff(names(options), controlled)
  period <- if (is.list(options$seasonal)) options$seasonal$period
  chooses <- !states_model(options) && is.null(options$seasonal)
  app <- shiny::shinyApp(
    explorer_page(explorer_controls(start, period, terms, chooses), names(choices)),
    explorer_server(choices, options[others], written[others], isTRUE(start$seasonal_fractional))
  )
  with_progress( # the page speaks for itself
    invisible,
    shiny::runApp(app, host = "127.0.0.1", launch.browser = shiny::paneViewer(500), quiet = TRUE)
  )
}

workspace_series <- function(workspace) {
  usable <- function(y) {
    tryCatch(sum(!is.na(suppressMessages(as_series(y))$values)) >= 10, error = function(e) FALSE)
  }
  found <- Filter(usable, mget(ls(workspace), workspace))
  if (length(found) == 0) abort("The workspace has no series to explore. Give one as `y`.")
  Map(function(name, y) list(name = as.name(name), y = y), names(found), found)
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
        if (!is.null(offered)) explorer_select("series", NULL, offered, NULL, 160),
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
    shiny::conditionalPanel("!input.auto", id = "model", model_controls(start, period)),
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

model_controls <- function(start, period) {
  order <- function(id, value) shiny::numericInput(id, id, value, min = 0, width = 40)
  shiny::tagList(
    order("p", start$p), order("q", start$q),
    order("P", start$seasonal_p), order("D", start$seasonal_d), order("Q", start$seasonal_q),
    shiny::tagAppendAttributes(
      shiny::numericInput("period", "Period", period %||% "", min = 2, width = 56),
      placeholder = "of y", .cssSelector = "input"
    )
  )
}
