events_at <- function(type, time) data.frame(type = type, time = time)

# The regressors of an outlier in 1913, a shift in 1899 and a change of slope in 1940.
nile_events <- events_at(c("outlier", "shift", "slope"), c(1913, 1899, 1940))
nile_columns <- function(year) {
  cbind(shift_1899 = year >= 1899, outlier_1913 = year == 1913, slope_1940 = pmax(0, year - 1939))
}

test_that("declared events are their regressors, in fits, forecasts and simulations", {
  fit <- fit_arfima(Nile, 0, 0, events = nile_events)
  other <- fit_arfima(Nile, 0, 0, xreg = nile_columns(1871:1970))
  future <- nile_columns(1971:1975)
  expect_equal(coef(fit), coef(other))
  expect_equal(confint(fit), confint(other))
  expect_equal(predict(fit, 5)[c("pred", "se")], predict(other, 5, future)[c("pred", "se")])
  expect_equal(simulate(fit, 2, seed = 1), simulate(other, 2, seed = 1))
  expect_equal(simulate(fit, 2, 1, n.ahead = 5), simulate(other, 2, 1, newxreg = future))
  expect_equal(fit$events, data.frame(
    nile_events[c(2, 1, 3), ], estimate = coef(other)[3:5], se = sqrt(diag(vcov(other)))[3:5],
    row.names = NULL
  ))
  expect_equal(coef(update(update(fit, p = 1), p = 0)), coef(fit))
  expect_equal(anova(update(fit, events = NULL), fit)$Df[2], 3)
  expect_equal(coef(update(fit, fixed = c(shift_1899 = -200)))[["shift_1899"]], -200)
  expect_equal(coef(auto_arfima(Nile, 0, 0, trend = 0, events = fit$events)), coef(fit))

  peer <- arima(Nile, c(1, 0, 0), xreg = nile_columns(1871:1970), method = "ML")
  expect_near(coef(update(fit, p = 1, fixed = c(d = 0)))[-1] / coef(peer), rep(1, 5), 0.01)
})

test_that("times are read as the series has them", {
  step_of <- function(y, time) {
    fit <- suppressMessages(quietly(fit_arfima(y, 0, 0, events = events_at("shift", time))))
    expect_equal(fit$spec$events, update(fit, events = fit$events)$spec$events)
    setNames(fit$spec$events[2], names(coef(fit))[3])
  }
  y <- c(Nile)
  monthly <- ts(y, start = 1980, frequency = 12)
  days <- as.Date("2020-01-01") + 0:99
  hours <- as.POSIXct("2020-06-01", "America/New_York") + 3600 * 0:99
  expect_equal(step_of(y, 29), c(shift_29 = 29))
  for (time in list(1982 + 4 / 12, "1982-05", as.Date("1982-05-17"))) {
    expect_equal(step_of(monthly, time), c(shift_May_1982 = 29))
  }
  for (time in list(days[29], "2020-01-29", factor("29 Jan 2020"))) {
    expect_equal(step_of(data.frame(days, y)[100:1, ], time), c(`shift_2020-01-29` = 29))
  }
  expect_equal(step_of(data.frame(days, y)[-(28:30), ], days[29]), c(`shift_2020-01-29` = 29))
  expect_equal(unname(step_of(data.frame(hours, y), "2020-06-02 04:00")), 29)
})

test_that("an event that the series cannot have is refused by name", {
  refused <- function(events, message, y = Nile, ...) {
    expect_error(
      fit_arfima(y, 0, 0, events = events, ...), message, class = "overdiff_error_invalid"
    )
  }
  gappy <- replace(Nile, c(1, 29, 100), NA)
  refused(events_at("shift", 1999), "shift at 1999.*from 1871 to 1970")
  refused(events_at("outlier", 1899.5), "outlier at 1899.5, but `y` has no such time")
  refused(events_at("outlier", 1899), "outlier at 1899, but `y` has no value there", gappy)
  refused(events_at("shift", 1872), "no value before", gappy)
  refused(events_at("slope", 1970), "no value from then on", gappy)
  refused(events_at("shift", c(1899, 1899)), "shift at 1899 twice")
  refused(events_at("shift", as.Date("2020-01-01")), "no such time", c(Nile))
  refused(events_at("shift", NA), "Row 1")
  refused(events_at("step", 1899), "\"step\"")
  refused("steps", "\"steps\"")
  refused(1899, "data frame")
  refused("auto", "`D`", seasonal = list(period = 4, fractional = TRUE))
  expect_error(profile_d(Nile, events = "auto"), "search", class = "overdiff_error")
  expect_error(fit_arfima_pooled(list(Nile, Nile), events = "auto", p = 0, q = 0), "`events`")
  expect_warning(
    fit_arfima(Nile, 0, 0, events = events_at(c("outlier", "shift"), 1970)), "shift_1970",
    class = "overdiff_warning_dropped_regressor"
  )
})

