#' Test for true long memory
#'
#' Occasional shifts in level, or a smooth trend, make short memory look long. Qu's test takes true
#' long memory as its null hypothesis, so a small p-value says that the estimate of d is not to be
#' trusted. A large one is no proof in a short series.
#'
#' With I the periodogram at the lowest m frequencies w, d the local Whittle estimate from them, G
#' the mean of \eqn{I w^{2d}}{I w^(2d)} and v the centred log frequencies, the statistic is
#' \deqn{W = \max_{trim \le r \le 1} \left| \sum_{j \le m r} v_j (I_j w_j^{2d} / G - 1) \right| /
#'   \|v\|.}{W = max over r in [trim, 1] of |sum_{j <= m r} v_j (I_j w_j^(2d) / G - 1)| / |v|.}
#' The p-value is interpolated in a table of its limit, and extrapolated below 0.001. The theory is
#' for a stationary series, and an estimate of d outside -0.5 to 1 gives a warning.
#'
#' A seasonal peak among those frequencies, or short memory, makes the test reject too often. So it
#' first filters by the ARFIMA(p,d,q) with p and q up to 1 that has the least AIC. An MA coefficient
#' below -0.5 is allowed only without an AR term and with d up to 0.5, since level shifts look just
#' like the other such models. For richer short memory, give its coefficients or lower `bandwidth`.
#'
#' @inheritParams estimate_d
#' @param bandwidth m is the whole part of `n^bandwidth`.
#' @param trim 0.02 or 0.05. By default it is the first if there are over 500 values.
#' @param ar,ma Coefficients of short memory, as from [fit_arfima()], to filter out first.
#' @param prewhiten Whether to choose a filter, as is done unless `ar` or `ma` is given.
#' @return An `htest`. Its `parameter` has any `ar` and `ma` coefficient that was chosen.
#' @references Qu, Z. (2011). A test against spurious long memory. *Journal of Business and Economic
#'   Statistics* 29, 423-438.
#' @examples
#' set.seed(1)
#' test_long_memory(rnorm(2000) + rep(c(0, 1, 0.3, 1.2), each = 500))
#' @export
test_long_memory <- function(y, bandwidth = 0.7, trim = NULL, differences = 0, ...,
                             trend = "constant", ar = NULL, ma = NULL, prewhiten = NULL) {
  check_dots_empty(...)
  prewhiten <- check_flag(prewhiten %||% (is.null(ar) && is.null(ma)), "prewhiten")
  name <- series_label(list(call = list(y = substitute(y))))
  differences <- check_count(differences, "differences", most = 10)
  x <- remove_short_memory(differenced_values(y, differences, "test_long_memory()"), ar, ma)
  frequencies <- band_size(length(x), check_probability(bandwidth, "bandwidth"))
  trim <- if (is.null(trim)) 0 else check_positive(trim, "trim")
  spec <- rival_spec(0, 0, trend, c(-1.5, 3.5))
  analysis <- new_analysis(list(x), NULL, spec)
  core <- unlist(ask("test_long_memory", analysis, frequencies, trim, prewhiten))
  removed <- core[c("ar", "ma")]
  if (core[["doubts"]] > 0 || core[["d"]] < -0.5 || core[["d"]] > 1) {
    warn(
      "The test holds for d from ", differences - 0.5, " to ", differences + 1, ", and the ",
      "estimate is outside that range. Change `differences`.",
      kind = "out_of_range"
    )
  }
  new_htest(
    statistic = c(W = core[["statistic"]]),
    parameter = c(m = frequencies, core["trim"], removed[removed != 0]),
    p.value = core[["p"]], estimate = core["d"] + differences,
    alternative = "level shifts or a smooth trend", method = "Qu's test of true long memory",
    data.name = name
  )
}

# phi(B) / theta(B), started from the series' average.
remove_short_memory <- function(x, ar, ma) {
  ar <- check_numbers(ar, "ar")
  ma <- check_numbers(ma, "ma")
  if (length(ar) >= length(x)) abort("`y` is too short for these AR terms.", kind = "too_short")
  if (any(Mod(polyroot(c(1, ma))) <= 1)) abort("`ma` must be invertible.")
  if (length(ar) > 0) x <- filter(x, c(1, -ar), sides = 1)[-seq_along(ar)]
  if (length(ma) > 0) x <- as.double(filter(x - mean(x), -ma, "recursive"))
  x
}
