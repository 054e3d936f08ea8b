# The names of a table's columns.

# The record of the names, if there is one, among the last few above the `first` row of data. Of
# equals it is the lowest, unless they are adjacent and name a time: then the lower one gives units.
find_header <- function(records, table, first) {
  above <- setdiff(seq_len(first - 1), seq_len(max(0, which(table$fits[seq_len(first - 1)]))))
  above <- utils::tail(above[grepl("\\p{L}", records$text[above], perl = TRUE)], 8)
  scores <- vapply(above, header_score, 0, records, table)
  best <- above[scores > 0 & scores == max(scores, 0)]
  utils::tail(if (any(scores > 2)) best[diff(c(-1, best)) > 1] else best, 1)
}

# A point each for naming a time, having a field for each column, and giving each its own name.
header_score <- function(i, records, table) {
  cells <- name_cells(records, i)
  kinds <- cell_kinds(cells)
  width <- length(table$holds)
  times <- is_file_time_name(cells) & !any(kinds == "date")
  proof <- any(times) + (length(cells) == width - all(kinds == "period"))
  words <- (kinds %in% c("word", "period") | times) & !duplicated(cells)
  units <- grepl(unit_pattern, cells, perl = TRUE) & !times
  title <- sum(nzchar(cells)) == 1 && sum(table$holds != "empty") > 1 + !nzchar(cells[1])
  needed <- if (is_comment(records$text[i])) 2 else table$sep == " " # as prose has spaces too
  if (any(words) && !title && proof >= needed) proof + min(sum(words - units / 2) / width, 1) else 0
}

# (kg), m3/s, a date's format, or a rule under the header.
unit_pattern <- paste0(
  "(?i)^([[(].*[])]|(?=.*y)[ymd]+[-/.][-/.ymd]+|[-=_:]+|\\S{0,3}[/%^\u00b0]\\S{0,3}|",
  "[kcm]?[mg][23]?|deg ?[a-z]?|hpa|cfs|pp[mb]|[kmg]wh?|usd|eur|percent)$"
)

name_cells <- function(records, i) {
  cells <- record_cells(records, i)
  cells[1] <- sub(paste0(comment_mark, "(?=.)"), "", cells[1], perl = TRUE)
  if (records$sep == " ") sub(",$", "", cells[!grepl("^([#%!]+|//)$", cells)]) else cells
}

# A name may have a space in it. Row names may have no name, nor years beside months, nor a clock
# time that a space cut off.
header_names <- function(records, header, table) {
  names <- name_cells(records, header)
  width <- length(table$holds)
  text <- sub(comment_mark, "", trim(records$text[header]), perl = TRUE)
  spaced <- strsplit(text, "[\t,]\\s*| \\s+")[[1]]
  if (all(table$sep == " ", length(names) > width, length(spaced) == width)) names <- spaced
  labelled <- are_row_numbers(plain_numbers(table$cells[, 1])) || !anyNA(month_number(names)) ||
    all(table$holds[1] == "date", table$sep != ",", !is_file_time_name(names))
  lost <- if (labelled) 1 else match("clock", table$holds)
  if (length(names) == width - 1 && !is.na(lost)) append(names, "", lost - 1) else names
}
