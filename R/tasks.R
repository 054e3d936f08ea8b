# Running many tasks in chunks: here, on the core's threads, or on the user's future plan.

task_settings <- function(threads, progress) {
  list(
    threads = check_count(threads, "threads", 1, limits$threads),
    progress = check_flag(progress, "progress")
  )
}

# `work(part(i), threads)` for runs i of 1, ..., count, in order. A worker gets only the part.
# `longest` is the most tasks whose results may be in memory together, and the workers get whatever
# the functions in `user` need.
run_tasks <- function(count, part, work, how, longest = 1e5, user = NULL) {
  advance <- new_progress(count, how$progress)
  workers <- if (how$threads == 1 && count > 1) future_workers() else 0
  if (workers == 0) {
    here <- function(run) work(part(run), how$threads)
    return(in_chunks(count, here, how$threads, advance, max(longest, how$threads)))
  }
  futures <- min(workers, 250) * if (how$progress) 8 else 2 # each costs hundreds of short fits
  runs <- chunks(count, ceiling(count / futures))
  tasks <- lapply(seq_along(runs), function(i) {
    parts <- lapply(chunks(length(runs[[i]]), longest), function(j) part(runs[[i]][j]))
    list(run = run_parts, place = i, parts = parts, work = work)
  })
  results <- vector("list", length(runs))
  collect <- function(done) {
    if (!is.null(done)) results[[done$place]] <<- done$results
    advance(if (is.null(done)) 0 else length(runs[[done$place]]))
  }
  advice <- "Set the plan again, or use `threads`."
  run_futures(tasks, needs_of(Filter(is.function, user)), collect, workers, advice)
  do.call(c, results)
}

run_parts <- function(task, heed) {
  run <- function(part) {
    heed()
    task$work(part, 1)
  }
  list(place = task$place, results = lapply(task$parts, run))
}

# The results of `work` for runs of 1, ..., count. Threads idle at the end of each run, so runs are
# as long as a bar, or else memory, allows.
in_chunks <- function(count, work, threads, advance, longest) {
  size <- if (attr(advance, "shown")) min(8 * threads, longest) else longest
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
