# Calls every wrapper, on success and on failure, with a garbage collection at each allocation.
library(overdiff)

y <- replace(as.double(series_a)[1:40], 7, NA)
fit <- fit_arfima(y, d_max = 1.5)
fat <- suppressWarnings(fit_arfima(y, 0, 0, errors = "t"))
posterior <- bayes_arfima(y, 0, 0)
calls <- expression(
  overdiff_config(), arfima_acvf(3, 0.2, 0.5), arfima_cov(3, 0.2), arfima_spectrum(0.1, 0.2),
  arfima_irf(3, 0.2), frac_diff(y[1:5], 0.2), sim_arfima(5, 0.7, nsim = 2),
  arfima_loglik(y, 0:1, 0.2),
  arfima_loglik(y, 0.2, xreg = cos(1:40)), fit_arfima(y, 0, 0),
  fit_arfima_each(list(y, c(1, 1)), p = 0),
  fit_arfima_pooled(list(y, y), p = 0), confint(fit, "d", method = "profile"),
  test_d(fit, 1, type = "lr"),
  residuals(fit), predict(fit, 2), vcov(fit, "robust"), simulate(fit, n.ahead = 2),
  estimate_d(y[8:40], "gmd"), fit_arfima(rep(1, 9), 0, 0),
  predict(fit_arfima(y, 0, 0, cycles = 8, lambda = 0.5), 2), extract_components(fit),
  fit_arfima(replace(y, 20, 30), 0, 0, events = "auto"), test_d_change(y, nsim = 2, trim = 0.3),
  predict(fat, 2), vcov(fat, "robust"), conditional_sd(fat), simulate(fat, n.ahead = 2),
  sim_arfima(5, 0.3, errors = "t", shape = 5), auto_arfima(y, 1, 0), predict(posterior, 2),
  bayes_arfima(y, 0, 0, threads = 2), fitted(posterior, h = 2), roll_arfima(y, initial = 38, p = 0),
  confint(fit_arfima(y)), fit_arfima(replace(y, c(9, 30), -9999), 0, 0),
  summary(fit_arfima(y, 0, 0, cycles = 8))$cycles, confint(fit_arfima_pooled(list(y, rev(y))))
)
run <- function(call, torture) {
  set.seed(1)
  gctorture(torture)
  on.exit(gctorture(FALSE))
  tryCatch(suppressWarnings(eval(call)), overdiff_error = conditionMessage)
}
invisible(compiler::enableJIT(0))
for (call in calls) stopifnot(identical(run(call, FALSE), run(call, TRUE)))
cat(length(calls), "calls gave the same results under gctorture()\n")
