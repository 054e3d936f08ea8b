# From the explorer's controls to the call that its page shows, and to that call's fit.

plain_terms <- list(
  errors = "normal", variance = "auto", cycles = NULL, events = NULL, noise = FALSE
)

# Where the controls of those terms start. One that cannot show what was given is left out.
controlled_terms <- function(options) {
  terms <- plain_terms
  given <- intersect(names(terms), names(options))
  terms[given] <- options[given]
  terms[c(
    TRUE, is.character(terms$variance), is.null(terms$cycles) || is.numeric(terms$cycles),
    is.null(terms$events) || is_auto(terms$events), is.logical(terms$noise)
  )]
}

read_terms <- function(input) {
  periods <- strsplit(trimws(input$cycles %||% ""), "[, ]+")[[1]]
  list(
    errors = input$errors, variance = input$variance,
    cycles = if (length(periods) > 0) suppressWarnings(as.double(periods)),
    events = if (isTRUE(input$events)) "auto", noise = isTRUE(input$noise)
  )
}

# The arguments that differ from their defaults. A blank control gives NA, which the fit refuses.
read_controls <- function(input, fractional) {
  number <- function(x) suppressWarnings(as.double(x))[1]
  trend <- if (input$trend %in% c(names(trends), "auto")) input$trend else number(input$trend)
  model <- if (!isTRUE(input$auto)) {
    list(
      p = number(input$p), q = number(input$q),
      seasonal = seasonal_of_controls(
        c(number(input$P), number(input$D), number(input$Q)), number(input$period), fractional
      )
    )
  }
  arguments <- c(model, list(trend = trend), read_terms(input), list(
    method = input$method,
    d_max = if (input$bound == "fixed") number(input$d_max) else input$bound,
    eps = if (input$bound %in% c("auto", "bfr")) number(input$eps) else defaults$eps
  ))
  arguments[!mapply(identical, arguments, formals(fit_arfima)[names(arguments)])]
}

# The `fitter` that chooses what the arguments leave unsaid, and its `arguments`.
choosing <- function(arguments, options) {
  if (!identical(arguments$trend, "auto") && !states_model(c(arguments, options))) {
    return(list(fitter = "fit_arfima", arguments = arguments))
  }
  arguments$trend <- if (!identical(arguments$trend, "auto")) arguments$trend %||% "constant"
  list(fitter = "auto_arfima", arguments = arguments)
}

# A blank period is the frequency of the series.
seasonal_of_controls <- function(order, period, fractional) {
  more <- c(if (!is.na(period)) list(period = period), if (fractional) list(fractional = TRUE))
  if (fractional || !isTRUE(all(order == 0))) {
    if (is.null(more)) order else c(list(order = order), more)
  }
}

# The `arguments` that gave a fit, changed to hold d under the same model and likelihood.
holding_d <- function(d, fit, arguments, options) {
  call <- fit$chosen_call %||% fit$call
  chosen <- intersect(c("p", "q", "trend", "seasonal", "cycles", "events"), names(call))
  chosen <- setdiff(chosen, names(options))
  arguments[chosen] <- lapply(as.list(call)[chosen], eval, baseenv())
  if (!is_default_fit(fit)) arguments$d_max <- fit$d_max
  fixed <- c(d = d, unlist(options$fixed))
  c(arguments, list(fixed = fixed[!duplicated(names(fixed))]))
}

# A request is the `fitter`'s name, the series `y`, the `arguments`, and the `call` to show.
# `options` are the arguments that have no control, and `written` is how the user wrote them.
new_request <- function(fitter, choice, arguments, options, written) {
  others <- setdiff(names(options), names(arguments))
  name <- if (is.language(choice$name)) choice$name else quote(y)
  typed <- lapply(arguments, function(value) str2lang(deparse1(value)))
  list(
    fitter = fitter, y = choice$y, arguments = c(arguments, options[others]),
    call = as.call(c(as.name(fitter), name, typed, written[others]))
  )
}

# The fit records what the page shows, and not the values that stand behind it.
fit_request <- function(request) {
  fit <- do.call(request$fitter, c(list(request$y), request$arguments))
  shown <- as.list(match.call(get(request$fitter), request$call))[-1]
  if (request$fitter == "auto_arfima") {
    for (chosen in c("d_max", "cycles", "events")) shown[[chosen]] <- fit$call[[chosen]]
  }
  fit$call[names(shown)] <- shown
  if (!is.null(fit$chosen_call)) fit$chosen_call$y <- shown$y
  fit
}
