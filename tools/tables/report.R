# Writes measured tables into the pages of docs/.

markdown_table <- function(table) {
  line <- function(cells) paste0("| ", paste(cells, collapse = " | "), " |")
  cells <- vapply(table, as.character, character(nrow(table)))
  c(line(names(table)), line(rep("---", ncol(table))), apply(matrix(cells, nrow(table)), 1, line))
}

# Replaces what lies between <!-- name --> and <!-- end --> in the page.
write_block <- function(page, name, lines) {
  text <- readLines(page)
  start <- match(paste("<!--", name, "-->"), text)
  end <- start + match("<!-- end -->", text[-seq_len(start)])
  writeLines(c(text[seq_len(start)], lines, text[end:length(text)]), page)
  writeLines(lines)
}

hardware <- function() {
  model <- if (file.exists("/proc/cpuinfo")) {
    grep("model name", readLines("/proc/cpuinfo"), value = TRUE)
  }
  clock <- if (!all(grepl("GHz", model))) grep("cpu MHz", readLines("/proc/cpuinfo"), value = TRUE)
  config <- overdiff::overdiff_config()
  paste0(
    parallel::detectCores(), " cores of ", sub(".*: ", "", c(model, Sys.info()[["machine"]])[1]),
    if (length(clock) > 0) sprintf(" at %.1f GHz", as.double(sub(".*: ", "", clock[1])) / 1000),
    " (", config$simd, "), R ", getRversion()
  )
}

covers <- function(interval, value) {
  isTRUE(interval[1] <= value && value <= interval[2])
}

# The mean of each outcome of `trial` over `count` runs, for each row of `designs`.
rates <- function(designs, trial, count) {
  rows <- lapply(seq_len(nrow(designs)), function(i) {
    rowMeans(replicate(count, do.call(trial, designs[i, , drop = FALSE])))
  })
  cbind(designs, formatC(do.call(rbind, rows), 3, format = "f"))
}

# Makes the tables that the command line names, or else all of them.
write_tables <- function(page, makers, prefix = "", wanted = commandArgs(trailingOnly = TRUE)) {
  for (name in if (length(wanted) > 0) wanted else names(makers)) {
    set.seed(1)
    write_block(page, paste0(prefix, name), markdown_table(makers[[name]]()))
  }
}
