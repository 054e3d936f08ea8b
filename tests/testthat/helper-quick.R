# For a test that takes several seconds.
skip_if_quick <- function() {
  skip_if(Sys.getenv("OVERDIFF_QUICK") == "true", "too slow for a quick run")
}
