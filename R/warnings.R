#' What each warning means, and what to do
#'
#' A fit warns only when its answer is likely to mislead. Lesser doubts are notes, which `summary()`
#' prints. `fit$doubts` names both. A fit signals one condition, with the classes
#' `overdiff_warning_<name>` and `overdiff_note_<name>`, which with notes alone is no warning.
#'
#' @section Warnings of a fit:
#' * `missed_pattern`: a clear season, cycle or correlation accounts for over 15% of the variance of
#'   the errors. The model mistakes it for a high d, and its forecasts can be absurd. Leave the
#'   model to be [chosen][fit_arfima], or add the terms that the warning names.
#' * `outlier`: one or two values move d, or an end of the next forecast's interval, by over three
#'   standard errors. Make them `NA` if they are wrong, or give them as [`events`][overdiff_events].
#' * `many_events`: the search for events stopped at the most that it may add.
#' * `missing_code`: a value such as 99, or a repeated 0, lies far from the rest, but may be real.
#'   If it stands for a missing value, make it `NA`.
#' * `cancelled_trend`, `residual_size`: under your `d_max` or `method`, the fit ignores a trend
#'   that its forecasts would need. Add the `trend` that the warning names, or use the defaults.
#' * `dropped_regressor`: a regressor or an event repeats earlier terms, or differencing cancels it.
#'   Its coefficient is `NA`. Leave it out.
#' * `at_bound`: d would be higher if `d_max` allowed. Raise it, or leave it at `"auto"`.
#' * `at_limit`: the rule wanted a higher bound than `d_limit` or the length of the series allows.
#'   The series may be very short, very smooth or explosive. Logs often help.
#' * `at_minimum`: d is at `d_min`. Give the series as it was before you differenced it. At
#'   [uneven times][overdiff_uneven], the values are too rough for their spans.
#' * `not_converged`: the search stopped early. Try fewer terms, or a higher `max_evaluations`.
#' * `rounding`: the series is too long for a d so far from 0. Fit a shorter stretch.
#' * `infinite_variance`: `shape` is at 2.01, so the errors may have no variance. Look for repeated
#'   or wrong values, or try a transformation.
#' * `lasting_variance`: the variance does not revert, so forecast intervals widen without end.
#'   Trust them only a few steps ahead, or try `variance = "figarch"`.
#' * `steady_variance`: the variance does not respond to the errors. Leave it constant.
#'
#' @section Notes:
#' AR and MA terms can stand in for each other and for d. The interval for d allows for that, so
#' read it, and not the standard error. Fewer terms give a narrower one.
#' * `rival_mode`, `reml_rival`: another peak, with another d, is about as high. See `fit$modes`.
#' * `no_inner_mode`: a line of parameters, or ridge, fit about equally. The estimates are its
#'   centre.
#' * `unit_root`: an AR or MA root is on the unit circle. A seasonal MA root there means that the
#'   seasonal pattern does not change.
#' * `no_covariance`: the likelihood is flat in some direction, so some standard errors are `NA`.
#' * `noise_or_ma`: added noise or the MA terms alone would fit as well, since they act alike.
#' * `normal_tails`: `shape` is infinite, so the tails are the normal law's.
#' * `not_chosen`: no model of some kind could be scored, usually because the series is too short.
#'
#' @section Other warnings:
#' * `total_row`: the last value is the sum of the others, and is being used. Drop a row of totals.
#' * `similar_levels`: a regressor's labels differ only in case, spaces or accents. Spell them
#'   alike.
#' * `not_comparable`: `AIC()` or `BIC()` got [fits of different values][anova.overdiff_fit].
#' * `out_of_range`: d is outside the range in which [estimate_d()], [test_long_memory()] or
#'   [test_d_change()] holds. The warning names the argument to change.
#' * `other_answer`: a [study's][study_arfima] function answers otherwise on a worker than here.
#' * `failed_fits`, `doubtful_fits`: see the columns `error` and `doubts` of many fits.
#' @examples
#' tryCatch(fit_arfima(nottem, 0, 0), overdiff_warning_missed_pattern = conditionMessage)
#' @name overdiff_warnings
NULL
