# What the explorer's page does. Every fit on it comes from the arguments that it shows.

# `options` are the arguments that have no control, and `written` is how the user wrote them.
explorer_server <- function(choices, options, written) {
  function(input, output, session) {
    view <- shiny::reactiveValues(d = NULL, range = NULL)
    choice <- shiny::reactive(choices[[input$series %||% 1]])
    settings <- shiny::reactive(read_controls(input))
    fit_with <- function(arguments) explorer_fit(choice(), arguments, options, written)
    free <- shiny::reactive(fit_with(settings()))
    shown <- shiny::reactive({
      if (is.null(view$d) || is.null(free()$value)) {
        return(free())
      }
      fixed <- c(d = view$d, unlist(options$fixed))
      held <- list(d_max = free()$value$d_max, fixed = fixed[!duplicated(names(fixed))])
      fit_with(utils::modifyList(settings(), held))
    })
    level <- shiny::reactive(as.double(input$level) / 100)

    serve_profile(input, output, session, view, free, level)
    serve_views(input, output, session, free, shown, level)
    serve_text(output, shown, level)
    shiny::observeEvent(input$series, view$d <- view$range <- NULL)
    shiny::observeEvent(input$cancel, shiny::stopApp(invisible(NULL)))
    shiny::observeEvent(input$done, if (!is.null(shown()$value)) shiny::stopApp(shown()$value))
  }
}

# The arguments that differ from their defaults. A blank control gives NA, which the fit refuses.
read_controls <- function(input) {
  number <- function(x) suppressWarnings(as.double(x))[1]
  arguments <- list(
    p = number(input$p), q = number(input$q),
    trend = if (input$trend %in% names(trends)) input$trend else number(input$trend),
    method = input$method,
    d_max = if (input$bound == "fixed") number(input$d_max) else input$bound,
    eps = if (input$bound %in% c("auto", "bfr")) number(input$eps) else formals(fit_arfima)$eps
  )
  arguments[!mapply(identical, arguments, formals(fit_arfima)[names(arguments)])]
}

explorer_fit <- function(choice, arguments, options, written) {
  others <- setdiff(names(options), names(arguments))
  name <- if (is.language(choice$name)) choice$name else quote(y)
  shown <- lapply(arguments, function(value) str2lang(deparse1(value))) # as if they were typed
  call <- as.call(c(quote(fit_arfima), name, shown, written[others]))
  outcome <- attempt(
    do.call(fit_arfima, c(list(choice$y), arguments, options[others]), quote = TRUE)
  )
  if (!is.null(outcome$value)) outcome$value$call <- match.call(fit_arfima, call)
  c(outcome, list(call = call))
}

# The `value` of the code, or NULL, and the `notes` that it raised.
attempt <- function(code) {
  notes <- character()
  note <- function(condition) {
    notes <<- c(notes, trimws(conditionMessage(condition)))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    NULL
  }
  value <- tryCatch(withCallingHandlers(code, warning = note, message = note), error = note)
  list(value = value, notes = notes)
}

# The value of an attempt. Without one, the output that asked shows why.
value_of <- function(outcome) {
  if (is.null(outcome$value)) shiny::validate(paste(outcome$notes, collapse = "\n"))
  outcome$value
}

explorer_plot <- function(draw) {
  shiny::renderPlot(res = 80, {
    par(mar = c(3.1, 3.3, 1.8, 0.8), mgp = c(2, 0.6, 0))
    value_of(attempt(draw()))
  })
}

serve_profile <- function(input, output, session, view, free, level) {
  curve <- shiny::reactive(attempt(profile(value_of(free()), range = view$range, level = level())))
  loglik_at <- function(d) {
    fit <- value_of(free())
    profile_values(list(fit$series), own_spec(fit), "d", d)
  }
  output$curve <- explorer_plot(function() {
    drawn <- plot(value_of(curve()))
    if (!is.null(view$d)) {
      points(view$d, loglik_at(view$d), pch = 23, cex = 1.5, bg = colours[["orange"]])
    }
    abline(v = view$d, col = colours[["orange"]])
    drawn
  })
  output$readout <- shiny::renderText({
    if (is.null(input$hover) || is.null(curve()$value)) {
      return("Hover to read, drag to zoom, click to fix d.")
    }
    d <- snapped(input$hover$x, view$range)
    known <- curve()$value
    loglik <- if (has_arma(free()$value$spec)) approx(known$d, known$loglik, d)$y else loglik_at(d)
    sprintf("d = %s, log-likelihood = %.2f", format(d), loglik)
  })
  serve_mouse(input, output, session, view, free, curve)
}

