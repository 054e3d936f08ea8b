# What the explorer's page does. Every fit on it comes from the call that it shows.

explorer_server <- function(choices, options, written, fractional) {
  fixed <- as.list(options$fixed)
  options$fixed <- written$fixed <- unlist(fixed[names(fixed) != "d"])
  function(input, output, session) {
    view <- shiny::reactiveValues(d = fixed[["d"]], range = NULL, done = FALSE)
    choice <- shiny::reactive(choices[[input$series %||% 1]])
    settings <- shiny::reactive(read_controls(input, fractional))
    request <- function(fitter, given) new_request(fitter, choice(), given, options, written)
    asked <- shiny::reactive({
      how <- if (isTRUE(input$auto)) choosing(settings(), options)
      request(how$fitter %||% "fit_arfima", how$arguments %||% settings())
    })
    free <- reactive_outcome(shiny::reactive(call_job("fit_request", asked())), session)
    request_at <- function(d) {
      if (!is.null(d) && !is.null(free()$value)) {
        request("fit_arfima", holding_d(d, free()$value, settings(), options))
      }
    }
    holding <- shiny::reactive(request_at(view$d))
    held <- reactive_outcome(shiny::reactive(call_job("fit_request", holding())), session)
    shown <- shiny::reactive(if (is.null(holding())) free() else held())
    page <- list(
      free = free, shown = shown, request_at = request_at,
      call = shiny::reactive((holding() %||% asked())$call),
      level = shiny::reactive(read_level(input))
    )

    serve_profile(input, output, session, view, page)
    serve_fit_views(input, output, session, page)
    serve_surface(input, output, session, page)
    serve_text(output, session, page)
    shiny::observeEvent(input$series, view$d <- view$range <- NULL, ignoreInit = TRUE)
    shiny::observeEvent(input$cancel, shiny::stopApp(invisible(NULL)))
    shiny::observeEvent(input$done, view$done <- TRUE)
    shiny::observe(if (view$done && !isTRUE(shown()$pending)) {
      if (is.null(shown()$value)) view$done <- FALSE else shiny::stopApp(shown()$value)
    })
  }
}

read_level <- function(input) {
  level <- box_number(input$level)
  shiny::validate(shiny::need(level > 0 && level < 100, "Level, % must be between 0 and 100."))
  level / 100
}

# The outcome of a job about the value of another outcome, once that has one.
about_outcome <- function(outcome, session, job_for) {
  job <- shiny::reactive(if (is.null(outcome()$value)) outcome() else job_for(outcome()$value))
  reactive_outcome(job, session)
}

explorer_plot <- function(outcome, draw) {
  shiny::renderPlot(res = 80, {
    value <- value_of(outcome())
    par(mar = c(3.1, 3.3, 1.8, 0.8), mgp = c(2, 0.6, 0))
    value_of(with_notes(draw(value)))
  })
}

serve_profile <- function(input, output, session, view, page) {
  curve <- about_outcome(page$free, session, function(fit) {
    call_job("curves_of_d", fit, view$range, page$level())
  })
  output$curve <- explorer_plot(curve, function(profile) {
    integrated <- attr(profile, "integrated")
    drawn <- plot(profile, xlim = if (!is.null(integrated)) range(profile$d))
    if (!is.null(integrated)) {
      lines(integrated, lty = 2)
      legend("bottom", "Integrated: gives the interval", lty = 2, bty = "n", cex = 0.85)
    }
    abline(v = view$d, col = colours[["orange"]])
    drawn
  })
  # The value under the pointer is that of the fit which a click would give.
  pointed <- shiny::reactive(d_at(input$hover$x, view, curve()$value))
  reading <- about_outcome(curve, session, function(profile) {
    call_job("fit_request", page$request_at(pointed()))
  })
  output$readout <- shiny::renderText({
    if (is.null(input$hover) || is.null(curve()$value)) {
      return("Hover to read, drag to zoom, click to fix d.")
    }
    sprintf("d = %s, log-likelihood = %.2f", format(pointed()), logLik(value_of(reading())))
  })
  serve_mouse(input, output, session, view, curve)
}

# The profile, with the log of the density that the interval comes from, raised to the same peak.
curves_of_d <- function(fit, range, level) {
  curve <- profile(fit, range = range, points = points_for(fit, 101), level = level)
  if (attr(curve, "d_max") > shown_spec(fit)$d_max) { # a higher bound has another likelihood
    curve$loglik <- fit_profile(fit, "d", curve$d)
    attr(curve, "d_max") <- shown_spec(fit)$d_max
  }
  if (attr(curve, "kind") == "curve") {
    d <- curve_of(fit)[, "d"]
    height <- log(diff(table_probabilities) / diff(d))
    height <- height - max(height[is.finite(height)]) + c(logLik(fit))
    attr(curve, "integrated") <- list(x = d[-1] - diff(d) / 2, y = height)
  }
  curve
}

d_at <- function(x, view, curve) {
  min(round(x, if (isTRUE(diff(view$range) < 0.1)) 5 else 3), attr(curve, "d_max") - 1e-3)
}

