#' Confidence intervals, and tests for long memory, stationarity and a unit root
#'
#' @description
#' Every summary, table, plot and test uses the interval of `method = "auto"`, so a p-value is below
#' 0.05 just when the 95% interval leaves out the value tested. In these tests a small p-value means
#' yes, and a large one that the data do not show it:
#'
#' | Question | Call |
#' |---|---|
#' | Is there long memory? | `test_d(fit, 0, "greater")` |
#' | Is the series stationary? | `test_d(fit, 0.5, "less")` |
#' | Do shocks die away, with no unit root? | `test_d(fit, 1, "less")` |
#'
#' They concern the series after any seasonal difference. With [seasonal or tempered
#' memory][overdiff_measured] d alone does not settle them, so read [summary()][overdiff_fit].
#'
#' @section The default interval:
#' For a [default fit][fit_arfima] it is the central part of the *integrated likelihood*, which is
#' the likelihood averaged over the other parameters. So it allows for three things that a standard
#' error does not.
#' * **The other coefficients.** AR and MA terms trade against d. Long memory makes runs that look
#'   like trends, so the uncertainty of a slope depends steeply on d.
#' * **The choice of model.** Orders and trends that could have won are averaged too, if they have
#'   the coefficient. Seasonal terms and cycles stay as chosen. A short series then has a wide
#'   interval, so state the orders if you know them.
#' * **Heteroscedasticity.** The interval is widened by the ratio of a sandwich standard error to
#'   the plain one.
#'
#' A mean term's interval leaves out the values of d that would cancel it: from 0.5 for the
#' intercept, and from 1.5 for a linear trend. The integral is taken when first wanted, with no
#' random numbers. An end is typically right to 1% of the width, but one in a long, flat tail can
#' fall short by a tenth of it or more. The coefficients of [the errors][overdiff_errors], and
#' [noise and tempering][overdiff_measured], have `"profile"` intervals.
#'
#' @section The other methods:
#' These take the model as known. For other fits, or with `type = "robust"`, `"auto"` is `"wald"`,
#' but d has its profile if other terms are estimated with it or the likelihood is predictive.
#' * `"wald"`: the estimate plus or minus a multiple of its standard error.
#' * `"profile"`: the values that a likelihood-ratio test does not reject. If they come in pieces,
#'   the interval spans them, and the attribute `"pieces"` lists them. For d it stops at the bound,
#'   and has no upper end if the likelihood is highest there. Mean terms keep their Wald intervals.
#' * `"bootstrap"`: the basic parametric bootstrap, with the same gaps and orders. Each replicate
#'   chooses its bound, and [set.seed()] repeats the result.
#'
#' @param object,fit A fit.
#' @param parm Names or positions of coefficients; all by default. Or a list of sums of mean terms,
#'   each as names or named weights, such as `list(long_run = c("oil", "oil_lag1"))`.
#' @param level The intervals' probability.
#' @param method,nsim,threads,progress The method and, for the bootstrap, its replicates, its
#'   threads and whether to show a progress bar.
#' @param type For `confint()`, the standard errors, as in [vcov()][overdiff_fit]. For `test_d()`,
#'   `"auto"`, `"wald"`, or `"lr"` for the likelihood ratio, which raises the bound if `d0` is
#'   beyond it.
#' @param d0,alternative The null value of d, and `"two.sided"`, `"less"` or `"greater"`.
#' @param ... Must be empty.
#' @return `confint()` gives a matrix, with `NA` for fixed and cancelled coefficients. `test_d()`
#'   gives an `htest` whose statistic is standard normal under the null hypothesis: the signed root
#'   of the likelihood ratio, or the normal quantile of the integrated likelihood's tail.
#' @examples
#' confint(fit_arfima(nhtemp, trend = "linear"), "trend1")
#' test_d(fit_arfima(series_a), 1, "less")
#' @export
confint.overdiff_fit <- function(object, parm, level = 0.95,
                                 method = c("auto", "wald", "profile", "bootstrap"), nsim = 999,
                                 ..., type = "observed", threads = object$spec$threads,
                                 progress = interactive()) {
  check_dots_empty(...)
  object <- check_fit(object, "object")
  if (!missing(parm) && is.list(parm)) {
    refuse_unused(c("method", "type")[c(!missing(method), !missing(type))], "for a sum")
    return(sum_intervals(object, parm, level))
  }
  parm <- check_parm(parm, names(coef(object)))
  method <- check_choice(method, "method", c("auto", "wald", "profile", "bootstrap"))
  type <- check_choice(type, "type", c("observed", "robust"))
  level <- check_level(level)
  if (method == "bootstrap") {
    return(bootstrap_interval(object, level, nsim, threads, progress)[parm, , drop = FALSE])
  }
  if (type == "robust") {
    object[c("covariance", "spec")] <- list(robust_covariance(object), own_spec(object))
  }
  core <- infer(object, "intervals", parm, method, level)
  interval <- named_interval(matrix(core$ends, ncol = 2), parm, level)
  for (row in unique(core$pieces[1, duplicated(core$pieces[1, ])])) {
    attr(interval, "pieces")[[parm[row]]] <- pieces_in(core, row)
  }
  interval
}

