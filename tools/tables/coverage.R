# Coverage of 95% intervals and size of 5% tests, by simulation. Rewrites its table in
# docs/validation.md. Run from the top of the repository: Rscript tools/tables/coverage.R
library(overdiff)
source("tools/tables/report.R")

plain_trial <- function(d, n = 300) {
  y <- sim_arfima(n + 20, d)
  fit <- fit_arfima(y[1:n])
  future <- predict(fit, 20)
  inside <- abs(y[n + 1:20] - future$pred) < qnorm(0.975) * future$se
  c(
    `1 step` = inside[1], `20 steps` = inside[20], Wald = covers(confint(fit, "d"), d),
    Robust = covers(confint(fit, "d", type = "robust"), d),
    Profile = covers(confint(fit, "d", method = "profile"), d),
    Bootstrap = covers(confint(fit, "d", method = "bootstrap", nsim = 119), d),
    `Wald test` = test_d(fit, d)$p.value < 0.05,
    `LR test` = test_d(fit, d, type = "lr")$p.value < 0.05,
    `Wald, less` = test_d(fit, d, "less")$p.value < 0.05
  )
}

tabulate_trials <- function(designs, trial, count) {
  rates <- lapply(seq_len(nrow(designs)), function(i) {
    rowMeans(replicate(count, do.call(trial, designs[i, , drop = FALSE])))
  })
  cbind(designs, formatC(do.call(rbind, rates), 3, format = "f"))
}

set.seed(1)
plain <- data.frame(d = c(-0.3, 0.4, 0.9, 1.8))
write_block(
  "docs/validation.md", "coverage", markdown_table(tabulate_trials(plain, plain_trial, 1000))
)
