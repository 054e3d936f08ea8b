#' @rdname overdiff_forecast
#' @export
OVERDIFF <- function(formula, ..., bayes = FALSE) { # nolint: object_name_linter.
  need_package("fabletools", "OVERDIFF()")
  check_fable_options(list(...), check_flag(bayes, "bayes"))
  specials <- fabletools::new_specials(
    fabletools::common_xregs,
    lag = refuse_lag, xreg = fabletools::special_xreg(),
    .xreg_specials = c(names(fabletools::common_xregs), "lag")
  )
  class <- fabletools::new_model_class("OVERDIFF", train = train_fable, specials = specials)
  fabletools::new_model_definition(class, {{ formula }}, options = list(...), bayes = bayes)
}

# fabletools turns an error in training into a warning and an empty model, so names are checked now.
check_fable_options <- function(options, bayes) {
  arguments <- if (bayes) formals(bayes_arfima) else c(formals(auto_arfima), formals(fit_arfima))
  known <- setdiff(names(arguments), c("y", "xreg", "weights", "width", "..."))
  given <- names(options) %||% character(length(options))
  refuse_foreign(given, bayes)
  refuse_unknown(given[!given %in% known])
}

train_fable <- function(.data, specials, options, bayes) {
  if (length(tsibble::measured_vars(.data)) != 1) abort("OVERDIFF() takes one response.")
  clock <- fable_clock(.data)
  input <- fable_input(.data, specials, clock)
  line <- exact_line(c(input$y))
  if (!is.null(line)) {
    return(new_fable_line(line, input, clock, options, bayes))
  }
  if (lacks_intercept(specials)) options$trend <- options$trend %||% "none"
  if (!is.null(options$events)) input$y <- with_index(input$y, .data)
  fit <- do.call(if (bayes) bayes_arfima else auto_arfima, c(input[c("y", "xreg")], options))
  fit$call <- NULL # it holds copies of the function and the data
  structure(
    list(
      fit = fit, rows = input$rows, end = input$end, clock = clock, options = options, data = .data
    ),
    class = "overdiff_fable"
  )
}

# Events are dated by the tsibble's own times.
with_index <- function(y, data) {
  index <- tsibble::fill_gaps(data)[[tsibble::index_var(data)]]
  structure(c(as_series(y), list(index = sort(index))), class = "overdiff_series")
}

# That of stats would not shift a column, and that of dplyr would not reach back from `new_data`.
refuse_lag <- function(...) {
  abort("The formula of OVERDIFF() cannot use lag(). Make the lagged column in the data first.")
}

# fabletools' season() looks for this in the package of the model, and gives it a tibble of factors.
as_model_matrix <- function(factors) {
  as.data.frame(factors)
}

# Step 1 of a clock is its `origin`.
fable_clock <- function(data) {
  if (!tsibble::is_regular(data)) abort("OVERDIFF() needs a tsibble that is regular in time.")
  list(
    origin = min(data[[tsibble::index_var(data)]]), interval = tsibble::interval(data),
    frequency = unname(fabletools::get_frequencies(NULL, data, .auto = "smallest")),
    periods = unname(fabletools::common_periods(data))
  )
}

# The step of each row of a tsibble.
clock_steps <- function(clock, data) {
  time <- data[[tsibble::index_var(data)]]
  times <- sort(c(clock$origin, time))
  known <- data.frame(time = times[!duplicated(times)]) # unique() drops some classes
  known <- tsibble::build_tsibble(known, index = "time", interval = clock$interval)
  grid <- tsibble::fill_gaps(known)$time
  # By its size, since tsibble calls a step of 1 a year for some ranges of whole numbers.
  step <- tsibble::default_time_units
  if (length(grid) > 1 && step(tsibble::interval_pull(grid)) != step(clock$interval)) {
    abort("`new_data` must have times on the calendar of the fit.")
  }
  place <- function(x) match(as.double(x), as.double(grid))
  place(time) - place(clock$origin) + 1
}

# `y` and `xreg` with a row for each step up to `end`, and the `rows` among them of the tsibble's.
fable_input <- function(data, specials, clock) {
  steps <- clock_steps(clock, data)
  first <- min(steps)
  place <- match(first:max(steps), steps)
  values <- as_numbers(data[[tsibble::measured_vars(data)]], "The response")[place]
  y <- ts(values, start = 1 + (first - 1) / clock$frequency, frequency = clock$frequency)
  list(
    y = structure(y, msts = clock$periods),
    xreg = fable_regressors(specials)[place, , drop = FALSE], rows = steps - first + 1,
    end = max(steps)
  )
}

fable_regressors <- function(specials) {
  x <- do.call(cbind, as.list(specials$xreg))
  kept <- colnames(x) != "(Intercept)"
  if (any(kept)) matrix(x[, kept], nrow(x), dimnames = list(NULL, colnames(x)[kept]))
}

lacks_intercept <- function(specials) {
  length(specials$xreg) > 0 && !"(Intercept)" %in% unlist(lapply(specials$xreg, colnames))
}

