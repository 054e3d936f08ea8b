# A study's folder holds design.rds, and a chunk-*.rds for each finished chunk: the results of its
# blocks, named by their numbers.

folder_format <- 2L

# A folder of format 1 is finished under the rule that it began with. That holds for the fits that a
# user's own estimator makes too, so it is a state that run_block() sets and new_spec() reads.
study_state <- list2env(list(by_bfr = FALSE))

began_by_bfr <- function(folder) {
  !is.null(folder) && identical(saved_identity(folder)$format, 1L)
}

# Returns the saved chunks.
open_folder <- function(folder, design, blocks) {
  identity <- list(
    format = folder_format, design = fingerprint(design[names(design) != "by_bfr"]),
    probe = probe(design, blocks)
  )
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
  differences <- c(
    if (!isTRUE(known$format <= folder_format)) "format", names(which(differs)),
    if (!isTRUE(all.equal(identity$probe, known$probe, 1e-6))) "what its functions return"
  )
  if (length(differences) > 0) {
    abort(
      "`folder` belongs to another design: it differs in ", differences[1], ". Give a new folder.",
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
  catch_failure(tryCatch(readRDS(file), warning = function(w) NULL), function(e) NULL)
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

# Plain data that changes when the design does. A user's function stands for its code.
fingerprint <- function(x) {
  if (is.function(x)) deparse(x) else if (is.list(x)) lapply(x, fingerprint) else x
}

# Code does not show the variables that it reads, so the user's functions are also tried on the
# first series of a few cells.
probe <- function(design, blocks) {
  design$estimators <- c(Filter(is.function, design$estimators), function(y) y[length(y)])
  firsts <- Filter(function(block) block$before == 0, blocks)
  lapply(firsts[unique(round(seq(1, length(firsts), length.out = 3)))], function(block) {
    keeping_seed(run_block(replace(block, "size", 1), design)$values)
  })
}
