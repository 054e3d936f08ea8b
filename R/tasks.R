# Running many tasks in chunks: here, on the core's threads, or on the user's future plan.

# `tasks` is a list.
#   count, part  `part(run)` is the data for a run of 1, ..., count. A worker gets no other's.
#   work         The name of a function of a part, `shared`, the threads, and the progress bar.
#   longest      The most tasks in a run.
#   keep         If given, it is called with each run's result as soon as that is known.
#   user         The user's functions among what is shared.
#   advice       What to do if a worker fails.
# Returns the result of each run, in order.
run_tasks <- function(tasks, threads, progress) {
  advance <- new_progress(tasks$count, progress)
  workers <- if (threads == 1 && tasks$count > 1) future_workers() else 0
  if (workers == 0) {
    return(with_progress(advance, run_here(tasks, threads, progress, advance)))
  }
  size <- min(tasks$longest, ceiling(tasks$count / (16 * workers)))
  run_futures(tasks, chunks(tasks$count, size), workers, advance)
}

# Threads idle at the end of each run, so runs are as long as a bar, or else memory, allows.
run_here <- function(tasks, threads, progress, advance) {
  longest <- max(tasks$longest, threads)
  size <- if (progress) min(8 * threads, longest) else longest
  results <- list()
  done <- 0
  repeat {
    run <- done + seq_len(min(size, tasks$count - done))
    start <- seconds_now()
    result <- get(tasks$work)(tasks$part(run), tasks$shared, threads, advance)
    if (!is.null(tasks$keep)) tasks$keep(result)
    results[[length(results) + 1]] <- result
    advance(length(run))
    done <- done + length(run)
    if (done == tasks$count) break
    if (seconds_now() - start < between_redraws) size <- min(2 * size, longest)
  }
  results
}

# 1, ..., count in runs of `size`.
chunks <- function(count, size) {
  lapply(seq_len(ceiling(count / size)), function(i) ((i - 1) * size + 1):min(i * size, count))
}
