/* What the examples share. */
#ifndef OD_EXAMPLES_COMMON_H
#define OD_EXAMPLES_COMMON_H

#include <overdiff_analysis.h>
#include <stdio.h>
#include <stdlib.h>

static void stop(const char *message) {
  (void)fprintf(stderr, "%s\n", message);
  exit(EXIT_FAILURE);
}

static void check(const od_workspace *work, od_status status) {
  if (status != OD_OK) stop(od_workspace_message(work));
}

/* From standard input, where "nan" is a missing value. */
static od_analysis *read_series(od_workspace *work) {
  double *y = NULL;
  size_t n = 0;
  char word[64];
  for (size_t room = 0; scanf("%63s", word) == 1; n++) {
    if (n == room) {
      room = 2 * room + 1024;
      double *larger = realloc(y, room * sizeof *y);
      if (!larger) stop("There is not enough memory.");
      y = larger;
    }
    char *end;
    y[n] = strtod(word, &end);
    if (*end) stop("The input must be numbers, with white space between them.");
  }
  od_analysis *series;
  check(work, od_analysis_new(work, y, n, &series));
  free(y);
  return series;
}

#endif
