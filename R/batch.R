#' Fit many series
#'
#' Fits the same model to each series by itself, in C and on as many threads as you ask for. The
#' results do not depend on the number of threads.
#'
#' @param series A matrix or data frame with a column for each series, and perhaps a time column; or
#'   a list of series of any lengths.
#' @param ... Arguments of [fit_arfima()]. `xreg` is shared by all series, or is a list with an
#'   element for each.
#' @param threads How many threads to use.
#' @param progress Whether to show a progress bar once the work has lasted two seconds.
#' @return A data frame with a row for each series: `series`, `d`, `se`, `d_max`, `loglik`, the
#'   other coefficients, `sigma2`, `nobs`, `converged`, `at_bound`, `doubts`, `error`, `method`
#'   and `aic`. `loglik` is each fit's own, and `aic` is that of [AIC()][anova.overdiff_fit], which
#'   can be set against another default batch of the same series.
#'   A series that cannot be fitted has its message in `error`, and does not stop the rest. One
#'   warning counts the failures and the doubtful fits.
#' @examples
#' fit_arfima_each(log(EuStockMarkets))
#' @export
fit_arfima_each <- function(series, ..., threads = 1, progress = interactive()) {
  options <- fit_options(...)
  if (missing(threads)) threads <- check_control(options$control %||% list())$threads
  threads <- check_count(threads, "threads", 1, limits$threads)
  batch <- plain_batch(series, options) %||% prepared_batch(split_series(series), options)
  fit_chunk <- function(i) {
    stacks <- .Call(c_fit_each, batch$ys[i], batch$xregs[i], batch$core_spec, threads, stacked)
    setNames(stacks, c(stacked, "error"))
  }
  count <- length(batch$ys)
  stacks <- in_chunks(count, fit_chunk, threads, new_progress(count, progress))
  table <- each_frame(batch, do.call(Map, c(c, stacks)))
  warn_of_batch(table)
  table
}

# The entries of the core's record that the table shows.
stacked <- c(
  "coefficients", "covariance", "mean", "d_max", "loglik", "sigma2", "doubts", "nobs", "method",
  "df", "common"
)

# A batch has the `names` of all series and the `error` of those that R refuses. For each of the
# rest it has `ys`, `xregs` and the names of the mean `terms`.
prepared_batch <- function(inputs, options) {
  prepared <- prepare_each(inputs, options$xreg)
  refused <- vapply(prepared, is.character, NA)
  spec <- shared_spec(prepared[!refused], options)
  problems <- core_problems(prepared[!refused], spec)
  part <- function(name) lapply(problems, `[[`, name)
  core_spec <- if (all(refused)) spec else with_shared_checks(problems, prepared[!refused])
  list(
    names = names(inputs), spec = spec, core_spec = core_spec,
    error = replace(rep(NA_character_, length(inputs)), refused, unlist(prepared[refused])),
    ys = part("y"), xregs = part("xreg"), terms = lapply(prepared[!refused], mean_names, spec = spec)
  )
}

# The spec of these problems. A season is looked for only if the series share a frequency.
with_shared_checks <- function(problems, series) {
  alike <- all(vapply(series, `[[`, 0, "frequency") == series[[1]]$frequency)
  with_checks(problems[[1]]$spec, if (alike) series[[1]] else new_series(0, "vector"))
}

# What R does for each series, no thread can share. So bare numbers with a bare model go straight to
# the core, which finds their faults. NULL for anything else.
plain_batch <- function(series, options) {
  like <- new_series(0, "vector")
  if (!is.null(options$xreg)) {
    return(NULL)
  }
  if (is.mts(series)) {
    like <- as_series(ts(seq_len(nrow(series)), frequency = frequency(series)))
    series <- array(series, dim(series), list(NULL, colnames(series)))
  }
  ys <- split_series(series)
  if (!all(vapply(ys, is.double, NA)) || any(lengths(lapply(ys, attributes)) > 0)) {
    return(NULL)
  }
  spec <- shared_spec(list(like), options)
  count <- length(ys)
  list(
    names = names(ys), spec = spec, core_spec = with_checks(core_problem(like, spec)$spec, like),
    error = rep(NA_character_, count), ys = ys, xregs = vector("list", count),
    terms = rep(list(mean_names(spec, like)), count)
  )
}

