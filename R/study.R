#' A Monte Carlo study of estimators of d
#'
#' Simulates `nsim` series for each combination of `n`, `d`, `ar`, `ma`, `trend` and `errors`, and
#' gives every estimator the same ones. `plot()` draws a column of the summary against d.
#'
#' @section Running in parallel:
#' The work runs on any [future::plan()], such as a computer's cores or a cluster. That needs the
#' future.apply package, and this version of overdiff on every worker.
#'
#' Your functions take with them their environments, your global S3 methods, the globals that future
#' finds in their code, and those of your packages that the worker has. They do not take options,
#' the working directory, S4 methods, connections, external pointers, or a variable that is named
#' only by a string or may be assigned before it is read. So one series is done again here, with a
#' warning if the answer differs. What a function assigns stays on its worker.
#'
#' An estimator's error is recorded in its row. Any other error, an interrupt or a time limit ends
#' the study, and local workers stop after their present estimate.
#'
#' @section Saving and resuming:
#' Finished work is saved in `folder`, and the same call resumes from it. Another design is refused:
#' your functions must have the same code, and the same answers on trial series. A finished folder
#' from another version opens with its saved numbers. An unfinished one is refused, as
#' `overdiff_error_other_rule`, if an estimator may have changed, as any function that calls this
#' package may. Give a new folder, or finish it with the version that began it.
#'
#' @param n,d,nsim Lengths, true values of d, and how many series for each design.
#' @param estimators A character vector, or a named list of any of these. The first two get the true
#'   `p`, `q` and `trend` unless they have their own.
#'   * The name of a method of [fit_arfima()] or [estimate_d()].
#'   * A list of arguments for either.
#'   * A function of the series that returns the result of either, a number, or named values: `d`
#'     and any of `se`, `lower`, `upper`, `sigma2` and `d_max`.
#' @param seed A whole number, which leaves R's own seed as it was. `NULL` draws one.
#' @param ... For `plot()`, [graphical parameters][overdiff_plots].
#' @param ar,ma The coefficients of one model, or a list of several.
#' @param trend Names or degrees of trends that are estimated but are truly zero, or a list of true
#'   coefficients of 1, t, t^2 and so on.
#' @param errors,shape One or more of `"normal"`, `"laplace"`, `"generalised_normal"` (whose `shape`
#'   is 1 for Laplace and 2 for normal), or a function like `rand_gen` of [sim_arfima()]. All have
#'   variance 1.
#' @param level The Wald intervals' probability.
#' @param folder,progress Where to save the work, and whether to show a progress bar.
#' @param object,x,digits A study or its summary, and the decimal places to print.
#' @param what The column to draw, or `"root_bias"` for the square root of the absolute bias.
#' @return A data frame with a row for each `replicate` and `estimator`: the design, `estimate`,
#'   `se`, `lower`, `upper`, `sigma2`, `d_max`, `doubts` and any `error`.
#'
#'   `summary()` counts the `replicates`, and those that were `doubtful` or `failed`. Without the
#'   failures it gives `mean`, `bias`, `sd`, `rmse`, `mean_se`, `sigma2_bias` and `coverage`, in
#'   which a missing interval counts as a miss. Columns ending in `_mc` are Monte Carlo standard
#'   errors.
#' @examples
#' study <- study_arfima(200, c(0.2, 0.7, 1.2), c("exact", "gph"), nsim = 50, seed = 1)
#' plot(study, "rmse")
#' @order 1
#' @export
study_arfima <- function(n, d, estimators = "exact", nsim = 100, seed = NULL, ..., ar = NULL,
                         ma = NULL, trend = "constant", errors = "normal", shape = 6, level = 0.95,
                         folder = NULL, progress = interactive()) {
  check_dots_empty(...)
  seed <- seed %||% if (!is.null(folder)) saved_identity(folder)$design$seed
  design <- list(
    cells = study_cells(n, d, ar, ma, trend, check_laws(errors, shape)),
    estimators = check_estimators(estimators),
    nsim = check_count(nsim, "nsim", 1, limits$replicates),
    level = check_level(level),
    seed = check_seed(seed %||% sample.int(.Machine$integer.max, 1))
  )
  check_study(design)
  if (!missing(shape) && !"generalised_normal" %in% Filter(is.character, c(errors))) {
    refuse_unused("shape", "unless `errors` has \"generalised_normal\"")
  }
  blocks <- study_blocks(design)
  check_flag(progress, "progress")
  saved <- if (!is.null(folder)) do.call(c, open_folder(folder, design, blocks))
  left <- blocks[!names(blocks) %in% names(saved)]
  results <- c(saved, if (length(left) > 0) {
    keeping_seed(run_study(design, left, folder, progress))
  })
  study <- study_frame(design, blocks, results[names(blocks)])
  label <- function(i) paste(quoted(study$estimator[i]), "in row", i)
  signal_outcomes(study$error, character(), NULL, list(many = "rows", label = label))
  study
}

