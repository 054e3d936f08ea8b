# What went wrong in many tasks, kept for each and told once for all.

# An outcome: the `value` of the code or the message of its `error`, and the conditions of these
# classes that were `heard`.
attempt <- function(code, heard = NULL, classes = c("overdiff_warning", "overdiff_message")) {
  keep <- function(condition) {
    if (inherits(condition, classes)) {
      heard <<- c(heard, list(condition))
      tryInvokeRestart(if (inherits(condition, "message")) "muffleMessage" else "muffleWarning")
    }
  }
  outcome <- catch_failure(
    list(value = withCallingHandlers(code, condition = keep)),
    function(e) list(error = paste(conditionMessage(e), collapse = "\n"))
  )
  outcome$heard <- heard
  outcome
}

# Each task has an `error` or NA, its `doubts` as text, and perhaps conditions that were `heard`.
# `subjects` has the noun for `one` and for `many`, and the `label(i)` of some.
signal_outcomes <- function(error, doubts, heard, subjects) {
  signal_heard(heard, subjects)
  failed <- which(!is.na(error))
  kinds <- unique(doubts[!is.na(doubts)])
  loud <- lapply(strsplit(kinds, ", "), setdiff, quiet_doubts)
  with_doubt <- function(name) which(doubts %in% kinds[vapply(loud, is.element, NA, el = name)])
  line <- function(name) paste0("\n* ", name, ": ", some_labels(with_doubt(name), subjects))
  messages <- c(
    failed_fits = if (length(failed) > 0) {
      paste0(
        big(length(failed)), " of ", big(length(error)), " ", subjects$many,
        " could not be fitted: see `$error`. For ", subjects$label(failed[1]), ": ",
        error[failed[1]],
        if (length(failed) > 1) paste0("\nAlso failed: ", some_labels(failed[-1], subjects), ".")
      )
    },
    doubtful_fits = if (any(lengths(loud) > 0)) {
      paste0(
        "There are doubts about ", counted(sum(doubts %in% kinds[lengths(loud) > 0]), "fit"),
        ": see `$doubts` and ?overdiff_warnings.",
        paste(vapply(unique(unlist(loud)), line, ""), collapse = "")
      )
    }
  )
  if (length(messages) > 0) {
    warn(paste(messages, collapse = "\n"), kind = names(messages))
  } else if (any(nzchar(kinds))) {
    classes <- "overdiff_note_doubtful_fits"
    signal_note("There are notes on some fits: see `$doubts`.", classes = classes)
  }
}

# One condition of each kind, with its class, in the words of the first. Messages share a class, so
# their first words tell them apart.
signal_heard <- function(heard, subjects) {
  owner <- rep(seq_along(heard), lengths(heard))
  conditions <- unlist(unname(heard), recursive = FALSE)
  kind_of <- function(x) {
    if (inherits(x, "warning")) class(x)[1] else substr(sub("[0-9].*", "", x$message), 1, 30)
  }
  kinds <- vapply(conditions, kind_of, "")
  for (kind in unique(kinds)) {
    first <- conditions[[match(kind, kinds)]]
    owners <- unique(owner[kinds == kind])
    is_warning <- inherits(first, "warning")
    first$message <- paste0(
      "For ", subjects$one, " ", subjects$label(owners[1]), ": ", trimws(first$message),
      if (length(owners) > 1) paste0("\nLikewise for ", some_labels(owners[-1], subjects), "."),
      if (!is_warning) "\n"
    )
    if (is_warning) warning(first) else message(first)
  }
}

some_labels <- function(places, subjects, most = 5) {
  more <- length(places) - most
  enumerate(c(subjects$label(utils::head(places, most)), if (more > 0) paste(big(more), "more")))
}
