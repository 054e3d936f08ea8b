# What the user's functions need on a worker. A function travels with its own environments, but not
# with the global one or with what is attached. So this follows every name to its binding, as R
# would, and gathers only what is bound there. A name too many does no harm.

# A list of `globals` by name, and of `packages` in the order in which to attach them.
needs_of <- function(x) {
  needs <- list2env(list(globals = list(), packages = NULL, seen = new.env()))
  methods <- Filter(is_global_method, names(globalenv()))
  pending <- c(list(x), lapply(methods, follow_name, "function", globalenv(), needs))
  while (length(pending) > 0) {
    pending <- do.call(c, lapply(unname(pending), reached_from, needs))
  }
  attached <- intersect(rev(search()), needs$packages)
  list(globals = needs$globals, packages = union("overdiff", sub("^package:", "", attached)))
}

# Dispatch finds these without their being named.
is_global_method <- function(name) {
  grepl("[^.][.].", name) && is.function(globalenv()[[name]]) &&
    suppressWarnings(utils::isS3method(name, envir = globalenv()))
}

# A list of the objects that are one step from x.
reached_from <- function(x, needs) {
  inside <- if (is.environment(x)) {
    if (travels(x) && is_new(x, "", needs)) lapply(names(as.environment(x)), value_in, x)
  } else if (is.function(x) || is.language(x)) {
    home <- environment(x) %||% globalenv()
    names <- free_names(if (is.function(x)) call("function", formals(x), body(x)) else x)
    if (!isNamespace(home)) Map(follow_name, names, names(names), list(home), list(needs))
  } else if (is.list(x)) {
    unclass(x)
  }
  attached <- attributes(x)
  c(as.list(inside), attached[names(attached) != "srcref"])
}

# Whether serialize() writes out its contents.
travels <- function(env) {
  !isNamespace(env) && !identical(env, emptyenv()) && is.na(search_place(env))
}

search_place <- function(env) {
  Position(function(place) identical(env, as.environment(place)), seq_along(search()))
}

is_new <- function(env, name, needs) {
  key <- paste(format.default(env), name)
  is.null(needs$seen[[key]]) && assign(key, TRUE, needs$seen)
}

# The value that `name` has from `env`, if that is new and is the user's.
follow_name <- function(name, mode, env, needs) {
  while (!identical(env, emptyenv()) && !binds(env, name, mode)) env <- parent.env(env)
  if (identical(env, emptyenv()) || !is_new(env, name, needs)) {
    return(NULL)
  }
  place <- search()[search_place(env)]
  if (is_package_code(env)) {
    needs$packages <- union(needs$packages, place)
    return(NULL)
  }
  value <- value_in(name, env)
  if (!is.na(place)) needs$globals[name] <- list(value)
  value
}

is_package_code <- function(env) {
  isNamespace(env) || grepl("^(base$|package:|imports:)", environmentName(env))
}

binds <- function(env, name, mode) {
  exists(name, env, inherits = FALSE) && (mode == "any" || is.function(value_in(name, env)))
}

# This forces a promise, which could otherwise read a global only on the worker. A missing argument
# has no value.
value_in <- function(name, env) {
  env <- as.environment(env)
  catch_failure(
    if (name == "...") eval(str2lang("list(...)"), env) else get(name, env), function(e) NULL
  )
}

# The names that code may look up outside itself, each named by the mode of its lookup. Strings
# count, for get() and do.call().
free_names <- function(code) {
  names <- names_in(code)
  longest <- 256 # a longer string is no one's name for a variable
  names[nchar(names, "bytes") %in% seq_len(longest) & !duplicated(paste(names(names), names))]
}

names_in <- function(code) {
  if (is.symbol(code) || is.character(code)) {
    return(setNames(as.character(code), rep("any", length(code))))
  }
  if (!typeof(code) %in% c("language", "pairlist", "expression")) {
    return(character())
  }
  parts <- unname(as.list(code))
  if (!is.call(code) || !is.symbol(code[[1]])) {
    return(unlist(lapply(parts, names_in)))
  }
  verb <- as.character(code[[1]])
  c("function" = verb, names_in_arguments(verb, parts[-1]))
}

names_in_arguments <- function(verb, arguments) {
  all_in <- function(parts) unlist(lapply(parts, names_in))
  switch(verb,
    "::" = ,
    ":::" = NULL,
    "$" = all_in(if (names_global(arguments[[1]])) arguments else arguments[1]),
    "function" = without_locals(all_in(arguments[1:2]), names(arguments[[1]])),
    "for" = c(all_in(arguments[2]), without_locals(all_in(arguments[3]), arguments[1])),
    "{" = Reduce(function(statement, later) {
      c(names_in(statement), without_locals(later, assigned_by(statement)))
    }, arguments, NULL, right = TRUE),
    "<-" = ,
    "=" = c(names_in_target(arguments[[1]]), all_in(arguments[2])),
    all_in(arguments)
  )
}

names_global <- function(code) {
  any(all.names(code) %in% c(".GlobalEnv", "globalenv"))
}

# `f(x) <- value` reads x, and calls `f<-`.
names_in_target <- function(code) {
  if (is.call(code)) c(names_in(code), "function" = paste0(all.names(code)[1], "<-"))
}

assigned_by <- function(code) {
  assigns <- is.call(code) && is.symbol(code[[1]]) && as.character(code[[1]]) %in% c("<-", "=")
  if (assigns && is.symbol(code[[2]])) code[[2]]
}

# A call passes over a local that is no function, so the names that are called stay.
without_locals <- function(names, locals) {
  names[names(names) == "function" | !names %in% as.character(locals)]
}

# Evaluates `code` with these variables in the global environment, and then puts that back.
with_globals <- function(globals, code) {
  before <- mget(intersect(as.character(names(globals)), names(globalenv())), globalenv())
  on.exit({
    rm(list = intersect(as.character(names(globals)), names(globalenv())), envir = globalenv())
    list2env(before, globalenv())
  })
  list2env(globals, globalenv())
  code
}
