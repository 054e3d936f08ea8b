# Tests of the standardised residuals of a fit or a posterior.

residual_tests <- function(model, lags = NULL) {
  ask("evaluate", residual_analysis(model), "residual_tests", as.double(lags))
}

# From a column of the statistic, its degrees of freedom and p; NULL if there is none.
portmanteau <- function(test, method) {
  if (length(test) > 0) {
    new_htest(
      statistic = c(`X-squared` = test[1]), parameter = c(df = test[2]), p.value = test[3],
      method = method, data.name = "standardised residuals"
    )
  }
}

# Shapiro and Wilk's test takes at most 5000 values; by then Jarque and Bera's is accurate.
normality_test <- function(tests) {
  residuals <- tests$scores[!is.na(tests$scores)]
  if (length(residuals) < 3 || var(residuals) < 1e-16) {
    return(NULL)
  }
  if (length(residuals) <= 5000) {
    return(shapiro.test(residuals))
  }
  new_htest(
    statistic = c(JB = sum(tests$shape[1:2]^2)), parameter = c(df = 2), p.value = tests$shape[3],
    method = "Jarque-Bera normality test", data.name = "residuals"
  )
}

new_htest <- function(...) {
  structure(list(...), class = "htest")
}
