#' Fit several series jointly, with fractional cointegration
#'
#' Fits series that move together by their exact likelihood. Each has its own d, their normal shocks
#' e are correlated, and a vector autoregression A lets each respond to the others' past:
#' \deqn{A(B) diag((1-B)^{d_i}) M (y_t-\mu_t) = e_t.}{A(B) diag((1-B)^d[i]) M (y[t]-mu[t]) = e[t].}
#' M is the identity, unless the series are *fractionally cointegrated*: some combination of them, a
#' *relation*, has less memory than they do. `test_cointegration()` says how many relations there
#' are. `vignette("joint")` has examples.
#'
#' With `rank = 1` the relation is the first series less `beta` times the others, and the d, mean
#' terms and AR terms that bear the first series' name are the relation's. A relation must replace
#' one of the series, and the fit takes the likeliest choice, so their order sets only its scale.
#' But `fixed` keeps your order, unless it holds only the slopes of one relation. So to test a d or
#' an AR term, list first the series that has no row of `$relation` to itself.
#'
#' @section Exogeneity:
#' `fit_arfima(y, xreg = x)` takes the shocks of `x` to be unrelated to the errors of `y`, at every
#' lag. That suits a calendar or an experiment. If each moves the other, or they share causes, the
#' slope is biased however long the series, and a joint fit is needed.
#'
#' @section Limits:
#' Each d is from -1 to 5.5. There may be 8 series, or 100 with `common = "all"`; 30 lags and 300 AR
#' coefficients; and 1e8 rows times series times coefficients. Past 8 series, the mean coefficients
#' and the gaps in partly observed rows may number 3000. Such gaps make a fit ten or more times as
#' slow. With barely more rows than series, d is biased and its interval too narrow. Short, trending
#' series with several lags can stop at an AR root of 1, with a warning. There are no MA or seasonal
#' AR terms.
#'
#' @param y Series on one calendar, in any form that [fit_arfima_each()] takes. They may have gaps,
#'   and start and end apart.
#' @param p The order of the autoregression. By default BIC chooses it, up to 3, and a cycle is
#'   tried at the series' frequency.
#' @param trend,xreg,cycles,screen As for [fit_arfima()]. Each series has its own coefficients.
#' @param rank The number of relations.
#' @param common `"d"` for one d, though a relation keeps its own. `"all"` also gives each series
#'   the same autoregression on its own past. That fits mostly the contrasts of highly correlated
#'   series, so check it with `tsdiag()`.
#' @param lambda A Box-Cox power for all the series, or `"auto"` for the best tenth from 0 to 2.
#' @param fixed Named values of any `d`, `beta` or `ar` coefficients to hold.
#' @param key The columns of a long table that name its series.
#' @return `fit_arfima_joint()` gives a list with [methods][overdiff_joint]. It has `d`, `ar`, the
#'   shocks' `sigma` and `correlation`, `relation` (M), `p`, `lambda` and `converged`. Its
#'   coefficients are named as `d.<series>`, `beta.<series>.<other>`, `trend1.<series>`, and
#'   `ar1.<series>.<other>` for the effect of the other's last value. Its likelihood is
#'   [predictive][overdiff_likelihood].
#'
#'   `test_cointegration()` gives `tests` of each rank against the next, by a wild bootstrap of
#'   conditional likelihood ratios, and the least `rank` that is not rejected.
#'
#'   `sim_arfima_joint()` gives a matrix, or an array if `nsim` is above 1.
#' @examples
#' y <- sim_arfima_joint(200, c(y = 0.3, x = 1), relation = rbind(c(1, -2), 0:1))
#' test_cointegration(y, nsim = 39)
#' fit_arfima_joint(y, rank = 1)
#' @export
fit_arfima_joint <- function(y, p = NULL, trend = "constant", xreg = NULL, rank = 0,
                             common = FALSE, cycles = NULL, lambda = NULL, fixed = NULL,
                             key = NULL, screen = TRUE) {
  fit <- joint_model(y, p, trend, xreg, common, cycles, lambda, key, screen)
  fit$spec$rank <- check_count(rank, "rank")
  if (length(fixed) > 0) fit$spec$fixed <- joint_fixed(fit, fixed)
  core <- ask_joint("fit", fit)
  fit$results <- core[c("parameters", "p", "swap", "d_max", "lambda", "cycles", "loglik", "df")]
  fit <- c(fit, joint_estimates(fit, core), list(
    p = as.integer(core$p), rank = rank, lambda = if (!is.null(lambda)) core$lambda,
    loglik = core$loglik, df = core$df, nobs = as.integer(core$nobs), d_max = core$d_max,
    doubts = c(doubt_names(core$doubts), if (!core$reduces) "no_relation"), call = match.call(),
    format = joint_format
  ))
  fit$converged <- !"not_converged" %in% fit$doubts
  signal_doubts(fit$doubts, function(which) joint_doubts[which])
  structure(fit, class = "overdiff_joint")
}

