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
    TRUE, is.character(terms$variance), !is.list(terms$cycles),
    is.null(terms$events) || is_auto(terms$events), is.logical(terms$noise)
  )]
}

read_terms <- function(input) {
  words <- strsplit(trimws(input$cycles %||% ""), "[, ]+")[[1]]
  periods <- suppressWarnings(as.double(words))
  list(
    errors = input$errors, variance = input$variance,
    cycles = if (anyNA(periods)) trimws(input$cycles) else if (length(periods) > 0) periods,
    events = if (isTRUE(input$events)) "auto", noise = isTRUE(input$noise)
  )
}

# A blank control gives NA, which the fit refuses.
box_number <- function(x) suppressWarnings(as.double(x))[1]

read_estimator <- function(input) {
  list(
    method = input$method,
    d_max = if (input$bound == "fixed") box_number(input$d_max) else input$bound,
    eps = if (input$bound %in% c("auto", "bfr")) box_number(input$eps)
  )
}

read_orders <- function(input, fractional) {
  order <- c(box_number(input$P), box_number(input$D), box_number(input$Q))
  seasonal <- if (fractional) list(order = order, fractional = TRUE) else order
  if (identical(seasonal, c(0, 0, 0))) seasonal <- NULL
  list(p = box_number(input$p), q = box_number(input$q), seasonal = seasonal)
}

# The arguments that are on show, and differ from their defaults.
read_controls <- function(input, fractional) {
  trend <- if (input$trend %in% c(names(trends), "auto")) input$trend else box_number(input$trend)
  arguments <- c(
    if (!isTRUE(input$auto)) read_orders(input, fractional), list(trend = trend),
    if (isTRUE(input$more)) read_terms(input), if (isTRUE(input$advanced)) read_estimator(input)
  )
  chooses_season <- isTRUE(input$auto) && !is.numeric(arguments$cycles)
  has_season <- any(chooses_season, !is.null(arguments$seasonal), arguments$variance == "seasonal")
  if (has_season && !is.na(box_number(input$period))) arguments$period <- box_number(input$period)
  usual <- mapply(identical, arguments, formals(fit_arfima)[names(arguments)])
  arguments[!usual & lengths(arguments) > 0]
}

# The `fitter` that chooses what the arguments leave unsaid, and its `arguments`.
choosing <- function(arguments, options) {
  if (!identical(arguments$trend, "auto") && !states_model(c(arguments, options))) {
    return(list(fitter = "fit_arfima", arguments = arguments))
  }
  arguments$trend <- if (!identical(arguments$trend, "auto")) arguments$trend %||% "constant"
  list(fitter = "auto_arfima", arguments = arguments)
}

# The `arguments` that gave a fit, changed to hold d under the same model and likelihood. All that
# the fit chose or found is stated, so that nothing is searched for again.
holding_d <- function(d, fit, arguments, options) {
  model <- spec_arguments(fit$spec)
  events <- eval(with_events_declared(fit)$call$events, list(data.frame = list), baseenv())
  found <- c(model[c("p", "q", "seasonal", "cycles")], list(
    trend = if (is_auto(arguments$trend)) trend_names(fit$spec$trend) else arguments$trend,
    variance = if (is.numeric(model$variance)) model$variance else arguments$variance, period = NULL
  ))
  if (!is.null(fit$spec[["searched"]])) found["events"] <- list(events)
  short <- if (is_continuous(fit$series)) setdiff(c("memory", "noise"), names(options))
  found[short] <- model[short]
  found$lambda <- fit$lambda
  if (!is_default_fit(fit) && d < fit$d_max) found$d_max <- fit$d_max
  arguments[names(found)] <- found
  c(arguments, list(fixed = c(d = d, unlist(options$fixed))))
}

# A request is the `fitter`'s name, the series `y`, the `arguments`, and the `call` to show.
# `options` are the arguments that have no control, and `written` is how the user wrote them.
new_request <- function(fitter, choice, arguments, options, written) {
  others <- setdiff(names(options), names(arguments))
  arguments <- arguments[lengths(arguments) > 0]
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

# What the page calls the things that messages name.
page_words <- c(
  "`p`" = "p", "`q`" = "q", "`seasonal[1]`" = "P", "`seasonal[2]`" = "D", "`seasonal[3]`" = "Q",
  "`seasonal`" = "A seasonal term", "`period`" = "Period", "`cycles`" = "Cycles",
  "`n.ahead`" = "Steps ahead", "`noise`" = "Noise", "`d_max`" = "d_max", "`eps`" = "eps",
  "it is NA" = "it is blank or no number", ", list(period = , harmonics = )" = "",
  "its period, as in variance = c(seasonal = 12)" = "it as Period",
  "seasonal = c(0, 1, 1)" = "D = 1 and Q = 1", "variance = " = "Variance ", "errors = " = "Errors "
)

in_page_words <- function(text) {
  for (word in names(page_words)) text <- gsub(word, page_words[[word]], text, fixed = TRUE)
  text
}
