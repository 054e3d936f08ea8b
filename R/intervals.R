#' Confidence intervals
#'
#' * `"wald"`: the estimate plus or minus a multiple of its standard error.
#' * `"profile"`: the values that a likelihood-ratio test does not reject, over every mode. If they
#'   come in pieces, the interval spans them all, and the attribute `"pieces"` lists them. Mean
#'   coefficients keep their Wald intervals. If the bound was chosen, leaves some of the trend to
#'   estimate, and the AR coefficients add up to over 0.8, then d may be far too low, so the set
#'   also takes in that of the next bound.
#' * `"bootstrap"`: the basic parametric bootstrap. Each replicate is simulated from the fit, given
#'   the same gaps, and fitted in the same way, so it chooses its own bound. The result follows from
#'   the seed, whatever the number of threads.
#' * `"auto"`: `"profile"` for d when AR or MA terms are estimated, and otherwise `"wald"`. With
#'   such terms Wald intervals for d are far too short.
#'
#' Every interval takes d to be below the fit's bound, and has no upper end if the likelihood still
#' rises there. With an MA term there is nearly always another mode, with d higher by 1 and a root
#' near 1 that cancels the rise. To take it in when it lies above the bound, raise `d_max`.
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
  parm <- check_parm(parm, check_fit(object, "object"))
  method <- check_choice(method, "method", c("auto", "wald", "profile", "bootstrap"))
  interval <- wald_interval(coef(object)[parm], standard_errors(object, type)[parm], level)
  if (method == "bootstrap") {
    return(bootstrap_interval(object, interval, level, nsim, threads, progress))
  }
  for (name in intersect(parm, profiled_by(method, object$spec))) {
    pieces <- profile_pieces(object, list(object$series), name, level)
    interval[name, ] <- range(pieces)
    if (nrow(pieces) > 1) attr(interval, "pieces")[[name]] <- pieces
  }
  interval
}

# `fit` may be one group of a pooled fit.
profile_pieces <- function(fit, replicates, name, level) {
  sets <- lapply(inference_bounds(fit, name), function(d_max) {
    likelihood_set(replicates, with_bound(fit$spec, d_max), name, level)
  })
  pieces <- merge_pieces(do.call(rbind, sets))
  if (name == "d" && "at_bound" %in% fit$doubts) pieces[nrow(pieces), "upper"] <- Inf
  pieces
}

# Estimating a trend favours a low d with an AR root near 1, and the rule may then stop at a bound
# that suits only that mode. The next bound differences the trend away, so d is judged under both.
inference_bounds <- function(fit, name = "d") {
  spec <- fit$spec
  suspect <- all(
    name == "d", spec$method == "exact", fit$path$decision[nrow(fit$path)] == "accepted",
    spec$trend >= differences_for(fit$d_max) + spec$seasonal_d, fit$d_max + 1 <= spec$d_limit,
    sum(coef(fit)[intersect(paste0("ar", seq_len(spec$p)), free_parameters(spec))]) > 0.8
  )
  c(fit$d_max, if (suspect) fit$d_max + 1)
}

merge_pieces <- function(pieces) {
  pieces <- pieces[order(pieces[, "lower"]), , drop = FALSE]
  reach <- cummax(pieces[, "upper"])
  parted <- pieces[-1, "lower"] > reach[-length(reach)]
  cbind(lower = unname(pieces[c(TRUE, parted), "lower"]), upper = unname(reach[c(parted, TRUE)]))
}

profiled_by <- function(method, spec) {
  free <- free_parameters(spec)
  switch(method, auto = if (has_arma(spec)) intersect(c("d", at_least_zero), free), profile = free)
}

has_arma <- function(spec) {
  any(free_parameters(spec) != "d")
}

# The spec under one fixed bound, with the full search.
with_bound <- function(spec, d_max) {
  spec[c("bound", "d_max", "start")] <- list("fixed", d_max, NULL)
  spec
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
  tails <- tails_of(level)
  interval <- estimate + outer(se, qnorm(tails))
  dimnames(interval) <- list(
    names(estimate), paste(format(100 * tails, trim = TRUE, digits = 4), "%")
  )
  interval
}

# Calls the core about one parameter of replicate series.
about_parameter <- function(wrapper, replicates, spec, name, argument) {
  problems <- core_problems(replicates, spec)
  wrapper(
    lapply(problems, `[[`, "y"), lapply(problems, `[[`, "xreg"), problems[[1]]$spec,
    match(name, parameter_names(spec)) - 1, as.double(argument)
  )
}

likelihood_set <- function(replicates, spec, name, level) {
  if (name == "noise") {
    return(noise_interval(replicates[[1]], spec, level))
  }
  wrapper <- function(ys, xregs, spec, index, drop) {
    .Call(c_likelihood_set, ys, xregs, spec, index, drop)
  }
  pieces <- about_parameter(wrapper, replicates, spec, name, qchisq(level, 1) / 2)
  colnames(pieces) <- c("lower", "upper")
  pieces
}

profile_values <- function(replicates, spec, name, values) {
  wrapper <- function(ys, xregs, spec, index, at) .Call(c_profile, ys, xregs, spec, index, at)
  loglik <- if (name == "noise") {
    noise_values(replicates[[1]], spec, values)
  } else {
    about_parameter(wrapper, replicates, spec, name, values)
  }
  loglik + bound_jacobian(replicates[[1]], spec)
}

bootstrap_interval <- function(fit, interval, level, nsim, threads, progress) {
  nsim <- check_count(nsim, "nsim", ceiling(2 / (1 - level) - 1 - 1e-9), limits$replicates)
  estimates <- bootstrap(fit, nsim, check_count(threads, "threads", 1, limits$threads), progress)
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
    draws <- new_draws(fit, count) - problem$offset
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
  names <- c(parameter_names(fit$spec), problem$terms)
  matrix(
    unlist(lapply(results[!failed], core_estimates, fit$spec)), length(names),
    dimnames = list(names)
  )
}
