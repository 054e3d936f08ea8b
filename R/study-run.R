# Running a study's blocks in chunks, here or on a future plan, and keeping them in a folder.

# Calls `collect` with the results of each chunk as it finishes, and with none while it waits.
run_chunks <- function(design, blocks, collect, saved) {
  workers <- future_workers()
  points <- sum(vapply(blocks, function(b) b$size * design$cells[[b$cell]]$n, 0))
  # A future costs as much as a hundred short fits, so each gets thousands if there are enough.
  count <- max(
    (if (saved) 8 else 2) * min(workers, 250), min(1000, points * length(design$estimators) / 3e6)
  )
  if (workers == 0) count <- 1000
  size <- max(1, ceiling(length(blocks) / count))
  parts <- lapply(chunks(length(blocks), size), function(part) blocks[part])
  if (workers > 0) {
    run_futures(design, parts, collect, saved, workers)
  } else {
    for (part in parts) collect(lapply(part, run_block, design))
  }
}

# 0 if the work stays in this process.
future_workers <- function() {
  planned <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  if (!planned || !requireNamespace("future", quietly = TRUE)) {
    return(0)
  }
  if (inherits(future::plan(), "sequential")) 0 else future::nbrOfWorkers()
}

# However this ends, it leaves no future at work.
run_futures <- function(design, parts, collect, saved, workers) {
  laws <- unique(lapply(design$cells, function(cell) cell$errors$draw))
  needs <- needs_of(list(design$estimators, laws))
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
      running <- c(running, guarded(list(start_future(parts[[1]], design, needs, stop_file))))
      parts <- parts[-1]
    } else {
      harvest()
    }
  }
  if (!is.null(failure)) abort_from_worker(failure, saved)
}

between_harvests <- 0.02 # seconds

# The globals go inside the task: future would give a closure among its own a new environment.
start_future <- function(blocks, design, needs, stop_file) {
  task <- list(
    run = run_task, blocks = blocks, design = design, globals = needs$globals, stop_file = stop_file
  )
  future::future(
    quote(.overdiff_task$run(.overdiff_task)), substitute = FALSE, envir = globalenv(),
    globals = list(.overdiff_task = task), packages = needs$packages, seed = NULL
  )
}

# On a worker. It gives up, between two estimates, once `stop_file` exists.
run_task <- function(task) {
  heed <- function() if (file.exists(task$stop_file)) invokeRestart("overdiff_give_up")
  design <- task$design
  design$estimators <- lapply(design$estimators, function(estimator) {
    heeding <- function(y) {
      heed()
      estimator(y)
    }
    if (is.function(estimator)) heeding else estimator
  })
  run <- function(block) {
    heed()
    run_block(block, design)
  }
  with_globals(task$globals, withRestarts(
    lapply(task$blocks, run), overdiff_give_up = function() NULL
  ))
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

abort_from_worker <- function(failure, saved) {
  if (inherits(failure, "overdiff_error")) stop(failure)
  abort(
    "A worker failed: ", conditionMessage(failure), "\n",
    if (saved) {
      "The finished chunks are in `folder`. Set the plan again and repeat the call to resume."
    } else {
      "Give a `folder` to keep finished chunks and resume from them."
    },
    kind = "worker"
  )
}
