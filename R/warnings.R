#' What each warning means, and what to do
#'
#' A fit warns only when its answer is likely to mislead. Lesser doubts are notes, which `summary()`
#' prints. The names of both kinds are in `fit$doubts`.
#'
#' @section The model does not suit the series:
#' * `missed_pattern`: the one-step errors still have a season, a cycle or strong correlation. A
#'   model without those terms mistakes them for a high d, and its forecasts can be absurd. Leave
#'   the model to be [chosen][fit_arfima], or add the terms that the warning names. The pattern must
#'   be clear, and account for over 15% of the variance.
#' * `outlier`: leaving out one or two values moves d, or an end of the next forecast's interval, by
#'   over three standard errors. Check those values, and make them `NA` if they are wrong, or
#'   give them as [`events`][overdiff_events].
#' * `many_events`: the search for [events][overdiff_events] stopped at the most that it may add.
#' * `missing_code`: a value such as 99, or a repeated 0, lies far from all the rest, but may be
#'   real. If it stands for a missing value, make it `NA`. A default fit [leaves
#'   out][overdiff_input] a plain code, such as -9999.
#' * `cancelled_trend`, `residual_size`: under a `d_max` or `method` that you gave, the fit ignores
#'   a trend that its forecasts would need. Add the `trend` that the warning names, or use the
#'   defaults.
#' * `dropped_regressor`: a regressor or an event repeats earlier terms, or differencing cancels it.
#'   Its coefficient is `NA`. Leave it out.
#'
#' @section The estimate is at a limit:
#' * `at_bound`: d would be higher if `d_max` allowed. Raise it, or leave it at `"auto"`.
#' * `at_limit`: the rule wanted a higher bound than `d_limit` or the length of the series allows.
#'   The series may be very short, very smooth or explosive. Logs often help.
#' * `at_minimum`: d is at `d_min`. Give the series as it was before you differenced it.
#' * `not_converged`: the search stopped early. Try fewer terms. For a posterior, raise
#'   `max_evaluations`.
#' * `rounding`: the series is so long, and d so far from 0, that rounding affects the likelihood.
#'   Fit a shorter stretch.
#'
#' @section The errors are at a limit:
#' * `infinite_variance`: `shape` is at 2.01, so the errors may have no variance. Look for repeated
#'   or wrong values, or try a transformation.
#' * `lasting_variance`: the variance does not revert, so forecast intervals widen without end.
#'   Trust them only a few steps ahead, or try `variance = "figarch"`.
#' * `steady_variance`: the variance does not respond to the errors. Leave it constant.
#' * `normal_tails`, a note: `shape` is infinite, so the tails are the normal law's.
#'
#' @section Notes:
#' AR and MA terms can stand in for each other and for d. The interval for d allows for that, so
#' read it, and not the standard error. Fewer terms give a narrower one.
#' * `rival_mode`, `reml_rival`: the likelihood has another peak, with another d, that is about as
#'   high. `fit$modes` lists the peaks.
#' * `no_inner_mode`: the likelihood is nearly level along a ridge. The estimates are its centre.
#' * `unit_root`: an AR or MA root is on the unit circle. A seasonal MA root there means that the
#'   seasonal pattern does not change.
#' * `no_covariance`: the likelihood is flat in some direction, so some standard errors are `NA`.
#' * `noise_or_ma`: [added noise][overdiff_measured] alone, or the MA terms alone, would fit as well
#'   as both. They flatten the spectrum in nearly the same way.
#' * `not_chosen`: no model of some kind could be scored, usually because the series is too short.
#'   The fit is the best of the rest.
#'
#' @section From other functions, and about the input:
#' * `total_row`: the last value is the sum of the others, and is being used. If it is a row of
#'   totals, drop it. A default fit leaves it out.
#' * `similar_levels`: a regressor has levels that differ only in case or spaces. Spell them alike.
#' * `not_comparable`: `AIC()` or `BIC()` was given fits of different values. Refit them with the
#'   default `method` and `d_max`.
#' * `out_of_range`: an estimate of d is outside the range in which [estimate_d()],
#'   [test_long_memory()] or [test_d_change()] holds. The warning names the argument to change.
#' * `other_answer`: a [study's][study_arfima] function answers otherwise on a worker than here.
#' * `failed_fits`, `doubtful_fits`: some of many fits failed, or have one of the warnings above.
#'   The columns `error` and `doubts` say which.
#'
#' @section In a script:
#' A fit signals one condition, with the class `overdiff_warning_<name>` for each of its warnings
#' and `overdiff_note_<name>` for each of its notes. With notes alone it is not a warning.
#' @examples
#' tryCatch(fit_arfima(nottem, 0, 0), overdiff_warning_missed_pattern = conditionMessage)
#' fit_arfima(nottem, p = 1, seasonal = c(0, 1, 1))$doubts
#' @name overdiff_warnings
NULL
