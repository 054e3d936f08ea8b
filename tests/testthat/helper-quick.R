# For a test that takes several seconds. CRAN's run is a quick one.
skip_if_quick <- function() {
  skip_on_cran()
  skip_if(Sys.getenv("OVERDIFF_QUICK") == "true", "too slow for a quick run")
}
