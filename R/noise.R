# Added noise. The core's parameter is a ratio to sigma2; the user's coefficient is a variance.

# A weight for each step of the series. The core checks their values.
check_weights <- function(weights, series) {
  if (!is.null(weights)) step_values(weights, series, "weights")
}
