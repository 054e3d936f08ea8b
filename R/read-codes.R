# Numbers and words that stand for a missing value.

# The codes in those clauses of the `notes` that speak of missing values, or hold a code alone. A
# number must look like a code, since such a clause may also count or date what is missing.
declared_codes <- function(notes) {
  notes <- utils::head(notes[grepl(paste0(missing_words, "|^\\W*9"), notes, perl = TRUE)], 1000)
  clauses <- strsplit(substr(notes, 1, 1000), "[.;] |, (?=\\S+ ?[=:] )", perl = TRUE)
  clauses <- as.character(unlist(clauses))
  lone <- grep("^-?99[09.]*$", gsub("^[ \t]+|[ \t,;]+$", "", clauses), value = TRUE)
  clauses <- grep(missing_words, clauses, perl = TRUE, value = TRUE)
  found <- function(pattern) unlist(regmatches(clauses, gregexpr(pattern, clauses, perl = TRUE)))
  numbers <- found("(?<![\\w.-])-?\\d+([.]\\d+|,9\\b)?([eE][-+]?\\d+)?(?![\\w%-])")
  c(
    lone, numbers[grepl("^(-|(99+|888+)([.,]|$)|32767$|.*[eE])", numbers)],
    found("\\b(as|by|with) [\"']?\\K(0([.]0+)?(?![.]?\\d)|[A-Za-z]{1,4}(?=[\"'.]*$))"),
    found("\\b[A-Z]{1,4}(?=[\"']? ?(=|:|means|denotes|indicates))|[=:] ?[\"']?\\K[A-Za-z]{1,4}\\b")
  )
}

missing_words <- paste0(
  "(?i)missing|\\bno[ _-]?(data|value|number|obs|record|measure|reading)|(not |un)available|",
  "not (recorded|measured|observed)|fill.?value|\\bgaps?\\b|invalid|fehl(wert|end)|manquant"
)

is_code <- function(x, how) {
  !is.na(x) & x %in% parse_numbers(chartr(",", ".", c(how$na, how$declared)), ".")
}

without_codes <- function(x, name, sep, how) {
  x[is_code(x, how)] <- NA
  if (is.null(how$na)) x[x %in% filler_of(x, sep)] <- NA
  negative <- x[which(x < 0)]
  if (length(negative) > 2 && all(negative == round(negative[1])) && length(unique(x)) > 10) {
    inform(
      "The only negative value of `", name, "` is ", negative[1], ", ", length(negative),
      " times. If it stands for a missing value, give na = ", negative[1], "."
    )
  }
  x
}

# Nines that fill a field, far above its other values. Between spaces a field cannot be left empty.
# Elsewhere they must recur, and four or more of them are left to the fit: see input-screen.R.
filler_of <- function(x, sep) {
  top <- max(x, 0, na.rm = TRUE)
  rest <- abs(x[which(x != top)])
  likely <- sep == " " || (top < 1000 && sum(x == top, na.rm = TRUE) > 1)
  if (likely && grepl("^99+([.]9+)?$", top) && length(rest) > 10 && top > 2 * max(rest)) top
}