snapped <- function(d, range) {
  round(d, if (!is.null(range) && diff(range) < 0.1) 5 else 3)
}

serve_mouse <- function(input, output, session, view, free, curve) {
  shiny::observeEvent(input$tap, if (!is.null(input$press) && !is.null(curve()$value)) {
    view$d <- min(snapped(input$press$x, view$range), free()$value$d_max - 1e-3)
  })
  shiny::observeEvent(input$drag, {
    if (input$drag$coords_css$xmax - input$drag$coords_css$xmin >= 4) {
      view$range <- c(input$drag$xmin, input$drag$xmax)
    }
    session$resetBrush("drag")
  })
  shiny::observeEvent(input$unzoom, view$range <- NULL)
  shiny::observeEvent(input$release, view$d <- NULL)
  output$zoomed <- shiny::reactive(!is.null(view$range))
  output$held <- shiny::reactive(!is.null(view$d))
  for (flag in c("zoomed", "held")) shiny::outputOptions(output, flag, suspendWhenHidden = FALSE)
}

serve_views <- function(input, output, session, free, shown, level) {
  seconds <- shiny::reactive(
    if (!is.null(free()$value)) setdiff(free_parameters(free()$value$spec), "d")
  )
  second <- shiny::reactive(c(intersect(input$second, seconds()), seconds())[1])
  shiny::observe({
    choices <- setNames(as.character(seconds()), sprintf("d against %s", seconds()))
    shiny::updateSelectInput(
      session, "second", choices = choices, selected = shiny::isolate(second())
    )
  })
  output$surface <- explorer_plot(function() {
    fit <- value_of(free())
    if (length(seconds()) == 0) abort("The surface needs a second parameter. Raise p or q.")
    points <- if (length(seconds()) > 1) 25 else 45
    plot(profile(fit, c("d", second()), points = points, level = level()))
  })
  output$bounds <- explorer_plot(function() plot_path(value_of(free())))
  output$decisions <- shiny::renderUI(if (!is.null(free()$value)) {
    shiny::tags$ol(lapply(explain_path(free()$value), shiny::tags$li))
  })
  output$diagnostics <- explorer_plot(function() tsdiag(value_of(shown())))
  output$forecast <- explorer_plot(function() {
    plot(predict(value_of(shown()), input$horizon), level = unique(c(0.5, level())))
  })
}

serve_text <- function(output, shown, level) {
  output$name <- shiny::renderText(deparse1(shown()$call[[2]], backtick = FALSE))
  output$call <- shiny::renderText(deparse1(shown()$call, ""))
  output$notes <- shiny::renderText(paste(shown()$notes, collapse = "\n"))
  output$result <- shiny::renderText(if (!is.null(shown()$value)) {
    fit <- shown()$value
    interval <- value_of(attempt(confint(fit, "d", level())))
    terms <- parameters_of(fit)[-1]
    paste(
      c(
        d_line(fit, interval, level()), sprintf("%s = %.3f", names(terms), terms), bound_line(fit),
        sprintf("log-likelihood = %.2f", fit$loglik)
      ),
      collapse = "; "
    )
  })
}

# The profile under each bound that was tried.
plot_path <- function(fit) {
  curves <- lapply(fit$path$d_max, function(d_max) {
    d <- grid_over(c(min(0, fit$path$d - 0.5, na.rm = TRUE), d_max - 0.005), 60)
    loglik <- profile_values(list(fit$series), own_spec(fit, d_max), "d", d)
    data.frame(d, d_max, method = fit$method, loglik)
  })
  plot.overdiff_curves(do.call(rbind, curves), main = "")
}

explain_path <- function(fit) {
  path <- fit$path
  estimate <- sprintf("d = %.3f with standard error %.3f", path$d, path$se)
  reasons <- cbind(
    rising = "the likelihood still rises at the bound",
    `too close` = paste(estimate, "is too close to it"),
    `no standard error` = "d has no standard error", accepted = paste(estimate, "is clear of it"),
    fixed = "there was no choice to make"
  )
  actions <- ifelse(path$decision %in% c("accepted", "fixed"), "Keep it.", "Raise it.")
  if ("at_limit" %in% fit$doubts) actions[nrow(path)] <- "It can go no higher."
  sprintf(
    "Bound %g: %s. %s", path$d_max,
    reasons[cbind(seq_len(nrow(path)), match(path$decision, colnames(reasons)))], actions
  )
}
