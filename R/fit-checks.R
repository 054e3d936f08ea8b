# What the core's checks of a fit or a posterior find, and how that is put to the user.

# The spec that asks for them.
with_checks <- function(spec, series) {
  spec$checks <- TRUE
  if (series$frequency > 1) spec$seasons <- calendar_seasons(series)
  spec
}

# The frequency, and then the other periods at which the series might repeat.
calendar_seasons <- function(series) {
  periods <- calendar_periods(series)
  c(series$frequency, periods[abs(periods / series$frequency - 1) > 0.05])
}

# NULL if there are none.
findings_of <- function(core, doubts) {
  c(
    if (any(doubts == "missed_pattern")) {
      setNames(as.list(core$pattern), c("period", "is_season", "order", "share"))
    },
    if (any(doubts == "outlier")) core[c("outliers", "d_without")],
    if (any(doubts == "missing_code")) core["code"]
  )
}

# Whether d is likely to reflect something other than the memory of the series.
is_misled <- function(fit) {
  any(fit$doubts %in% c("missed_pattern", "missing_code")) && !d_is_fixed(fit$spec)
}

# Its spread then grows with its level, and a few bursts pass for a pattern.
needs_logs <- function(series) {
  y <- series$values[!is.na(series$values)]
  is.null(series$transform) && length(y) > 1 && min(y) > 0 && sd(y) > mean(y)
}

pattern_message <- function(fit) {
  found <- fit$findings
  what <- if (is.na(found$period)) {
    "some strong short-term correlation"
  } else if (found$is_season) {
    paste("a season of", format(round(found$period, 2)), "steps")
  } else {
    paste("a cycle of about", signif(found$period, 2), "steps")
  }
  paste0(
    "The model misses ", what, ", so its d and its forecasts are likely to mislead. ",
    if (found$is_season) {
      season_remedy(fit, found$period)
    } else if (is.na(found$period) && identical(fit$departure$reason, "trend")) {
      paste0("Try ", next_trend(fit), ".")
    } else if (isTRUE(found$period > 2 * highest_advised)) {
      cycle_remedy(fit, signif(found$period, 3))
    } else {
      order_remedy(fit, found$order)
    },
    if (needs_logs(fit$series)) {
      "\nBut `y` is positive and very skewed, so first fit its logarithm, with lambda = 0."
    }
  )
}

season_remedy <- function(fit, period) {
  tried <- fit$spec$period %||% fit$models$period[1]
  if (period != whole_period(period) || period > limits$lag || tried > 0) {
    return(cycle_remedy(fit, round(period, 2)))
  }
  paste0(
    "Try seasonal = c(0, 1, 1)", if (period != fit$series$frequency) paste(", period =", period),
    "."
  )
}

cycle_remedy <- function(fit, period) {
  has <- fit[["cycles"]]$period
  if (any(abs(has / period - 1) < 0.05)) {
    return("Its cycle does not fit it: try more harmonics, a seasonal term or lambda = \"auto\".")
  }
  paste0("Try cycles = ", deparse1(sort(round(c(has, period), 2))), ".")
}

highest_advised <- 15 # AR order

order_remedy <- function(fit, order) {
  has <- fit$spec$p %||% fit$models$p[1]
  order <- min(has + order, highest_advised)
  if (order <= has) {
    "Try a seasonal term, or regressors."
  } else if (inherits(fit, "overdiff_posterior")) {
    paste0("Try p = 0:", order, ".")
  } else {
    # Many AR terms without a cycle usually stand in for one MA term.
    by_ma <- is.na(fit$findings$period) && order > has + 2 && fit$spec$q == 0
    paste0(
      "Try ", if (!is.null(fit$candidates)) "fit_arfima() with ", if (by_ma) "q = 1, or ", "p = ",
      order, "."
    )
  }
}

outlier_message <- function(fit) {
  series <- untransformed(fit$series)
  steps <- sort(fit$findings$outliers)
  one <- length(steps) == 1
  values <- format(series$values[steps], trim = TRUE)
  paste0(
    if (one) "One value decides" else "Two values decide", " this fit: ",
    enumerate(paste(values, "at time", step_labels(series, steps))),
    ". Without ", if (one) "it" else "them", ", d or the forecast moves by several standard errors",
    if (is.null(fit$spec) || !d_is_fixed(fit$spec)) sprintf(" (d is %.2f)", fit$findings$d_without),
    ". Make ", if (one) "it NA if it is an error." else "them NA if they are errors."
  )
}

code_message <- function(fit) {
  code <- fit$findings$code
  count <- sum(untransformed(fit$series)$values == code, na.rm = TRUE)
  paste0(
    "`y` has the value ", format(code, digits = 15), " ", counted(count, "time"), ", far from all ",
    "the others. If it stands for a missing value, make it NA: it is fitted as data."
  )
}

# Why each family of an automatic choice has no score at all, under the family's name.
unscored_families <- function(candidates) {
  families <- list(
    `AR or MA terms` = candidates$p + candidates$q > 0,
    `a drift` = candidates$trend == "linear" & any(candidates$trend != "linear"),
    `a seasonal difference` = candidates$D > min(candidates$D),
    `seasonal AR or MA terms` = candidates$P + candidates$Q > min(candidates$P + candidates$Q)
  )
  errors <- lapply(families, function(members) candidates$error[members])
  vapply(Filter(function(x) length(x) > 0 && !anyNA(x), errors), `[`, "", 1)
}

unchosen_message <- function(fit) {
  reasons <- unscored_families(fit$candidates)
  paste0(
    "No model with ", enumerate(names(reasons), "or"), " could be scored, so that choice was not ",
    "made. ", reasons[[1]], " See `$candidates`."
  )
}