# Of a fit or a posterior.
sum_intervals <- function(model, sums, level) {
  is_fit <- !is_posterior(model)
  terms <- mean_names(if (is_fit) model$spec else whole_spec(model$tables), model$series)
  analysis <- if (is_fit) with_covariance(forecaster_of(model), model) else forecaster_of(model)
  sums <- lapply(sums, function(x) if (is.character(x)) setNames(rep(1, length(x)), x) else x)
  ends <- vapply(sums, function(x) {
    weights <- check_named(x, "parm", terms)[terms]
    at <- c(check_level(level), replace(weights, is.na(weights), 0))
    evaluate(analysis, "sum", at)[-1]
  }, double(2))
  written <- vapply(sums, function(x) {
    paste0(ifelse(x == 1, "", paste0(x, " ")), names(x), collapse = " + ")
  }, "")
  given <- names(sums) %||% character(length(sums))
  named_interval(t(ends), ifelse(nzchar(given), given, written), level)
}

# Asks for the intervals or the tests of some coefficients, by a method.
infer <- function(fit, verb, parm, method, ...) {
  by_curve <- method == "auto" && has_curve(fit) && any(inference_of(fit)[parm] == "curve")
  analysis <- with_covariance(analysis_of(fit, curve = if (by_curve) curve_of(fit)), fit)
  if (!is.null(fit$series$xreg) || has_events(fit$spec)) { # the core has its own names for them
    parm <- ask("names", analysis, "all")[match(parm, names(fit$coefficients))]
  }
  ask(verb, analysis, parm, method, ...)
}

with_covariance <- function(analysis, fit) {
  first <- seq_along(c(parameter_names(fit$spec), error_names(fit$spec)))
  block <- fit$covariance[first, first]
  analysis$results <- c(analysis$results, list(
    coefficient_covariance = block, joint_covariance = block,
    covariance = fit$ratio_covariance %||% block, mean_covariance = fit$covariance[-first, -first]
  ))
  analysis
}

# Where each coefficient's default interval comes from: "curve", "profile", "wald" or "nothing".
inference_of <- function(fit) {
  codes_of <- evaluate(analysis_of(on_own_scale(fit)), "inference")
  setNames(name_of(codes_of, codes$inference), names(fit$coefficients))
}

# Under the fit's own likelihood, unless another spec is given.
profile_pieces <- function(fit, name, level, spec = own_spec(fit)) {
  fit[c("spec", "method", "d_max")] <- list(spec, spec$method, spec$d_max)
  pieces_in(infer(fit, "intervals", name, "profile", level), 1)
}

pieces_in <- function(core, row) {
  own <- core$pieces[1, ] == row
  cbind(lower = core$pieces[2, own], upper = core$pieces[3, own])
}

has_arma <- function(spec) {
  any(free_parameters(spec) != "d")
}

check_parm <- function(parm, names, name = "parm") {
  if (missing(parm)) {
    return(names)
  }
  chosen <- if (is.numeric(parm)) names[parm] else parm
  if (!is.character(chosen) || !all(chosen %in% names)) {
    abort_must(name, paste("among", enumerate(quoted(names))), parm)
  }
  chosen
}

tails_of <- function(level) {
  (1 + c(-1, 1) * check_level(level)) / 2
}

wald_interval <- function(estimate, se, level) {
  named_interval(estimate + outer(se, qnorm(tails_of(level))), names(estimate), level)
}

named_interval <- function(ends, names, level) {
  dimnames(ends) <- list(names, paste(format(100 * tails_of(level), trim = TRUE, digits = 4), "%"))
  ends
}

profile_values <- function(series, spec, name, values) {
  ask("profile", series_analysis(list(series), spec), name, as.double(values))
}

# A higher bound than the fit's is given more values, which would shift the whole curve.
fit_profile <- function(fit, name, values, d_max = 0) {
  at <- function(values) profile_values(fit$series, shown_spec(fit, d_max), name, values)
  is_higher <- d_max > shown_spec(fit)$d_max
  at(values) + if (is_higher) c(logLik(fit)) - at(coef(fit)[[name]]) else 0
}

# The replicates are drawn a few at a time, to show progress.
bootstrap_interval <- function(fit, level, nsim, threads, progress) {
  nsim <- check_count(nsim, "nsim", ceiling(2 / (1 - level) - 1 - 1e-9), limits$replicates)
  fit$spec$threads <- check_count(threads, "threads", 1, limits$threads)
  advance <- new_progress(nsim, check_flag(progress, "progress"))
  analysis <- analysis_of(fit)
  size <- max(8, min(200, 1e6 %/% length(fit$series$values)))
  parts <- lapply(lengths(chunks(nsim, size)), function(count) {
    on.exit(advance(count))
    with_progress(advance, ask("resample", analysis, count, level))
  })
  draws <- unlist(lapply(parts, `[[`, "draws"))
  failed <- nsim - length(draws) / length(coef(fit))
  if (failed > 0) {
    cause <- name_of(max(vapply(parts, `[[`, 0, "status")), codes$status)
    warn(
      failed, " of ", nsim, " bootstrap replicates could not be fitted: ", sub("_", " ", cause),
      ".",
      kind = "failed_fits"
    )
  }
  ends <- ask("resample", analysis_of(fit, draws = draws), 0, level)$ends
  named_interval(ends, names(coef(fit)), level)
}
