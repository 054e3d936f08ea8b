/* Reads numbers from standard input and prints their adaptive ARFIMA(0,d,0) fit.
 *
 *     cc fit.c $(pkg-config --cflags --libs overdiff) -o fit && ./fit < numbers.txt */
#include <overdiff.h>
#include <stdio.h>
#include <stdlib.h>

static void stop(const char *message) {
  (void)fprintf(stderr, "%s\n", message);
  exit(EXIT_FAILURE);
}

/* "nan" is a missing value. */
static double *read_numbers(size_t *n) {
  double *y = NULL;
  size_t room = 0;
  char word[64];
  for (*n = 0; scanf("%63s", word) == 1; ++*n) {
    if (*n == room) {
      room = 2 * room + 1024;
      double *larger = realloc(y, room * sizeof *y);
      if (!larger) stop("There is not enough memory.");
      y = larger;
    }
    char *end;
    y[*n] = strtod(word, &end);
    if (*end) stop("The input must be numbers, with white space between them.");
  }
  return y;
}

int main(void) {
  size_t n;
  double *y = read_numbers(&n);
  const od_series series = {.y = y, .n = n};
  od_options options;
  od_options_init(&options);

  od_workspace *work = od_workspace_new(NULL);
  if (!work) stop("There is not enough memory.");
  od_fit *fit;
  if (od_fit_arfima(work, &series, &options, &fit) != OD_OK) stop(od_workspace_message(work));

  printf("d = %.4f, with variance %.3g, under the bound %g; log-likelihood %.3f\n",
         od_fit_value(fit, OD_FIT_PARAMETERS), od_fit_value(fit, OD_FIT_COVARIANCE),
         od_fit_value(fit, OD_FIT_D_MAX), od_fit_value(fit, OD_FIT_LOGLIK));
  if (od_fit_value(fit, OD_FIT_DOUBTS) != 0) puts("The fit is doubtful: see od_doubt.");

  od_fit_free(fit);
  od_workspace_free(work);
  free(y);
  return EXIT_SUCCESS;
}
