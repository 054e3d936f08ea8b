#' @rdname roll_arfima
#' @order 2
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

#' @rdname roll_arfima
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

#' @rdname roll_arfima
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
