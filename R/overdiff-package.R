#' Long memory in time series: from a question to the call
#'
#' @description
#' Fits and forecasts ARFIMA models, whether or not the series is stationary. Their memory parameter
#' d says how long a shock lasts: at 0 it is soon forgotten, and at 1 it stays for good. Most
#' answers start from `fit <- fit_arfima(y)`, and `vignette("overdiff")` is a first tour.
#'
#' | Question | Call |
#' |---|---|
#' | How do I get my data in? | [read_series()], [overdiff_input] |
#' | Which model? | [fit_arfima()], [auto_arfima()], [bayes_arfima()] |
#' | Is this model better than that? | [anova()][anova.overdiff_fit], `AIC()`, [explore_arfima()] |
#' | Has it long memory, or a unit root? | [test_d()] |
#' | Is it stationary? | [test_d()], [summary()][overdiff_fit] |
#' | What is its Hurst exponent, or spectral slope? | [hurst()] |
#' | Is there a trend? | `trend = "linear"`, then [`confint(fit, "trend1")`][confint.overdiff_fit] |
#' | Is there a season or a cycle? | [overdiff_cycles], [arfima_periodogram()] |
#' | What comes next? | [predict()][predict.overdiff_fit], [forecast()][overdiff_forecast] |
#' | How well would it have forecast? | [roll_arfima()] |
#' | What of new values, or missing ones? | [refit_arfima()], [fill_missing()] |
#' | Is it a break, and not memory? | [overdiff_events] |
#' | Can I trust the fit? | [overdiff_plots], [overdiff_warnings] |
#' | Are the times uneven, or the values noisy? | [overdiff_uneven], [overdiff_measured] |
#' | Are there fat tails, or heteroscedasticity? | [overdiff_errors] |
#' | What if I have many series? | [fit_arfima_each()], [fit_arfima_joint()] |
#' | How do I make synthetic sequences like mine? | [simulate()][simulate.overdiff_fit] |
#' | Or 1/f noise, or a model of my own? | [sim_arfima()] |
#' | How do other estimators compare? | [estimate_d()], [study_arfima()] |
#'
#' In these pages a *fit* is the result of [fit_arfima()] or [auto_arfima()], and a *posterior* that
#' of [bayes_arfima()]. The `level` of an interval may be a fraction or in per cent, as 0.95 or 95.
#' The source repository has the methods and the evidence for them, in its folder `docs`.
#'
#' @section Limits:
#' Past a limit a call stops at once with [an error][overdiff_warnings]. [read_series()] and
#' [fit_arfima_joint()] have their own limits.
#'
#' | What | At most |
#' |---|---|
#' | Values in a series | 100,000,000 |
#' | Size of d and of `d_max` | 10.5 |
#' | AR, MA and seasonal coefficients, together | 30 |
#' | The furthest lag; regressors; models of a posterior | 1,000 |
#' | Seasonal differences | 3 |
#' | Degree of the trend; size of a Box-Cox power | 10 |
#' | `max_p` and `max_q` | 15 |
#' | Steps of a forecast; `n` of [arfima_cov()] | 20,000 |
#' | Designs of a study | 100,000 |
#' | `nsim` of a bootstrap or a design | 1,000,000 |
#' | Threads | 1,024 |
#' | Values times simulated series, or times AR and MA lags | 1,000,000,000 |
#' | Values under a fractional `D` or `engine = "levinson"` | 200,000 |
#' | Missing values under those, `"css"` or `"scss"` | 10,000 |
#'
#' Time grows as n log n and memory as n, but time is quadratic under a fractional `D` or `engine =
#' "levinson"`. Rounding defeats tens of thousands of values at d = 4 or -4: a likelihood is then
#' refused, and a fit warns.
#'
#' @aliases overdiff overdiff-package overdiff_guide
#' @useDynLib overdiff, .registration = TRUE, .fixes = "c_"
#' @import graphics
#' @import stats
"_PACKAGE"

#' @rdname overdiff-package
#' @return `overdiff_config()` says what this installation uses: its vector instructions (`simd`),
#'   whether it has POSIX threads (`openmp`), and its `fft`, which is `"builtin"`.
#' @export
overdiff_config <- function() {
  list(fft = "builtin", simd = .Call(c_simd), openmp = .Call(c_words, "build")[["threads"]] == 1)
}

.onUnload <- function(libpath) { # nolint: object_name_linter.
  .Call(c_unload)
  library.dynam.unload("overdiff", libpath)
}

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}

`%or%` <- function(x, otherwise) {
  if (length(x) == 0) otherwise else x
}

# data.frame() takes longer than a short fit.
new_frame <- function(columns) {
  count <- length(columns[[1]])
  rows <- if (count > 0) c(NA, -count) else integer() # as .set_row_names() gives
  attributes(columns) <- list(names = names(columns), class = "data.frame", row.names = rows)
  columns
}

# Numbers the distinct rows of these columns in the order in which they appear.
group_numbers <- function(columns) {
  Reduce(function(group, x) {
    pair <- as.double(group) * length(x) + match(x, x)
    match(pair, unique(pair))
  }, columns, 0)
}

# Without its class, row names and other attributes.
plain_frame <- function(x) {
  new_frame(lapply(x, identity))
}
