# The arguments of bayes_arfima(), as the core's settings. NULL is its default.

# A seasonal MA term costs the square of its lag, and "auto" should not take minutes.
longest_auto_period <- 60

is_auto <- function(x) {
  identical(x, "auto")
}

if_given <- function(check, x, ...) {
  if (!is.null(x)) check(x, ...)
}

check_each <- function(x, name, check) {
  if (length(x) == 0 || !is.vector(x)) abort_must(name, "one or more values, or \"auto\"", x)
  if (!is_auto(x)) unique(unlist(lapply(unname(x), check)))
}

check_orders <- function(orders, name) {
  check_each(orders, name, function(x) as.integer(check_count(x, name, most = limits$lag)))
}

# NA is no transformation.
check_powers <- function(lambda, series) {
  if (is.numeric(lambda) && length(lambda) > 0 && all(is.finite(lambda))) {
    check_positive_series(series, lambda)
    unique(as.double(lambda))
  } else if (is_auto(lambda) && all(series$values > 0, na.rm = TRUE)) {
    c(NA, 0)
  } else if (is_auto(lambda)) {
    inform("`y` is not positive throughout, so `lambda` = \"auto\" leaves out logs.")
    NULL
  } else {
    abort_must("lambda", "NULL, finite numbers or \"auto\"", lambda)
  }
}

check_seasonal_forms <- function(seasonal, period, frequency) {
  if (!is.null(period)) frequency <- check_count(period, "period", 2)
  if (is_auto(seasonal)) {
    return(list(period = if (is.null(period)) auto_period(frequency) else frequency))
  }
  several <- is.list(seasonal) && is.null(names(seasonal)) && length(seasonal) > 0
  forms <- lapply(if (several) seasonal else list(seasonal), check_seasonal, frequency)
  orders <- lapply(forms, function(x) as.integer(x[c("seasonal_p", "seasonal_d", "seasonal_q")]))
  periods <- setdiff(vapply(forms, `[[`, 0, "period"), 0)
  fractional <- unique(lapply(forms, `[[`, "seasonal_fractional"))
  if (length(periods) > 1) {
    abort("The forms in `seasonal` must share one period, but they have ", enumerate(periods), ".")
  }
  if (any(periods != period)) refuse_unused("period", "when `seasonal` has its own")
  if (length(fractional) > 1) {
    abort("Either every form in `seasonal` must have fractional = TRUE, or none.")
  }
  period <- periods %or% min(round(frequency), limits$length)
  spec <- list(seasonal_choices = unlist(unique(orders)), period = period)
  c(spec, seasonal_fractional = fractional[[1]])
}

auto_period <- function(frequency) {
  period <- whole_period(frequency)
  if (frequency < 2 || period %in% seq_len(longest_auto_period)) {
    return(period)
  }
  reason <- if (period == 0) {
    "it is not a whole number. Give a whole `period`"
  } else {
    paste0("they are slow above ", longest_auto_period, ". Ask with `period = ", period, "`")
  }
  inform(
    "No seasonal forms are tried at the frequency ", format(frequency), ", because ", reason,
    ". A cycle is still tried, unless `cycles` is NULL."
  )
  0
}

inform_of_no_season <- function(posterior, period) {
  if (all(posterior$models$period == 0)) {
    inform(
      "No seasonal forms are tried at the `period` ", big(period), ", because `y` has too few ",
      "values to show two cycles. To insist on a form, give it as `seasonal`."
    )
  }
}

check_d_prior <- function(d_prior) {
  if (is.function(d_prior)) {
    return(tabulate_d_prior(d_prior))
  }
  if (!is.numeric(d_prior) || length(d_prior) != 2 || !isTRUE(d_prior[1] < d_prior[2])) {
    abort_must("d_prior", "NULL, c(lower, upper) or a density function", d_prior)
  }
  ends <- check_numbers(d_prior, "d_prior")
  list(d_density = c(1, 1), d_lower = ends[1], d_upper = ends[2])
}

# Once to find where the density is positive, and again over that stretch.
tabulate_d_prior <- function(density, points = 8001) {
  control <- arfima_control()
  d <- grid_over(c(control$d_min, control$d_limit), points)
  positive <- which(d_prior_at(density, d) > 0)
  if (length(positive) == 0) {
    abort("The density `d_prior` must be positive somewhere from ", d[1], " to ", d[points], ".")
  }
  if (length(positive) == 1) abort("`d_prior` is too narrow. Give it as c(lower, upper).")
  ends <- d[range(positive)]
  values <- d_prior_at(density, grid_over(ends, points))
  list(d_density = values, d_lower = ends[1], d_upper = ends[2])
}

d_prior_at <- function(density, d) {
  values <- density(d)
  if (length(values) == 1) values <- unlist(lapply(d, density))
  if (!(is.numeric(values) || is.logical(values)) || length(values) != length(d)) {
    abort("The function `d_prior` must give one number for each value of d.")
  }
  bad <- which(!is.finite(values) | values < 0)[1]
  if (!is.na(bad)) {
    abort(
      "The density `d_prior` must be finite and not negative, but at d = ", format(d[bad]),
      " it is ", format(values[bad]), "."
    )
  }
  as.double(values)
}

# The arguments that only some of the fitting functions take, each with what to do instead.
not_for_posterior <- c(
  fixed = paste(
    "A posterior holds no coefficient fixed. Use fit_arfima(), or for d a narrow `d_prior`, such",
    "as c(0.99, 1.01)."
  ),
  method = "A posterior always uses the exact predictive likelihood. For others use fit_arfima().",
  d_max = "Bound d by `d_prior = c(lower, upper)`, or use fit_arfima().",
  eps = "It sets the rule for the bound in fit_arfima(). Bound d by `d_prior = c(lower, upper)`.",
  control = paste(
    "It sets the search of fit_arfima(). A posterior has `d_prior`, `effective_size`, `tolerance`",
    "and `max_evaluations`."
  ),
  errors = "A posterior has normal errors. For fat tails use fit_arfima() or auto_arfima().",
  max_p = "Give the orders to average over, as in `p = 0:2`, or use auto_arfima().",
  max_q = "Give the orders to average over, as in `q = 0:2`, or use auto_arfima().",
  ic = "A posterior weighs the models by their probabilities. To choose one, use auto_arfima()."
)

only_for_posterior <- c(
  d_prior = "For a prior on d use bayes_arfima(). A fit takes a bound as `d_max`.",
  setNames(
    rep("It sets the integration of bayes_arfima(). A fit's search has `control`.", 3),
    c("effective_size", "tolerance", "max_evaluations")
  )
)

refuse_foreign <- function(given, bayes) {
  advice <- if (bayes) not_for_posterior else only_for_posterior
  foreign <- intersect(given, names(advice))
  if (length(foreign) > 0) {
    abort(paste0("`", foreign, "` is not an argument here. ", advice[foreign], collapse = "\n"))
  }
}

refuse_dots <- function(..., bayes) {
  refuse_foreign(names(substitute(list(...))), bayes)
  check_dots_empty(...)
}
