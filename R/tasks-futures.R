# Running tasks on the user's future plan.

# 0 if the work stays in this process.
future_workers <- function() {
  planned <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  if (!planned || !requireNamespace("future", quietly = TRUE)) {
    return(0)
  }
  if (inherits(future::plan(), "sequential")) 0 else future::nbrOfWorkers()
}

# Each of `parts` is a list with a function `run(part, heed)`, and `needs` are from needs_of().
# Calls `collect` with each result as it arrives, and with NULL while it waits. However this ends,
# it leaves no future at work.
run_futures <- function(parts, needs, collect, workers, advice) {
  stop_file <- tempfile("overdiff-stop-")
  running <- list()
  failure <- NULL
  guarded <- function(code) {
    catch_failure(code, function(e) {
      failure <<- failure %||% e
      NULL
    })
  }
  harvest <- function() {
    over <- vapply(running, function(f) !isFALSE(guarded(future::resolved(f))), NA)
    finished <- running[over]
    running <<- running[!over]
    for (one in finished) collect(guarded(future::value(one)))
    if (!any(over)) {
      collect(NULL)
      Sys.sleep(between_harvests)
    }
  }
  on.exit(if (length(parts) + length(running) > 0) stop_futures(running, stop_file))
  while (is.null(failure) && length(parts) + length(running) > 0) {
    if (length(parts) > 0 && length(running) < workers) {
      running <- c(running, guarded(list(start_future(parts[[1]], needs, stop_file))))
      parts <- parts[-1]
    } else {
      harvest()
    }
  }
  if (!is.null(failure)) abort_from_worker(failure, advice)
}

between_harvests <- 0.02 # seconds

# The globals go inside the task: future would give a closure among its own a new environment.
start_future <- function(part, needs, stop_file) {
  task <- c(part, list(start = on_worker, globals = needs$globals, stop_file = stop_file))
  future::future(
    quote(.overdiff_task$start(.overdiff_task)), substitute = FALSE, envir = globalenv(),
    globals = list(.overdiff_task = task), packages = needs$packages, seed = NULL
  )
}

# On a worker. `heed` gives up once `stop_file` exists.
on_worker <- function(task) {
  heed <- function() if (file.exists(task$stop_file)) invokeRestart("overdiff_give_up")
  with_globals(task$globals, withRestarts(task$run(task, heed), overdiff_give_up = function() NULL))
}

# The file stops the workers that can see it, and keeps them alive. Versions of future that can
# cancel then deal with the rest.
stop_futures <- function(running, stop_file, grace = 0.5) {
  file.create(stop_file)
  if (!"cancel" %in% getNamespaceExports("future")) {
    return(invisible())
  }
  busy <- function(f) isFALSE(catch_failure(future::resolved(f), identity))
  until <- seconds_now() + grace
  while (length(running) > 0 && seconds_now() < until) {
    Sys.sleep(between_harvests)
    running <- Filter(busy, running)
  }
  for (one in running) catch_failure(getExportedValue("future", "cancel")(one), identity)
}

abort_from_worker <- function(failure, advice) {
  if (inherits(failure, "overdiff_error")) stop(failure)
  abort("A worker failed: ", conditionMessage(failure), "\n", advice, kind = "worker")
}
