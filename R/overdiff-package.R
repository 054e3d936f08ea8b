#' Exact ARFIMA likelihood for any memory parameter
#'
#' Start with [fit_arfima()] and `vignette("overdiff")`.
#'
#' @section Conditions:
#' Every error inherits from `overdiff_error`, and from one of `overdiff_error_invalid`,
#' `overdiff_error_too_short`, `overdiff_error_too_large`, `overdiff_error_degenerate` (nothing
#' random is left in the series), `overdiff_error_inaccurate` (rounding would spoil the result) and
#' `overdiff_error_no_memory`. Every warning inherits from `overdiff_warning`, and every message
#' from `overdiff_message`.
#'
#' @useDynLib overdiff, .registration = TRUE, .fixes = "c_"
#' @import graphics
#' @import stats
#' @keywords internal
"_PACKAGE"

#' What this installation uses
#'
#' @return A list: `fft` is `"fftw"` or `"builtin"`, `simd` is `"avx512"`, `"avx2"` or
#'   `"portable"`, and `openmp` says whether threads are available.
#' @examples
#' overdiff_config()
#' @export
overdiff_config <- function() {
  .Call(c_config)
}

loaded <- new.env()

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  loaded$process <- Sys.getpid()
  loaded$control <- arfima_control()
}

.onUnload <- function(libpath) { # nolint: object_name_linter.
  .Call(c_unload)
  library.dynam.unload("overdiff", libpath)
}

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}

# data.frame() takes longer than a short fit.
new_frame <- function(columns) {
  attributes(columns) <- list(
    names = names(columns), class = "data.frame", row.names = .set_row_names(length(columns[[1]]))
  )
  columns
}

# Without its class, row names and other attributes.
plain_frame <- function(x) {
  new_frame(lapply(x, identity))
}