serve_mouse <- function(input, output, session, view, curve) {
  shiny::observeEvent(input$tap, if (!is.null(input$press) && !is.null(curve()$value)) {
    view$d <- d_at(input$press$x, view, curve()$value)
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

serve_surface <- function(input, output, session, page) {
  seconds <- shiny::reactive(
    if (!is.null(page$free()$value)) setdiff(free_parameters(page$free()$value$spec), "d")
  )
  second <- shiny::reactive(c(intersect(input$second, seconds()), seconds())[1])
  shiny::observe({
    choices <- setNames(as.character(seconds()), sprintf("d against %s", seconds()))
    shiny::updateSelectInput(
      session, "second", choices = choices, selected = shiny::isolate(second())
    )
  })
  surface <- about_outcome(page$free, session, function(fit) {
    if (length(seconds()) == 0) {
      return(list(notes = "The surface needs a second parameter. Raise p or q."))
    }
    points <- points_for(fit, if (length(seconds()) > 1) 25 else 45, least = 15)
    call_job("profile", fit, c("d", second()), points = points, level = page$level())
  })
  output$surface <- explorer_plot(surface, plot)
}

serve_fit_views <- function(input, output, session, page) {
  curves <- about_outcome(page$free, session, function(fit) call_job("path_curves", fit))
  output$bounds <- explorer_plot(curves, function(x) plot.overdiff_curves(x, main = ""))
  output$decisions <- shiny::renderUI(if (!is.null(page$free()$value)) {
    shiny::tags$ol(lapply(explain_path(page$free()$value), shiny::tags$li))
  })
  output$fitted <- explorer_plot(page$shown, function(fit) {
    if (!has_changing_variance(fit$spec)) return(plot_series(fit))
    with_panels(matrix(1:2), rbind(plot_series(fit), plot_deviations(fit)), par("mar"))
  })
  output$diagnostics <- explorer_plot(page$shown, tsdiag)
  future <- about_outcome(page$shown, session, function(fit) {
    call_job("forecast_as_last", fit, input$horizon)
  })
  output$forecast <- explorer_plot(future, function(prediction) {
    held <- if (!is.null(page$shown()$value$series$xreg)) ", with regressors at their last values"
    plot(prediction, level = unique(c(0.5, page$level())), xlab = paste0("Time", held))
  })
}

forecast_as_last <- function(fit, h) {
  series <- without_lags(fit$series)
  last <- rep(length(series$values), check_horizon(h, "n.ahead"))
  predict(fit, h, if (!is.null(series$xreg)) new_frame(decoded_regressors(series, last)))
}

serve_text <- function(output, session, page) {
  interval <- about_outcome(page$shown, session, function(fit) {
    call_job("confint", fit, "d", page$level())
  })
  output$name <- shiny::renderText(deparse1(page$call()[[2]], backtick = FALSE))
  output$call <- shiny::renderText(deparse1(page$call(), ""))
  output$notes <- shiny::renderText(if (!isTRUE(page$shown()$pending)) {
    paste(c(departure_message(page$free()$value), page$shown()$notes), collapse = "\n")
  })
  output$result <- shiny::renderText({
    if (isTRUE(page$shown()$pending) || !is.null(page$shown()$value)) {
      result_line(value_of(page$shown()), interval(), page$level())
    }
  })
}

result_line <- function(fit, interval, level) {
  terms <- coef(fit)[c(parameter_names(fit$spec)[-1], error_names(fit$spec), fit$spec$event_names)]
  d <- if (isTRUE(interval$pending)) {
    sprintf("d = %.3f, working on its interval\u2026", coef(fit)[["d"]])
  } else {
    d_line(fit, value_of(interval), level)
  }
  parts <- c(
    d, paste0(model_label(fit$spec), ", trend ", trend_names(fit$spec$trend)), choice_line(fit),
    trimws(c(cycles_line(fit$spec[["cycles"]], fit$series), events_line(fit$spec))),
    sprintf("%s = %.3g", names(terms), terms), bound_line(fit),
    sprintf("log-likelihood = %.2f", logLik(fit))
  )
  paste(parts, collapse = "; ")
}

# The profile under each bound that was tried.
path_curves <- function(fit) {
  curves <- lapply(fit$path$d_max, function(d_max) {
    lowest <- min(0, fit$path$d - 0.5, na.rm = TRUE)
    d <- grid_over(c(lowest, d_max - 0.005), points_for(fit, 60, least = 30))
    loglik <- profile_values(fit$series, own_spec(fit, d_max), "d", d)
    data.frame(d, d_max, method = fit$method, loglik)
  })
  do.call(rbind, curves)
}

explain_path <- function(fit) {
  path <- fit$path
  error <- ifelse(is.na(path$se), "", sprintf(" with standard error %.3f", path$se))
  estimate <- paste0(ifelse(is.na(path$d), "the estimate", sprintf("d = %.3f", path$d)), error)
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
