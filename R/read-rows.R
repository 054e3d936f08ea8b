# Finding the table among a file's lines: its header, and which of the rows below are data.
#
# A table has matrices of `cells` and their `kinds`, and for each row the `text`, `line`, `comment`
# and `count` of read-fields.R. For each column it has `names`, whether the file `named` it, and the
# kind that it `holds`.

find_table <- function(fields, how) {
  row <- rep(seq_along(fields$count), fields$count)
  valued <- tabulate(row[fields$kinds %in% value_kinds], length(fields$count)) > 0 & !fields$comment
  if (!any(valued)) abort("The file has no rows of numbers.", kind = "too_short")
  whole <- field_table(fields, seq_along(valued), commonest(fields$count[valued]))
  header <- find_header(whole, fields)
  names <- if (header > 0) header_names(fields, header, whole)
  if (header > 1) tell_skipped(whole, seq_len(header - 1), "above the table")
  below <- setdiff(seq_along(valued), seq_len(header))
  table <- field_table(fields, below, max(length(names), ncol(whole$cells)))
  names <- c(names, character(ncol(table$cells) - length(names)))
  check_upright(names, table)
  table$named <- nzchar(names)
  table$names <- make.unique(ifelse(table$named, names, paste0("V", seq_along(names))))
  c(table, list(header = fields$text[header], sep = fields$sep))
}

# These lines, cut or padded to `width` fields. `spills` says that a number was cut off.
field_table <- function(fields, rows, width) {
  check_file_size(width, "columns", "columns")
  check_file_size(as.double(width) * length(rows), "fields", "fields")
  table <- lapply(fields[c("text", "line", "comment", "count")], `[`, rows)
  start <- (cumsum(fields$count) - fields$count)[rows]
  index <- outer(start, seq_len(width), `+`)
  index[col(index) > table$count | table$comment] <- NA
  laid_out <- function(x, none) array(replace(x[index], is.na(index), none), dim(index))
  table$cells <- laid_out(fields$cells, "")
  table$kinds <- laid_out(fields$kinds, "empty")
  numbers <- c(0, cumsum(fields$kinds == "number"))
  table$spills <- numbers[start + table$count + 1] > numbers[start + pmin(width, table$count) + 1]
  c(table, list(holds = column_kinds(table$kinds)))
}

is_value <- function(kinds) {
  array(kinds %in% value_kinds, dim(kinds))
}

# The commonest kind of each column, in the rows that have any value. A tie goes against words.
column_kinds <- function(kinds) {
  valued <- rowSums(is_value(kinds)) > 0
  choices <- c("empty", value_kinds, "word")
  vapply(seq_len(ncol(kinds)), function(j) {
    choices[which.max(c(0, tabulate(match(kinds[valued, j], choices[-1]), length(choices) - 1)))]
  }, "")
}

# For each row, how many of these columns have what they usually hold, or one of the kinds `or`.
count_usual <- function(table, columns, or = NULL) {
  kinds <- table$kinds[, columns, drop = FALSE]
  rowSums(kinds == rep(table$holds[columns], each = nrow(kinds)) | kinds %in% or)
}

is_blank <- function(table) {
  rowSums(table$kinds != "empty") == 0 & !table$comment
}

# The row of the header, or 0. It is above the first three rows of data in a run, and among those
# that could be it, names a time, names the most columns and is the lowest.
find_header <- function(table, fields) {
  columns <- which(table$holds %in% value_kinds)
  if (length(columns) == 0) abort("The file has no column of numbers. If it should, give `sep`.")
  rows <- which(!is_blank(table) & !table$comment)
  data <- count_usual(table, columns, c("empty", "missing")) == length(columns) &
    count_usual(table, columns) > 0
  runs <- rle(data[rows])
  run <- which.max(pmin(runs$lengths, 3) * runs$values)
  first <- rows[sum(runs$lengths[seq_len(run - 1)]) + 1]
  lead <- columns[which.max(table$holds[columns] == "date")]
  above <- rev(which(count_usual(table, lead)[seq_len(first - 1)] == 0))
  above <- utils::head(above[nzchar(table$text[above])], 5)
  ends <- cumsum(fields$count)
  scores <- vapply(above, function(row) {
    own <- ends[row] - fields$count[row] + seq_len(fields$count[row])
    header_score(fields$cells[own], fields$kinds[own], table$comment[row], table, fields$sep)
  }, 0)
  if (any(scores > 0)) above[which.max(scores)] else 0
}

