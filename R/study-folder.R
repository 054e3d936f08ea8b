# A study's folder holds design.rds, and a chunk-*.rds for each finished chunk: the results of its
# blocks, named by their numbers.

folder_format <- 1L

# Returns the saved chunks.
open_folder <- function(folder, design) {
  identity <- list(format = folder_format, design = fingerprint(design))
  known <- saved_identity(folder)
  if (is.null(known)) {
    if (length(list.files(folder)) > 0) {
      abort("`folder` must be empty or hold this study, but ", quoted(folder), " has other files.")
    }
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    save_whole(identity, folder, "design.rds")
    return(list())
  }
  differs <- !mapply(identical, identity$design, known$design[names(identity$design)])
  if (!identical(known$format, folder_format) || any(differs)) {
    abort(
      "`folder` belongs to another design: it differs in ",
      enumerate(c(names(which(differs)), if (!any(differs)) "format")), ". Give a new folder.",
      kind = "other_design"
    )
  }
  read_chunks(list.files(folder, "^chunk-[0-9]+[.]rds$", full.names = TRUE))
}

saved_identity <- function(folder) {
  if (!is.character(folder) || length(folder) != 1 || is.na(folder) || !nzchar(folder)) {
    abort_must("folder", "the name of a folder", folder)
  }
  known <- try_reading(file.path(folder, "design.rds"))
  if (is.list(known) && is.list(known$design)) known
}

saved_seed <- function(folder) {
  if (!is.null(folder)) saved_identity(folder)$design$seed
}

try_reading <- function(file) {
  tryCatch(readRDS(file), condition = function(e) NULL)
}

read_chunks <- function(files) {
  saved <- lapply(files, try_reading)
  damaged <- !vapply(saved, function(x) is.list(x) && !is.null(names(x)), NA)
  if (any(damaged)) inform("Redoing ", counted(sum(damaged), "damaged chunk"), " of `folder`.")
  saved[!damaged]
}

save_chunk <- function(folder, done) {
  save_whole(done, folder, paste0("chunk-", names(done)[1], ".rds"))
}

# An interrupt leaves the whole file or none of it.
save_whole <- function(object, folder, name) {
  partial <- tempfile(".partial-", folder)
  on.exit(unlink(partial))
  refuse <- function(e) abort("Cannot write to `folder`: ", conditionMessage(e))
  tryCatch(
    {
      saveRDS(object, partial, compress = FALSE)
      file.rename(partial, file.path(folder, name))
    },
    warning = refuse
  )
}

# Plain data that changes when the design does. A function stands for its code and for the user's
# variables that it reads, but not those that it assigns to, which are its state.
fingerprint <- function(x, depth = 3) {
  if (is.list(x)) {
    return(lapply(x, fingerprint, depth))
  }
  if (!is.function(x)) {
    return(if (is.atomic(x)) x)
  }
  code <- deparse(x, control = c("keepNA", "digits17"))
  state <- sub(" <<-", "", unlist(regmatches(code, gregexpr("[[:alnum:]._]+ <<-", code))))
  local <- sub(" <-", "", unlist(regmatches(code, gregexpr("[[:alnum:]._]+ <-", code))))
  names <- if (depth > 0) setdiff(all.names(body(x)), c(names(formals(x)), state, local))
  values <- lapply(setNames(nm = names), users_variable, environment(x))
  list(code, fingerprint(Filter(Negate(is.null), values), depth - 1))
}

# Looks no further than the workspace, and not into packages.
users_variable <- function(name, scope) {
  while (!isNamespace(scope) && !identical(scope, emptyenv())) {
    if (exists(name, scope, inherits = FALSE)) {
      return(tryCatch(get(name, scope), error = function(e) NULL))
    }
    scope <- if (identical(scope, globalenv())) emptyenv() else parent.env(scope)
  }
}
