#' Bayesian ARFIMA, averaged over models
#'
#' Integrates over the parameters of each candidate model, and weighs the models by those integrals.
#' Use it to forecast, and to ask about d when a short series lets very different parameters fit
#' about as well. The result, a *posterior*, forecasts, simulates and has residuals as a fit does.
#'
#' The candidates are all combinations of `p`, `q`, `trend`, `seasonal` and `lambda`, with and
#' without any [cycles][overdiff_cycles] that the series favours. All have the `noise` and `memory`
#' that you ask for, normal errors of constant variance, and the [predictive
#' likelihood][overdiff_likelihood] given the same first values: usually two, or `period + 2` if any
#' has a seasonal difference. The integral is by importance sampling on a low-discrepancy set, so
#' there is no seed and there are no chains to check.
#'
#' @section The priors:
#' No weight depends on the units of `y` or `xreg`.
#' * **d** is normal with mean 0.75 and standard deviation 0.5, on -2.5 to 5.5, which gives
#'   stationarity a probability of 0.31, and mean reversion 0.69. Under fractional Gaussian noise it
#'   is cut to (-0.5, 0.5).
#' * **AR and MA terms** have independent, uniform partial autocorrelations.
#' * **`sigma2`** has the density `1/sigma2`.
#' * **A linear trend's slope**, over the innovations' standard deviation, is Cauchy with the scale
#'   `0.5/sqrt(period)`, or 0.5 without a period.
#' * **Other mean terms** are flat. A model whose differences cancel a regressor is compared as if
#'   the prior were just wide enough for that regressor to explain all the changes in `y`.
#' * **A cycle's harmonic j**, over its standard error, is normal with mean 0 and variance `g/j^a`,
#'   up to a last harmonic. The data weigh g, a (0, 1, 2 or 4) and that last one. This integral is
#'   approximate, since it is taken once, at a rough fit.
#' * **Added noise** has `P(r > x) = (1 + 10 x)^(-1/3)` up to 1e10, where r is its variance at the
#'   median weight over `sigma2`. There is no mass at 0, so its interval is no test for noise.
#' * **Tempering**, from 0 to 5, has `log(1 + n * tempering)` uniform.
#' * **A fractional seasonal `D`** is uniform from -1 to 0.5.
#' * **The models** are equally likely. But a lone cycle at the seasonal period has odds of 1 to
#'   1000, since real seasons are seldom fixed. Give it as `cycles` if you know that it is.
#'
#' The centre for d, the slope's scale, the seasonal forms and those odds were chosen on the
#' odd-numbered series of the M3 competition, whose forecasts changed little with any of them.
#'
#' @section Reading a posterior:
#' Estimates are medians, intervals are equal-tailed, and a standard error is half the width of the
#' central 68% interval. A term that a model lacks counts as 0, so a median can be exactly 0. A mean
#' term that differences cancel is `NA` in a draw, and in a summary if that is more likely than not.
#' Under a seasonal difference, d is the memory left after it. `noise` is the variance at a weight
#' of 1. With several powers, the mean terms and `noise` are summarised under the most probable,
#' while a draw is on its own model's scale.
#'
#' @param y,xreg,lags,period,cycles,noise,weights,memory,width,screen As for [fit_arfima()].
#' @param p,q One or more orders. `"auto"` is 0 and 1, and adds AR orders while each has three times
#'   the weight of any model before it.
#' @param trend One or more trends. `"auto"` is `c("constant", "linear")`.
#' @param seasonal A form, or a list of forms with one period, of which all or none are
#'   `fractional`. `"auto"` has those of [auto_arfima()], if `period` is given or the frequency is a
#'   whole number from 2 to 60, and `y` has two periods and five values more.
#' @param lambda One or more Box-Cox powers. `"auto"` averages over logs and none.
#' @param variance `"auto"` or `"constant"`, for [the forecasts' intervals][predict.overdiff_fit].
#' @param d_prior `c(lower, upper)` for a uniform prior, or a vectorised function that gives a
#'   multiple of the density.
#' @param events A data frame of known [events][overdiff_events]. There is no search.
#' @param effective_size,tolerance,max_evaluations Sampling stops at an effective size of 250 with
#'   standard errors of d's median and 95% limits below 0.008, or at 200,000 evaluations. These
#'   replace those three numbers. A `tolerance` of 0.03 is several times as fast, and moves
#'   forecasts little. A limit that lies between two peaks can miss it without a warning.
#' @param threads How many threads share the work.
#' @param object,x A posterior.
#' @param parm,level,digits The coefficients, their intervals' probability, and the
#'   digits to print.
#' @param ndraws,seed How many independent draws to take, and from what seed.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots]. Otherwise it must be empty.
#' @return A plain list, with these fields:
#'   * `models`: the candidates, likeliest first, each with its `weight`, median `d`,
#'     `effective_size`, orders, and whether it has `cycles`.
#'   * `probabilities`: that the series is `stationary` (d < 0.5) and `mean_reverting` (d < 1). With
#'     a seasonal difference it is neither, and with tempered memory or fractional Gaussian noise
#'     both. With a fractional `D` they concern d + D.
#'   * `cycles`, `effective_size`, `evaluations`, `d_max`, `nobs`, [`doubts`][overdiff_warnings] and
#'     `format`.
#'
#'   `summary()` adds the `coefficients`, and as `differenced` the probabilities after any seasonal
#'   difference. `plot()` stacks the density of d by model. `as_draws_df()` gives the posterior
#'   package draws of the coefficients, `sigma2` and `model`, a row name of `$models`. It leaves out
#'   an intercept that any draw cancels.
#' @examples
#' posterior <- bayes_arfima(Nile)
#' summary(posterior)
#' plot(posterior)
#' @aliases overdiff_posterior
#' @order 1
#' @export
bayes_arfima <- function(y, p = "auto", q = 0:1, trend = "auto", xreg = NULL, seasonal = "auto",
                         lambda = NULL, d_prior = NULL, ..., period = NULL, effective_size = NULL,
                         tolerance = NULL, max_evaluations = NULL, noise = FALSE, weights = NULL,
                         memory = "fractional", cycles = "auto", events = NULL, threads = 1,
                         screen = TRUE, variance = "auto", lags = NULL, width = NULL) {
  refuse_dots(..., bayes = TRUE)
  series <- as_series(y, screen = check_flag(screen, "screen"), width = width)
  series <- add_regressors(series, xreg, lags = lags)
  variance <- check_choice(variance, "variance", c("auto", "constant"))
  spec <- c(
    list(
      model = "bayes", p_choices = check_orders(p, "p"),
      q_choices = if (!missing(q) || !is_continuous(series)) check_orders(q, "q"),
      trend_choices = check_each(trend, "trend", check_trend),
      lambda_choices = if_given(check_powers, lambda, series),
      effective_size = if_given(check_number, effective_size, "effective_size"),
      tolerance = if_given(check_number, tolerance, "tolerance"),
      max_evaluations = if_given(check_count, max_evaluations, "max_evaluations"),
      threads = check_count(threads, "threads", 1, limits$threads), variance = variance
    ),
    check_seasonal_forms(seasonal, period, series$frequency), if_given(check_d_prior, d_prior),
    check_measured(series, noise, weights, memory), check_events(events, series)
  )
  if (!missing(cycles) || is_auto(seasonal)) spec <- c(spec, check_cycles(cycles, series, period))
  check_names_apart(spec, series)
  call <- match.call()
  arguments <- mget(setdiff(names(call)[-1], c("y", "xreg", "width"))) # for update()
  warn_of_doubts(analysed(series, with_checks(spec, series), function(core) {
    posterior <- new_posterior(core, series, spec, call)
    if (is_auto(seasonal) && !is.null(period)) inform_of_no_season(posterior, period)
    posterior$arguments <- arguments
    if (is.null(series$xreg) && !has_events(spec)) posterior else with_user_terms(posterior)
  }))
}