joint_format <- 1L

joint_doubts <- c(
  not_converged = paste(
    "The search stopped short of a maximum, as when an AR root nears 1 or a slope has no bound.",
    "The d are then not to be trusted. Try fewer lags, a trend, or another `rank`."
  ),
  no_covariance = "The data do not determine every coefficient, so there are no intervals.",
  at_minimum = "A d is at its least, -1. Was that series differenced too often?",
  at_limit = "A d is at its most, 5.5.",
  no_relation = "A relation has no less memory than the series. Try a lower `rank`."
)

# The values `y`, a `series` for their times and regressors, and the `spec`.
joint_model <- function(y, p = NULL, trend = "constant", xreg = NULL, common = FALSE,
                        cycles = NULL, lambda = NULL, key = NULL, screen = TRUE) {
  if (is_column_names(xreg, y) && is.data.frame(y)) {
    abort("The series share `xreg`, so give it apart from `y`, with a row for each time.")
  }
  inputs <- split_series(split_by_key(y, key, list())$series %||% y, "y")
  remark <- if (is.data.frame(y) && is.null(key)) "If it names the series, give it as `key`."
  each <- with_remark(remark, on_one_calendar(inputs, screen), "must be numeric")
  values <- do.call(cbind, lapply(each, `[[`, "values"))
  series <- each[[1]]
  series$values[!is.na(rowMeans(values, na.rm = TRUE))] <- 0
  series <- add_regressors(series, xreg)
  values[is.na(series$values), ] <- NA
  if (!isFALSE(common)) common <- check_choice(common, "common", c("d", "all"))
  if (is.null(p) && series$frequency > 1) cycles <- cycles %||% "auto"
  spec <- c(
    list(
      model = "joint", p = if (!is.null(p)) check_count(p, "p"), trend = check_trend(trend),
      common = if (!isFALSE(common)) common, lambda = lambda
    ),
    check_cycles(cycles, series)
  )
  for (name in names(each)) {
    remark <- paste0("The series is ", quoted(name), ".")
    with_remark(remark, with_power(spec, lambda, each[[name]]), "must be positive")
  }
  list(y = values, series = series, spec = with_checks(spec, series))
}

# Each of the user's series, read over the times of them all.
on_one_calendar <- function(inputs, screen) {
  names(inputs) <- make.unique(names(inputs))
  read <- function(inputs, ...) Map(as_series, inputs, names(inputs), MoreArgs = list(...))
  each <- suppressMessages(read(inputs))
  clocks <- lapply(each, function(x) list(length(x$values), x$start, x$frequency, x$time))
  if (length(unique(clocks)) > 1) {
    kinds <- lapply(each, function(x) list(x$form == "ts", x$frequency, class(x$time)))
    if (length(unique(kinds)) > 1 || each[[1]]$form == "vector") {
      abort("The series of `y` must have one length, or else times of one kind and frequency.")
    }
    inputs <- split_series(if (each[[1]]$form == "ts") do.call(cbind, inputs) else merged(each))
  }
  read(setNames(inputs, names(each)), screen = check_flag(screen, "screen"))
}

merged <- function(each) {
  times <- lapply(unname(each), step_time)
  time <- sort(unique(do.call(c, times)))
  values <- Map(function(x, own) x$values[match(time, own)], unname(each), times)
  new_frame(c(list(time = time), setNames(values, paste0("y", seq_along(each)))))
}

joint_analysis <- function(fit) {
  if (isTRUE(fit[["format"]] > joint_format)) {
    abort("This fit was saved by a later version of overdiff. Update the package to use it.")
  }
  ys <- lapply(seq_len(ncol(fit$y)), function(i) fit$y[, i])
  xregs <- c(list(core_xreg(fit$series)), vector("list", ncol(fit$y) - 1))
  new_analysis(ys, xregs, fit$spec, fit[["results"]])
}

# The core knows the series by their numbers.
ask_joint <- function(verb, fit, ...) {
  withCallingHandlers(ask(verb, joint_analysis(fit), ...), overdiff_error = function(e) {
    place <- regexpr("(?<=[Ss]eries )[0-9]+", e$message, perl = TRUE)
    regmatches(e$message, place) <- quoted(colnames(fit$y)[as.double(regmatches(e$message, place))])
    stop(e)
  })
}

