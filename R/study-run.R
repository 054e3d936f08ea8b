# Running a study's blocks in chunks, here or on a future plan, and keeping them in a folder.

run_chunk <- function(blocks, design) {
  lapply(blocks, run_block, design)
}

# Calls `collect` with the results of each chunk as it finishes.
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
    run_futures(design, parts, collect, saved)
  } else {
    for (part in parts) collect(run_chunk(part, design))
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

run_futures <- function(design, parts, collect, saved) {
  needs <- needs_of(c(design$estimators, unique(lapply(design$cells, function(x) x$errors$draw))))
  running <- list()
  failure <- NULL
  guarded <- function(code) {
    tryCatch(code, error = function(e) {
      failure <<- failure %||% e
      NULL
    })
  }
  harvest <- function() {
    over <- vapply(running, function(f) !isFALSE(guarded(future::resolved(f))), NA)
    for (done in lapply(running[over], function(f) guarded(future::value(f)))) {
      if (!is.null(done)) collect(done)
    }
    running <<- running[!over]
  }
  for (part in parts) {
    if (!is.null(failure)) break
    task <- list(.overdiff_task = list(run = run_chunk, blocks = part, design = design))
    running[[length(running) + 1]] <- guarded(future::future(
      quote(.overdiff_task$run(.overdiff_task$blocks, .overdiff_task$design)), substitute = FALSE,
      envir = globalenv(), globals = c(task, needs$globals), packages = needs$packages, seed = NULL
    ))
    harvest()
  }
  while (length(running) > 0) harvest()
  if (!is.null(failure)) abort_from_worker(failure, saved)
}

# The global variables and packages that the user's functions refer to.
needs_of <- function(candidates) {
  globals <- list()
  packages <- "overdiff"
  while (length(candidates) > 0) {
    # future looks inside the functions that it finds, but not inside lists of them.
    found <- lapply(functions_in(candidates), function(f) {
      future::getGlobalsAndPackages(
        quote(.overdiff_f), list2env(list(.overdiff_f = f), parent = baseenv())
      )
    })
    new <- do.call(c, lapply(found, function(x) as.list(unclass(x$globals))))
    new <- new[setdiff(names(new), c(names(globals), ".overdiff_f"))]
    globals <- c(globals, new)
    packages <- union(packages, unlist(lapply(found, `[[`, "packages")))
    candidates <- Filter(is.list, new)
  }
  list(globals = globals, packages = packages)
}

functions_in <- function(x) {
  if (is.function(x)) {
    list(x)
  } else {
    if (is.list(x)) do.call(c, lapply(unname(unclass(x)), functions_in))
  }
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