posterior_format <- 3L

# The settings that every candidate has. The core reads them from beside the tables.
shared_settings <- function(spec) {
  shared <- c(
    "seasonal_fractional", "memory", "noise", "noise_unit", "weights", "cycles", event_settings,
    "origin", "clock", "variance", "refitted", "spans"
  )
  spec[intersect(shared, names(spec))]
}

new_posterior <- function(core, series, spec, call) {
  models <- matrix(core$models, length(codes$model_row), dimnames = list(row_names("model_row")))
  tables <- c(list(models = models), shared_settings(with_cycles(spec, core$cycles)))
  if (has_cycles(tables)) tables$waves <- matrix(core$waves, ncol = ncol(models))
  rows <- c(row_names("point_row"), parameter_names(widest_spec(tables)))
  tables$points <- matrix(core$points, length(rows), dimnames = list(rows))
  posterior <- list(
    models = models_frame(models, tables$waves),
    probabilities = c(stationary = core$stationary, mean_reverting = core$mean_reverting),
    effective_size = core$effective_size, evaluations = core$evaluations, d_max = core$d_max,
    nobs = as.integer(core$nobs), doubts = doubt_names(core$doubts),
    d_prior = new_frame(columns_of_rows(core$d_prior, c("d", "density"))),
    tables = tables, series = series, call = call, format = posterior_format
  )
  posterior$cycles <- cycles_frame(core$cycles)
  posterior$findings <- findings_of(core, posterior$doubts)
  structure(posterior, class = "overdiff_posterior")
}

# What the regressors and the events add to a posterior.
with_user_terms <- function(posterior) {
  estimates <- posterior_estimates(posterior)
  posterior$events <- events_frame(posterior$tables, estimates$value, estimates$se)
  posterior$dropped <- unestimated_terms(posterior, posterior$tables, estimates$value)
  if (length(posterior$dropped) > 0) posterior$doubts <- c(posterior$doubts, "dropped_regressor")
  posterior
}

# The model that has every parameter and mean term of those at these places in the tables.
widest_spec <- function(tables, places = TRUE) {
  highest <- function(row) max(tables$models[row, places])
  orders <- list(
    p = highest("p"), q = highest("q"), seasonal_p = highest("P"), seasonal_d = highest("D"),
    seasonal_q = highest("Q"), period = highest("period"), trend = highest("trend")
  )
  c(orders, shared_settings(tables))
}

# With every coefficient of the posterior, so with the waves that a seasonal difference leaves out.
whole_spec <- function(tables) {
  replace(widest_spec(tables), "seasonal_d", 0)
}

# The row names are the models' places in the core's table.
models_frame <- function(models, waves) {
  frame <- data.frame(t(models))
  frame$trend <- sub("^([0-9])", "degree \\1", trend_names(frame$trend))
  if (!is.null(waves)) frame$cycles <- colSums(waves != 0) > 0
  frame[order(-frame$weight), union(c("p", "q", "P", "D", "Q"), names(frame))]
}

is_posterior <- function(x) {
  inherits(x, "overdiff_posterior")
}
