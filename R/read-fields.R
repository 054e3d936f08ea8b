# From lines to fields, and the kind of thing that each holds.
#
# The result has, for each line, its `text`, its number in `line`, whether it is a `comment`, and
# the `count` of its fields. `cells` and `kinds` run through the fields of one line after another.

split_lines <- function(lines, how) {
  sep <- how$sep %||% lines$sep %||% find_separator(lines$text, how$dec)
  lines <- join_quoted(lines[c("text", "line")], sep)
  comment <- is_comment(lines$text)
  text <- replace(lines$text, comment, sub("^\\s*(#+|//) *", "", lines$text[comment]))
  fields <- split_fields(text, sep)
  c(lines, fields, list(kinds = cell_kinds(fields$cells, how), comment = comment, sep = sep))
}

# A spreadsheet's errors begin with # too.
is_comment <- function(text) {
  grepl(paste0("^\\s*(?!", spreadsheet_error, ")(#|//)"), text, perl = TRUE)
}

spreadsheet_error <- "(?:#(?:N/A|NV|NA)\\b|#[A-Z/0]+[!?]|#{3,}(?=[,;\\t]))"

# A pattern for what parts two fields, and one for a field in quotes.
separator_pattern <- function(sep) {
  if (sep == " ") "[ \\t]" else paste0("\\", sep)
}
in_quotes <- "\"(?:[^\"]++|\"\")*+"

split_fields <- function(text, sep) {
  if (sep == " " || any(grepl("\"", text, fixed = TRUE))) {
    text <- mark_separators(text, sep)
    sep <- "\x1f"
  }
  marks <- grepRaw(sep, paste(text, collapse = ""), fixed = TRUE, all = TRUE)
  check_file_size(length(marks) + length(text), "fields", "fields")
  open <- endsWith(text, sep) | !nzchar(text) # strsplit() drops an empty last field
  fields <- strsplit(replace(text, open, paste0(text[open], sep)), sep, fixed = TRUE)
  list(cells = unquote(trim(unlist(fields))), count = lengths(fields))
}

# Puts ASCII's unit separator in place of those that are not within quotes.
mark_separators <- function(text, sep) {
  between <- separator_pattern(sep)
  quoted_field <- paste0("(?:^|(?<=", between, "))", if (sep != " ") " *+", in_quotes, "\"")
  pattern <- paste0(quoted_field, "(*SKIP)(*FAIL)|", between, if (sep == " ") "+")
  gsub(pattern, "\x1f", if (sep == " ") trim(text) else text, perl = TRUE)
}

# Also of no-break spaces, and of the marks that joined files and old programs leave.
trim <- function(text) {
  space <- "[\\s\\p{Zs}\\x{1a}\ufeff\u200b]"
  padded <- grep("^[^!-~]|[^!-~]$", text, perl = TRUE, useBytes = TRUE)
  ends <- paste0("^", space, "+|", space, "++(*SKIP)$")
  replace(text, padded, gsub(ends, "", text[padded], perl = TRUE))
}

unquote <- function(cells) {
  quoted <- which(startsWith(cells, "\"") & endsWith(cells, "\""))
  inner <- substr(cells[quoted], 2, nchar(cells[quoted]) - 1)
  replace(cells, quoted, trim(gsub("\"\"", "\"", inner, fixed = TRUE)))
}

# A field in quotes may run over a few lines. A quote that nothing closes is an ordinary character.
join_quoted <- function(lines, sep, most = 20) {
  text <- lines$text
  between <- separator_pattern(sep)
  odd <- grep("^[^\"]*+(\"[^\"]*+\"[^\"]*+)*+\"[^\"]*+$", text, perl = TRUE)
  opens <- grepl(paste0("(^|", between, ")", in_quotes, "$"), text[odd], perl = TRUE)
  closes <- grepl(paste0("^([^\"]++|\"\")*+\"(", between, "|$)"), text[odd], perl = TRUE)
  kept <- rep(TRUE, length(text))
  for (i in which(opens & c(closes[-1] & diff(odd) <= most, FALSE))) {
    if (!kept[odd[i]]) next
    text[odd[i]] <- paste(text[odd[i]:odd[i + 1]], collapse = " ")
    kept[(odd[i] + 1):odd[i + 1]] <- FALSE
  }
  list(text = text[kept], line = lines$line[kept])
}

# The separator that leaves the most of a typical line's digits in numbers and dates. A tab also
# stands for none.
find_separator <- function(text, dec) {
  text <- trim(text[!is_comment(text)])
  rows <- grep("[0-9]", text, perl = TRUE)
  sample <- text[rows[unique(round(seq(1, length(rows), length.out = min(length(rows), 200))))]]
  whole <- cell_kinds(unquote(sample)) == "number"
  if (length(sample) == 0 || mean(whole) > 0.8) {
    return(separator_in_numbers(text, dec))
  }
  occurs <- function(sep) mean(grepl(sep, sample, fixed = TRUE)) > 0.25
  candidates <- Filter(occurs, c("\t", ";", "|", ",", " "))
  c(candidates[which.max(vapply(candidates, share_read, 0, sample))], "\t")[1]
}

