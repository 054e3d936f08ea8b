#' From a question to the call
#'
#' Most answers start from `fit <- fit_arfima(y)`, of the series as it is, [gaps and dates
#' included][overdiff_input]. The memory parameter d says how long a shock lasts: at 0 it is soon
#' forgotten, and at 1 it stays for good. The spectral slope at low frequencies is -2d, so 1/f noise
#' has d = 0.5, and a stationary series has the Hurst exponent d + 0.5.
#'
#' | Question | Call |
#' |---|---|
#' | Where is a first tour? | `vignette("overdiff")` |
#' | How do I read a file or a workbook? | [read_series()] |
#' | Which model? | [fit_arfima()] or [auto_arfima()] choose, and [bayes_arfima()] averages |
#' | Is this model better than that? | [anova()][anova.overdiff_fit], `AIC()`, [explore_arfima()] |
#' | Is there long memory? | [`test_d(fit, 0, "greater")`][test_d] |
#' | What is the Hurst exponent? | [hurst()], `vignette("hurst")` |
#' | Is it stationary? | `test_d(fit, 0.5, "less")` |
#' | Do shocks die away, so that there is no unit root? | `test_d(fit, 1, "less")` |
#' | Is there a trend? | `trend = "linear"`, then [`confint(fit, "trend1")`][confint.overdiff_fit] |
#' | What is the season? | [`cycles`][overdiff_cycles] or `seasonal`, then [extract_components()] |
#' | Is that peak in the spectrum a cycle? | [arfima_periodogram()] |
#' | What comes next? | [predict()][predict.overdiff_fit], [simulate()][simulate.overdiff_fit] |
#' | The same in forecast or fable? | [forecast()][overdiff_forecast], [OVERDIFF()] |
#' | How well would it have forecast? | [roll_arfima()] |
#' | What of new values, or missing ones? | [refit_arfima()], [fill_missing()] |
#' | Is there a shift or an outlier, and when? | [`events`][overdiff_events] |
#' | Could shifts or a trend explain the memory? | [test_long_memory()], `vignette("breaks")` |
#' | Did d itself change? | [test_d_change()] |
#' | Can I trust the fit? | [plot() and tsdiag()][overdiff_plots], [overdiff_warnings] |
#' | Do the swings grow with the level? | `lambda = 0`, which fits the logs |
#' | Are the times uneven? | [overdiff_uneven] |
#' | Were the values measured with error? | [overdiff_measured] |
#' | Are there fat tails, or calm and stormy spells? | [overdiff_errors] |
#' | What if I have many series? | [fit_arfima_each()], or for a group's d [fit_arfima_pooled()] |
#' | Do they move together, or are they cointegrated? | [fit_arfima_joint()] |
#' | How do other estimators compare? | [estimate_d()], [sim_arfima()], [study_arfima()] |
#'
#' @section Reading the answers:
#' In those tests of d a small p-value means yes, and a large one that the data do not show it.
#' Short memory can pass for long: a chosen model allows for that, and a stated one takes your word.
#' For a short series prefer [bayes_arfima()], which prints the probabilities of the last two.
#'
#' A model with a seasonal difference is never stationary, and the tests are of the series after it.
#' With [seasonal or tempered memory][overdiff_measured] d alone does not settle these questions, so
#' read [summary()][summary.overdiff_fit].
#'
#' Long memory makes runs that look like trends. The interval of `trend1`, the slope for each step,
#' allows for that, as that of `lm()` does not. So does a regressor's, which assumes exogeneity.
#' @examples
#' fit <- fit_arfima(Nile)
#' test_d(fit, 0.5, "less")
#' predict(fit, 3)
#' confint(fit_arfima(nhtemp, trend = "linear"), "trend1")
#' @name overdiff_guide
NULL
