# What a worker needs of the caller's session.

# `user` holds the user's functions, if any. Dispatch reaches methods that no code names, so those
# functions get every package that is loaded here, and the global methods.
session_for <- function(user) {
  package <- topenv()
  session <- list(
    library = package_library(), version = getNamespaceVersion(package), contents = ls(package),
    loaded = data_packages(), globals = list()
  )
  if (length(user) > 0) {
    methods <- mget(Filter(is_global_method, names(globalenv())), globalenv())
    session[c("loaded", "attached")] <- list(loadedNamespaces(), rev(.packages()))
    session$globals <- c(methods, globals_of(c(user, methods)))
  }
  session
}

package_library <- function() {
  dirname(getNamespaceInfo(topenv(), "path"))
}

# Those in use that have methods for the classes of a series or its times.
data_packages <- function() {
  intersect(c("bit64", "tsibble", "units", "xts", "zoo"), loadedNamespaces())
}

is_global_method <- function(name) {
  grepl("[^.][.].", name) && is.function(globalenv()[[name]]) &&
    suppressWarnings(utils::isS3method(name, envir = globalenv()))
}

# The global variables that the code within `x` names. future's search reads one function at a time
# here, since by itself it looks into no list, and takes a closure's own variable for a global.
globals_of <- function(x) {
  found <- seen <- list()
  visit <- function(x) {
    if (is_users(x) && is.na(Position(function(known) identical(known, x), seen))) {
      seen <<- c(seen, list(x))
      if (is.environment(x)) {
        lapply(ls(x, all.names = TRUE), follow, as.environment(x))
      } else {
        named <- suppressWarnings(globals::findGlobals(x, environment(x), dotdotdot = "return"))
        lapply(named, follow, environment(x))
      }
    }
    inside <- c(if (is.list(x)) unclass(x), attributes(x)[names(attributes(x)) != "srcref"])
    for (i in seq_along(inside)) visit(inside[[i]])
  }
  follow <- function(name, env) { # an argument that is missing has no value
    named <- catch_failure(globals::globalsByName(name, env), function(e) NULL)
    home <- attr(named, "where")[[name]]
    if (!is.null(home) && !is_package(home)) {
      if (is_attached(home)) found[name] <<- list(named[[name]])
      visit(named[[name]])
    }
  }
  visit(x)
  found
}

# An environment that travels whole, or a function or formula that is no package's.
is_users <- function(x) {
  if (is.environment(x)) {
    return(!is_package(x) && !is_attached(x))
  }
  (is.function(x) || is.call(x)) && !is.null(environment(x)) && !is_package(environment(x))
}

is_package <- function(env) {
  isNamespace(env) || grepl("^(base$|package:|imports:)", environmentName(env))
}

is_attached <- function(env) {
  any(vapply(seq_along(search()), function(place) identical(env, as.environment(place)), NA))
}

# On a worker. A package that it lacks may well be one that the work does not use.
with_session <- function(session, code) {
  suppressWarnings(suppressMessages({
    lapply(session$loaded, requireNamespace, quietly = TRUE)
    lapply(session$attached, require, character.only = TRUE, quietly = TRUE)
  }))
  present <- function() intersect(as.character(names(session$globals)), names(globalenv()))
  before <- mget(present(), globalenv())
  on.exit({
    rm(list = present(), envir = globalenv())
    list2env(before, globalenv())
  })
  list2env(session$globals, globalenv())
  code
}
