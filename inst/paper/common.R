# What the vignettes that rerun the papers have in common.
library(overdiff)

# The design of Griffin, Samorodnitsky and Matteson's simulations, and their fixed bounds.
paper_n <- c(100, 200, 400, 500)
paper_d <- c(-0.7, -0.3, -0.2, 0, 0.2, 0.4, 0.7, 0.8, 1, 1.2, 1.4, 2, 2.2)
paper_bounds <- c(0.5, 1.5, 2.5, 3.5)

# Okabe and Ito's colours, as in the package's own plots.
inks <- c(blue = "#0072B2", red = "#D55E00", green = "#009E73", purple = "#CC79A7")

# Without smoothing a PNG has few colours and a third of the size, which keeps the package small.
set_chunk_options <- function() {
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 5.5, dpi = 96,
    dev.args = list(antialias = "none")
  )
}

# Divides the figure into panels, which fill by row. `top` is the lines above each.
panels <- function(rows, columns, top = 2) {
  par(mfrow = c(rows, columns), mar = c(3.2, 3.4, top, 0.8), mgp = c(2, 0.6, 0))
}

# Three decimals, and nothing for a missing number.
decimals <- function(x) {
  ifelse(is.na(x), "", sprintf("%.3f", x))
}

# Our numbers, each with the published one in brackets.
beside <- function(ours, theirs) {
  paste0(decimals(ours), ifelse(is.na(theirs), "", paste0(" (", decimals(theirs), ")")))
}
