# The law and the variance of the errors. A spec has `errors` and `variance` only if they are not
# plain, that is normal and constant, and then perhaps `held_errors` as the core takes them. A plain
# one has `variance` only if that is "auto".

#' Fat tails and heteroscedasticity (GARCH)
#'
#' @description
#' Returns, inflation and river flows have more large errors than a normal distribution allows, and
#' calm and stormy spells. A default fit widens its intervals for those. `errors` and `variance`
#' model them, for any d: the exact one-step error e is `sqrt(h) z`, where h is its variance given
#' the past, and the z are independent with mean 0 and variance 1.
#'
#' | Argument | Model | Coefficients |
#' |---|---|---|
#' | `errors = "t"` | z is Student's t | `shape`: its degrees of freedom, above 2 |
#' | `"skew_t"` | The skewed t of Fernandez and Steel (1998) | `shape`, `skew`: 1 is symmetric |
#' | `variance = "constant"` | h is `sigma2` | |
#' | `"auto"` | The same, but [forecasts follow the errors][predict.overdiff_fit] | |
#' | `"seasonal"` | `omega exp(three harmonics)` | `omega`, `variance_cos1`, ... |
#' | `"garch"` | `omega + alpha e[t-1]^2 + beta h[t-1]` | `omega`, `alpha`, `beta` |
#' | `"gjr"` | GARCH, plus `gamma e[t-1]^2` after a fall | and `gamma` |
#' | `"figarch"` | Long memory in the squared errors | and `d_variance` |
#'
#' These need the `method` `"exact"` or `"predictive"`. They are refused with `noise`, and by
#' [bayes_arfima()], [fit_arfima_pooled()] and [test_d_change()]. The mean terms are estimated under
#' the errors' own distribution, against which `summary()` and `tsdiag()` check the residuals.
#' `fixed` can hold any coefficient.
#'
#' @section The variance:
#' FIGARCH (Baillie et al. 1996) is `omega/(1-beta) + (1 - (1-alpha B) (1-B)^d_variance / (1-beta
#' B)) e^2`, with no truncation. Before the series each squared error is `sigma2`, their mean, and
#' at a gap it is h. A fit's `persistence`, such as `alpha + beta`, is the share of a rise in h that
#' lasts one more step. It may reach 1, with a warning.
#'
#' A seasonal variance has the period in `variance = c(seasonal = 168)`, or else `period` or the
#' longest of `cycles`. Failing those it is a year for daily data that span two, and otherwise the
#' frequency of `y`.
#'
#' A variance needs ten values for each coefficient, and is seldom clear from fewer than a few
#' hundred. If it changes, [fill_missing()] gives the best linear estimates, with no standard
#' errors.
#'
#' @section Wrong and repeated values:
#' t errors take a large value for a shock whose effect lasts. A wrong value has no such effect, and
#' pulls d towards 0: remove it, or use [`events`][overdiff_events]. They are refused if over half
#' of the values or of their changes are equal, as in daily rainfall.
#' @references
#' Baillie, R. T., Bollerslev, T. and Mikkelsen, H. O. (1996). Fractionally integrated generalized
#' autoregressive conditional heteroskedasticity. *Journal of Econometrics* 74, 3-30.
#' \doi{10.1016/S0304-4076(95)01749-6}
#'
#' Fernandez, C. and Steel, M. F. J. (1998). On Bayesian modeling of fat tails and skewness.
#' *Journal of the American Statistical Association* 93, 359-371.
#' \doi{10.1080/01621459.1998.10474117}
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit_arfima(returns, 0, 0, errors = "t", variance = "garch")
#' @name overdiff_errors
NULL

#' @rdname residuals.overdiff_fit
#' @export
conditional_sd <- function(fit) {
  like_input(forecast_errors(check_fit(fit))$sd, fit$series)
}

# The entries of a spec.
check_errors <- function(errors, variance) {
  errors <- check_choice(errors, "errors", names(codes$errors))
  if (is_number(variance) && identical(names(variance), "seasonal")) {
    return(list(errors = errors, variance = "seasonal", variance_period = unname(variance)))
  }
  variance <- check_choice(variance, "variance", names(codes$variance))
  if (errors != "normal" || !variance %in% c("auto", "constant")) {
    list(errors = errors, variance = sub("auto", "constant", variance))
  } else if (variance == "auto") {
    list(variance = variance)
  }
}

# The argument `variance`, with its period if it is seasonal.
with_variance_period <- function(variance, series, period, cycles) {
  if (!is.character(variance) || !identical(pmatch(variance, "seasonal"), 1L)) {
    return(variance)
  }
  stated <- if (!is_auto(cycles)) cycles_frame(check_cycles(cycles, series)$cycles)$period
  is_daily <- identical(series$calendar$unit, "day") && length(series$values) > 1
  year <- if (is_daily) max(calendar_periods(series), 0)
  periods <- c(period, rev(stated), year[2 * year <= length(series$values)], series$frequency)
  if (!any(periods >= 2)) {
    abort("`y` has no season. Give its period, as in variance = c(seasonal = 12).")
  }
  c(seasonal = periods[periods >= 2][1])
}

# The core's own default is "auto".
with_variance <- function(spec) {
  if (is.null(spec[["variance"]])) spec$variance <- "constant"
  spec
}

variance_argument <- function(spec) {
  c(seasonal = spec$variance_period) %||% with_variance(spec)$variance
}

is_plain <- function(spec) {
  is.null(spec[["errors"]])
}

has_changing_variance <- function(spec) {
  !is_plain(spec) && spec$variance != "constant"
}

error_names <- function(spec) {
  terms <- names(spec) %in% c("errors", "variance", "variance_period")
  if (is_plain(spec)) character() else ask("names", new_analysis(spec = spec[terms]), "errors")
}

held_errors_of <- function(spec) {
  names <- error_names(spec)
  held <- if (!is.null(spec$held_errors)) setNames(spec$held_errors[seq_along(names)], names)
  held[!is.na(held)]
}

# Holds those of the errors' coefficients, and `sigma2`, that these named values have.
hold_errors <- function(spec, values) {
  names <- c(error_names(spec), "sigma2")
  given <- names %in% names(values)
  if (!is_plain(spec) && any(given)) {
    held <- spec$held_errors %||% rep(NA_real_, length(names))
    spec$held_errors <- replace(held, given, values[names[given]])
  }
  spec
}

# Words to follow the name of a model.
errors_label <- function(spec) {
  if (!is_plain(spec)) {
    law <- c(normal = "", t = "t ", skew_t = "skewed t ")[[spec$errors]]
    if (spec$variance == "seasonal") {
      return(paste0(" with ", law, "errors of seasonal variance"))
    }
    variance <- if (has_changing_variance(spec)) paste0(toupper(spec$variance), " ")
    paste0(" with ", variance, law, "errors")
  }
}
