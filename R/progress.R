# Progress, on a line of its own that is redrawn. It appears only once work has lasted a while.

between_redraws <- 0.25 # seconds

seconds_now <- function() {
  proc.time()[["elapsed"]]
}

# Returns a function to call with the number of steps just done. It also leaves that function in the
# caller's frame, where show_core_progress() finds it for as long as the caller runs.
new_progress <- function(total, shown = interactive(), patience = 2, frame = parent.frame()) {
  if (!isTRUE(shown) && !isFALSE(shown)) abort_must("progress", "TRUE or FALSE", shown)
  start <- seconds_now()
  due <- start + patience
  done <- 0
  drawn <- FALSE
  advance <- function(steps) {
    if (!shown || done >= total) {
      return(invisible())
    }
    done <<- done + steps
    now <- seconds_now()
    if (now >= due || (drawn && done >= total)) {
      draw_bar(done / total, now - start)
      drawn <<- TRUE
      due <<- now + between_redraws
    }
  }
  frame$.overdiff_progress <- advance
  structure(advance, shown = shown)
}

draw_bar <- function(share, seconds, width = 40) {
  share <- min(share, 1)
  bar <- format(strrep("=", floor(share * width)), width = width)
  line <- sprintf("\r|%s| %3.0f%%, %.0f s", bar, floor(100 * share), seconds)
  cat(line, if (share == 1) "\n", sep = "", file = stderr())
}

# Called from C, once a second while one call of the core lasts. The outermost function that keeps
# a bar speaks for all within it. Returns the width of what C must erase when it ends.
show_core_progress <- function(seconds) {
  for (frame in sys.frames()) {
    if (!is.null(frame$.overdiff_progress)) {
      frame$.overdiff_progress(0)
      return(0L)
    }
  }
  if (!interactive()) {
    return(0L)
  }
  line <- sprintf("Working, %.0f s", seconds)
  cat("\r", line, sep = "", file = stderr())
  nchar(line)
}
