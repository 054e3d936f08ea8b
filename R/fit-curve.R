# The curve under a default fit's intervals and tests, as the core tabulates it: a column of
# quantiles for each coefficient, which is NA where the curve has none.

# A fit of format 1 was by BFR, and a pooled fit before format 4 has no curve.
is_default_fit <- function(fit) {
  is_ours(fit) && fit$format > 1 && is_default(fit$spec)
}

has_curve <- function(fit) {
  is_default_fit(fit) && (inherits(fit, "overdiff_fit") || !is.null(fit[["curve"]]))
}

# A fit is a plain list, so the curve that was last wanted is kept here, beside what sets it.
last_curve <- new.env(parent = emptyenv())

curve_of <- function(fit) {
  if (!is.null(fit[["curve"]])) {
    return(fit[["curve"]])
  }
  rivals <- rivals_of(fit)
  key <- list(fit$coefficients, fit$loglik, fit$spec[names(fit$spec) != "weights"], rivals)
  if (!identical(last_curve$key, key)) {
    table <- evaluate(analysis_of(fit, rivals = rivals), "curve")
    list2env(list(key = key, table = named_table(table, names(fit$coefficients))), last_curve)
  }
  last_curve$table
}

named_table <- function(values, names) {
  matrix(values, ncol = length(names), dimnames = list(NULL, names))
}

# A column of p, q and the trend for each other model that the curve sums over. A choice before
# format 4 did not mark them, and has those with a first AR or MA term.
rivals_of <- function(fit) {
  x <- unclass(fit$candidates)
  if (is.null(x)) {
    return(NULL)
  }
  like_first <- function(name) x[[name]] == x[[name]][1]
  form <- lapply(intersect(c("P", "D", "Q", "waves", "trend"), names(x)), like_first)
  counts <- x$averaged %||% Reduce(`&`, form, is.na(x$error) & x$p <= 1 & x$q <= 1)
  rows <- setdiff(which(counts), 1)
  trend <- if (is.null(x$averaged)) rep(NA, length(rows)) else trends[x$trend[rows]]
  as.double(rbind(x$p[rows], x$q[rows], replace(trend, is.na(trend), fit$spec$trend)))
}

# Of a fit by the user's own method or bound, it is Wald's; and of a posterior, its own.
table_of <- function(model) {
  if (is_posterior(model)) {
    return(named_table(t(posterior_quantiles(model, table_probabilities)), posterior_names(model)))
  }
  if (has_curve(model)) {
    return(curve_of(model))
  }
  se <- replace(standard_errors(model), inference_of(model) == "profile", NA)
  named_table(wald_table(coef(model), se), names(se))
}

wald_table <- function(estimate, se) {
  outer(qnorm(table_probabilities), se) + rep(estimate, each = length(table_probabilities))
}

# A row for each value, and a column for each of the table's.
read_table <- function(table, name, at) {
  if (length(table) == 0) {
    return(matrix(0, length(at), 0))
  }
  evaluate(new_analysis(results = list(curve = table)), name, at)
}

table_interval <- function(table, level) {
  named_interval(t(read_table(table, "quantiles", tails_of(level))), colnames(table), level)
}
