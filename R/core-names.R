# What the core calls things, its limits and its defaults, read from src/r/names.c at loading.

codes <- NULL # for each enumeration of overdiff.h, its values under their names in R
limits <- NULL
table_probabilities <- NULL # of the rows of a curve's table
defaults <- NULL # those of od_options, and the `control` that they make

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  core <- .Call(c_names)
  codes <<- c(core$codes, core$words)
  limits <<- c(as.list(core$limits), replicates = 1e6) # R alone loops over replicates
  table_probabilities <<- core$probabilities
  defaults <<- as.list(core$defaults)
  defaults$control <<- arfima_control()
}

name_of <- function(code, table) {
  names(table)[match(code, table)]
}

# The rows of one of the core's tables, from the top.
row_names <- function(table) {
  names(sort(codes[[table]]))
}
