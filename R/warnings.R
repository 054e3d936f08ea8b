#' What each warning means, and what to do
#'
#' A fit warns only when its answer is likely to mislead. Lesser concerns are *notes*, which
#' `summary()` prints. The field `doubts` names both.
#'
#' @section Warnings of a fit:
#' * `missed_pattern`: a clear season, cycle or correlation accounts for over 15% of the variance of
#'   the errors, so d and the forecasts can be absurd. Leave the model to be [chosen][fit_arfima],
#'   or add the terms that the warning names. For a skewed, positive series, try `lambda = 0` first.
#' * `outlier`: one or two values move d or the next forecast's interval by over three standard
#'   errors. Make them `NA`, or [`events`][overdiff_events].
#' * `many_events`: the search for events reached its limit.
#' * `missing_code`: a value such as 99, or a repeated 0, lies far from the rest. Make it `NA`
#'   unless it is real.
#' * `cancelled_trend`, `residual_size`: under your `d_max` or `method`, the fit ignores a trend
#'   that its forecasts need. Add that `trend`, or use the defaults.
#' * `dropped_regressor`: a regressor or an event repeats earlier terms, or differencing cancels it,
#'   so its coefficient is `NA`. Leave it out.
#' * `at_bound`: d would be higher if `d_max` allowed. Raise it.
#' * `at_limit`: the bound needed is more than `d_limit` or the series' length allows. The series
#'   may be very short, smooth or explosive, and logs often help.
#' * `at_minimum`: d is at `d_min`. Give the series undifferenced. At [uneven
#'   times][overdiff_uneven], the values are too rough for their spans.
#' * `not_converged`: try fewer terms, or a higher `max_evaluations`.
#' * `rounding`: the series is too long for a d so far from 0. Fit a shorter stretch.
#' * `infinite_variance`: `shape` is at 2.01. Look for repeated or wrong values, or transform.
#' * `lasting_variance`: the variance does not revert, so trust intervals only a few steps ahead, or
#'   try `"figarch"`.
#' * `steady_variance`: the variance does not respond to the errors. Leave it constant.
#'
#' @section Notes:
#' AR and MA terms can stand in for each other and for d. The interval for d allows for that, and
#' the standard error does not.
#' * `rival_mode`, `reml_rival`: another maximum, with another d, is about as high.
#' * `no_inner_mode`: a whole line of parameter values fits about equally, and the estimates are its
#'   centre.
#' * `unit_root`: an AR or MA root is on the unit circle. A seasonal MA root there means a fixed
#'   pattern, which biases d unless you give it as `cycles`.
#' * `no_covariance`: the likelihood is flat in some direction, so some standard errors are `NA`.
#' * `noise_or_ma`: added noise or the MA terms alone would fit as well.
#' * `normal_tails`: `shape` is infinite.
#' * `not_chosen`: some kind of model could not be scored, usually because the series is too short.
#'
#' @section Other warnings:
#' * `total_row`: the last value is the sum of the others, and is being used.
#' * `similar_levels`: a regressor's labels differ only in case, spaces or accents.
#' * `not_comparable`: `AIC()` or `BIC()` got [fits of different values][anova.overdiff_fit].
#' * `out_of_range`: d is outside the range in which [an estimator][estimate_d] or [a
#'   test][overdiff_events] holds.
#' * `other_answer`: a [study's][study_arfima] function answers otherwise on a worker than here.
#' * `failed_fits`, `doubtful_fits`: see the columns `error` and `doubts`.
#'
#' @section Classes:
#' A fit signals one condition, with the classes `overdiff_warning_<name>` and
#' `overdiff_note_<name>`. With notes alone it is no warning. Warnings inherit from
#' `overdiff_warning`, and messages from `overdiff_message`. Errors inherit from `overdiff_error`
#' and from `overdiff_error_<kind>`, for a kind such as `invalid`, `too_short`, `too_large`,
#' `degenerate` (nothing random is left), `inaccurate` (rounding would spoil the result) or
#' `no_memory`.
#' @examples
#' tryCatch(fit_arfima(nottem, 0, 0), overdiff_warning_missed_pattern = conditionMessage)
#' @name overdiff_warnings
NULL
