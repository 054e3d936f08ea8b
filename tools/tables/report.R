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

# Makes the tables that the command line names, or else all of them.
write_tables <- function(page, makers, prefix = "", wanted = commandArgs(trailingOnly = TRUE)) {
  for (name in if (length(wanted) > 0) wanted else names(makers)) {
    set.seed(1)
    write_block(page, paste0(prefix, name), markdown_table(makers[[name]]()))
  }
}

# OVERDIFF_RUNS caps every count, to try a script quickly.
capped <- function(count) {
  min(count, as.double(Sys.getenv("OVERDIFF_RUNS", Inf)))
}

quiet <- function(code) {
  suppressMessages(suppressWarnings(code))
}

# A column for each of `cases`, on all the cores.
side_by_side <- function(cases, work) {
  results <- parallel::mclapply(cases, function(case) quiet(work(case)))
  failed <- Find(function(result) !is.numeric(result) && !is.logical(result), results, nomatch = 0)
  if (!identical(failed, 0)) stop("A run failed: ", failed)
  do.call(cbind, results)
}

# A column for each of `count` runs. Each has its own seed, so the cores do not matter.
runs <- function(count, trial) {
  seeds <- sample.int(1e8, count + 1)
  on.exit(set.seed(seeds[1]))
  side_by_side(seeds[1 + seq_len(capped(count))], function(seed) {
    set.seed(seed)
    trial()
  })
}

shares <- function(outcomes, digits = 3) {
  formatC(rowMeans(outcomes), digits, format = "f")
}

# `trial` takes a row of `designs`, and `cells` turns the runs of that into named text.
by_design <- function(designs, count, trial, cells = shares) {
  rows <- lapply(seq_len(nrow(designs)), function(i) {
    cells(runs(count, function() do.call(trial, designs[i, , drop = FALSE])))
  })
  cbind(designs, do.call(rbind, rows))
}

# A row of a table, with the share of `count` runs in which `outcome` is true.
rate_row <- function(call, series, count, outcome) {
  outcome <- substitute(outcome)
  frame <- parent.frame()
  share <- mean(runs(count, function() eval(outcome, new.env(parent = frame))))
  data.frame(Call = call, Series = series, Runs = count, Share = sprintf("%.3f", share))
}
