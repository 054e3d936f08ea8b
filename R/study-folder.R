# A study's folder holds design.rds, and a chunk-*.rds for each finished chunk: the results of its
# blocks, named by their numbers.

folder_format <- 4L

# Returns the saved chunks.
open_folder <- function(folder, design, blocks) {
  identity <- list(
    format = folder_format, design = fingerprint(design), probe = probe(design, blocks)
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
  check_same_study(identity, known)
  saved <- read_chunks(list.files(folder, "^chunk-[0-9]+[.]rds$", full.names = TRUE))
  left <- blocks[!names(blocks) %in% unlist(lapply(saved, names))]
  if (known$format < folder_format && length(left) > 0) {
    cells <- design$cells[unique(vapply(left, `[[`, 0, "cell"))]
    moved <- !isTRUE(all.equal(identity$probe, known$probe, 1e-6))
    check_unchanged(design$estimators, cells, known$format, moved)
  }
  saved
}

# Since an older format, a change of the default may have moved the answers of the user's
# estimators. Their trial series must still be the same.
check_same_study <- function(identity, known) {
  compared <- function(probe) {
    if (isTRUE(known$format < folder_format)) lapply(probe, function(x) x[, ncol(x)]) else probe
  }
  differs <- !mapply(identical, identity$design, known$design[names(identity$design)])
  same_answers <- isTRUE(all.equal(compared(identity$probe), compared(known$probe), 1e-6))
  differences <- c(
    if (!isTRUE(known$format <= folder_format)) "format", names(which(differs)),
    if (!same_answers) "what its functions return"
  )
  if (length(differences) > 0) {
    abort(
      "`folder` belongs to another design: it differs in ", differences[1], ". Give a new folder.",
      kind = "other_design"
    )
  }
}

saved_identity <- function(folder) {
  if (!is_string(folder)) abort_must("folder", "the name of a folder", folder)
  known <- try_reading(file.path(folder, "design.rds"))
  if (is.list(known) && is.list(known$design)) known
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
# first series of a few cells. The last column of each trial stands for the series itself.
probe <- function(design, blocks) {
  design$estimators <- c(Filter(is.function, design$estimators), function(y) y[length(y)])
  firsts <- Filter(function(block) block$before == 0, blocks)
  lapply(firsts[unique(round(seq(1, length(firsts), length.out = 3)))], function(block) {
    keeping_seed(run_block(replace(block, "size", 1), design)$values)
  })
}
