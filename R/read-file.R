# From a path to lines of text. A workbook gives lines too, with tabs between their cells.

file_limits <- list(bytes = 1e8, lines = 2e6, line_bytes = 1e5, columns = 5000, fields = 1e7)

check_file_size <- function(size, limit, what = limit) {
  if (size > file_limits[[limit]]) {
    abort(
      "The file has more than the ", big(file_limits[[limit]]), " ", what, " that read_series() ",
      "takes.\nRead it with read.csv() or the like, and give the fit that data frame.",
      kind = "too_large"
    )
  }
}

# The `text`. A workbook also has its `sep`, and a `hint` says what else may explain an error.
file_text <- function(file, how) {
  if (!is_string(file)) abort_must("file", "a path", file)
  if (!utils::file_test("-f", file)) abort("There is no file ", quoted(file), " on this computer.")
  file <- normalizePath(file)
  check_file_size(file.size(file), "bytes")
  signature <- paste(readable(readBin(file, "raw", 4)), collapse = "")
  workbook <- signature %in% c(zip = "504b0304", xls = "d0cf11e0")
  unused <- Filter(length, how[if (workbook) c("sep", "encoding") else "sheet"])
  refuse_unused(names(unused), "on this kind of file")
  if (signature == "504b0304") check_zipped_workbook(file)
  if (workbook) sheet_text(file, how) else decoded(file_bytes(file), how$encoding %||% "UTF-8")
}

readable <- function(code) {
  unreadable <- function(e) abort("The file may be damaged or cut short: ", conditionMessage(e))
  tryCatch(code, error = unreadable, warning = unreadable)
}

# R reads a compressed stream that was cut short without complaint. So a second stream is put
# after it, which comes out only if the first is whole.
file_bytes <- function(path) {
  kind <- with_connection(file(path), summary)$class
  if (kind == "file") {
    return(readBin(path, "raw", file.size(path)))
  }
  copy <- tempfile()
  on.exit(unlink(copy))
  file.copy(path, copy, copy.mode = FALSE)
  end <- charToRaw("the end of the file")
  with_connection(match.fun(kind)(copy, "ab"), writeBin, object = end)
  most <- file_limits$bytes + length(end) + 1
  bytes <- readable(with_connection(gzfile(copy, "rb"), readBin, what = "raw", n = most))
  check_file_size(length(bytes) - length(end), "bytes")
  if (!identical(utils::tail(bytes, length(end)), end)) {
    abort("The compressed file is damaged or cut short. Download it again.")
  }
  `length<-`(bytes, length(bytes) - length(end))
}

with_connection <- function(connection, use, ...) {
  force(connection)
  on.exit(close(connection))
  use(connection, ...)
}

# A byte that the encoding lacks becomes text such as <e9>, so that it stops no other field.
decoded <- function(bytes, encoding) {
  force(bytes)
  bytes <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = "byte", toRaw = TRUE)[[1]],
    error = function(e) abort_must("encoding", "one of iconvlist()", encoding)
  )
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    abort("The file is not text in ", encoding, ". Give its `encoding`, such as \"UTF-16\".")
  }
  most <- min(length(bytes), file_limits$lines) + 1
  text <- with_connection(rawConnection(bytes), readLines, n = most, warn = FALSE)
  check_file_size(length(text), "lines")
  check_file_size(max(nchar(text, "bytes"), 0), "line_bytes", "bytes in a line")
  # Byte-order marks, which joined files have inside them too, and codes that are no characters.
  unseen <- "[\\x01\\x1a]|\\xef\\xbb\\xbf|\\xef\\xbf[\\xbe\\xbf]|[\\xf4-\\xff][\\x80-\\xbf]*"
  text <- `Encoding<-`(gsub(unseen, "", text, perl = TRUE, useBytes = TRUE), "UTF-8")
  foreign <- any(grepl("<[89a-f][0-9a-f]>", text, perl = TRUE))
  list(text = text, hint = if (foreign) "Text such as <e9> is a byte of another `encoding`.")
}

check_zipped_workbook <- function(file) {
  members <- readable(utils::unzip(file, list = TRUE))
  check_file_size(sum(members$Length), "bytes")
  if (!"xl/workbook.xml" %in% members$Name) {
    abort("The file is a zip archive, and no Excel workbook. Unpack it, or save it as CSV.")
  }
}

sheet_text <- function(file, how) {
  need_package("readxl", "A workbook")
  sheets <- readable(readxl::excel_sheets(file))
  sheet <- match(how$sheet %||% 1, if (is.character(how$sheet)) sheets else seq_along(sheets))
  if (is.na(sheet)) abort_must("sheet", enumerate(quoted(sheets), "or"), how$sheet)
  columns <- readable(suppressWarnings(readxl::read_excel(
    file, sheet, range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
    col_types = "list", progress = FALSE, .name_repair = "minimal"
  )))
  check_file_size(prod(dim(columns)), "fields")
  text <- do.call(paste, c(lapply(unname(columns), cell_text, how$dec %||% "."), sep = "\t"))
  hint <- paste0("This is the first `sheet` of ", listed(sheets), ".")
  list(text = text, sep = "\t", hint = if (is.null(how$sheet) && length(sheets) > 1) hint)
}

# Three decimals get a fourth, so that they are not taken for thousands. readxl gives a clock time
# with no date on the last day of 1899, or the first of 1904.
cell_text <- function(cells, dec) {
  dated <- vapply(cells, is.object, NA)
  numeric <- vapply(cells, is.double, NA) & !dated
  text <- character(length(cells))
  text[!numeric] <- gsub("[\t\r\n\"]+", " ", as_text(unlist(cells[!numeric])))
  numbers <- as.double(cells[numeric])
  digits <- sprintf("%.*g", ifelse(signif(numbers, 15) == numbers, 15L, 17L), numbers)
  text[numeric] <- chartr(".", dec, sub("([.][0-9]{3})$", "\\10", digits))
  times <- format(.POSIXct(round(as.double(cells[dated])), "UTC"), "%Y-%m-%d %H:%M:%S")
  clocks <- all(grepl("^(1899-12-3.|1904-01-01)", times))
  replace(text, dated, if (clocks) substring(times, 12) else sub(" 00:00:00", "", times))
}