joint_names <- function(fit) {
  named <- function(parts) paste(c(parts[1], colnames(fit$y)[as.double(parts[-1])]), collapse = ".")
  vapply(strsplit(ask_joint("names", fit, "parameters"), ".", fixed = TRUE), named, "")
}

joint_fixed <- function(fit, fixed) {
  names <- joint_names(fit)
  remark <- if (is.null(fit$spec[["p"]])) "To hold an AR coefficient, give `p`."
  unname(with_remark(remark, check_named(fixed, "fixed", names), "\"ar")[names])
}

joint_terms <- function(fit) {
  mean_names(with_cycles(fit$spec, fit$results$cycles), fit$series)
}

joint_estimates <- function(fit, core) {
  series <- colnames(fit$y)
  k <- length(series)
  square <- function(x, names = series) matrix(x, length(names), dimnames = list(names, names))
  names <- make.unique(c(joint_names(fit), outer(joint_terms(fit), series, paste, sep = ".")))
  list(
    coefficients = setNames(core$coefficients, names), covariance = square(core$covariance, names),
    d = setNames(core$d, series), sigma = square(core$sigma),
    ar = lapply(seq_len(core$p), function(lag) square(core$ar[(lag - 1) * k^2 + seq_len(k^2)])),
    correlation = stats::cov2cor(square(core$sigma)), relation = square(core$relation)
  )
}

#' @rdname fit_arfima_joint
#' @param ... Arguments of `fit_arfima_joint()`, but for `rank` and `fixed`.
#' @param nsim The most series that the bootstrap draws, or how many to simulate.
#' @param level The tests' significance level.
#' @export
test_cointegration <- function(y, ..., nsim = 199, level = 0.05) {
  name <- strtrim(deparse1(substitute(y), nlines = 1), 60)
  model <- do.call(joint_model, c(list(y), match_options(list(...), joint_model, "the test")))
  if (ncol(model$y) < 2) abort("`y` must have two or more series.")
  if (identical(model$spec[["common"]], "all")) abort_must("common", "FALSE or \"d\" here", "all")
  nsim <- check_count(nsim, "nsim", ceiling(1 / check_probability(level, "level") - 1))
  core <- ask_joint("test_rank", model, nsim, level)
  tests <- lapply(seq_along(core$p), function(i) {
    new_htest(
      statistic = c(LR = core$statistic[i]), parameter = c(lags = core$lags), p.value = core$p[i],
      null.value = c(rank = i - 1), alternative = "greater", data.name = name,
      method = "Bootstrap test of the rank of fractional cointegration"
    )
  })
  structure(list(tests = tests, rank = core$rank, level = level), class = "overdiff_cointegration")
}

#' @export
print.overdiff_cointegration <- function(x, digits = 3, ...) {
  check_print_dots(...)
  first <- x$tests[[1]]
  cat("Fractional cointegration of ", first$data.name, ", with ", sep = "")
  cat(counted(first$parameter[[1]], "lag"), "\n\n", sep = "")
  table <- data.frame(
    rank = seq_along(x$tests) - 1, against = seq_along(x$tests),
    LR = vapply(x$tests, `[[`, 0, "statistic"), p = vapply(x$tests, `[[`, 0, "p.value")
  )
  print(table, digits = digits, row.names = FALSE)
  cat("\nAt the ", 100 * x$level, "% level, the rank is ", x$rank, ".\n", sep = "")
  invisible(x)
}

#' @rdname fit_arfima_joint
#' @param n,d The length, and a perhaps named d for each series.
#' @param ar A matrix for each lag, in which row i has the effects on series i.
#' @param sigma,relation The covariance of the shocks, and M.
#' @export
sim_arfima_joint <- function(n, d, ar = list(), sigma = diag(length(d)),
                             relation = diag(length(d)), nsim = 1) {
  k <- length(check_numbers(d, "d"))
  square <- function(x, name) {
    if (NROW(x) != k || NCOL(x) != k) abort_must(name, paste("a", k, "by", k, "matrix"), x)
    check_numbers(x, name)
  }
  model <- list(
    d = as.double(d), ar = unlist(lapply(if (is.matrix(ar)) list(ar) else ar, square, "ar")),
    sigma = square(sigma, "sigma"), relation = square(relation, "relation")
  )
  if (!isSymmetric(matrix(model$sigma, k))) abort("`sigma` must be symmetric.")
  check_cells(check_count(n, "n", 1), k * check_count(nsim, "nsim", 1), "nsim")
  analysis <- new_analysis(spec = list(model = "joint"), results = model)
  draws <- ask("simulate", analysis, n, NULL, nsim, n * k, NULL)
  array(draws, c(n, k, if (nsim > 1) nsim), if (!is.null(names(d))) list(NULL, names(d)))
}
