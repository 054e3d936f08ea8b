# A series that is constant, or an exact line, has no errors to model. Alone it is refused, but
# among many it gets the forecast that anyone would make.

# NULL, or the `intercept` at step 0 and the `slope`. Two values would always make a line.
exact_line <- function(values) {
  steps <- which(!is.na(values))
  if (length(steps) < 3) {
    return(NULL)
  }
  ends <- range(steps)
  slope <- diff(values[ends]) / diff(ends)
  line <- c(intercept = values[ends[1]] - slope * ends[1], slope = slope)
  rounding <- 64 * .Machine$double.eps * max(abs(c(values[steps], line)))
  if (isTRUE(all(abs(values[steps] - line_at(line, steps)) <= rounding))) line
}

line_at <- function(line, steps) {
  line[["intercept"]] + line[["slope"]] * steps
}

line_label <- function(line) {
  if (line[["slope"]] == 0) "constant" else "an exact line"
}
