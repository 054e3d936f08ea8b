# The Box-Cox transformation of a series.
#
# A transformed series has the transformed `values`, so every model sees only those, and a
# `transform`: the power `lambda`, whether it was `estimated`, and the `original` values.

transform_series <- function(series, lambda, estimated = FALSE) {
  series$transform <- list(lambda = lambda, estimated = estimated, original = series$values)
  series$values <- ask("box_cox", series$values, lambda)
  series
}

# The spec that has the core transform the series. `lambda` is as the user gave it.
with_power <- function(spec, lambda, series) {
  if (!is.null(lambda)) {
    if (!is_number(lambda) && !is_auto(lambda)) {
      abort_must("lambda", "NULL, one finite number or \"auto\"", lambda)
    }
    check_positive_series(series, lambda)
    spec$lambda <- lambda
  }
  spec
}

# The core refuses these too, but cannot name the input's row.
check_positive_series <- function(series, powers) {
  takes_zero <- is.numeric(powers) && all(powers > 0, na.rm = TRUE)
  values <- series$values[input_rows(series)]
  row <- which(if (takes_zero) values < 0 else values <= 0)[1]
  if (!is.na(row)) {
    only_zeros <- min(values, na.rm = TRUE) == 0
    abort(
      "With `lambda`, `y` must be positive", if (takes_zero) " or zero", ", but element ", row,
      " is ", format(values[row]), ".\n",
      if (only_zeros) "Give a power above 0, such as 0.5, add" else "Add",
      " a constant to `y`, or leave `lambda` out."
    )
  }
}

# The series in the units of `y`.
untransformed <- function(series) {
  if (!is.null(series$transform)) {
    series$values <- series$transform$original
    series$transform <- NULL
  }
  series
}

# Values, draws or quantiles in the units of `y`; with `sd`, the means of normal variables.
back_transform <- function(z, series, sd = NULL) {
  lambda <- series$transform$lambda
  if (is.null(lambda)) z else .Call(c_box_cox_inverse, z, sd, lambda)
}

# Words to follow the name of a model; NULL without a transformation.
transform_label <- function(series) {
  transform <- series$transform
  if (!is.null(transform)) {
    paste0(
      "Box-Cox lambda = ", format(round(transform$lambda, 3)),
      if (transform$estimated) ", estimated"
    )
  }
}
