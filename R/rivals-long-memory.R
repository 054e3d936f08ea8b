#' @rdname overdiff_events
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
