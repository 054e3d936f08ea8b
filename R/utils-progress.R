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

# Called from C, once a second while the core is at work. The outermost function that keeps a bar
# speaks for all within it. Failing that, the user's own call of the package shows that it is alive.
show_core_progress <- function() {
  frames <- sys.frames()[-sys.nframe()]
  package <- topenv()
  keeper <- Find(function(frame) !is.null(frame[[".overdiff_progress"]]), frames)
  if (!is.null(keeper)) {
    return(keeper$.overdiff_progress(0))
  }
  outermost <- Find(function(frame) identical(parent.env(frame), package), frames)
  if (interactive() && !is.null(outermost)) show_working(outermost)
}

# The first sight of a call comes within a second of its start, and the second within two.
show_working <- function(frame) {
  first_sight <- frame$.overdiff_sighted
  if (is.null(first_sight)) {
    frame$.overdiff_sighted <- seconds_now()
    return(invisible())
  }
  seconds <- round(seconds_now() - first_sight)
  if (seconds < 1) {
    return(invisible())
  }
  if (is.null(frame$.overdiff_shown)) {
    frame$.overdiff_shown <- TRUE
    do.call(on.exit, list(quote(draw_status("")), add = TRUE), envir = frame)
  }
  draw_status(paste0("Working", strrep(".", 1 + seconds %% 3)))
}

# The cursor goes back to the margin, so that any other output overwrites this.
draw_status <- function(text, width = 10) {
  cat("\r", format(text, width = width), "\r", sep = "", file = stderr())
}