# How far `ahead` each row of `new_data` is, and `xreg` for every step up to the furthest. A step
# that is not asked for may have any regressors, since its value is unknown.
fable_future <- function(model, new_data, specials) {
  ahead <- clock_steps(model$clock, new_data) - model$end
  if (any(ahead < 1)) abort("`new_data` must begin after the end of the series that was fitted.")
  h <- check_horizon(max(ahead), "h")
  xreg <- fable_regressors(specials)
  place <- match(seq_len(h), ahead, nomatch = 1)
  future <- list(ahead = ahead, h = h, xreg = xreg[place, , drop = FALSE], given = xreg)
  c(future, list(columns = future_xreg(model$fit, h, future$xreg, "new_data")))
}

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter.

#' @exportS3Method generics::forecast
forecast.overdiff_fable <- function(object, new_data, specials = NULL, times = 5000, ...) {
  check_dots_empty(...)
  future <- fable_future(object, new_data, specials)
  times <- check_count(times, "times", 1)
  model_distribution(object$fit, future$h, future$columns, times)[future$ahead]
}

#' @exportS3Method generics::generate
generate.overdiff_fable <- function(x, new_data, specials = NULL, ...) {
  check_dots_empty(...)
  future <- fable_future(x, new_data, specials)
  if (any(future$given != future$xreg[future$ahead, ], na.rm = TRUE)) {
    abort("`new_data` must give every path the same regressors.")
  }
  paths <- tsibble::key_rows(new_data)
  cells <- cbind(future$ahead, rep(seq_along(paths), lengths(paths))[order(unlist(paths))])
  draws <- if (is.null(new_data[[".innov"]])) {
    future_draws(x$fit, length(paths), future$h, future$columns)
  } else {
    driven_paths(x, future, replace(matrix(NA, future$h, length(paths)), cells, new_data$.innov))
  }
  new_data$.sim <- draws[cells]
  new_data
}

#' @exportS3Method generics::refit
refit.overdiff_fable <- function(object, new_data, specials = NULL, reestimate = FALSE, ...) {
  check_dots_empty(...)
  if (check_flag(reestimate, "reestimate")) {
    return(train_fable(new_data, specials, object$options, is_posterior(object$fit)))
  }
  input <- fable_input(new_data, specials, object$clock)
  object$fit <- refit_arfima(object$fit, input$y, input$xreg)
  object[c("rows", "end")] <- input[c("rows", "end")]
  object$data <- new_data
  object
}

#' @exportS3Method generics::interpolate
interpolate.overdiff_fable <- function(object, new_data, specials = NULL, ...) {
  check_dots_empty(...)
  applied <- refit.overdiff_fable(object, new_data, specials)
  values <- untransformed(applied$fit$series)$values
  values[is.na(values)] <- fill_missing(applied$fit)$value
  response <- tsibble::measured_vars(new_data)
  missing <- is.na(new_data[[response]])
  new_data[[response]] <- replace(new_data[[response]], missing, values[applied$rows][missing])
  new_data
}

#' @exportS3Method generics::components
components.overdiff_fable <- function(object, ...) {
  data <- object$data %||% abort("This model was saved without its data. Call refit() on it first.")
  parts <- as.list(components.overdiff_fit(object$fit, ...)[object$rows, -1])
  response <- tsibble::measured_vars(data)
  terms <- names(parts)[-1]
  data[c(response, terms)] <- parts
  sum <- Reduce(function(a, b) call("+", a, b), lapply(terms, as.name))
  do.call(fabletools::as_dable, list(
    data, response = as.name(response), method = "OVERDIFF",
    aliases = setNames(list(sum), response)
  ))
}

#' @exportS3Method fabletools::hfitted
hfitted.overdiff_fable <- function(object, h, ...) {
  fitted(object, h = h, ...)
}

#' @exportS3Method generics::tidy
tidy.overdiff_fable <- function(x, ...) {
  generics::tidy(x$fit, ...)
}

#' @exportS3Method generics::glance
glance.overdiff_fable <- function(x, ...) {
  glanced <- generics::glance(x$fit, ...)
  if (!is_posterior(x$fit)) glanced[c("sigma2", "log_lik")] <- c(x$fit$sigma2, glanced$logLik)
  glanced
}

#' @exportS3Method fabletools::report
report.overdiff_fable <- function(object, ...) {
  cat("\n")
  print(object$fit, ...)
}

#' @exportS3Method fabletools::model_sum
model_sum.overdiff_fable <- function(x) {
  fit <- x$fit
  if (is_posterior(fit)) measured_label("ARFIMA posterior", fit$tables) else model_label(fit$spec)
}

# nolint end

#' @export
fitted.overdiff_fable <- function(object, ...) {
  as.double(fitted(object$fit, ...))[object$rows]
}

#' @export
residuals.overdiff_fable <- function(object, type = "innovation", ...) {
  # With NULL for that type, fabletools warns and gives the response residuals.
  if (!identical(type, "regression")) as.double(residuals(object$fit, type, ...))[object$rows]
}
