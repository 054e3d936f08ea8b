# The series of M3 (Makridakis and Hibon 2000), from the Mcomp package, and the hourly ones of M4.

m3_groups <- function() {
  all <- unclass(Mcomp::M3)
  period <- tolower(vapply(all, `[[`, "", "period"))
  period <- factor(period, c("yearly", "quarterly", "monthly", "other"))
  setNames(split(all, period), paste("M3", levels(period)))
}

# The mean absolute error of the seasonal naive rule within the sample.
m3_scale <- function(case) {
  mean(abs(diff(as.double(case$x), max(1, round(frequency(case$x))))), na.rm = TRUE)
}

# OVERDIFF_M4 names a CSV file with a row for each series. Its columns `train` and `test` have the
# values, parted by spaces. Without it there are none.
hourly_cases <- function() {
  file <- Sys.getenv("OVERDIFF_M4")
  rows <- if (file.exists(file)) read.csv(file)
  read <- function(text) scan(text = text, quiet = TRUE)
  unname(Map(rows$train, rows$test, f = function(x, xx) {
    list(x = ts(read(x), frequency = 24), xx = read(xx))
  }))
}
