header_enumerators <- function(prefix) {
  header <- readLines(system.file("include", "overdiff.h", package = "overdiff"))
  lines <- grep(paste0("^  ", prefix, "[A-Z_]+ = [0-9]"), header, value = TRUE)
  as.double(sub("^[^=]*= ([0-9]+).*", "\\1", lines))
}

test_that("every doubt, method and estimator has one name", {
  expect_equal(unname(sort(codes$doubt)), header_enumerators("OD_DOUBT_"))
  for (table in codes) expect_false(anyDuplicated(names(table)) || anyDuplicated(table))
  expect_setequal(rivals$method, names(codes$estimator))
  expect_setequal(names(method_labels), names(codes$method))
})

test_that("the defaults that signatures show are the core's", {
  expect_identical(formals(fit_arfima)$eps, defaults$eps)
  shown <- formals(arfima_loglik)[c("trend", "method", "engine", "noise", "memory", "tempering")]
  for (d in list(0.3, c(-0.2, 0.7))) {
    expect_identical(
      do.call(arfima_loglik, c(list(Nile, d, 0.4), shown)), arfima_loglik(Nile, d, 0.4)
    )
  }
})

test_that("a caller's own default is checked and used", {
  with_default <- function(method = "reml") arfima_loglik(Nile, 0.3, method = method)
  expect_identical(with_default(), arfima_loglik(Nile, 0.3, method = "reml"))
})
