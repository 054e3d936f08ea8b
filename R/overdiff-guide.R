#' From a question to the call
#'
#' Most answers start from `fit <- fit_arfima(y)`, of the series as it is: do not difference it
#' first. The fit's memory parameter d says how long a shock lasts. At 0 it is soon forgotten, and
#' at 1 it stays for good. `vignette("overdiff")` is a first tour.
#'
#' @section How do I get my data in?:
#' [read_series()] reads a text file or a workbook. A vector, a `ts`, a `zoo` object or a data frame
#' with dates can be [given as it is][overdiff_input]. Leave gaps as they are, or as `NA`.
#'
#' @section Which model?:
#' | If you want | Call |
#' |---|---|
#' | One model, chosen for you | [`fit_arfima(y)`][fit_arfima] |
#' | The same, with a drift chosen too, or other limits | [auto_arfima()] |
#' | A model of your own | [`fit_arfima(y, p, q)`][fit_arfima] |
#' | Forecasts, or d from a short series | [bayes_arfima()], which averages over models |
#' | To try models by hand | [explore_arfima()] |
#' | To compare two fits | [anova()][anova.overdiff_fit] or `AIC()` |
#'
#' @section Is it stationary?:
#' [test_d()] tests each of these. A small p-value means yes, and a large one that the data do not
#' show it. [confint()][confint.overdiff_fit] gives the whole range for d.
#'
#' | Question | Call |
#' |---|---|
#' | Is there long memory? | `test_d(fit, 0, "greater")` |
#' | Is it stationary? | `test_d(fit, 0.5, "less")` |
#' | Do shocks die away, so that there is no unit root? | `test_d(fit, 1, "less")` |
#'
#' Short memory can pass for long. The tests of a chosen model allow for that, and those of a stated
#' one take your word. A printed [bayes_arfima()] gives the probabilities of the last two.
#'
#' With a seasonal difference, or seasonal or tempered memory, d alone does not settle these: see
#' [test_d()].
#'
#' @section Is there a trend?:
#' Fit with `trend = "linear"`, and read the row `trend1` of [summary()][summary.overdiff_fit], or
#' `confint(fit, "trend1")`. It is the slope for each step of the series. Long memory makes runs
#' that look like trends, and the p-value and interval allow for that, as those of `lm()` do not.
#' The same goes for the effect of a regressor in `xreg`.
#'
#' @section Is there a season?:
#' `fit_arfima(y)` looks for one. To give it yourself, use `cycles` for a [fixed
#' pattern][overdiff_cycles] of any period, or `seasonal` for one that drifts.
#' [extract_components()] parts the series into trend, cycles and remainder.
#'
#' @section What comes next?:
#' | To | Call |
#' |---|---|
#' | Forecast, with intervals | [predict()][predict.overdiff_fit], and `plot()` of its result |
#' | Draw possible futures | [simulate()][simulate.overdiff_fit] with `n.ahead` |
#' | See how well it would have forecast | [roll_arfima()], and `summary()` of its result |
#' | Take in new values without fitting again | [refit_arfima()] |
#' | Estimate the values in gaps | [fill_missing()] |
#' | Work with forecast or fable | [forecast()][overdiff_forecast], [OVERDIFF()] |
#'
#' @section Is it a break?:
#' A shift in level can pass for long memory, as `vignette("breaks")` shows.
#'
#' | Question | Call |
#' |---|---|
#' | Is there a shift or an outlier, and when? | [`events = "auto"`][overdiff_events] |
#' | Did the level shift at a time that I know? | `events` with its `type` and `time` |
#' | Could many shifts or a smooth trend explain the memory? | [test_long_memory()] |
#' | Did d itself change? | [test_d_change()] |
#'
#' @section Can I trust the fit?:
#' [plot()][plot.overdiff_fit] sets it beside the series, and `tsdiag()` shows what is left in the
#' residuals. [overdiff_warnings] says what each warning means, and what to do. If the swings grow
#' with the level, fit the logs by `lambda = 0`. If the values were measured with error, see
#' [overdiff_measured]. If there are fat tails, or calm and stormy spells, see [overdiff_errors].
#'
#' @section What if I have many series?:
#' [fit_arfima_each()] fits and forecasts each by itself. [fit_arfima_pooled()] estimates a group's
#' d from them all, and how much it varies between them.
#'
#' @section How do other estimators compare?:
#' [estimate_d()] has GPH, local Whittle and others. [sim_arfima()] simulates series, and
#' [study_arfima()] runs a Monte Carlo study.
#'
#' @examples
#' # Is the Nile's flow stationary, and what comes next?
#' fit <- fit_arfima(Nile)
#' test_d(fit, 0.5, "less")
#' predict(fit, 3)
#'
#' # Or is its memory a break?
#' fit_arfima(Nile, events = "auto")
#'
#' # Did New Haven grow warmer?
#' confint(fit_arfima(nhtemp, trend = "linear"), "trend1")
#' @name overdiff_guide
NULL
