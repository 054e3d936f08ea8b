# From lines to records, and the kind of thing that each cell holds.
#
# The `cells` and their `kinds` run through the fields of one record after another. Each record has
# the `count` of its fields, the number `before` it, its `text`, and the `line` on which it starts.

split_records <- function(text, how) {
  line <- which(seq_along(text) %in% abs(how$lines %||% 0) == any(how$lines > 0))
  text <- text[line]
  first <- Find(function(x) grepl("\\S", x), text) %||% abort("The file is empty.")
  if (grepl("^\\s*(<[!?a-zA-Z](?![0-9a-f]>).*>|[[{]\\s*([[{]|\".*\":|$))", first, perl = TRUE)) {
    abort("The file is HTML, XML or JSON, and not a table of text. Save or download it as CSV.")
  }
  # A spreadsheet that opened the file as one column saves each line in quotes.
  if (grepl("^\"[^\"]*[,;]\\S", first) && all(grepl('^("([^"]++|"")*+")?$', text, perl = TRUE))) {
    text <- gsub("^\"|\"$|\"(\")", "\\1", text, perl = TRUE)
  }
  sep <- how$sep %||% find_separator(text, how)
  fields <- split_fields(text, sep)
  joined <- line[-fields$first]
  if (length(joined) > 0) inform("A field in quotes runs on over ", line_ranges(joined), ".")
  with_kinds(c(fields, list(text = text[fields$first], line = line[fields$first], sep = sep)), how)
}

with_kinds <- function(records, how) {
  padded_too <- function(words) c(words, if ("-" %in% words) "- ")
  records$cells[records$cells %in% padded_too(how$zero)] <- "0"
  kinds <- cell_kinds(records$cells, how$format)
  kinds[records$cells %in% padded_too(how$na) & kinds != "number"] <- "missing"
  c(records, list(kinds = kinds, before = cumsum(records$count) - records$count))
}

# The `cells`, and for each record their `count` and its `first` line.
split_fields <- function(text, sep) {
  bytes <- charToRaw(without_stray_quotes(paste(c(text, ""), collapse = "\n"), sep))
  rules <- list(sep = sub(" ", "", sep), quote = "\"", blank.lines.skip = FALSE, comment.char = "")
  read <- function(...) do.call(with_connection, c(list(rawConnection(bytes), ...), rules))
  count <- read(utils::count.fields)
  last <- which(!is.na(count)) # the lines on which a record ends
  check_file_size(sum(count[last]), "fields")
  cells <- read(scan, what = "", na.strings = character(), quiet = TRUE, encoding = "UTF-8")
  cells <- trim(gsub("\n", " ", cells, fixed = TRUE))
  long <- nchar(cells, "bytes") > 300 # no value is, and patterns can be slow on such text
  cells[long] <- paste(substr(cells[long], 1, 300), "...")
  list(cells = cells, count = pmax(count[last], 1), first = c(0, last)[seq_along(last)] + 1)
}

# scan() would run on from any quote, as in 5" of rain. One that encloses no field becomes two '.
# So does one after a backslash between spaces, which scan() and count.fields() read differently.
without_stray_quotes <- function(text, sep) {
  if (sep == " ") text <- gsub("\\\"", "''", text, fixed = TRUE, useBytes = TRUE)
  edge <- paste0("\\n\\", sep, if (sep == " ") "\\t")
  field <- paste0("(?<![^", edge, "]) {0,99}+\"(?:[^\"]++|\"\")*+\"(?= {0,99}[", edge, "])")
  gsub(paste0(field, "(*SKIP)(*FAIL)|\""), "''", text, perl = TRUE, useBytes = TRUE)
}

# Also of no-break spaces. A dash that is padded as the accounting format pads a zero keeps a space,
# so that it is not taken for a missing value.
trim <- function(text) {
  space <- "[\\s\\p{Zs}\u200b]"
  padded <- grep("^[^!-~]|[^!-~]$", text, perl = TRUE, useBytes = TRUE)
  trimmed <- gsub(paste0("^", space, "+|", space, "++(*SKIP)$"), "", text[padded], perl = TRUE)
  replace(text, padded, replace(trimmed, trimmed == "-" & endsWith(text[padded], "  "), "- "))
}

# How much each separator's share of digits counts. Commas and spaces also occur inside fields.
separator_weights <- c("\t" = 2, ";" = 2, "|" = 2, "," = 1.1, " " = 1)

