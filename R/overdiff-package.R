#' Exact ARFIMA likelihood for any memory parameter
#'
#' Fits and forecasts series with long memory, in which the effect of a shock fades slowly, whether
#' or not they are stationary. [overdiff_guide] takes you from a question to the call that answers
#' it, and `vignette("overdiff")` is a first tour.
#'
#' @section Limits:
#' Past a limit a call stops at once, with `overdiff_error_too_large`, or for a Box-Cox power
#' `overdiff_error_invalid`.
#'
#' | What | At most |
#' |---|---|
#' | Points in a series | 100,000,000 |
#' | AR, MA and seasonal coefficients of a fit, together | 30 |
#' | The furthest AR or MA lag, and so the period of a seasonal term | 1,000 |
#' | Seasonal differences | 3 |
#' | Degree of the trend | 10 |
#' | Regressors | 1,000 |
#' | `max_p` and `max_q` of [auto_arfima()] | 15 |
#' | Candidate models of [bayes_arfima()] | 1,000 |
#' | Size of a Box-Cox power | 10 |
#' | Designs of a study | 100,000 |
#' | Threads | 1,024 |
#' | Size of d and of `d_max` | 10.5 |
#' | Missing values under `"css"`, `"scss"`, a fractional `D` or `engine = "levinson"` | 10,000 |
#' | Steps of a forecast | 20,000 |
#' | `nsim` of a bootstrap, or of a cell of a study | 1,000,000 |
#' | Points times simulated series, or times working columns | 1,000,000,000 |
#' | `n` of [arfima_cov()] | 20,000 |
#' | Points under a fractional `D` or `engine = "levinson"` | 200,000 |
#'
#' Doubles cannot hold a long series whose d is far from 0: tens of thousands of points at d = 4 or
#' -4. There a likelihood is refused and a fit warns.
#'
#' Time grows as n log n and memory as n, whatever the gaps. But time grows as n squared in
#' [arfima_cov()], and under a fractional `D` or `engine = "levinson"`. Each AR or MA lag takes a
#' working column, of n numbers. [read_series()] and [fit_arfima_joint()] have their own limits.
#'
#' @section Conditions:
#' Every error inherits from `overdiff_error`, and from a class for its kind, such as
#' `overdiff_error_invalid`, `overdiff_error_too_short`, `overdiff_error_too_large`,
#' `overdiff_error_degenerate` (nothing random is left in the series), `overdiff_error_inaccurate`
#' (rounding would spoil the result) and `overdiff_error_no_memory`. Every warning inherits from
#' `overdiff_warning`, and every message from `overdiff_message`.
#'
#' @useDynLib overdiff, .registration = TRUE, .fixes = "c_"
#' @import graphics
#' @import stats
"_PACKAGE"

#' @rdname overdiff-package
#' @return `overdiff_config()` says what this installation uses: the vector instructions `simd`
#'   (`"avx512"`, `"avx2"`, `"neon"` or `"portable"`), as `openmp` whether it has POSIX threads, and
#'   the `fft`, which is `"builtin"`.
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
