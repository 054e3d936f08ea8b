# Where the default departs from BFR, and how that is put to the user.

departure_of <- function(core) {
  values <- core$departure
  if (values[1] != codes$departure[["none"]]) {
    list(reason = name_of(values[1], codes$departure), d = values[2], d_max = values[3])
  }
}

# One sentence, or NULL.
departure_message <- function(fit) {
  departure <- fit$departure
  if (is.null(departure)) {
    return(NULL)
  }
  differences <- counted(differences_for(departure$d_max), "difference")
  why <- switch(departure$reason,
    trend = paste0(
      "rests on ", differences, " that cancel a trend which the series has and the model lacks; ",
      "to estimate a trend, give ", next_trend(fit)
    ),
    short = paste(
      "rests on", paste0(differences, ","), "which is more than so short a series can bear"
    ),
    # Only fits of format 2 have the next two.
    light_mode = "is not the mode that holds the most probability",
    unit_root = "has a root on the unit circle that only cancels another or stands in for d",
    other_group = "cannot stand for a group that shares its bound"
  )
  sprintf(
    "This fit is by the predictive likelihood, because BFR's answer (d = %.3f) %s.",
    departure$d, why
  )
}
