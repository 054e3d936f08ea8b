/* Reads numbers from standard input, chooses their model and saves it. Then restores it, as another
 * program would, and forecasts.
 *
 *     cc forecast.c $(pkg-config --cflags --libs overdiff) -o forecast && ./forecast < numbers.txt
 */
#include "common.h"

enum { STEPS = 5 };

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  if (!work) stop("There is not enough memory.");
  od_analysis *series = read_series(work);
  check(work, od_analysis_fit(work, series)); /* no model is stated, so one is chosen */
  const double *best = od_analysis_values(series, "candidates", NULL);
  printf("ARFIMA(%g,d,%g), with d = %.3f\n", best[0], best[1], od_analysis_value(series, "d"));

  size_t size;
  check(work, od_analysis_save(work, series, NULL, 0, &size));
  void *bytes = malloc(size);
  if (!bytes) stop("There is not enough memory.");
  check(work, od_analysis_save(work, series, bytes, size, &size));
  od_analysis_free(series);

  check(work, od_analysis_restore(work, bytes, size, &series));
  const double probabilities[] = {0.5, 0.025, 0.975};
  double quantiles[3][STEPS];
  check(work,
        od_analysis_forecast(work, series, STEPS, NULL, probabilities, 3, (double *)quantiles));
  for (int step = 0; step < STEPS; step++) {
    printf("Step %d: %g, from %g to %g\n", step + 1, quantiles[0][step], quantiles[1][step],
           quantiles[2][step]);
  }

  free(bytes);
  od_analysis_free(series);
  od_workspace_free(work);
  return EXIT_SUCCESS;
}