# The results of these blocks, by name.
run_study <- function(design, blocks, folder, progress) {
  laws <- unique(lapply(design$cells, function(cell) cell$errors$draw))
  user <- Filter(is.function, c(design$estimators, laws))
  on_workers <- length(blocks) > 1 && future_workers() > 0
  save_chunk <- function(done) save_whole(done, folder, paste0("chunk-", names(done)[1], ".rds"))
  tasks <- list(
    count = length(blocks), part = function(run) blocks[run], work = "run_blocks", shared = design,
    longest = ceiling(length(blocks) / if (on_workers) 64 else 1000), user = user,
    keep = if (!is.null(folder)) save_chunk,
    advice = if (is.null(folder)) {
      "Give a `folder` to keep finished chunks and resume from them."
    } else {
      "The finished chunks are in `folder`. Set the plan again and repeat the call to resume."
    }
  )
  results <- do.call(c, run_tasks(tasks, 1, progress))
  if (on_workers && length(user) > 0) compare_with_worker(design, blocks[[1]], results[[1]])
  results
}

# No search finds all that a function reads, so one series of a worker's block is done again here.
compare_with_worker <- function(design, block, result) {
  here <- run_block(replace(block, "size", 1), design)$values
  there <- result$values[, seq(1, by = block$size, length.out = ncol(here)), drop = FALSE]
  agrees <- mapply(function(a, b) isTRUE(all.equal(a, b, 1e-4)), asplit(here, 2), asplit(there, 2))
  if (!all(agrees)) {
    warn(
      "The estimates of ", enumerate(quoted(names(design$estimators)[!agrees])), " on a worker ",
      "are not those of this session.\nYour functions may read something that does not reach a ",
      "worker: see ?study_arfima.",
      kind = "other_answer"
    )
  }
}

study_frame <- function(design, blocks, results) {
  count <- length(design$estimators)
  gather <- function(name) unlist(lapply(results, `[[`, name), use.names = FALSE)
  sizes <- vapply(blocks, `[[`, 0, "size")
  cell <- rep(vapply(blocks, `[[`, 0, "cell"), sizes * count)
  estimator <- rep(rep(seq_len(count), length(blocks)), rep(sizes, each = count))
  replicate <- unlist(lapply(blocks, function(b) rep(b$before + seq_len(b$size), count)))
  values <- matrix(gather("values"), length(study_values))
  columns <- c(
    lapply(cell_labels(design$cells), `[`, cell),
    list(estimator = names(design$estimators)[estimator], replicate = as.integer(replicate)),
    lapply(setNames(seq_along(study_values), study_values), function(i) values[i, ]),
    list(doubts = gather("doubts"), error = gather("error"))
  )
  names(columns)[duplicated(names(columns))] <- "estimate"
  study <- new_frame(lapply(columns, `[`, order(cell, estimator)))
  structure(
    study, class = c("overdiff_study", "data.frame"), seed = design$seed, level = design$level
  )
}
