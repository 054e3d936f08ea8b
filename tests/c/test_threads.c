/* Threads with a workspace each, and batches, give exactly what one thread gives. */
#include <pthread.h>

#include "check.h"

enum { SERIES = 24 };

static od_series series[SERIES];

static void *fit_all(void *out) {
  od_workspace *work = od_workspace_new(NULL);
  for (size_t i = 0; i < SERIES; i++) {
    od_fit *fit;
    CHECK(od_fit_arfima(work, series + i, NULL, &fit) == OD_OK);
    ((double *)out)[i] = od_fit_value(fit, OD_FIT_PARAMETERS);
    od_fit_free(fit);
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
  series[0].n = 2;
  CHECK(od_fit_each(work, series, SERIES, NULL, 2, outcomes) == OD_OK);
  CHECK(outcomes[0].status == OD_TOO_SHORT && outcomes[0].message[0] && !outcomes[0].fit);
  for (size_t i = 0; i < SERIES; i++) {
    CHECK(d[0][i] == d[2][i] && d[1][i] == d[2][i]);
    CHECK(i == 0 || od_fit_value(outcomes[i].fit, OD_FIT_PARAMETERS) == d[2][i]);
    CHECK_NEAR(d[2][i], (double)i / 10, 0.15);
    od_fit_free(outcomes[i].fit);
    free(y[i]);
  }
  od_workspace_free(work);
  return 0;
}
