# From a path to lines of UTF-8.

# The `text` of the `wanted` lines, and the number of each `line`.
file_lines <- function(file, encoding, wanted) {
  text <- decode_text(file_bytes(file), encoding)
  text <- gsub("\\xef\\xbf[\\xbe\\xbf]", "", text, perl = TRUE, useBytes = TRUE) # no characters
  text <- strsplit(gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE), "\n", TRUE)[[1]]
  Encoding(text) <- "UTF-8"
  check_file_size(max(nchar(text, "bytes"), 0), "line_bytes", "bytes in a line")
  line <- seq_along(text)
  if (!is.null(wanted)) line <- which(line %in% abs(wanted) == all(wanted > 0))
  first <- Find(function(x) grepl("\\S", x), text[line])
  if (is.null(first)) abort("The file is empty", if (!is.null(wanted)) " in those `lines`", ".")
  if (grepl("^\\s*(<[!?a-zA-Z].*>|[[{]\\s*([[{]|\"[^\"]*\"\\s*:|$))", first)) {
    abort("The file is HTML, XML or JSON, and not a table of text. Save or download it as CSV.")
  }
  list(text = text[line], line = line)
}

check_file_size <- function(size, limit, what) {
  if (size > file_limits[[limit]]) {
    abort(
      "The file has more than the ", big(file_limits[[limit]]), " ", what, " that read_series() ",
      "takes.\nRead it with read.csv() or the like, and give the fit that data frame.",
      kind = "too_large"
    )
  }
}

# gzfile() also reads plain files, and those of bzip2 and xz.
file_bytes <- function(file) {
  if (!is.character(file) || length(file) != 1 || is.na(file)) abort_must("file", "a path", file)
  if (!file.exists(file) || dir.exists(file)) {
    remote <- grepl("^[a-z]+://", file, useBytes = TRUE)
    abort("There is no file ", quoted(file), ".", if (remote) "\nDownload it first.")
  }
  check_file_size(file.size(file), "bytes", "bytes")
  unreadable <- function(e) abort("The file cannot be read: ", conditionMessage(e), ".")
  connection <- tryCatch(gzfile(file, "rb"), warning = unreadable)
  on.exit(close(connection))
  blocks <- list(raw())
  repeat {
    block <- tryCatch(readBin(connection, "raw", 2^20), warning = unreadable)
    if (length(block) == 0) break
    blocks <- c(blocks, list(block))
    check_file_size(sum(lengths(blocks)), "bytes", "bytes")
  }
  unlist(blocks)
}

# The bytes with which files of each kind begin.
byte_order_marks <- list(
  `UTF-8` = c(0xef, 0xbb, 0xbf), `UTF-32LE` = c(0xff, 0xfe, 0, 0), `UTF-32BE` = c(0, 0, 0xfe, 0xff),
  `UTF-16LE` = c(0xff, 0xfe), `UTF-16BE` = c(0xfe, 0xff)
)
binary_marks <- list(
  `a workbook or a zip archive` = c(0x50, 0x4b, 3, 4), `a workbook` = c(0xd0, 0xcf, 0x11, 0xe0),
  `a PDF` = c(0x25, 0x50, 0x44, 0x46)
)

first_mark <- function(bytes, marks) {
  begins <- function(mark) identical(utils::head(bytes, length(mark)), as.raw(mark))
  names(Filter(begins, marks))[1]
}

decode_text <- function(bytes, encoding) {
  binary <- first_mark(bytes, binary_marks)
  if (!is.na(binary)) abort("The file is ", binary, ", and not text. Save its table as CSV.")
  marked <- first_mark(bytes, byte_order_marks)
  if (!is.na(marked)) bytes <- bytes[-seq_along(byte_order_marks[[marked]])]
  encoding <- if (is.na(marked)) encoding %||% wide_encoding(bytes) else marked
  if (!is.null(encoding) && encoding != "UTF-8") bytes <- as_utf8(bytes, encoding)
  count <- function(byte) length(grepRaw(as.raw(byte), bytes, fixed = TRUE, all = TRUE))
  if (count(0) > 0) abort("The file is not text. If it is, give its `encoding`.")
  check_file_size(max(count(10), count(13)), "lines", "lines")
  if (validUTF8(rawToChar(bytes))) {
    return(rawToChar(bytes))
  }
  inform("The file is not UTF-8, so it is read as Windows-1252: see `encoding`.")
  rawToChar(as_utf8(bytes, "CP1252"))
}

# In UTF-16, every other byte of a digit is zero.
wide_encoding <- function(bytes) {
  zero <- utils::head(bytes, 1000) == 0
  shares <- c(`UTF-16BE` = mean(zero[c(TRUE, FALSE)]), `UTF-16LE` = mean(zero[c(FALSE, TRUE)]))
  if (isTRUE(abs(diff(shares)) > 0.5)) names(which.max(shares))
}

as_utf8 <- function(bytes, encoding) {
  tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = "?", toRaw = TRUE)[[1]],
    error = function(e) abort_must("encoding", "one of iconvlist()", encoding)
  )
}
