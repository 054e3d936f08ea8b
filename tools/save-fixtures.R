# Saves an object of each class under the current format, for tests/testthat/test-saved.R. Run it
# once for each new format, from the top of the repository: Rscript tools/save-fixtures.R
library(overdiff)

set.seed(1)
dated <- data.frame(day = as.Date("2020-01-01") + 0:196, y = replace(series_a, c(9, 80), NA))
shifts <- data.frame(shift = gl(2, 1, 197, c("day", "night")), load = runif(197))
objects <- list(
  plain = fit_arfima(series_a), auto = auto_arfima(series_c, 1, 0),
  seasonal = fit_arfima(log(AirPassengers), q = 1, seasonal = c(0, 1, 1), fixed = c(d = 1)),
  dated = fit_arfima(dated, trend = "linear", xreg = shifts, method = "reml"),
  pooled = fit_arfima_pooled(sim_arfima(100, 0.8, nsim = 4), c(1, 1, 2, 2)),
  each = fit_arfima_each(co2_oecd[, 1:3]), study = study_arfima(50, 0:1, "exact", 5, 1),
  estimate = estimate_d(series_a, "gph"), departed = fit_arfima(uspop, 0, 0, lambda = 0.5),
  measured = fit_arfima(dated, noise = TRUE, weights = shifts$load + 1),
  joint = fit_arfima_joint(log(cbind(fdeaths, mdeaths)), 0, rank = 1, cycles = 12),
  uneven = fit_arfima(data.frame(time = cumsum(shifts$load), y = c(series_a)), 0, 0, width = 0),
  screened = fit_arfima(replace(nottem, 7, -9999)),
  posterior = bayes_arfima(uspop), noisy = bayes_arfima(Nile, 0, 0, noise = TRUE)
)
questions <- expression(
  predict(plain, 5)$pred, predict(auto, 5)$pred, predict(seasonal, 14)$se, confint(auto),
  predict(dated, newxreg = data.frame(shift = "night", load = 0.5))$pred, fill_missing(dated),
  residuals(dated), confint(pooled, method = "profile"), summary(study)$rmse, confint(estimate),
  predict(departed, 3)$pred, extract_signal(measured)$value, coef(posterior),
  predict(posterior, 3)$pred, predict(noisy, 3)$pred, AIC(plain), confint(departed),
  predict(joint, 2)$pred, predict(uneven, at = c(20, 200))$pred,
  confint(each), pooled$spread, coef(update(screened, screen = FALSE, p = 1))
)
file <- sprintf("tests/testthat/saved/format-%d.rds", objects$plain$format)
if (file.exists(file)) stop(file, " exists, and a released fixture never changes.")
saved <- list(
  objects = objects, drawn = setdiff(names(objects), "estimate"), questions = questions,
  answers = lapply(questions, eval, objects)
)
saveRDS(saved, file, compress = "xz", version = 2)
