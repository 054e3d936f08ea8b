# The series of M3 (Makridakis and Hibon 2000), from the Mcomp package.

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