# A named list of the user's series.
split_series <- function(series) {
  if (is.data.frame(series)) {
    parts <- split_frame(series, "series")
    timed <- function(column) new_frame(list(time = parts$time, value = column))
    series <- if (is.null(parts$time)) parts$columns else lapply(parts$columns, timed)
  } else if (is.matrix(series)) {
    series <- setNames(lapply(seq_len(ncol(series)), function(i) series[, i]), colnames(series))
  }
  if (!is.list(series) || length(series) == 0) {
    abort_must("series", "a matrix, a data frame or a list of series", series)
  }
  given <- names(series) %||% character(length(series))
  unnamed <- which(is.na(given) | given == "")
  setNames(series, replace(given, unnamed, unnamed))
}

fit_arguments <- function(fitter = fit_arfima) setdiff(names(formals(fitter)), "...")

# Arguments of fit_arfima() after `y`, matched to their names.
fit_options <- function(...) {
  refuse_foreign(names(list(...)), bayes = FALSE)
  call <- as.call(c(quote(fit_arfima), y = NA, list(...)))
  without_dots <- as.function(c(formals(fit_arfima)[fit_arguments()], list(NULL)))
  matched <- catch_failure(match.call(without_dots, call), function(e) {
    abort("The arguments for fit_arfima() are not valid: ", strtrim(conditionMessage(e), 80), ".")
  })
  as.list(matched)[-(1:2)]
}

# Each series with its regressors, or the message of its failure.
prepare_each <- function(inputs, xreg) {
  xregs <- each_xreg(xreg, length(inputs))
  lapply(seq_along(inputs), function(i) {
    y <- inputs[[i]]
    if (is.null(xreg) && is.double(y) && is.null(attributes(y))) {
      return(new_series(y, "vector")) # the core finds its faults
    }
    tryCatch(add_regressors(as_series(y), xregs[[i]]), overdiff_error = conditionMessage)
  })
}

each_xreg <- function(xreg, count) {
  if (!is.list(xreg) || is.data.frame(xreg)) {
    return(rep(list(xreg), count))
  }
  if (length(xreg) != count) {
    abort_must("xreg", "shared, or a list with an element for each series", xreg)
  }
  xreg
}

shared_spec <- function(series, options) {
  check_shared(options, length(series))
  options[c("xreg", "lambda")] <- NULL
  first <- if (length(series) > 0) series[[1]] else new_series(0, "vector")
  spec <- do.call(new_spec, c(list(first), options))
  given <- options$period %||% if (is.list(options$seasonal)) options$seasonal$period
  own_period <- spec$period > 0 && !is_number(given)
  for (other in series) {
    if (own_period && other$frequency != first$frequency) {
      abort("The series differ in frequency, so `seasonal` must give its period.")
    }
    if (!is.null(spec$held) && !identical(colnames(other$xreg), colnames(first$xreg))) {
      abort("With `fixed`, every series must have the same regressors.")
    }
  }
  spec
}

check_shared <- function(options, count) {
  if (!is.null(options$lambda)) abort("`lambda` is not offered here. Transform the series first.")
  if (!is.null(options$weights) && count > 1) abort("`weights` serve one series only.")
}

core_problems <- function(series, spec) {
  lapply(series, core_problem, spec)
}

problems_like <- function(problem, ys) {
  lapply(ys, function(y) list(y = y, xreg = problem$xreg, spec = problem$spec))
}

# The core's fit of each problem, or the message of its failure. The problems share a spec.
fit_problems <- function(problems, threads) {
  part <- function(name) lapply(problems, `[[`, name)
  if (length(problems) == 0) {
    return(list())
  }
  .Call(c_fit_each, part("y"), part("xreg"), problems[[1]]$spec, threads, NULL)
}

