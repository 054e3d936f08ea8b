# Lags of regressors. A lagged series has a column of `xreg` for each lag, as if the user had given
# those. Its `unlagged` has what the user did give: the `values`, `xreg`, `levels` and `scales`, and
# the `lags` of each column.

# A list with the lags of each of the user's columns.
lags_by_column <- function(lags, names) {
  if (length(names) == 0) abort("`lags` are those of `xreg`, which was not given.")
  given <- if (is.list(lags)) lags else setNames(rep(list(lags), length(names)), names)
  if (is.null(names(given)) || !all(names(given) %in% names) || anyDuplicated(names(given))) {
    abort("A list of `lags` must name columns of `xreg`, each once: ", listed(names), ".")
  }
  lapply(setNames(nm = names), function(name) {
    own <- given[[name]] %||% 0
    if (!is.numeric(own) || length(own) == 0) abort_must("lags", "whole numbers from 0", own)
    sort(unique(vapply(unname(own), check_count, 0, "lags", 0, limits$lag)))
  })
}

# The rows before the start are NA.
lagged_matrix <- function(x, levels, lags) {
  lags <- rep(lags, pmax(1, lengths(levels) - 1))
  column <- rep(seq_along(lags), lengths(lags))
  lag <- unlist(lags, use.names = FALSE)
  rows <- outer(seq_len(nrow(x)), lag, "-")
  names <- paste0(colnames(x)[column], ifelse(lag > 0, paste0("_lag", lag), ""))
  cells <- cbind(c(replace(rows, rows < 1, NA)), rep(column, each = nrow(x)))
  matrix(x[cells], nrow(x), dimnames = list(NULL, make.unique(names)))
}

with_lags <- function(series, lags) {
  if (is_continuous(series)) abort("`lags` need even steps. Give `xreg` at the earlier times.")
  lags <- lags_by_column(lags, names(series$levels))
  if (max(unlist(lags)) >= length(series$values)) {
    abort("`lags` reach back beyond the start of `y`.", kind = "too_short")
  }
  series$unlagged <- c(series[c("values", "xreg", "levels", "scales")], list(lags = lags))
  series$xreg <- lagged_matrix(series$xreg, series$levels, lags)
  series$levels <- setNames(vector("list", ncol(series$xreg)), colnames(series$xreg))
  series$scales <- NULL
  series$values[seq_len(max(unlist(lags)))] <- NA
  series
}

# The series as the user gave it.
without_lags <- function(series) {
  given <- series[["unlagged"]]
  if (is.null(given)) {
    return(series)
  }
  series <- untransformed(series)
  series$unlagged <- NULL
  replace(series, setdiff(names(given), "lags"), given[names(given) != "lags"])
}

# The lagged regressors of the next `h` steps. `xreg` need have only the rows and the columns that
# those reach.
lagged_future <- function(series, h, xreg, name) {
  lags <- series$unlagged$lags
  series <- without_lags(series)
  n <- length(series$values)
  needs <- h - vapply(lags, min, 0)
  future <- matrix(NA_real_, h, ncol(series$xreg), dimnames = dimnames(series$xreg))
  if (any(needs > 0)) {
    rows <- seq_len(max(needs, min(h, future_rows(xreg, series))))
    wanted <- needs > 0 | NCOL(xreg) == length(lags)
    owner <- rep(seq_along(lags), pmax(1, lengths(series$levels) - 1))
    future[rows, wanted[owner]] <- plain_future(series, length(rows), xreg, name, wanted)
  }
  lagged_matrix(rbind(series$xreg, future), series$levels, lags)[n + seq_len(h), , drop = FALSE]
}

# Fits with other lags have lost other rows. Each is fitted again to those that they all have.
on_shared_rows <- function(fits) {
  series <- lapply(fits, function(fit) if (inherits(fit, "overdiff_fit")) fit$series)
  lengths <- lengths(lapply(series, `[[`, "values"))
  if (all(lengths(lapply(series, `[[`, "unlagged")) == 0) || any(lengths != lengths[1])) {
    return(fits)
  }
  lost <- Reduce(`|`, lapply(series, function(x) is.na(x$values)))
  lapply(fits, function(fit) {
    if (identical(is.na(fit$series$values), lost)) {
      return(fit)
    }
    shared <- untransformed(fit$series)
    shared$values[lost] <- NA
    fit_series(shared, fit$spec, fit$call, lambda_argument(fit$series))
  })
}