# The separator that leaves the most digits in numbers and times. A tab also stands for none.
find_separator <- function(text, how) {
  rows <- grep("[0-9]", text, perl = TRUE)
  rows <- rows[!is_comment(text[rows])] %or% rows %or% 1
  sample <- trim(text[rows[unique(round(seq(1, length(rows), length.out = 200)))]])
  sample <- sample[cumsum(nchar(sample)) < 2 * file_limits$line_bytes]
  if (mean(cell_kinds(gsub("^\"|\"$", "", substr(sample, 1, 99))) == "number") > 0.8) {
    return(separator_in_numbers(trim(utils::head(text, 1000)), how$dec))
  }
  occurs <- function(sep) any(grepl(sep, sample, fixed = TRUE))
  candidates <- Filter(occurs, names(separator_weights))
  scores <- vapply(candidates, digits_read, 0, sample, how) * separator_weights[candidates]
  candidates[which.max(scores)] %or% "\t"
}

# In the records of the usual length, if they have several fields.
digits_read <- function(sep, text, how) {
  fields <- split_fields(text, sep)
  usual <- rep(fields$count == commonest(fields$count) & fields$count > 1, fields$count)
  cells <- fields$cells[usual]
  sum(nchar(gsub("\\D+", "", cells[cell_kinds(cells, how$format) %in% value_kinds], perl = TRUE)))
}

# Each line could be one number, but 1871,1120 and 1 120 could also be a time and a value.
separator_in_numbers <- function(text, dec) {
  rows <- grep("^[-+]?[0-9]+[, ][0-9][0-9.,]*$", text, perl = TRUE)
  if (length(rows) == 0 || any(is_plain_number(text[min(rows):max(rows)]))) {
    return("\t")
  }
  commas <- all(grepl("^[^ ]*,", text[rows]), !identical(dec, ","))
  named <- grepl(",[A-Za-z\"]", text[max(1, rows[1] - 1)])
  two <- moves_as_times(as.double(sub("[, ].*", "", text[rows]))) | (commas & named)
  if (all(!two, commas, rows[1] == 1)) {
    abort_line(1, "could be one number or two.\nGive sep = \";\" for one, or sep = \",\" for two.")
  }
  if (!two) "\t" else if (commas) "," else " "
}

spreadsheet_error <- "(?:#(?:N/A|NV|NA)\\b|#[A-Z/0]+[!?]|#{3,}(?=[,;\\t]))"
comment_mark <- "^[\\s\"]*(?:[#%!]+|//)\\s*"

is_comment <- function(text) {
  grepl(paste0("^(?![\\s\"]*", spreadsheet_error, ")", comment_mark), text, perl = TRUE)
}

# The other kinds are "empty", "missing" and "word". A "period" is a month's name or a quarter's.
value_kinds <- c("number", "date", "clock", "period")

cell_kinds <- function(cells, format = NULL) {
  tests <- list(
    empty = function(x) !nzchar(x), missing = is_marker, date = looks_dated,
    date = function(x) if (is_format(format)) !is.na(formatted_time(x, format, "UTC")),
    clock = function(x) grepl(paste0("^", clock_pattern, "( - [0-9:]+)?$"), x, perl = TRUE),
    number = function(x) !is.na(parse_numbers(x, ".")) | !is.na(parse_numbers(x, ",")),
    period = function(x) grepl("^[A-Za-z]", x) & !is.na(part_number(x))
  )
  other <- which(!is_plain_number(cells))
  distinct <- unique(cells[other])
  kinds <- rep("word", length(distinct))
  for (i in seq_along(tests)) {
    open <- which(kinds == "word")
    if (length(open) > 0) kinds[open[tests[[i]](distinct[open])]] <- names(tests)[i]
  }
  replace(rep("number", length(cells)), other, kinds[match(cells[other], distinct)])
}

# The short codes are for a reading that was lost: to ice, equipment, the season and so on.
is_marker <- function(cells) {
  words <- "(?i:n[/.]?a[.]?|n[.]d[.]|nan|nat|null|none|missing|<na>)"
  codes <- "MM|Ice|Eqp|Ssn|Bkw|Dis|Rat|Mnt|Fld|Pr|Tst"
  signs <- "[-.?*#:\u2013\u2014\u2026]+|: [a-z]{1,3}"
  grepl(sprintf("^(%s|%s|%s|%s)$", words, codes, signs, spreadsheet_error), cells, perl = TRUE)
}
