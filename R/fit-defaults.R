# Generics of stats whose default methods would read a result as a plain list, and so answer with
# NULL, an empty vector or the list's own length. Each gets its right answer here, or is refused.
# Here too are the methods of a fit that other results share.

#' @rdname overdiff_fit
#' @export
sigma.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  sqrt(object$sigma2)
}

#' @export
sigma.overdiff_pooled <- function(object, ...) {
  check_dots_empty(...)
  setNames(sqrt(object$series$sigma2), object$series$series)
}

#' @rdname overdiff_fit
#' @export
deviance.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  -2 * c(logLik(object))
}

#' @rdname overdiff_fit
#' @export
time.overdiff_fit <- function(x, ...) {
  check_dots_empty(...)
  series <- x$series
  if (is.null(series$rows)) time(as_ts(series$values, series)) else series_time(series, series$rows)
}

#' @export
weights.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  weights_input(object)
}

#' @export
frequency.overdiff_fit <- function(x, ...) {
  check_dots_empty(...)
  x$series$frequency
}

#' @export
variable.names.overdiff_fit <- function(object, ...) {
  check_dots_empty(...)
  names(coef(object))
}

#' @export
nobs.overdiff_estimate <- function(object, ...) {
  check_dots_empty(...)
  object$n
}

#' @evalNamespace method_directives()
refuse_generic <- function(...) {
  generic <- get0(".Generic", ifnotfound = "This method")
  abort(generic, "() has no meaning for an object of class ", class(..1)[1], ".")
}

# The lines of NAMESPACE that make it the method of these generics, and that share those of a fit.
method_directives <- function() {
  always <- c(
    "as.ts", "start", "end", "cycle", "deltat", "lag", "formula", "model.frame", "case.names"
  )
  but_for_a_fit <- c(always, "time", "frequency", "variable.names", "weights")
  refused <- list(
    overdiff_fit = always, overdiff_pooled = but_for_a_fit,
    overdiff_joint = c(but_for_a_fit, "sigma", "deviance"),
    overdiff_posterior = c(but_for_a_fit, "sigma", "deviance"),
    overdiff_estimate = c(but_for_a_fit, "residuals", "fitted", "sigma", "deviance")
  )
  shared <- list(
    overdiff_pooled = c("coef", "logLik", "nobs", "deviance", "AIC", "BIC"),
    overdiff_joint = c("coef", "logLik", "nobs"),
    overdiff_posterior = c(
      "nobs", "fitted", "residuals", "predict", "simulate", "tsdiag", "generics::forecast",
      "generics::accuracy", "generics::augment", "generics::components", "forecast::getResponse"
    )
  )
  methods <- c(refused, shared)
  own <- paste0(sub(".*::", "", unlist(shared)), ".overdiff_fit")
  functions <- c(rep("refuse_generic", sum(lengths(refused))), own)
  sprintf("S3method(%s,%s,%s)", unlist(methods), rep(names(methods), lengths(methods)), functions)
}
