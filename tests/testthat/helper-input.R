# What the tests of input share.

refused <- function(y, text, ...) {
  expect_error(fit_arfima(y, ...), text, class = "overdiff_error")
}

month_starts <- function(n, from = "1990-01-01", by = "month") {
  seq(as.Date(from), by = by, length.out = n)
}

# The days, each moved by `step` until it is from Monday to Friday.
off_weekends <- function(days, step) {
  for (i in 1:2) days <- days + step * (format(days, "%u") > "5")
  days
}
