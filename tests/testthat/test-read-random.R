seeds <- function(usual) seq_len(as.double(Sys.getenv("OVERDIFF_FILES", usual)))

# The `frame` and the message that was `said`, or else the `error`.
read_case <- function(case) {
  tryCatch(
    {
      said <- capture_messages(frame <- read_series(case$path, encoding = case$encoding))
      if (inherits(frame$time, "POSIXct")) frame$time <- as.Date(frame$time)
      list(frame = frame, said = said)
    },
    overdiff_error = function(e) list(error = conditionMessage(e))
  )
}

test_that("in any usual form, the data are the table's and every other line is named", {
  skip_if_quick()
  for (seed in seeds(60)) {
    set.seed(seed)
    case <- random_file()
    got <- read_case(case)
    expect_equal(got$frame %||% got$error, case$frame, info = seed)
    expect_equal(skipped_lines(got$said), which(names(case$lines) == "note"), info = seed)
  }
})

test_that("a spoilt record is in the result or is named, and changes no other", {
  spoil <- function(lines) {
    row <- sample(which(names(lines) == "data"), 1)
    line <- lines[row]
    lines[row] <- one_of(
      paste("see", line), paste0("#", line), substr(line, 1, 3), paste0("\"", line), "closed"
    )
    names(lines)[row] <- "spoilt"
    lines
  }
  for (seed in seeds(30)) {
    set.seed(seed)
    case <- random_file(spoil)
    got <- read_case(case)
    line <- which(names(case$lines) == "spoilt")
    if (is.null(got$error)) {
      kept <- merge(got$frame, case$frame)
      expect_gte(nrow(kept), nrow(case$frame) - 1, label = seed)
      named <- line %in% skipped_lines(got$said)
      expect_equal(nrow(got$frame) + named, nrow(case$frame), info = seed)
    } else {
      remedy <- paste0("^Line ", line, " .*`(lines|format|value)`|lines = 1:")
      expect_match(got$error, remedy, info = seed)
    }
  }
})

test_that("a damaged file gives a table or a classed error", {
  for (seed in seeds(30)) {
    set.seed(seed)
    path <- saved(random_file()$lines)
    bytes <- readBin(path, "raw", one_of(40, 150, 1e5))
    marks <- charToRaw("\",;\t\n #-.:/0192eT\xff")
    count <- one_of(1, 5, 30)
    writeBin(replace(bytes, sample(length(bytes), count), sample(marks, count, TRUE)), path)
    expect_no_warning(got <- read_case(list(path = path)))
    expect_true(is.character(got$error) || nrow(got$frame) > 0, info = seed)
  }
})
