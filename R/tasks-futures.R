# Running tasks on the user's future plan.

# 0 if the work stays in this process.
future_workers <- function() {
  planned <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  if (!planned || !requireNamespace("future", quietly = TRUE)) {
    return(0)
  }
  if (inherits(future::plan(), "sequential")) 0 else min(future::nbrOfWorkers(), 250)
}

# Does each run of the tasks on a worker, which tells of its end at once if the plan allows. Workers
# that can see the file `stop` give up when it appears.
run_futures <- function(tasks, runs, workers, advance) {
  need_package("future.apply", "A future plan")
  brief <- list(
    work = tasks$work, shared = tasks$shared, session = session_for(tasks$user),
    sends = !is.null(tasks$keep), stop = tempfile("overdiff-stop-")
  )
  hear <- function(news) {
    if (news$stop == brief$stop) { # and not left over from an interrupted call
      if (brief$sends) tasks$keep(news$result)
      advance(news$count)
    }
  }
  parts <- lapply(runs, function(run) list(part = tasks$part(run), count = length(run)))
  # A future costs as much as hundreds of short fits. So they are few, and are dealt runs in turn.
  futures <- workers * if (brief$sends) 4 else 2
  share <- structure(ceiling(length(runs) / futures), ordering = order(seq_along(runs) %% futures))
  on.exit(file.create(brief$stop))
  results <- catch_failure(
    withCallingHandlers(overdiff_part = hear, future.apply::future_lapply(
      parts, enter_worker, brief, future.globals = FALSE, future.seed = NULL,
      future.chunk.size = share
    )),
    function(failure) abort_from_worker(failure, tasks$advice)
  )
  on.exit()
  results
}

# It is outside the namespace, or else its arrival would load whichever version the worker found.
enter_worker <- local(envir = baseenv(), function(part, brief) {
  session <- brief$session
  package <- loadNamespace("overdiff", c(session$library, .libPaths()))
  version <- getNamespaceVersion(package)
  if (version != session$version || !setequal(ls(package), session$contents)) {
    message <- paste0(
      "A worker has another version of overdiff, ", version, " in ",
      getNamespaceInfo(package, "path"), ", than this session's ", session$version,
      ".\nInstall the same one for both, restart R and set the plan again."
    )
    stop(errorCondition(message, class = c("overdiff_error_worker", "overdiff_error")))
  }
  package$on_worker(part, brief)
})

on_worker <- function(part, brief) {
  heed <- function(steps) if (file.exists(brief$stop)) invokeRestart("overdiff_give_up")
  stop_others <- function(failure) file.create(brief$stop, showWarnings = FALSE)
  withRestarts(overdiff_give_up = function() NULL, {
    heed()
    result <- withCallingHandlers(error = stop_others, with_session(
      brief$session, with_progress(heed, get(brief$work)(part$part, brief$shared, 1, heed))
    ))
    news <- list(stop = brief$stop, count = part$count, result = if (brief$sends) result)
    signalCondition(structure(news, class = c("overdiff_part", "immediateCondition", "condition")))
    result
  })
}

abort_from_worker <- function(failure, advice) {
  if (inherits(failure, "overdiff_error")) stop(failure)
  advice <- advice %||% "Set the plan again, or use `threads`."
  abort("A worker failed: ", conditionMessage(failure), "\n", advice, kind = "worker")
}