test_that("the search finds the Nile's shift, and a slipped digit", {
  fit <- fit_arfima(Nile, 0, 0, events = "auto")
  expect_equal(fit$events[1:2], events_at("shift", 1899))
  expect_equal(coef(fit), coef(fit_arfima(Nile, 0, 0, events = fit$events)))
  expect_output(print(fit), "outliers and shifts found 1")
  slipped <- replace(Nile, 100, 10 * Nile[100])
  both <- events_at(c("shift", "outlier"), c(1899, 1970))
  expect_equal(update(fit, y = slipped)$events[1:2], both)
  expect_equal(nrow(fit_arfima(Nile, 0, 0, events = "outlier")$events), 0)

  chosen <- auto_arfima(slipped, events = "auto")
  expect_equal(chosen$events[1:2], both)
  expect_equal(coef(eval(chosen$call)), coef(chosen))
  expect_equal(update(chosen, y = Nile)$events[1:2], both)
  expect_lt(predict(chosen, 12)$pred[12], max(Nile))

  withr::local_pdf(NULL)
  drawn <- plot(chosen)
  expect_equal(drawn$x[drawn$panel %in% c("shift", "outlier")], c(1899, 1970))
})

test_that("the search finds each type through gaps, noise, seasons and transformations", {
  set.seed(1)
  t <- 1:400
  planted <- events_at(c("outlier", "shift", "outlier"), c(1, 150, 300))
  mean <- 9 * (t == 1) + 8 * (t >= 150) - 9 * (t == 300)
  found <- function(y, ..., events = "auto") {
    quietly(fit_arfima(y, 0, 0, ..., events = events))$events
  }
  for (d in c(0, 0.4, 1, 1.7)) expect_equal(found(sim_arfima(400, d) + 2 * mean)[1:2], planted)
  sd <- exp(rnorm(400) / 3) / 2
  y <- replace(sim_arfima(400, 0.7) + sd * rnorm(400) + mean + t / 10, c(20:60, 145:149), NA)
  expect_equal(found(y, trend = "linear", noise = TRUE, weights = sd^-2)[1:2], planted)
  expect_equal(found(exp((sim_arfima(400, 0.2) + mean) / 3), lambda = "auto")[1:2], planted)
  expect_equal(found(sim_arfima(400, 0.2) + mean, memory = "fgn")[1:2], planted)

  bent <- found(rnorm(400) + pmax(0, t - 250) / 10, events = c("shift", "slope"))
  expect_equal(bent$type, "slope")
  expect_near(bent$time, 251, 4)
  law <- found(UKDriverDeaths, seasonal = c(0, 1, 1), lambda = 0)
  expect_equal(law[1:2], events_at("shift", 1983 + 1 / 12))
})

test_that("the search seldom finds what is not there, and says when it must stop", {
  set.seed(2)
  count <- function(d) nrow(quietly(fit_arfima(sim_arfima(60, d), 0, 0, events = "auto"))$events)
  expect_lte(mean(vapply(seq(0, 1, length.out = 600), count, 0) > 0), 0.08)
  expect_warning(
    fit_arfima(rnorm(40) + 3^(1:40 / 4) * (1:40 %% 4 == 0), 0, 0, events = "outlier"),
    class = "overdiff_warning_many_events"
  )
})

test_that("under t errors the search passes over their own outliers, and still finds a shift", {
  set.seed(3)
  times <- function(y) quietly(fit_arfima(y, 0, 0, errors = "t", events = "auto"))$events$time
  found <- function(d) length(times(sim_arfima(100, d, errors = "t", shape = 3))) > 0
  expect_lte(mean(vapply(rep(0:1, 50), found, NA)), 0.1)
  expect_near(times(replace(rt(200, 3), 40, 12) + 2 * (1:200 > 120)), 121, 3)
  expect_equal(times(replace(Nile, 1, 10 * Nile[1])), c(1871, 1899))
})

test_that("a search that leaves nothing to model takes the blame", {
  sales <- replace(numeric(300), c(25, 90, 97, 160, 244), c(12, 3, 7, 20, 4))
  for (y in list(sales, rep(0:1, each = 30), replace((1:50)^2, 20, 0))) {
    expect_error(
      fit_arfima(y, 0, 0, events = "auto"), "^The search for `events`",
      class = "overdiff_error_degenerate"
    )
  }
})

