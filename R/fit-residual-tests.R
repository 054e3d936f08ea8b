# Tests of a fit's standardised residuals.

# The estimated d, AR and MA terms each cost a degree of freedom (Li and McLeod 1986).
ljung_box <- function(residuals, spec, lag = NULL) {
  spent <- length(free_parameters(spec))
  count <- sum(!is.na(residuals))
  lag <- lag %||% max(spent + 3, min(max(10, 2 * spec$period), count %/% 5))
  if (lag > spent && lag < count) portmanteau(residuals, lag, spent)
}

portmanteau <- function(x, lag, spent) {
  test <- Box.test(x, lag, "Ljung-Box", fitdf = spent)
  test$p.value <- pchisq(unname(test$statistic), lag - spent, lower.tail = FALSE)
  test$data.name <- "standardised residuals"
  test
}

# McLeod and Li's (1983) test of a constant variance. A fitted variance costs a degree of freedom
# for each coefficient but its level.
mcleod_li <- function(residuals, spec) {
  spent <- sum(!free_errors(spec) %in% c("shape", "skew", "omega"))
  lag <- min(10, sum(!is.na(residuals)) %/% 5)
  if (lag > spent && var(residuals^2, na.rm = TRUE) > 1e-16) {
    replace(portmanteau(residuals^2, lag, spent), "method", "McLeod-Li test")
  }
}

# The skewness and the excess kurtosis, each over its standard error under the normal law.
shape_scores <- function(residuals) {
  residuals <- residuals[!is.na(residuals)]
  n <- length(residuals)
  z <- (residuals - mean(residuals)) / sqrt(var(residuals) * (n - 1) / n)
  c(skewness = mean(z^3) * sqrt(n / 6), kurtosis = (mean(z^4) - 3) * sqrt(n / 24))
}

# Shapiro and Wilk's test takes at most 5000 values; by then Jarque and Bera's is accurate.
normality_test <- function(residuals) {
  residuals <- residuals[!is.na(residuals)]
  n <- length(residuals)
  if (n < 3 || var(residuals) < 1e-16) {
    return(NULL)
  }
  if (n <= 5000) {
    return(shapiro.test(residuals))
  }
  statistic <- sum(shape_scores(residuals)^2)
  new_htest(
    statistic = c(JB = statistic), parameter = c(df = 2),
    p.value = pchisq(statistic, 2, lower.tail = FALSE), method = "Jarque-Bera normality test",
    data.name = "residuals"
  )
}

new_htest <- function(...) {
  structure(list(...), class = "htest")
}
