#' Confidence intervals
#'
#' A coefficient has one interval, that of `method = "auto"`. `print()`, `summary()`, [test_d()],
#' `tidy()`, `coeftest()`, the plots, [batches][fit_arfima_each] and [rolls][roll_arfima] all use
#' it. A p-value is below 0.05 just when the 95% interval leaves out the value tested.
#'
#' @section The default interval:
#' For a fit without your own `method`, `d_max` or `eps`, it is the central part of the *integrated
#' likelihood*: the likelihood averaged over the other coefficients and `sigma2`, as in a Bayesian
#' analysis with a flat prior on d. So it allows for three things that a standard error does not.
#'
#' * **The other coefficients.** AR and MA terms trade against d, and the uncertainty of a trend
#'   depends steeply on d.
#' * **The choice of model.** If the orders or the trend were chosen, the models that could have won
#'   are averaged too: see `averaged` in `fit$candidates`. The seasonal terms and cycles stay as
#'   they were chosen, and a coefficient's interval is given that a model has it.
#' * **A variance that changes** (heteroscedasticity). The interval is widened by the ratio of a
#'   sandwich standard error to the plain one, which costs a few per cent if the variance is steady.
#'
#' A short series says little about d unless its model is known, so the interval is then wide. If
#' you know the orders, state them. Values of d that would cancel a mean term are left out of its
#' interval: from 0.5 for the intercept, and from 1.5 for a linear trend.
#'
#' It is computed when first wanted, with no random numbers, to about 1% of its width. The
#' coefficients of [the errors][overdiff_errors], and [noise and tempering][overdiff_measured], may
#' lie on the edge of their range, and so have `"profile"` intervals.
#'
#' @section The other methods:
#' These take the model as known, and serve any fit.
#'
#' * `"wald"`: the estimate plus or minus a multiple of its standard error.
#' * `"profile"`: the values that a likelihood-ratio test does not reject, over every mode that the
#'   search finds. If they come in pieces, the interval spans them all, and the attribute `"pieces"`
#'   lists them. For d it stops at the bound, and has no upper end if the likelihood is highest
#'   there. Mean coefficients keep their Wald intervals.
#' * `"bootstrap"`: the basic parametric bootstrap. Each replicate is simulated from the fit, given
#'   the same gaps, and fitted with the same orders, so it chooses only its bound. The result
#'   follows from the seed, whatever the number of threads.
#'
#' With your own `method`, `d_max` or `eps`, `"auto"` is Wald's, as in Griffin et al. (2022). But d
#' has its profile interval if AR, MA or other terms are estimated with it, or the likelihood is
#' predictive. With `type = "robust"` it is the same for any fit.
#'
#' @inheritParams overdiff_fit
#' @inheritParams fit_arfima_each
#' @param parm Names or positions of coefficients; all by default. Or a list of sums of the mean's
#'   coefficients, each as their names or as named weights: `list(long_run = c("oil", "oil_lag1"))`
#'   for a long-run effect, or `list(c("trend1", "slope_1975"))` for the slope after a break.
#' @param level The confidence level.
#' @param method See above.
#' @param nsim The number of bootstrap replicates.
#' @param type The standard errors of Wald intervals, as for [vcov()][overdiff_fit].
#' @return A matrix with a row for each coefficient. Fixed and cancelled ones get `NA`.
#' @examples
#' confint(fit_arfima(series_c), "d")
#' confint(fit_arfima(series_c, p = 1), "d")
#' set.seed(1)
#' confint(fit_arfima(series_a), "d", method = "bootstrap", nsim = 199)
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
  level <- check_probability(level, "level")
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
    at <- c(check_probability(level, "level"), replace(weights, is.na(weights), 0))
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

check_parm <- function(parm, names) {
  if (missing(parm)) {
    return(names)
  }
  chosen <- if (is.numeric(parm)) names[parm] else parm
  if (!is.character(chosen) || !all(chosen %in% names)) {
    abort_must("parm", paste("among", enumerate(quoted(names))), parm)
  }
  chosen
}

tails_of <- function(level) {
  (1 + c(-1, 1) * check_probability(level, "level")) / 2
}

wald_interval <- function(estimate, se, level) {
  named_interval(estimate + outer(se, qnorm(tails_of(level))), names(estimate), level)
}

named_interval <- function(ends, names, level) {
  dimnames(ends) <- list(names, paste(format(100 * tails_of(level), trim = TRUE, digits = 4), "%"))
  ends
}

profile_values <- function(replicates, spec, name, values) {
  ask("profile", series_analysis(replicates, spec), name, as.double(values))
}

fit_profile <- function(fit, name, values, d_max = 0) {
  profile_values(list(fit$series), shown_spec(fit, d_max), name, values)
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
