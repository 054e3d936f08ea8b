# Catching errors, but not the end of the time that setTimeLimit() allowed.

# Like tryCatch(code, error = handler), but a time limit is no failure of the code, and passes on.
catch_failure <- function(code, handler) {
  tryCatch(code, error = function(e) if (is_time_limit(e)) stop(e) else handler(e))
}

# R gives these errors no class.
is_time_limit <- function(error) {
  kinds <- c("elapsed", "CPU", "session elapsed", "session CPU")
  any(conditionMessage(error) %in% gettext(paste("reached", kinds, "time limit"), domain = "R"))
}
