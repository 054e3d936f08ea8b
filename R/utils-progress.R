# Progress, on a line of its own that is redrawn. It appears only once work has lasted a while.

between_redraws <- 0.25 # seconds

seconds_now <- function() {
  proc.time()[["elapsed"]]
}

# Returns a function to call with the number of steps just done.
new_progress <- function(total, shown, patience = 2) {
  start <- seconds_now()
  due <- start + patience
  done <- 0
  drawn <- FALSE
  function(steps) {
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
}

draw_bar <- function(share, seconds, width = 40) {
  share <- min(share, 1)
  bar <- format(strrep("=", floor(share * width)), width = width)
  line <- sprintf("\r|%s| %3.0f%%, %.0f s", bar, floor(100 * share), seconds)
  cat(line, if (share == 1) "\n", sep = "", file = stderr())
}

# The `bar` that the core has been handed, and the `beats` of its present call if it has none.
core_progress <- list2env(list(bar = NULL, beats = 0))

# Hands the core a bar to keep alive while `code` runs. The outermost speaks for all within it.
with_progress <- function(advance, code) {
  if (is.null(core_progress$bar)) {
    on.exit(core_progress$bar <- NULL)
    core_progress$bar <- advance
  }
  code
}

# Called from C in each second of the clock, so the third beat comes within two seconds.
show_core_progress <- function() {
  if (!is.null(core_progress$bar)) {
    core_progress$bar(0)
  } else if (interactive()) {
    beats <- core_progress$beats <- core_progress$beats + 1
    if (beats >= 3) draw_status(paste0("Working", strrep(".", 1 + beats %% 3)))
  }
}

end_core_progress <- function() {
  if (core_progress$beats >= 3) draw_status("")
  core_progress$beats <- 0
}

# The cursor goes back to the margin, so that any other output overwrites this.
draw_status <- function(text, width = 10) {
  cat("\r", format(text, width = width), "\r", sep = "", file = stderr())
}
