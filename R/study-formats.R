# A folder of an older format has the same layout, but some estimators have changed since.
#   1  Every default exact fit, which was by BFR.
#   2  One with `eps`, or that estimates more of the covariance than d.
#   3  One with errors that are not plain. And a call that states no model, in a user's function.

# Refuses to add to these cells what another estimator would give. `moved` says whether the user's
# functions answer otherwise on the trial series.
check_unchanged <- function(estimators, cells, format, moved) {
  has_changed <- function(estimator) {
    if (is.function(estimator)) {
      moved || any(all.names(body(estimator)) %in% getNamespaceExports("overdiff"))
    } else {
      is_default_call(estimator[names(estimator) != "eps"]) &&
        lost_its_rule(estimator, cells, format)
    }
  }
  changed <- names(Filter(has_changed, estimators))
  if (length(changed) > 0) {
    abort(
      "An earlier release began `folder`, and ", enumerate(quoted(changed)), " may now give other ",
      "estimates.\nGive a new folder, or finish this one with that release.",
      kind = "other_rule"
    )
  }
}

lost_its_rule <- function(estimator, cells, format) {
  differs_in <- function(cell) {
    options <- estimator_options(estimator, cell)
    like <- add_regressors(new_series(double(cell$n), "vector"), options$xreg)
    spec <- shared_spec(list(like), options)
    !is_plain(spec) || format == 2 && any(free_parameters(spec) != "d")
  }
  format == 1 || format == 2 && "eps" %in% names(estimator) || !is.null(Find(differs_in, cells))
}
