# Coverage of the paper's 95% intervals and size of its 5% tests, by simulation. Rewrites its table
# in docs/validation.md. From the top of the repository: Rscript tools/tables/coverage.R
library(overdiff)
source("tools/tables/report.R")

plain_trial <- function(d, n = 300) {
  y <- sim_arfima(n + 20, d)
  fit <- suppressWarnings(fit_arfima(y[1:n], 0, 0))
  future <- predict(fit, 20)
  inside <- abs(y[n + 1:20] - future$pred) < qnorm(0.975) * future$se
  c(
    `1 step` = inside[1], `20 steps` = inside[20],
    Wald = covers(confint(fit, "d", method = "wald"), d),
    Robust = covers(confint(fit, "d", type = "robust"), d),
    Profile = covers(confint(fit, "d", method = "profile"), d),
    Bootstrap = covers(confint(fit, "d", method = "bootstrap", nsim = 119), d),
    `Wald test` = test_d(fit, d, type = "wald")$p.value < 0.05,
    `LR test` = test_d(fit, d, type = "lr")$p.value < 0.05,
    `One-sided Wald test` = test_d(fit, d, "less", "wald")$p.value < 0.05
  )
}

write_tables("docs/validation.md", list(
  coverage = function() rates(data.frame(d = c(-0.3, 0.4, 0.9, 1.8)), plain_trial, 1000)
))
