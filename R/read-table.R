# Finding the table among a file's records: one run of records of one shape.
#
# A table has matrices of `cells` and their `kinds`. For each row it has the number of its `record`,
# the `text`, `line` and `count` of that, and whether it `fits` the shape. For each column it has
# `names`, whether the file `named` it, and the kind that it `holds`.

find_table <- function(records) {
  values <- count_cells(records, records$kinds %in% value_kinds)
  comment <- is_comment(records$text)
  shaping <- which(values > 0 & (!comment | sum(values > 0 & !comment) < 3))
  if (length(shaping) == 0) abort("The file has no rows of numbers.", kind = "too_short")
  by_count <- rowsum(values[shaping], records$count[shaping])
  width <- as.double(rownames(by_count)[which.max(by_count)])
  whole <- lay_out(records, seq_along(values), character(width), shaping)
  whole$fits <- fits_shape(whole)
  run <- main_run(whole)
  header <- find_header(records, whole, run[1])
  names <- if (length(header) > 0) header_names(records, header, rows_of_table(whole, run))
  rows <- run[1]:max(run)
  table <- lay_out(records, rows, names %||% character(width), rows %in% run)
  c(table, list(header = header, fits = rows %in% run))
}

# For each record, how many of its cells are `flagged`.
count_cells <- function(records, flagged) {
  diff(c(0, cumsum(flagged))[c(0, cumsum(records$count)) + 1])
}

record_cells <- function(records, i) {
  records$cells[records$before[i] + seq_len(records$count[i])]
}

# These records, with a field for each name. The `shaping` ones say what each column holds.
lay_out <- function(records, rows, names, shaping = TRUE) {
  check_file_size(length(names), "columns")
  check_file_size(as.double(length(names)) * length(rows), "fields")
  table <- c(lapply(records[c("text", "line", "count")], `[`, rows), list(record = rows))
  index <- outer(records$before[rows], seq_along(names), `+`)
  index[col(index) > table$count] <- NA
  laid_out <- function(x, none) array(replace(x[index], is.na(index), none), dim(index))
  table$cells <- laid_out(records$cells, "")
  table$kinds <- laid_out(records$kinds, "empty")
  table$holds <- vapply(seq_along(names), column_kind, "", table, shaping)
  table$names <- make.unique(ifelse(nzchar(names), names, paste0("V", seq_along(names))))
  c(table, list(named = nzchar(names), sep = records$sep, column_line = records$column_line))
}

# The commonest kind. But a few words, however often they come, do not hide many different numbers.
column_kind <- function(j, table, rows) {
  kinds <- table$kinds[rows, j]
  choices <- c("empty", value_kinds, "word")
  usual <- choices[which.max(c(0, tabulate(match(kinds, choices[-1]), length(choices) - 1)))]
  variety <- function(kind) length(unique(table$cells[rows, j][kinds == kind]))
  if (usual == "word" && variety("number") > 3 * variety("word")) "number" else usual
}

rows_of_table <- function(table, rows) {
  each <- c("record", "text", "line", "count", "fits")
  table[each] <- lapply(table[each], `[`, rows)
  table[c("cells", "kinds")] <- lapply(table[c("cells", "kinds")], `[`, rows, TRUE, drop = FALSE)
  table
}

# For each row, how many of these columns have one of these kinds.
count_kinds <- function(table, kinds, columns = TRUE) {
  rowSums(matrix(table$kinds[, columns] %in% kinds, nrow(table$kinds)))
}

# The first column of dates, or else of any values.
lead_column <- function(table) {
  c(which(table$holds == "date"), which(table$holds %in% value_kinds), 1)[1]
}

# A row's leading value settles whether it is of the table's shape, whatever words follow. Above
# and below the table a row must be `sound` too, since a note may start with a number.
fits_shape <- function(table) {
  lead <- lead_column(table)
  columns <- which(table$holds %in% value_kinds)
  kind <- table$kinds[, lead]
  usual <- count_kinds(table, c(table$holds[columns], "missing"), columns)
  plain <- usual > 0 & usual + count_kinds(table, "empty", columns) == length(columns)
  led <- kind == table$holds[lead] | kind == "date" | is_year(table$cells[, lead])
  full <- table$count == length(table$holds)
  labelled <- table$holds[1] == "word" & full & plain & nchar(table$cells[, 1]) > 1 # such as #2
  fits <- (led | (plain & table$holds[lead] != "date")) & (labelled | !is_comment(table$text))
  fits[1] <- fits[1] & nzchar(table$cells[1, 1]) # a header may number its columns
  sound <- fits & (kind == "date" | full | (plain & table$count > 1))
  fits & between(sound) & cumsum(sound & (table$count > length(table$holds) / 3 | lead > 1)) > 0
}

# From the first that is TRUE to the last.
between <- function(x) {
  cumsum(x) > 0 & rev(cumsum(rev(x))) > 0
}

# The rows of the one table that the file is about.
main_run <- function(table) {
  rows <- which(table$fits) %or% abort("The file has no rows of data.", kind = "too_short")
  runs <- unname(split(rows, findInterval(rows, new_headers(table))))
  sizes <- lengths(runs)
  main <- which.max(sizes)
  rivals <- which(sizes >= max(3, sizes[main] / 2) | (sizes >= 10 & seq_along(runs) < main))
  if (length(rivals) > 1) abort_second_table(table$line[max(runs[[rivals[1]]])])
  rest <- table$line[unlist(runs[-main][sizes[-main] >= 3])]
  if (length(rest) > 0) inform("Another table is in ", line_ranges(rest), ": see `lines`.")
  runs[[main]]
}

abort_second_table <- function(line) {
  abort_line(line, "has a second table after it.\nChoose one, as by lines = 1:", line, ".")
}

# A header begins another table if it, or a title beside it, is new. A page repeats both.
new_headers <- function(table) {
  notes <- rows_of_table(table, !table$fits & !is_comment(table$text))
  gap <- cumsum(table$fits)[notes$record]
  blank <- rowSums(notes$cells != "") == 0
  worded <- !blank & count_kinds(notes, c("number", "date")) == 0
  timed <- rowSums(array(is_file_time_name(notes$cells), dim(notes$cells))) > 0
  alike <- abs(notes$count / table$count[table$fits][gap + 1] - 1) < 0.4
  header <- worded & alike %in% TRUE & (timed | gap %in% gap[blank]) &
    count_kinds(notes, "word", notes$holds == "number") > 0
  new <- worded & !duplicated(ifelse(header, notes$text, gsub("[0-9]", "", notes$text)))
  notes$record[header & gap %in% gap[new]]
}
