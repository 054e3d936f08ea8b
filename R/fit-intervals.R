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
#' @param parm Names or positions of coefficients; all by default.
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
  parm <- check_parm(parm, object)
  method <- check_choice(method, "method", c("auto", "wald", "profile", "bootstrap"))
  interval <- wald_interval(coef(object)[parm], standard_errors(object, type)[parm], level)
  if (method == "bootstrap") {
    return(bootstrap_interval(object, interval, level, nsim, threads, progress))
  }
  robust <- check_choice(type, "type", c("observed", "robust")) == "robust"
  by_curve <- method == "auto" && !robust && has_curve(object)
  profiled <- intersect(parm, profiled_by(method, object, by_curve))
  estimated <- setdiff(parm[!is.na(coef(object)[parm])], fixed_names(object$spec))
  curved <- if (by_curve) setdiff(estimated, profiled)
  if (length(curved) > 0) {
    interval[curved, ] <- table_interval(curve_of(object)[, curved, drop = FALSE], level)
  }
  for (name in profiled) {
    pieces <- profile_pieces(object, list(object$series), name, level)
    interval[name, ] <- range(pieces)
    if (nrow(pieces) > 1) attr(interval, "pieces")[[name]] <- pieces
  }
  interval
}

# `fit` may be one group of a pooled fit.
profile_pieces <- function(fit, replicates, name, level) {
  if (name != "d") {
    return(likelihood_set(replicates, own_spec(fit), name, level))
  }
  as_pieces(about_d(fit, replicates, function(ys, xregs, spec, estimate) {
    .Call(c_interval_d, ys, xregs, spec, estimate, check_probability(level, "level"))
  }))
}

profiled_by <- function(method, fit, by_curve = has_curve(fit)) {
  free <- free_parameters(fit$spec)
  irregular <- intersect(c(if (!by_curve && needs_ratio(fit)) "d", at_least_zero), free)
  of_errors <- free_errors(fit$spec)
  switch(method, auto = c(irregular, of_errors), profile = c(free, of_errors))
}

# As OD_INFERENCE_AUTO, which would compute the standard error again.
needs_ratio <- function(fit) {
  has_arma(fit$spec) || identical(fit$method, "predictive")
}

has_arma <- function(spec) {
  any(free_parameters(spec) != "d")
}

check_parm <- function(parm, fit) {
  names <- names(coef(fit))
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

with_problems <- function(replicates, spec, wrapper) {
  problems <- core_problems(replicates, spec)
  wrapper(lapply(problems, `[[`, "y"), lapply(problems, `[[`, "xreg"), problems[[1]]$spec)
}

# Calls the core about one parameter of replicate series.
about_parameter <- function(wrapper, replicates, spec, name, argument) {
  with_problems(replicates, spec, function(ys, xregs, core_spec) {
    index <- match(name, c(parameter_names(spec), error_names(spec))) - 1
    wrapper(ys, xregs, core_spec, index, as.double(argument))
  })
}

# Calls the core about what a fit's own likelihood says of d.
about_d <- function(fit, replicates, wrapper) {
  estimate <- parameters_of(fit)
  call <- function(ys, xregs, spec) wrapper(ys, xregs, spec, estimate)
  with_problems(replicates, own_spec(fit), call)
}

as_pieces <- function(ends) {
  colnames(ends) <- c("lower", "upper")
  ends
}

likelihood_set <- function(replicates, spec, name, level) {
  wrapper <- function(ys, xregs, spec, index, drop) {
    .Call(c_likelihood_set, ys, xregs, spec, index, drop)
  }
  as_pieces(about_parameter(wrapper, replicates, spec, name, qchisq(level, 1) / 2))
}

profile_values <- function(replicates, spec, name, values) {
  wrapper <- function(ys, xregs, spec, index, at) .Call(c_profile, ys, xregs, spec, index, at)
  about_parameter(wrapper, replicates, spec, name, values) + log_jacobian(replicates[[1]], spec)
}

fit_profile <- function(fit, name, values, d_max = 0) {
  profile_values(list(fit$series), shown_spec(fit, d_max), name, values)
}

bootstrap_interval <- function(fit, interval, level, nsim, threads, progress) {
  nsim <- check_count(nsim, "nsim", ceiling(2 / (1 - level) - 1 - 1e-9), limits$replicates)
  estimates <- bootstrap(fit, nsim, check_count(threads, "threads", 1, limits$threads), progress)
  estimates <- matrix(estimates, length(coef(fit)), dimnames = list(names(coef(fit))))
  for (name in setdiff(rownames(interval), fixed_names(fit$spec))) {
    spread <- quantile(estimates[name, ], rev(tails_of(level)), na.rm = TRUE, type = 6)
    interval[name, ] <- 2 * coef(fit)[[name]] - spread
  }
  interval
}

# A column of estimates for each replicate that could be fitted.
bootstrap <- function(fit, nsim, threads, progress) {
  advance <- new_progress(nsim, progress)
  series <- fit$series
  problem <- core_problem(series, fit$spec)
  size <- max(8, min(200, 1e6 %/% length(series$values)))
  results <- lapply(lengths(chunks(nsim, size)), function(count) {
    draws <- new_draws(fit, count)
    draws[is.na(series$values), ] <- NA
    on.exit(advance(count))
    fit_problems(problems_like(problem, lapply(seq_len(count), function(i) draws[, i])), threads)
  })
  results <- unlist(unname(results), recursive = FALSE)
  failed <- !vapply(results, is.list, NA)
  if (all(failed)) abort("No bootstrap replicate could be fitted: ", results[[1]])
  if (any(failed)) {
    warn(
      sum(failed), " of ", nsim, " bootstrap replicates could not be fitted: ",
      results[failed][[1]],
      kind = "failed_fits"
    )
  }
  vapply(results[!failed], coefficients_in, coef(fit))
}
