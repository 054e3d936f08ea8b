# The model of OVERDIFF() for a series that is constant or an exact line.

# The line is moved to the steps of the clock, so that it holds for any new data.
new_fable_line <- function(line, input, clock, options, bayes) {
  line[["intercept"]] <- line_at(line, length(input$y) - input$end)
  model <- list(line = line, clock = clock, options = options, bayes = bayes)
  with_line_data(structure(model, class = "overdiff_fable_line"), input)
}

with_line_data <- function(model, input) {
  model$y <- c(input$y)[input$rows]
  model$steps <- input$end - length(input$y) + input$rows
  model
}

line_for <- function(model, data) {
  line_at(model$line, clock_steps(model$clock, data))
}

# The linter knows only the generics of imported packages.
# nolint start: object_name_linter, object_length_linter.

#' @exportS3Method generics::forecast
forecast.overdiff_fable_line <- function(object, new_data, ...) {
  distributional::dist_normal(line_for(object, new_data), 0)
}

#' @exportS3Method generics::generate
generate.overdiff_fable_line <- function(x, new_data, ...) {
  new_data$.sim <- line_for(x, new_data)
  new_data
}

#' @exportS3Method generics::refit
refit.overdiff_fable_line <- function(object, new_data, specials = NULL, reestimate = FALSE, ...) {
  check_dots_empty(...)
  if (check_flag(reestimate, "reestimate")) {
    return(train_fable(new_data, specials, object$options, object$bayes))
  }
  with_line_data(object, fable_input(new_data, specials, object$clock))
}

#' @exportS3Method generics::interpolate
interpolate.overdiff_fable_line <- function(object, new_data, ...) {
  response <- tsibble::measured_vars(new_data)
  missing <- is.na(new_data[[response]])
  new_data[[response]][missing] <- line_for(object, new_data)[missing]
  new_data
}

#' @exportS3Method fabletools::hfitted
hfitted.overdiff_fable_line <- function(object, ...) {
  fitted(object)
}

#' @exportS3Method generics::components
components.overdiff_fable_line <- function(object, ...) {
  abort("A series that is ", line_label(object$line), " has no components.")
}

#' @exportS3Method generics::tidy
tidy.overdiff_fable_line <- function(x, ...) {
  data.frame(term = c("intercept", "trend1"), estimate = unname(x$line), std.error = 0)
}

#' @exportS3Method generics::glance
glance.overdiff_fable_line <- function(x, ...) {
  data.frame(sigma2 = 0)
}

#' @exportS3Method fabletools::report
report.overdiff_fable_line <- function(object, ...) {
  cat("\nThe series is ", line_label(object$line), ", so it has no errors to model.\n", sep = "")
}

#' @exportS3Method fabletools::model_sum
model_sum.overdiff_fable_line <- function(x) {
  line_label(x$line)
}

# nolint end

#' @export
fitted.overdiff_fable_line <- function(object, ...) {
  line_at(object$line, object$steps)
}

#' @export
residuals.overdiff_fable_line <- function(object, ...) {
  object$y - fitted(object)
}