test_that("a refit keeps events at their times", {
  fit <- fit_arfima(Nile, 0, 0, events = nile_events)
  other <- fit_arfima(Nile, 0, 0, xreg = nile_columns(1871:1970))
  later <- window(Nile, 1905)
  held <- refit_arfima(fit, later)
  expect_equal(residuals(held), residuals(refit_arfima(other, later, nile_columns(1905:1970))))
  expect_equal(held$events[1:3], fit$events[1:3])
  expect_equal(predict(refit_arfima(fit, Nile), 3)$pred, predict(fit, 3)$pred)
  expect_no_warning(afresh <- refit_arfima(fit, later, mean = "estimate"))
  expect_equal(afresh$events$time, c(1913, 1940))
  expect_equal(
    coef(afresh), coef(fit_arfima(later, events = afresh$events, fixed = coef(fit)["d"]))
  )
})

test_that("no origin of a roll sees a later event", {
  rolled <- roll_arfima(
    Nile, 2, initial = 25, window = 40, every = 20, p = 0, q = 0, events = nile_events
  )
  expect_true(all(is.na(rolled$error) & rolled$doubts == ""))
  expect_equal(unique(rolled$origin[rolled$refit]), c(1895, 1899, 1913, 1915, 1935, 1940, 1955))
  for (origin in unique(rolled$origin[rolled$refit])) {
    y <- window(Nile, max(1871, origin - 39), origin)
    seen <- nile_events[nile_events$time <= origin & nile_events$time > start(y)[1], ]
    expect_forecasts(rolled[rolled$origin == origin, ], fit_arfima(y, 0, 0, events = seen))
  }
  searched <- function(y) {
    quietly(roll_arfima(y, initial = 70, every = 10, p = 0, q = 0, events = "auto"))
  }
  before <- searched(Nile)
  after <- searched(replace(Nile, 90, 9000))
  expect_equal(after$pred[after$origin < 1960], before$pred[before$origin < 1960])
  expect_equal(after$events[after$origin == 1960], "shift_1899, outlier_1960")
})

test_that("each of many series has its own events", {
  series <- list(nile = Nile, late = window(Nile, 1900))
  each <- fit_arfima_each(series, p = 0, q = 0, events = "auto", threads = 2)
  expect_equal(each$events, c("shift_1899", ""))
  each <- quietly(fit_arfima_each(rev(series), events = nile_events, p = 0, q = 0))
  expect_match(each$error[1], "shift at 1899")
  alone <- fit_arfima(Nile, 0, 0, events = nile_events)
  expect_equal(each$slope_1940[2], coef(alone)[["slope_1940"]])
})

test_that("a posterior takes declared events as it would their regressors", {
  posterior <- function(y, ...) bayes_arfima(y, 0, 0, "constant", ..., tolerance = 0.03)
  with_events <- posterior(Nile, events = nile_events)
  other <- posterior(Nile, xreg = nile_columns(1871:1970))
  expect_equal(coef(with_events), coef(other))
  expect_equal(with_events$events$estimate, unname(coef(other)[colnames(nile_columns(1))]))
  expect_equal(predict(with_events, 3)$pred, predict(other, 3, nile_columns(1971:1973))$pred)
  later <- window(Nile, 1880)
  expect_equal(
    predict(refit_arfima(with_events, later))$pred,
    predict(refit_arfima(other, later, nile_columns(1880:1970)), 1, nile_columns(1971))$pred
  )
  expect_equal(coef(update(with_events)), coef(with_events))
  expect_error(posterior(Nile, events = "auto"), "search", class = "overdiff_error_invalid")
})

test_that("fable dates events by the index", {
  skip_if_not_installed("fabletools")
  withr::local_timezone("UTC")
  months <- tsibble::yearmonth("1980 Jan") + 0:99
  data <- tsibble::tsibble(month = months, flow = c(Nile), index = "month")[-50, ]
  fitted <- function(events) {
    model <- OVERDIFF(flow, max_p = 0, max_q = 0, seasonal = FALSE, events = events)
    fabletools::model(data, model = model)
  }
  found <- fitted("auto")
  expect_equal(found$model[[1]]$fit$fit$events$time, months[29])
  expected <- predict(fit_arfima(replace(Nile, 50, NA), 0, 0, events = events_at("shift", 1899)), 3)
  declared <- lapply(list(months[29], "1982-05"), function(time) fitted(events_at("shift", time)))
  for (models in c(list(found), declared)) {
    expect_equal(fabletools::forecast(models, h = 3)$.mean, c(expected$pred))
  }
})
