# From a file's cells to numbers.

is_plain_number <- function(cells) {
  grepl("^[-+]?(\\d+[.]?\\d*|[.]\\d+)([eE][-+]?\\d+)?$", cells, perl = TRUE, useBytes = TRUE)
}

unit_sign <- "(?:[A-Z]{0,2}[$]|[%\\p{Sc}]|USD|EUR|GBP|CHF|JPY)"

# The numbers that these cells are if `dec` is the decimal mark, or NA. Thousands come in threes, or
# in India in twos before the last three.
parse_numbers <- function(cells, dec) {
  plain <- dec == "." & is_plain_number(cells)
  text <- plain_signs(cells[!plain])
  mark <- paste0("[ '", setdiff(c(".", ","), dec), "]")
  whole <- paste0("(\\d+|[1-9]\\d{0,2}(", mark, "\\d{3})+|[1-9]\\d?(", mark, "\\d\\d)+,\\d{3})")
  pattern <- paste0("^[-+]?(", whole, "([", dec, "]\\d*)?|[", dec, "]\\d+)([eE][-+]?\\d+)?$")
  text[!grepl(pattern, text, perl = TRUE)] <- NA
  cells[!plain] <- sub(",", ".", gsub(mark, "", text, perl = TRUE), fixed = TRUE)
  as.double(cells)
}

# With ASCII digits, signs and spaces, no unit, and the minus in front.
plain_signs <- function(text) {
  wide <- grep("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  rare <- intToUtf8(c(0x2212, 0x2013, 0xff0d, 0x2019, 0xa0, 0x202f, 0x2009, 0xff0c, 0xff0e))
  narrowed <- chartr(paste0(rare, intToUtf8(0xff10:0xff19)), "~~~'   ,.0123456789", text[wide])
  text[wide] <- gsub("~", "-", narrowed, fixed = TRUE)
  text <- sub(paste0("^([-+(]?)", unit_sign, " ?| ?", unit_sign, "(?=[-)]?$)"), "\\1", text,
              perl = TRUE)
  sub("^(?|[(](.*)[)]|(.*?) ?-|- (.*))$", "-\\1", text, perl = TRUE)
}

# A named list of these columns. One with no number in it stays text.
read_values <- function(table, columns, how) {
  numeric <- vapply(columns, function(j) any(table$kinds[, j] == "number"), NA) |
    table$holds[columns] == "empty"
  values <- text_columns(table, columns)
  values[numeric] <- read_numbers(table, columns[numeric], how)
  markers <- table$cells[, columns[numeric]][is.na(unlist(values[numeric], use.names = FALSE))]
  markers <- markers[nzchar(markers)]
  if (length(markers) > 0) {
    inform(
      "Took ", enumerate(quoted(unique(markers)), most = 5), " as missing, ",
      counted(length(markers), "time"), "."
    )
  }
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
    replace(both[[dec]], both[[dec]] %in% missing_codes(how$na), NA)
  }, readings, columns)
}

missing_codes <- function(na) {
  parse_numbers(as.character(na), ".")
}

# The column's numbers under each decimal mark that reads all of them.
number_readings <- function(j, table, how) {
  cells <- table$cells[, j]
  cells[table$kinds[, j] %in% c("empty", "missing") | cells %in% how$na] <- NA
  readings <- list()
  unread <- list()
  for (mark in how$dec %||% c(".", ",")) {
    rules_out_comma <- "^[-+]?(\\d*[.](\\d\\d?|\\d{4,})|0[.]\\d+)$"
    if (length(readings) > 0 && any(grepl(rules_out_comma, cells, perl = TRUE))) break
    numbers <- parse_numbers(cells, mark)
    unread[[mark]] <- which(!is.finite(numbers) & !is.na(cells))
    if (length(unread[[mark]]) == 0) readings[[mark]] <- numbers
  }
  if (length(readings) == 0) abort_cell(table, unread[[which.min(lengths(unread))]][1], j)
  check_one_unit(cells, table, j)
  readings
}

abort_cell <- function(table, row, j) {
  cell <- table$cells[row, j]
  abort_line(
    table$line[row], "has ", excerpt(cell), " in `", table$names[j], "`, which is ",
    if (table$kinds[row, j] == "number") {
      "too large, or has other marks than the rest.\nCorrect it, or give `dec`."
    } else {
      paste0(
        "no number.\nIf it marks a missing value, give na = ", excerpt(cell),
        ". Otherwise correct it, or choose other columns by `value`."
      )
    }
  )
}

# 0.12 among percentages, or euros among dollars, are on another scale.
check_one_unit <- function(cells, table, j) {
  rows <- grep("[1-9]", cells, perl = TRUE)
  units <- cell_units(cells[rows])
  odd <- rows[units != commonest(units)][1]
  if (!is.na(odd)) {
    abort_line(
      table$line[odd], "has ", excerpt(cells[odd]), " in `", table$names[j],
      "`, in another unit than the rest.\nCorrect it."
    )
  }
}

cell_units <- function(cells) {
  signed <- which(!is_plain_number(cells))
  units <- sub(paste0("^.*?(", unit_sign, "|$).*"), "\\1", cells[signed], perl = TRUE)
  replace(character(length(cells)), signed, units)
}

# Both marks read 1.234 and 1,234. Other columns may tell. So does a comma between fields, and a
# point that every number has where no semicolon hints at decimal commas.
choose_decimal <- function(both, settled, table, j) {
  differs <- both[["."]] != both[[","]]
  if (!any(differs, na.rm = TRUE)) {
    return(".")
  }
  if (length(settled) == 1) {
    return(settled)
  }
  row <- which(differs)[1]
  pointed <- grepl(".", table$cells[row, j], fixed = TRUE)
  could_be_thousands <- table$sep == ";" || any(!differs & abs(both[["."]]) >= 100, na.rm = TRUE)
  if (table$sep == "," || (pointed && !could_be_thousands)) {
    return(".")
  }
  abort_line(
    table$line[row], "has ", quoted(table$cells[row, j]), ", which could be ", both[["."]][row],
    " or ", both[[","]][row], ".\nGive dec = \".\" for the first, or dec = \",\" for the second."
  )
}

tell_marks <- function(cells, dec) {
  as_in_r <- is_plain_number(cells) & (dec == "." | !grepl(".", cells, fixed = TRUE))
  cell <- cells[match(FALSE, as_in_r)]
  if (!is.na(cell)) {
    inform("Read numbers such as ", quoted(cell), " as ", parse_numbers(cell, dec), ".")
  }
}