# From 0, for a line that cannot be the header, to 3.
header_score <- function(cells, kinds, comment, table, sep) {
  width <- ncol(table$cells)
  timed <- any(is_file_time_name(cells)) && !any(kinds == "date")
  words <- kinds %in% c("word", "period") & !grepl(unit_pattern, cells, perl = TRUE)
  fits <- length(cells) == width - all(kinds == "period")
  alone <- sum(nzchar(cells)) == 1 && sum(table$holds != "empty") > 1 + !nzchar(cells[1])
  share <- min(sum(words) / width, 1)
  proof_needed <- if (comment) 2 else sep == " " # prose, too, has spaces between its words
  if (!any(words) || alone || timed + fits < proof_needed) 0 else timed + fits + share
}

# (kg), [m3/s], a date's format, or a rule under the header.
unit_pattern <- "(?i)^([[(].*[])]|(?=.*y)[ymd]+[-/.][-/.ymd]+|[-=_:]+)$"

header_names <- function(fields, header, table) {
  names <- fields$cells[sum(fields$count[seq_len(header - 1)]) + seq_len(fields$count[header])]
  width <- ncol(table$cells)
  if (fields$sep == " " && length(names) > width) { # a name may have a space in it
    spaced <- strsplit(sub("^[#/ ]+", "", trim(fields$text[header])), "\t\\s*| \\s+")[[1]]
    if (length(spaced) == width) names <- spaced
  }
  if (length(names) == width - 1) names <- add_lost_name(names, table, header)
  unnamed <- table$holds[-seq_along(names)]
  if (any(unnamed %in% value_kinds)) abort_fields(table, which(table$count == width), header, names)
  names
}

# Row numbers may have no name, nor years beside months, nor a clock time that a space cut off.
add_lost_name <- function(names, table, header) {
  first <- suppressWarnings(as.double(table$cells[-seq_len(header), 1]))
  if (are_row_numbers(first)) {
    return(c("", names))
  }
  lost <- if (anyNA(month_number(names))) match("clock", table$holds) else 1
  if (is.na(lost)) names else append(names, "", lost - 1)
}

abort_fields <- function(table, rows, after, names) {
  row <- c(rows[rows > after], rows)[1]
  abort_line(
    table$line[row], "has ", counted(table$count[row], "field"), " where ", length(names),
    " are expected: ", excerpt(table$text[row]), ".\nIf its numbers hold the separator, save the ",
    "file with another, or with quotes. Otherwise give `sep`, or leave out lines by `lines`."
  )
}

check_upright <- function(names, table) {
  timelike <- function(cells) {
    years <- suppressWarnings(as.double(cells))
    mean(looks_dated(cells)) > 0.5 ||
      (mean(years %in% 1000:2999) > 0.5 && counts_rows(years[!is.na(years)]))
  }
  top <- if (any(nzchar(names))) names else table$cells[which.max(!is_blank(table)), ]
  if (length(top) > max(nrow(table$cells), 5) && timelike(top)) {
    abort("The file's times run along a row. Transpose it, so that they run down a column.")
  }
}

# The table without the rows that are not data. `times` are its columns of times.
data_rows <- function(table, times) {
  numbers <- setdiff(which(table$holds == "number"), times)
  data <- if (length(times) > 0) timed_rows(table, times, numbers) else untimed_rows(table, numbers)
  if (!any(data)) abort("The file has no rows of data.", kind = "too_short")
  check_fields(table, which(data))
  tell_skipped(table, which(!data), "as no data")
  each_row <- c("text", "line", "comment", "count", "spills")
  table[each_row] <- lapply(table[each_row], `[`, data)
  table[c("cells", "kinds")] <- lapply(table[c("cells", "kinds")], function(x) {
    x[data, , drop = FALSE]
  })
  table
}

