#' @rdname fit_arfima_each
#' @export
confint.overdiff_each <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  all <- batch_coefficients(object)
  kept <- all$term %in% check_parm(parm, unique(all$term))
  ends <- batch_intervals(object, all, level)
  rownames(ends) <- paste0(all$term, ".", object$series[all$row], recycle0 = TRUE)
  ends[kept, , drop = FALSE]
}

# Gives a table the `term`, `estimate`, `se` and column of the curve's `table` of every coefficient,
# and the `row` at which its series starts. Rows may be picked or sorted later, so each is known by
# its series and its d.
with_coefficients <- function(batch, all, level) {
  all$table[, is.na(all$estimate)] <- NA
  all$owner <- batch_owners(batch)[all$row]
  attr(batch, "coefficients") <- c(all, level = level)
  batch
}

batch_owners <- function(batch) {
  paste(batch$series, batch$d)
}

# Those of the rows that the batch still has. One that was saved without them has d and its error.
batch_coefficients <- function(batch) {
  all <- attr(batch, "coefficients")
  if (is.null(all) && is.null(batch[["d_lower"]]) && !is.null(batch[["se"]])) {
    all <- list(
      term = rep("d", nrow(batch)), estimate = batch$d, se = batch$se, owner = batch_owners(batch),
      table = wald_table(batch$d, batch$se)
    )
  }
  if (is.null(all) || is.null(batch[["d"]])) {
    abort("The batch has lost its coefficients: keep all its columns, or fit it again.")
  }
  row <- match(all$owner, batch_owners(batch))
  kept <- order(row, na.last = NA)
  c(
    lapply(all[c("term", "estimate", "se")], `[`, kept),
    list(row = row[kept], table = all$table[, kept, drop = FALSE], level = all$level)
  )
}

batch_intervals <- function(batch, all, level) {
  level <- check_level(level)
  ends <- table_interval(all$table, level)
  own <- all$term == "d" & isTRUE(all.equal(100 * level, all$level))
  ends[own, ] <- c(batch$d_lower[all$row[own]], batch$d_upper[all$row[own]])
  ends
}
