#' Fit many series
#'
#' Fits the same model to each series by itself, in C and on as many threads as you ask for. The
#' results do not depend on the number of threads. A forked process, as under
#' [parallel::mclapply()], uses one.
#'
#' @param series A matrix or data frame with a column for each series, and perhaps a time column; or
#'   a list of series of any lengths.
#' @param ... Arguments of [fit_arfima()]. `xreg` is shared by all series, or is a list with an
#'   element for each.
#' @param threads How many threads to use.
#' @param progress Whether to show a progress bar once the work has lasted two seconds.
#' @return A data frame with a row for each series: `series`, `d`, `se`, `d_max`, `loglik`, the
#'   other coefficients, `sigma2`, `nobs`, `converged`, `at_bound`, `doubts` and `error`. A series
#'   that cannot be fitted has its message in `error`, and does not stop the rest. One warning
#'   counts the failures and the doubtful fits.
#' @examples
#' fit_arfima_each(log(EuStockMarkets))
#' @export
fit_arfima_each <- function(series, ..., threads = 1, progress = interactive()) {
  inputs <- split_series(series)
  options <- fit_options(...)
  if (missing(threads)) threads <- check_control(options$control %||% list())$threads
  threads <- check_count(threads, "threads", 1, limits$threads)
  prepared <- prepare_each(inputs, options$xreg)
  usable <- !vapply(prepared, is.character, NA)
  spec <- shared_spec(prepared[usable], options)
  results <- prepared
  problems <- core_problems(prepared[usable], spec)
  results[usable] <- fit_problems(problems, threads, new_progress(length(problems), progress))
  terms <- vector("list", length(results))
  terms[usable] <- lapply(problems, `[[`, "terms")
  table <- each_frame(names(inputs), results, spec, terms)
  warn_of_batch(table)
  table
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
  setNames(series, ifelse(is.na(given) | given == "", seq_along(series), given))
}

# Arguments of fit_arfima() after `y`, matched to their names.
fit_options <- function(...) {
  call <- as.call(c(quote(fit_arfima), y = NA, list(...)))
  matched <- tryCatch(match.call(fit_arfima, call), error = function(e) {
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
  if (!is.null(options$lambda)) abort("`lambda` is not offered here. Transform the series first.")
  options[c("xreg", "lambda")] <- NULL
  first <- if (length(series) > 0) series[[1]] else new_series(0, "vector")
  spec <- do.call(new_spec, c(list(first), options))
  given <- if (is.list(options$seasonal)) options$seasonal$period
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

# Without regressors or held terms, the problems differ only in `y`. This runs on one thread.
core_problems <- function(series, spec) {
  if (length(spec$held) > 0) {
    return(lapply(series, core_problem, spec))
  }
  plain <- core_problem(new_series(0, "vector"), spec)
  lapply(series, function(one) {
    if (!is.null(one$xreg)) {
      return(core_problem(one, spec))
    }
    replace(plain, "y", list(one$values))
  })
}

problems_like <- function(problem, ys) {
  lapply(ys, function(y) list(y = y, xreg = problem$xreg, spec = problem$spec))
}

# The core's fit of each problem, or the message of its failure. The problems share a spec.
fit_problems <- function(problems, threads, advance = new_progress(0, FALSE)) {
  if (Sys.getpid() != loaded$process) threads <- 1
  results <- vector("list", length(problems))
  size <- if (attr(advance, "shown")) max(8 * threads, length(problems) %/% 100) else 1e5
  for (chunk in chunks(length(problems), size)) {
    results[chunk] <- .Call(
      c_fit_each, lapply(problems[chunk], `[[`, "y"), lapply(problems[chunk], `[[`, "xreg"),
      problems[[1]]$spec, threads
    )
    advance(length(chunk))
  }
  results
}

# 1, ..., count in runs of `size`.
chunks <- function(count, size) {
  lapply(seq_len(ceiling(count / size)), function(i) ((i - 1) * size + 1):min(i * size, count))
}

each_frame <- function(names, results, spec, terms) {
  fitted <- vapply(results, is.list, NA)
  fits <- results[fitted]
  column <- function(values) unname(values[ifelse(fitted, cumsum(fitted), NA_integer_)])
  field <- function(name, i = 1) vapply(lapply(fits, `[[`, name), `[[`, 0, i)
  parameters <- parameter_names(spec)
  means <- unique(unlist(terms))
  mean_of <- function(name) {
    place <- which(unlist(terms[fitted]) == name)
    owner <- rep(seq_along(fits), lengths(terms[fitted]))[place]
    replace(rep(NA_real_, length(fits)), owner, unlist(lapply(fits, `[[`, "mean"))[place])
  }
  flags <- field("doubts")
  kinds <- unique(flags)
  doubts <- vapply(kinds, function(x) toString(doubt_names(x)), "")[match(flags, kinds)]
  if (length(means) > spec$trend + 1) {
    dropped <- lengths(Map(dropped_regressors, fits, terms[fitted])) > 0
    doubts[dropped] <- sub("^, ", "", paste0(doubts[dropped], ", dropped_regressor"))
  }
  columns <- c(
    list(
      d = field("parameters"), se = if (d_is_fixed(spec)) flags * NA else sqrt(field("covariance")),
      d_max = field("d_max"), loglik = field("loglik")
    ),
    lapply(setNames(seq_along(parameters), parameters)[-1], field, name = "parameters"),
    lapply(setNames(nm = means), mean_of),
    list(
      sigma2 = field("sigma2"), nobs = as.integer(field("nobs")),
      converged = !grepl("not_converged", doubts), at_bound = grepl("at_bound", doubts),
      doubts = doubts
    )
  )
  error <- rep(NA_character_, length(results))
  error[!fitted] <- as.character(results[!fitted])
  table <- new_frame(c(list(series = names), lapply(columns, column), list(error = error)))
  class(table) <- c("overdiff_each", class(table))
  table
}

warn_of_batch <- function(table) {
  failed <- which(!is.na(table$error))
  doubtful <- sum(table$doubts != "", na.rm = TRUE)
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
  if (length(messages) > 0) warn(paste(messages, collapse = "\n"), kind = names(messages))
}
