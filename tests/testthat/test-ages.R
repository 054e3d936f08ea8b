values <- as.double(series_a)
core <- data.frame(age_bp = 20 * 0:196 + 100, y = rev(values))
dust <- data.frame(age_bp = 20 * 0:201, dust = sin(0:201))
oldest_first <- dust[202:6, "dust", drop = FALSE]

fit_core <- function(y = core, ...) {
  suppressMessages(fit_arfima(y, 0, 0, ...))
}

test_that("ages count back from the present, and pair with regressors by time", {
  expect_message(fit <- fit_arfima(core, 0, 0, xreg = dust), "counts back")
  plain <- fit_arfima(values, 0, 0, xreg = oldest_first)
  expect_equal(coef(fit), coef(plain))
  for (name in c("age", "time", "yr_bp")) {
    renamed <- setNames(dust, c(name, "dust"))
    expect_equal(coef(fit_core(xreg = renamed)), coef(plain), label = name)
  }
  part <- fit_arfima(values[98:197], 0, 0, xreg = oldest_first[98:197, , drop = FALSE])
  expect_equal(coef(suppressMessages(update(fit, y = core[100:1, ]))), coef(part))
  refused(data.frame(year = 1801:1997, values), "no row for 1801", xreg = dust[1:197, ])
})

test_that("results, plots and messages give ages as they were written", {
  fit <- fit_core(xreg = dust)
  expect_equal(predict(fit, 2, dust)$time, c(80, 60))
  expect_named(fitted(fit), as.character(core$age_bp))
  withr::local_pdf(NULL)
  drawn <- plot(fit)
  expect_equal(drawn$x[drawn$panel == "series"], rev(core$age_bp))
  batch <- suppressMessages(fit_arfima_each(cbind(core, z = values), p = 0, h = 1))
  expect_equal(batch$time, c(80, 80))
  expect_match(capture_messages(fit_arfima(core[-5, ], 0, 0)), "first at 180", all = FALSE)
  expect_error(fit_core(core[c(1:50, 50), ]), "time 1080 more than once")
  expect_error(fit_core(xreg = dust[-20, ]), "no row for 380: its times run from 0 to 4020")
  expect_error(fit_core(events = data.frame(type = "shift", time = -100)), "-100")
})