# A row is data if it has a time. A row of numbers with none must be a total, or follow the table.
timed_rows <- function(table, times, numbers) {
  blank_year <- length(times) > 1 & table$kinds[, times[1]] == "empty" # it is the one above
  has_time <- function(j) table$kinds[, j] %in% value_kinds
  data <- Reduce(`&`, lapply(times[-1], has_time), has_time(times[1]) | blank_year)
  valued <- count_usual(table, numbers) > 0
  row <- seq_along(data)
  end <- which(is_blank(table) & row > max(which(data & valued), 0))[1]
  if (!is.na(end) && any(valued)) data[row > end] <- FALSE
  check_one_table(table, data, c(times, numbers))
  lost <- which(valued & !data & !table$text %in% table$header)
  label <- table$cells[lost, times[1]]
  follows <- lost > max(which(data), 0) & !grepl("^[0-9]", label)
  lost <- lost[!follows & !is_total(table, lost)]
  if (length(lost) > 0) {
    abort_line(
      table$line[lost[1]], "has numbers, but no time in ",
      enumerate(backticked(table$names[times])), ": ", excerpt(table$text[lost[1]]),
      ".\nCorrect it, leave it out with lines = -", table$line[lost[1]],
      ", or give `time` or `format`."
    )
  }
  data
}

# With no times, only its place says when a value was taken, so an empty row keeps its place too.
untimed_rows <- function(table, numbers) {
  row <- seq_along(table$line)
  filled <- count_usual(table, numbers, "missing") > 0 & !is_total(table, row)
  inside <- row >= min(which(filled), Inf) & row <= max(which(filled), 0)
  blank <- is_blank(table)
  spacing <- blank & (table$count < ncol(table$cells) | !any(diff(which(!blank)) == 1))
  data <- inside & !(spacing | table$comment | table$text %in% table$header | is_total(table, row))
  if (any(data & blank)) {
    inform("Took ", line_ranges(table$line[data & blank]), ", with nothing in it, as missing.")
  }
  data
}

is_total <- function(table, rows) {
  words <- "(?i)^((grand |sub-?)?totals?|sum|summe|gesamt|totale|mean|average|annual)\\b"
  labels <- table$cells[rows, , drop = FALSE]
  found <- array(grepl(words, labels, perl = TRUE), dim(labels))
  rowSums(found[, colSums(found) <= length(table$line) / 2, drop = FALSE]) > 0
}

# Other names over the same columns, after a break, begin a table of something else.
check_one_table <- function(table, data, columns) {
  row <- seq_along(data)
  after_break <- c(FALSE, is_blank(table) | table$comment)[row]
  names <- rowSums(table$kinds[, columns, drop = FALSE] != "word") == 0
  inside <- row > min(which(data), Inf) & row < max(which(data), 0)
  second <- table$line[names & inside & after_break & !table$text %in% table$header][1]
  if (!is.na(second)) {
    abort_line(second, "begins a second table.\nChoose one, as by lines = 1:", second - 1, ".")
  }
}

# A field too many, or one too few between spaces, would put numbers in the wrong columns.
check_fields <- function(table, rows) {
  width <- ncol(table$cells)
  count <- table$count[rows]
  wrong <- table$spills[rows]
  if (table$sep == ",") {
    long <- which(count > width & count > min(count))
    wrong[long] <- wrong[long] | grepl("[0-9],[0-9]{3}([.,]|$)", table$text[rows[long]])
  } else if (table$sep == " ") {
    last <- max(which(table$holds == "number"), 0)
    wrong <- wrong | (count < last & count > 1)
  }
  if (any(wrong)) abort_fields(table, rows[wrong], 0, table$names)
}

tell_skipped <- function(table, rows, why) {
  filled <- rows[!is_blank(table)[rows]]
  if (length(filled) > 0) {
    inform(
      "Skipped ", line_ranges(table$line[filled]), " ", why, ": ",
      excerpt(trim(table$text[filled[1]])), if (length(filled) > 1) " and so on", "."
    )
  }
}
