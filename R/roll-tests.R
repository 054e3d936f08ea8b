#' Back-test and draw rolling forecasts
#'
#' `summary()` scores the forecasts of [roll_arfima()] that have an actual value, and tests each
#' tail of their intervals, as for a value at risk. Errors at more than one step overlap, so those
#' tests take only origins that are `h` apart. `anova()` tests whether one roll forecasts better
#' than another, and allows for the overlap.
#'
#' @param object,x A roll, or some of its rows.
#' @param other Another, of the same series. Only the forecasts that both have are compared.
#' @param which `"forecasts"`, with the widest interval and the values beyond it; `"d"`, for its
#'   path; or `"pit"`, for a histogram that has high ends if the intervals are too narrow.
#' @param h The horizon to draw. The default is the shortest.
#' @param n,digits How many rows, and how many significant digits, to print.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots]. Otherwise it must be empty.
#' @return `summary()` gives a data frame with a row for each horizon `h` and each `level`:
#'   * `n`, the forecasts scored, and `failed`, the origins that gave an error.
#'   * `me`, `rmse`, `mae`: the mean, root mean square and mean size of `actual - pred`.
#'   * `log_score`: its mean. Higher is better.
#'   * `coverage`, `below`, `above`: the shares within the intervals and on each side. At the level
#'     98, `below` is that of the 1% value at risk.
#'   * `kupiec_below`, `christoffersen_below` and the same `_above`: p-values of the tests that the
#'     share is right, and that such values do not come in runs (`NA` if there are none).
#'
#'   `anova()` gives a row for each `h` and each `loss`: the squared error, the absolute error,
#'   minus the log score, and the interval score at the highest level that both have. The mean
#'   `difference` is negative if `object` is better. `statistic` and `p_value` are of Diebold and
#'   Mariano's two-sided test, with the correction of Harvey, Leybourne and Newbold.
#' @references
#' Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models. *Journal
#' of Derivatives* 3, 73-84.
#'
#' Christoffersen, P. F. (1998). Evaluating interval forecasts. *International Economic Review* 39,
#' 841-862.
#'
#' Harvey, D., Leybourne, S. and Newbold, P. (1997). Testing the equality of prediction mean squared
#' errors. *International Journal of Forecasting* 13, 281-291.
#' @examples
#' rolled <- roll_arfima(Nile, h = 2, initial = 40, p = 0, level = c(80, 95))
#' summary(rolled)
#' plot(rolled, h = 2)
#' anova(rolled, roll_arfima(Nile, h = 2, initial = 40, fixed = c(d = 1)))
#' @order 1
#' @export
summary.overdiff_roll <- function(object, ...) {
  check_dots_empty(...)
  check_roll(object)
  cells <- expand.grid(level = roll_levels(object), h = sort(unique(object$h)))
  table <- do.call(rbind, Map(function(h, level) {
    roll_scores(object[object$h == h, ], h, level)
  }, cells$h, cells$level))
  structure(table %||% data.frame(), class = c("summary.overdiff_roll", "data.frame"))
}

roll_scores <- function(rows, h, level) {
  rows <- rows[order(axis_times(rows$origin)), ]
  error <- rows$actual - rows$pred
  average <- function(values) if (all(is.na(error))) NA_real_ else mean(values[!is.na(error)])
  ends <- roll_ends(rows, level)
  hits <- list(below = rows$actual < ends$lower, above = rows$actual > ends$upper)
  tests <- vapply(hits, function(hit) {
    tail <- if (is.na(level)) 0.5 else 0.5 - level / 200
    tested <- evaluate(new_analysis(), "test_hits", c(h, tail, hit))
    if (is.na(level)) replace(tested, 2, NA) else tested
  }, double(3))
  tails <- paste0(rep(c("", "kupiec_", "christoffersen_"), each = 2), names(hits))
  data.frame(
    h, n = sum(!is.na(error)), failed = sum(!is.na(rows$error)), me = average(error),
    rmse = sqrt(average(error^2)), mae = average(abs(error)),
    coverage = average(!hits$below & !hits$above), log_score = average(rows$log_score), level,
    as.list(setNames(c(t(tests)), tails))
  )
}

#' @rdname summary.overdiff_roll
#' @export
print.summary.overdiff_roll <- function(x, digits = 4, ...) {
  check_print_dots(...)
  show <- function(table) print(table, digits = digits, row.names = FALSE)
  table <- as.data.frame(x)
  columns <- lapply(c(below = "below", above = "above"), function(side) {
    c("h", "level", paste0(c("", "kupiec_", "christoffersen_"), side))
  })
  if (!all(unlist(columns) %in% names(table))) {
    show(table)
    return(invisible(x))
  }
  show(table[c("h", "level", setdiff(names(table), unlist(columns)))])
  tails <- do.call(rbind, Map(function(side, names) {
    own <- setNames(table[names], c("h", "level", "share", "Kupiec", "Christoffersen"))
    cbind(own[1:2], side, expected = 0.5 - own$level / 200, own[-(1:2)])
  }, names(columns), columns))
  cat("\nValues beyond the intervals, with the p-values of their share and of their runs:\n")
  show(tails[order(tails$h, tails$level), ])
  invisible(x)
}

#' @rdname summary.overdiff_roll
#' @export
anova.overdiff_roll <- function(object, other, ...) {
  check_dots_empty(...)
  if (missing(other) || !inherits(other, "overdiff_roll")) {
    abort("anova() of a roll needs another roll to compare it with.")
  }
  rolls <- lapply(list(object, other), check_roll)
  keys <- lapply(rolls, function(x) paste(x$origin, x$time, x$h))
  shared <- intersect(keys[[1]][order(axis_times(object$origin))], keys[[2]])
  rolls <- Map(function(x, own) x[match(shared, own), ], rolls, keys)
  if (length(shared) == 0 || !isTRUE(all.equal(rolls[[1]]$actual, rolls[[2]]$actual))) {
    abort(
      "The rolls must share origins, and forecast the same values from them.",
      kind = "not_comparable"
    )
  }
  levels <- intersect(roll_levels(object), roll_levels(other))
  differences <- do.call(`-`, lapply(rolls, roll_losses, utils::tail(levels[!is.na(levels)], 1)))
  differences[!is.finite(differences)] <- NA
  cells <- expand.grid(
    loss = colnames(differences), h = sort(unique(rolls[[1]]$h)), stringsAsFactors = FALSE
  )
  tests <- mapply(function(h, loss) {
    own <- differences[rolls[[1]]$h == h, loss]
    c(sum(!is.na(own)), evaluate(new_analysis(), "test_losses", c(h, own)))
  }, cells$h, cells$loss)
  data.frame(cells[2:1], columns_of_rows(c(tests), c("n", "difference", "statistic", "p_value")))
}

# The last is the interval score of Gneiting and Raftery (2007), if there is a `level`.
roll_losses <- function(x, level) {
  error <- x$actual - x$pred
  ends <- if (length(level) > 0) roll_ends(x, level)
  miss <- pmax(ends$lower - x$actual, 0) + pmax(x$actual - ends$upper, 0)
  cbind(
    squared = error^2, absolute = abs(error), log = -x$log_score,
    interval = if (!is.null(ends)) ends$upper - ends$lower + miss * 200 / (100 - level)
  )
}
