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
    laws <- unique(lapply(design$cells, function(cell) cell$errors$draw))
    needs <- needs_of(list(design$estimators, laws))
    tasks <- lapply(parts, function(part) list(run = run_blocks, blocks = part, design = design))
    run_futures(tasks, needs, collect, workers, resume_advice(saved))
  } else {
    for (part in parts) collect(lapply(part, run_block, design))
  }
}

resume_advice <- function(saved) {
  if (saved) {
    "The finished chunks are in `folder`. Set the plan again and repeat the call to resume."
  } else {
    "Give a `folder` to keep finished chunks and resume from them."
  }
}

# On a worker. It may give up between two estimates.
run_blocks <- function(task, heed) {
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
  lapply(task$blocks, run)
}
