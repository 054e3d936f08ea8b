# Returns a function to call with the number of steps just done. The bar appears only when the work
# has lasted for `patience` seconds.
new_progress <- function(total, shown, patience = 2) {
  if (!isTRUE(shown) && !isFALSE(shown)) abort_must("progress", "TRUE or FALSE", shown)
  start <- proc.time()[["elapsed"]]
  done <- 0
  bar <- NULL
  advance <- function(steps) {
    done <<- done + steps
    if (shown && is.null(bar) && proc.time()[["elapsed"]] - start >= patience) {
      bar <<- utils::txtProgressBar(max = total, style = 3, file = stderr())
    }
    if (!is.null(bar)) {
      utils::setTxtProgressBar(bar, done)
      if (done >= total) close(bar)
    }
  }
  structure(advance, shown = shown)
}
