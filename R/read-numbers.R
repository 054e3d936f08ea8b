# From a file's cells to numbers.

# What follows a number that is an estimate, provisional or the like: 12.3*, 12.3 p or 12.3(e).
flag_mark <- "(?<=[0-9])(?: ?[*#\u2020]+| ?[eprEPR]| [bdefprsu]{1,3}| ?[[(][A-Za-z][])])$"
unit_sign <- "(?:[A-Z]{0,2}[$]|[%\\p{Sc}]|USD|EUR|GBP|CHF|JPY)"

# The numbers that these cells are if `dec` is the decimal mark, or NA. Thousands come in threes, or
# in India in twos before the last three.
parse_numbers <- function(cells, dec) {
  plain <- dec == "." & is_plain_number(cells)
  text <- plain_signs(cells[!plain])
  mark <- paste0("[ '", setdiff(c(".", ","), dec), "]")
  whole <- paste0("(\\d+|[1-9]\\d{0,2}(", mark, "\\d{3})+|[1-9]\\d?(", mark, "\\d\\d)+,\\d{3})")
  pattern <- paste0("^[-+]?(", whole, "([", dec, "]\\d+)?|[", dec, "]\\d+)([eE][-+]?\\d+)?$")
  text[!grepl(pattern, text, perl = TRUE)] <- NA
  cells[!plain] <- sub(",", ".", gsub(mark, "", text, perl = TRUE), fixed = TRUE)
  as.double(cells)
}

# With ASCII digits, signs and spaces, no unit or flag, and the minus in front.
plain_signs <- function(text) {
  wide <- grep("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  rare <- intToUtf8(c(0x2212, 0x2013, 0xff0d, 0x2019, 0xa0, 0x202f, 0x2009, 0xff0c, 0xff0e))
  narrowed <- chartr(paste0(rare, intToUtf8(0xff10:0xff19)), "~~~'   ,.0123456789", text[wide])
  text[wide] <- gsub("~", "-", narrowed, fixed = TRUE)
  unit <- paste0("^([-+(]?)", unit_sign, " *| ?", unit_sign, "(?=[-)]?$)")
  text <- sub(unit, "\\1", sub(flag_mark, "", text, perl = TRUE), perl = TRUE)
  sub("^(?|[(](.*)[)]|(.*?) ?-|- (.*))$", "-\\1", text, perl = TRUE)
}

# A named list of these columns. One with no number in it stays text.
read_values <- function(table, columns, how) {
  numeric <- table$holds[columns] == "empty" | colSums(table$kinds == "number")[columns] > 0
  values <- text_columns(table, columns)
  numbers <- read_numbers(table, columns[numeric], how)
  values[numeric] <- Map(without_codes, numbers, names(values)[numeric], table$sep, list(how))
  markers <- table$cells[, columns[numeric]][is.na(unlist(values[numeric], use.names = FALSE))]
  shown <- enumerate(quoted(setdiff(markers, "")))
  count <- sum(nzchar(markers))
  if (count > 0) inform("Took ", shown, " as missing, ", counted(count, "time"), ".")
  values
}

text_columns <- function(table, columns) {
  setNames(lapply(columns, function(j) table$cells[, j]), table$names[columns])
}

read_numbers <- function(table, columns, how) {
  readings <- lapply(columns, number_readings, table, how)
  settled <- unique(unlist(lapply(readings[lengths(readings) == 1], names)))
  Map(function(both, j) {
    dec <- if (length(both) == 1) names(both) else choose_decimal(both, settled, table, j)
    tell_marks(table$cells[!is.na(both[[dec]]), j], dec)
    both[[dec]]
  }, readings, columns)
}

# The column's numbers under each decimal mark that reads all of them.
number_readings <- function(j, table, how) {
  cells <- table$cells[, j]
  cells[table$kinds[, j] %in% c("empty", "missing") | cells %in% c(how$na, how$declared)] <- NA
  rules_out_comma <- "^[-+]?(\\d*[.](\\d\\d?|\\d{4,})|0[.]\\d+)$"
  marks <- how$dec %||% c(".", if (!any(grepl(rules_out_comma, cells, perl = TRUE))) ",")
  readings <- lapply(setNames(marks, marks), parse_numbers, cells = cells)
  unread <- lapply(readings, function(numbers) which(!is.finite(numbers) & !is.na(cells)))
  if (all(lengths(unread) > 0)) abort_unread(table, unread[[which.min(lengths(unread))]][1], j)
  check_one_unit(cells, table, j)
  readings[lengths(unread) == 0]
}

abort_cell <- function(table, row, j, ...) {
  line <- table$column_line[j] %||% table$line[row]
  abort_line(line, "has ", excerpt(table$cells[row, j]), " in `", table$names[j], "`, ", ...)
}

abort_unread <- function(table, row, j) {
  cell <- excerpt(trimws(table$cells[row, j]))
  abort_cell(
    table, row, j, "which is no number like the rest.\nGive na = ", cell, " if it marks a missing ",
    "value, or zero = ", cell, " if it means 0. Or correct it, or see `value`, `lines` and `dec`."
  )
}

# 0.12 among percentages, or euros among dollars, are on another scale.
check_one_unit <- function(cells, table, j) {
  units <- replace(character(length(cells)), !grepl("[1-9]", cells, perl = TRUE), NA)
  signed <- which(!is_plain_number(cells) & !is.na(units))
  units[signed] <- sub(paste0("^.*?(", unit_sign, "|$).*"), "\\1", cells[signed], perl = TRUE)
  odd <- which(units != commonest(units))[1]
  if (!is.na(odd)) abort_cell(table, odd, j, "in another unit than the rest.\nCorrect it.")
}

# Both marks read 1.234 and 1,234. Other columns may tell. So does a comma between fields, and a
# point that every number has where no semicolon hints at decimal commas.
choose_decimal <- function(both, settled, table, j) {
  differs <- both[["."]] != both[[","]]
  row <- which(differs)[1]
  could_be_thousands <- table$sep == ";" || any(!differs & abs(both[["."]]) >= 100, na.rm = TRUE)
  pointed <- grepl(".", table$cells[row, j], fixed = TRUE) && !could_be_thousands
  if (length(settled) != 1 && !is.na(row) && table$sep != "," && !pointed) {
    abort_cell(
      table, row, j, "which could be ", both[["."]][row], " or ", both[[","]][row],
      ".\nGive dec = \".\" for the first, or dec = \",\" for the second."
    )
  }
  if (length(settled) == 1) settled else "."
}

# By the first number that R would not read so, and the first that has a flag.
tell_marks <- function(cells, dec) {
  marked <- cells[!is_plain_number(cells) | (dec == "," & grepl(".", cells, fixed = TRUE))]
  for (cell in setdiff(marked[c(1, grep(flag_mark, marked, perl = TRUE)[1])], NA)) {
    inform("Read numbers such as ", quoted(cell), " as ", parse_numbers(cell, dec), ".")
  }
}
