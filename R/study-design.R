# The design of a study: its cells, its estimators, and its blocks of replicates.

# Each cell is a list of `n`, `d`, `ar`, `ma`, `trend` and `errors`.
study_cells <- function(n, d, ar, ma, trend, laws) {
  models <- function(x, name) lapply(if (is.list(x)) x else list(x), check_numbers, name)
  factors <- list(
    d = check_numbers(d, "d"), n = vapply(check_numbers(n, "n"), check_count, 0, "n", 1),
    ar = models(ar, "ar"), ma = models(ma, "ma"),
    trend = lapply(trend, study_trend, is.list(trend)),
    errors = laws
  )
  factors <- lapply(factors, unique)
  if (any(lengths(factors) == 0)) abort("`", names(which.min(lengths(factors))), "` is empty.")
  check_count(prod(lengths(factors)), "the number of designs", most = 1e5)
  grid <- expand.grid(lapply(factors, seq_along))
  lapply(seq_len(nrow(grid)), function(i) Map(`[[`, factors, grid[i, ]))
}

study_trend <- function(trend, coefficients) {
  if (coefficients && is.numeric(trend)) {
    mean <- check_numbers(trend, "trend")
    return(list(degree = length(mean) - 1, mean = mean, label = toString(mean)))
  }
  degree <- check_trend(trend)
  list(degree = degree, mean = 0, label = c(names(trends)[trends == degree], degree)[1])
}

# Each law is a list of its `label`, and a `shape` or the user's function `draw`.
check_laws <- function(errors, shape) {
  shapes <- c(normal = 2, laplace = 1, generalised_normal = check_positive(shape, "shape"))
  if (is.function(errors)) errors <- list(custom = errors)
  unname(Map(function(law, label) {
    if (is.function(law)) {
      return(list(label = label, draw = law))
    }
    list(label = label, shape = shapes[[check_choice(law, "errors", names(shapes))]])
  }, errors, labels_of(errors, "errors")))
}

# Names, with a string standing for itself.
labels_of <- function(x, name) {
  labels <- names(x) %||% character(length(x))
  strings <- labels == "" & vapply(x, is_string, NA)
  labels[strings] <- unlist(x[strings])
  if (anyNA(labels) || any(labels == "") || anyDuplicated(labels)) {
    abort("Each element of `", name, "` must have a name of its own.")
  }
  labels
}

cell_labels <- function(cells) {
  label <- function(get, type) vapply(cells, get, type)
  list(
    n = label(function(x) x$n, 0), d = label(function(x) x$d, 0),
    ar = label(function(x) toString(x$ar), ""), ma = label(function(x) toString(x$ma), ""),
    trend = label(function(x) x$trend$label, ""), errors = label(function(x) x$errors$label, "")
  )
}

# Each estimator is a function, or a list of arguments that includes `method`.
check_estimators <- function(estimators) {
  if (is.function(estimators)) estimators <- list(custom = estimators)
  if (length(estimators) == 0) abort("`estimators` is empty.")
  setNames(lapply(estimators, function(estimator) {
    if (is.function(estimator)) {
      return(estimator)
    }
    if (!is.list(estimator)) estimator <- list(method = estimator)
    estimator$method <- check_choice(
      estimator[["method"]] %||% "exact", "estimators", names(c(codes$method, codes$estimator))
    )
    fitter <- if (estimator$method %in% names(codes$method)) fit_arfima else estimate_d
    takes <- paste("the method", quoted(estimator$method), "takes only")
    check_among(names(estimator), "estimators", setdiff(fit_arguments(fitter)[-1], "width"), takes)
    estimator
  }), labels_of(estimators, "estimators"))
}

# Refuses what would fail only once the work had begun.
check_study <- function(design) {
  rows <- length(design$cells) * length(design$estimators) # for each replicate
  check_count(design$nsim, "nsim", most = limits$length %/% rows)
  for (cell in design$cells) count_draws(check_model(cell$d, cell$ar, cell$ma), cell$n)
}

# A block is a run of one cell's replicates, with a random stream of its own. So the draws do not
# depend on how blocks are shared out. The last is drawn in full, so a larger `nsim` only adds to
# them.
study_blocks <- function(design) {
  stream <- keeping_seed({
    set.seed(design$seed, "L'Ecuyer-CMRG", "Inversion", "Rejection")
    get(".Random.seed", globalenv())
  })
  blocks <- vector("list", length(design$cells))
  for (cell in seq_along(blocks)) {
    state <- stream <- parallel::nextRNGStream(stream)
    size <- ceiling(min(50, 25000 / design$cells[[cell]]$n))
    blocks[[cell]] <- lapply(chunks(design$nsim, size), function(run) {
      state <<- parallel::nextRNGSubStream(state)
      list(cell = cell, before = run[1] - 1, size = length(run), drawn = size, state = state)
    })
  }
  blocks <- unlist(blocks, recursive = FALSE)
  setNames(blocks, seq_along(blocks))
}