share_read <- function(sep, text) {
  fields <- split_fields(if (sep == " ") gsub("\t", "_", text, fixed = TRUE) else text, sep)
  digits <- nchar(gsub("[^0-9]+", "", fields$cells, perl = TRUE))
  read <- cell_kinds(fields$cells) %in% value_kinds
  line <- rep(seq_along(text), fields$count)
  median(rowsum(digits * read, line) / rowsum(digits, line))
}

# Each line could be one number, but 1871,1120 and 1 120 could also be a time and a value.
separator_in_numbers <- function(text, dec) {
  rows <- utils::head(grep("^[-+]?[0-9]+[, ][0-9][0-9.,]*$", text, perl = TRUE), 1000)
  if (length(rows) == 0 || any(grepl("^[-+]?[0-9.]+$", text[min(rows):max(rows)], perl = TRUE))) {
    return("\t")
  }
  first <- as.double(sub("[, ].*", "", text[rows]))
  counts <- is_monotone(first) && counts_rows(first)
  if (!all(grepl("^[^ ]*,", text[rows]))) {
    return(if (counts) " " else "\t")
  }
  if (identical(dec, ",")) {
    return("\t")
  }
  above <- grep("\\p{L}", text[seq_len(rows[1] - 1)], perl = TRUE, value = TRUE)
  comma_separator(utils::tail(above, 1), counts, text[rows[1]])
}

# `counts` says that the numbers before the commas move as times do.
comma_separator <- function(header, counts, example) {
  if (any(grepl(if (counts) "," else ",\\S", header)) || (counts && length(header) == 0)) {
    return(",")
  }
  if (counts || length(header) == 0) {
    abort(
      "The file's lines, such as ", quoted(example), ", could each be one number or two.\n",
      "Give sep = \",\" for two, or sep = \";\" for one."
    )
  }
  "\t"
}

is_monotone <- function(x) {
  isTRUE(all(diff(x) > 0) || all(diff(x) < 0))
}

# The other kinds are "empty", "missing" and "word". A "period" is a month's name or a quarter's.
value_kinds <- c("number", "date", "clock", "period")

cell_kinds <- function(cells, how = NULL) {
  kinds <- rep("number", length(cells))
  other <- which(!is_plain_number(cells))
  iso <- grepl("^\\d{4}-\\d\\d-\\d\\d([ T]\\d\\d:[0-9:]+)?$", cells[other], perl = TRUE)
  kinds[other[iso]] <- "date"
  rare <- other[!iso]
  distinct <- unique(cells[rare])
  kinds[rare] <- rare_kinds(distinct, how$na, how$format)[match(cells[rare], distinct)]
  kinds
}

rare_kinds <- function(cells, na, format) {
  tests <- list(
    empty = function(x) !nzchar(x),
    missing = function(x) x %in% na[!reads_as_number(na)] | is_marker(x),
    date = is_one_date,
    clock = function(x) grepl("^\\d\\d?:\\d\\d(:[0-9.]+)?( ?[AaPp][Mm])?$", x, perl = TRUE),
    number = function(x) !is.na(parse_numbers(x, ".")) | !is.na(parse_numbers(x, ",")),
    period = function(x) !is.na(month_number(x)) | grepl("^[QMW]\\d\\d?$", x, perl = TRUE)
  )
  if (isTRUE(grepl("%", format))) {
    tests$date <- function(x) is_one_date(x) | !is.na(wall_by_format(x, format))
  }
  kinds <- rep("word", length(cells))
  for (kind in names(tests)) {
    open <- which(kinds == "word")
    kinds[open[tests[[kind]](cells[open])]] <- kind
  }
  kinds
}

is_marker <- function(cells) {
  words <- "(?i:n[/.]?a[.]?|n[.]d[.]|nan|nat|null|none|missing|<na>)"
  signs <- "[-.?*#:\u2013\u2014\u2026]+"
  grepl(paste0("^(", words, "|", signs, "|", spreadsheet_error, ")$"), cells, perl = TRUE)
}

# A date, and not one with the next field still attached.
is_one_date <- function(cells) {
  bare <- sub("(:[0-9.]+) [-+][0-9]{4}$", "\\1", without_weekday(cells), perl = TRUE)
  bare <- sub("^([A-Za-z]+[.]? [0-9]{1,2}),? ?(?=[0-9]{4})", "\\1, ", bare, perl = TRUE)
  attached <- grepl("[\";|\t]|[0-9],[-0-9.]|[0-9] +[-+]?[0-9.,]+$", bare, perl = TRUE)
  looks_dated(bare) & !attached
}

without_weekday <- function(text) {
  sub("^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*[.,]* ", "", text, perl = TRUE)
}
