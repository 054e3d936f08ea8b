# Reads a data file of a CRAN package, current or archived, without installing it.

read_from_cran <- function(package, version, file) {
  name <- paste0(package, "_", version, ".tar.gz")
  tarball <- file.path(tempdir(), name)
  folders <- paste0(
    contrib.url(getOption("repos")[[1]], "source"), c("", "/Archive/"), c("", package)
  )
  for (url in file.path(folders, name)) {
    if (identical(try(download.file(url, tarball, quiet = TRUE), silent = TRUE), 0L)) break
  }
  path <- file.path(package, "data", file)
  untar(tarball, path, exdir = tempdir())
  read <- if (endsWith(file, ".R")) sys.source else load
  found <- new.env()
  read(file.path(tempdir(), path), found)
  found[[ls(found)[1]]]
}
