# What the explorer's page does. Every fit on it comes from the call that it shows.

explorer_server <- function(choices, options, written, fractional) {
  function(input, output, session) {
    view <- shiny::reactiveValues(d = NULL, range = NULL)
    choice <- shiny::reactive(choices[[input$series %||% 1]])
    settings <- shiny::reactive(read_controls(input, fractional))
    request <- function(fitter, given) new_request(fitter, choice(), given, options, written)
    asked <- shiny::reactive({
      how <- if (isTRUE(input$auto)) choosing(settings(), options)
      request(how$fitter %||% "fit_arfima", how$arguments %||% settings())
    })
    free <- reactive_outcome(shiny::reactive(call_job("fit_request", asked())), session)
    holding <- shiny::reactive(if (!is.null(view$d) && !is.null(free()$value)) {
      request("fit_arfima", holding_d(view$d, free()$value, settings(), options))
    })
    held <- reactive_outcome(shiny::reactive(call_job("fit_request", holding())), session)
    page <- list(
      free = free, shown = shiny::reactive(if (is.null(holding())) free() else held()),
      call = shiny::reactive((holding() %||% asked())$call),
      level = shiny::reactive(as.double(input$level) / 100)
    )

    serve_profile(input, output, session, view, page)
    serve_fit_views(input, output, session, page)
    serve_surface(input, output, session, page)
    serve_text(output, session, page)
    shiny::observeEvent(input$series, view$d <- view$range <- NULL)
    shiny::observeEvent(input$cancel, shiny::stopApp(invisible(NULL)))
    shiny::observeEvent(input$done, {
      if (!is.null(page$shown()$value)) shiny::stopApp(page$shown()$value)
    })
  }
}

# The outcome of a job about the value of another outcome, once that has one.
about_outcome <- function(outcome, session, job_for) {
  job <- shiny::reactive(if (is.null(outcome()$value)) outcome() else job_for(outcome()$value))
  reactive_outcome(job, session)
}

# With terms besides d each point of a profile is a search, so a long series gets fewer points: all
# of them up to 5,000 values, and a quarter from 20,000.
points_for <- function(fit, most, least = most %/% 4) {
  if (has_arma(fit$spec)) max(least, min(most, round(most * 5000 / fit$nobs))) else most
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
    points <- points_for(fit, 101)
    call_job("profile", fit, range = view$range, points = points, level = page$level())
  })
  height_at <- function(d) {
    fit <- page$free()$value
    known <- curve()$value
    if (!has_arma(fit$spec)) {
      fit_profile(fit, "d", d, attr(known, "d_max") %||% 0)
    } else if (sum(!is.na(known$loglik)) > 1) {
      approx(known$d, known$loglik, d)$y
    } else {
      NA_real_
    }
  }
  output$curve <- explorer_plot(curve, function(profile) {
    drawn <- plot(profile)
    if (!is.null(view$d)) {
      points(view$d, height_at(view$d), pch = 23, cex = 1.5, bg = colours[["orange"]])
    }
    abline(v = view$d, col = colours[["orange"]])
    drawn
  })
  output$readout <- shiny::renderText({
    if (is.null(input$hover) || is.null(curve()$value)) {
      return("Hover to read, drag to zoom, click to fix d.")
    }
    d <- snapped(input$hover$x, view$range)
    sprintf("d = %s, log-likelihood = %.2f", format(d), height_at(d))
  })
  serve_mouse(input, output, session, view, curve)
}

snapped <- function(d, range) {
  round(d, if (!is.null(range) && diff(range) < 0.1) 5 else 3)
}

serve_mouse <- function(input, output, session, view, curve) {
  shiny::observeEvent(input$tap, if (!is.null(input$press) && !is.null(curve()$value)) {
    view$d <- min(snapped(input$press$x, view$range), attr(curve()$value, "d_max") - 1e-3)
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
  output$fitted <- explorer_plot(page$shown, plot_series)
  output$diagnostics <- explorer_plot(page$shown, tsdiag)
  future <- about_outcome(page$shown, session, function(fit) {
    call_job("predict", fit, input$horizon)
  })
  output$forecast <- explorer_plot(future, function(prediction) {
    plot(prediction, level = unique(c(0.5, page$level())))
  })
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
  terms <- coef(fit)[parameter_names(fit$spec)][-1]
  d <- if (isTRUE(interval$pending)) {
    sprintf("d = %.3f, working on its interval\u2026", coef(fit)[["d"]])
  } else {
    d_line(fit, value_of(interval), level)
  }
  chosen <- if (!is.null(fit$candidates)) {
    paste0(model_label(fit$spec), ", trend ", trend_names(fit$spec$trend))
  }
  parts <- c(
    chosen, d, sprintf("%s = %.3f", names(terms), terms), bound_line(fit),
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
