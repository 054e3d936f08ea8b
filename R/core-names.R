# What the core calls things, its limits and its defaults, as od_list_word() gives them at loading.

codes <- NULL # for each list, its values under their words
limits <- NULL
table_probabilities <- NULL # of the rows of a curve's table
quiet_doubts <- NULL # those that are notes and not warnings
defaults <- NULL # those of some settings, and the `control` that they make

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  words <- function(list) .Call(c_words, list)
  codes <<- lapply(setNames(nm = c(
    "method", "engine", "memory", "errors", "variance", "criterion", "estimator", "status", "doubt",
    "departure", "decision", "inference", "difference", "model_row", "point_row", "ask"
  )), words)
  limits <<- c(as.list(words("limit")), replicates = 1e6) # R alone loops over replicates
  table_probabilities <<- unname(words("curve_row"))
  quiet_doubts <<- c(names(words("note")), "not_chosen")
  defaults <<- as.list(words("default"))
  defaults$control <<- arfima_control()
}

name_of <- function(code, table) {
  names(table)[match(code, table)]
}

# The rows of one of the core's tables, from the top.
row_names <- function(table) {
  names(sort(codes[[table]]))
}
