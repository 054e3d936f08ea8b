/* Threads with a workspace each, and batches, give exactly what one thread gives. */
#include <pthread.h>

#include "check.h"

enum { SERIES = 24 };

static od_series series[SERIES];

static void *fit_all(void *out) {
  od_workspace *work = od_workspace_new(NULL);
  for (size_t i = 0; i < SERIES; i++) {
    od_analysis *fit = analysis_with(work, series[i].y, series[i].n, "p", 0);
    CHECK(od_analysis_fit(work, fit) == OD_OK);
    ((double *)out)[i] = od_analysis_value(fit, "d");
    od_analysis_free(fit);
  }
  od_workspace_free(work);
  return NULL;
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  double *y[SERIES];
  for (size_t i = 0; i < SERIES; i++) {
    const size_t n = 300 + 150 * i;
    y[i] = simulated(work, (od_model){.d = (double)i / 10}, n, i);
    series[i] = (od_series){.y = y[i], .n = n};
  }
  double d[3][SERIES];
  pthread_t threads[2];
  for (size_t i = 0; i < 2; i++) CHECK(pthread_create(threads + i, NULL, fit_all, d[i]) == 0);
  for (size_t i = 0; i < 2; i++) CHECK(pthread_join(threads[i], NULL) == 0);
  fit_all(d[2]);

  od_outcome outcomes[SERIES];
  od_analysis *all = analysis_with(work, y[0], 2, "p", 0);
  for (size_t i = 1; i < SERIES; i++)
    CHECK(od_analysis_add(work, all, y[i], series[i].n, NULL, 0) == OD_OK);
  CHECK(od_analysis_fit_each(work, (const od_analysis *[]){all}, 1, 2, outcomes) == OD_OK);
  od_analysis_free(all);
  CHECK(outcomes[0].status == OD_TOO_SHORT && outcomes[0].message[0] && !outcomes[0].result);
  for (size_t i = 0; i < SERIES; i++) {
    CHECK(d[0][i] == d[2][i] && d[1][i] == d[2][i]);
    CHECK(i == 0 || *od_result_values(outcomes[i].result, "parameters", NULL) == d[2][i]);
    CHECK_NEAR(d[2][i], (double)i / 10, 0.15);
    od_result_free(outcomes[i].result);
    free(y[i]);
  }
  od_workspace_free(work);
  return 0;
}
