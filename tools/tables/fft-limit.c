/* For each n given, prints the seconds of an exact ARFIMA(0,d,0) evaluation inside a fit, and of
 * the three FFTs of a convolution alone. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "likelihood/likelihood.h"
#include "numeric/fft.h"
#include "numeric/vector.h"

static double seconds_since(clock_t start, size_t repeats) {
  return (double)(clock() - start) / CLOCKS_PER_SEC / (double)repeats;
}

static od_status measure(od_workspace *work, size_t n) {
  const size_t length = od_fft_length(n);
  const size_t repeats = 1 + 10000000 / n;
  double *y = od_doubles(work, n);
  double *data = od_zeros(work, 2 * length);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < n; t++) y[t] = sin((double)t * (double)t);
  od_options options;
  options = od_default_options;
  od_likelihood likelihood;
  OD_TRY(od_likelihood_open(work, &(od_series){.y = y, .n = n}, 1, &options, &likelihood));
  clock_t start = clock();
  for (size_t i = 0; i < repeats; i++) {
    double loglik;
    OD_TRY(od_likelihood_at(&likelihood, &(double){0.3 + 1e-9 * (double)i}, &loglik, NULL));
  }
  const double evaluation = seconds_since(start, repeats);

  const od_fft *fft = od_fft_plan(work, length);
  OD_TRY(od_allocated(work));
  start = clock();
  for (size_t i = 0; i < 3 * repeats; i++) od_fft_forward(fft, data);
  printf("%zu %g %g\n", n, evaluation, seconds_since(start, repeats));
  return OD_OK;
}

int main(int count, char **arguments) {
  od_workspace *work = od_workspace_new(NULL);
  od_status status = work ? OD_OK : OD_NO_MEMORY;
  for (int i = 1; i < count && status == OD_OK; i++)
    status = measure(work, strtoul(arguments[i], NULL, 10));
  od_workspace_free(work);
  return (int)status;
}