# The results of `work` for runs of 1, ..., count. Threads idle at the end of each run, so runs are
# as long as a bar, or else the core's memory, allows.
in_chunks <- function(count, work, threads, advance) {
  longest <- 1e5
  size <- if (attr(advance, "shown")) 8 * threads else longest
  results <- list()
  done <- 0
  repeat {
    run <- done + seq_len(min(size, count - done))
    start <- seconds_now()
    results[[length(results) + 1]] <- work(run)
    advance(length(run))
    done <- done + length(run)
    if (done == count) break
    if (seconds_now() - start < between_redraws) size <- min(2 * size, longest)
  }
  results
}

# 1, ..., count in runs of `size`.
chunks <- function(count, size) {
  lapply(seq_len(ceiling(count / size)), function(i) ((i - 1) * size + 1):min(i * size, count))
}

# Each field of `fits` holds the values of one fit after another, and `error` is NA for those.
each_frame <- function(batch, fits) {
  spec <- batch$spec
  error <- replace(batch$error, is.na(batch$error), fits$error)
  fitted <- is.na(error)
  count <- sum(fitted)
  row <- replace(cumsum(fitted), !fitted, NA)
  column <- function(values) values[row]
  parameters <- parameter_names(spec)
  every <- function(values, stride, first = 1) values[seq(first, by = stride, length.out = count)]
  
  parameter <- function(i) every(fits$coefficients, length(parameters), i)
  terms <- batch$terms[is.na(fits$error)]
  term <- unlist(terms)
  owner <- rep(seq_len(count), lengths(terms))
  mean_of <- function(name) {
    replace(rep(NA_real_, count), owner[term == name], fits$mean[term == name])
  }
  kinds <- unique(fits$doubts)
  doubts <- vapply(kinds, function(x) toString(doubt_names(x)), "")[match(fits$doubts, kinds)]
  dropped <- unique(owner[is.na(fits$mean) & term %in% dropped_regressors(fits, term)])
  doubts[dropped] <- sub("^, ", "", paste0(doubts[dropped], ", dropped_regressor"))
  variance <- every(fits$covariance, length(parameters)^2)
  columns <- c(
    list(
      d = parameter(1), se = if (d_is_fixed(spec)) variance * NA else sqrt(variance),
      d_max = fits$d_max, loglik = fits$loglik
    ),
    lapply(setNames(seq_along(parameters), parameters)[-1], parameter),
    lapply(setNames(nm = setdiff(unlist(batch$terms), names(spec$held))), mean_of),
    list(
      sigma2 = fits$sigma2, nobs = as.integer(fits$nobs),
      converged = !grepl("not_converged", doubts, fixed = TRUE),
      at_bound = grepl("at_bound", doubts, fixed = TRUE), doubts = doubts
    )
  )
  aic <- 2 * (every(fits$common, 4, 3) - every(fits$common, 4))
  last <- list(
    error = error, method = column(name_of(fits$method, codes$method)),
    aic = column(ifelse(is.na(aic), 2 * (fits$df - fits$loglik), aic))
  )
  table <- new_frame(c(list(series = batch$names), lapply(columns, column), last))
  class(table) <- c("overdiff_each", class(table))
  table
}

warn_of_batch <- function(table) {
  failed <- which(!is.na(table$error))
  kinds <- unique(table$doubts[!is.na(table$doubts)])
  loud <- kinds[lengths(lapply(strsplit(kinds, ", "), setdiff, quiet_doubts)) > 0]
  doubtful <- sum(table$doubts %in% loud)
  messages <- c(
    failed_fits = if (length(failed) > 0) {
      paste0(
        big(length(failed)), " of ", big(nrow(table)),
        " series could not be fitted: see `$error`. For ",
        quoted(table$series[failed[1]]), ": ", table$error[failed[1]]
      )
    },
    doubtful_fits = if (doubtful > 0) {
      paste0("There are doubts about ", counted(doubtful, "fit"), ": see `$doubts`.")
    }
  )
  if (length(messages) > 0) {
    warn(paste(messages, collapse = "\n"), kind = names(messages))
  } else if (any(nzchar(kinds))) {
    signal_note("There are notes on some fits: see `$doubts`.", kind = "doubtful_fits")
  }
}
