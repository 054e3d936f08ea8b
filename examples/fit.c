/* Reads numbers from standard input, and prints d with its interval and any doubts.
 *
 *     cc fit.c $(pkg-config --cflags --libs overdiff) -o fit && ./fit < numbers.txt */
#include "common.h"

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  if (!work) stop("There is not enough memory.");
  od_analysis *series = read_series(work);
  check(work, od_analysis_set(work, series, "p", 0)); /* a stated model: ARFIMA(0,d,0) */
  check(work, od_analysis_fit(work, series));

  double ends[2];
  check(work, od_analysis_interval(work, series, "d", 0.95, ends));
  printf("d = %.4f, from %.2f to %.2f, under the bound %g\n", od_analysis_value(series, "d"),
         ends[0], ends[1], od_analysis_value(series, "d_max"));

  const unsigned doubts = (unsigned)od_analysis_value(series, "doubts");
  const char *doubt;
  double flag;
  for (size_t i = 0; (doubt = od_list_word("doubt", i, &flag)) != NULL; i++) {
    if (doubts & (unsigned)flag) printf("Doubt: %s\n", doubt);
  }

  od_analysis_free(series);
  od_workspace_free(work);
  return EXIT_SUCCESS;
}
