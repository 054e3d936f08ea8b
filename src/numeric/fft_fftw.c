#include "numeric/fft.h"

#ifdef OD_HAVE_FFTW
#include <fftw3.h>
#include <stdatomic.h>

struct od_fft {
  fftw_plan forward;
  fftw_plan backward;
};

/* FFTW's planner is not thread-safe. Executing a plan is. */
static atomic_flag planner_busy = ATOMIC_FLAG_INIT;

static void lock_planner(void) {
  while (atomic_flag_test_and_set(&planner_busy)) {
  }
}

const char *od_config_fft(void) {
  return "fftw";
}

od_fft *od_fft_new(od_workspace *work, size_t length, void *a, void *b) {
  od_fft *fft = od_allocate(work, sizeof *fft);
  if (!fft) return NULL;
  /* Measured plans would take longer than a fit, and make results vary from run to run. */
  const unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
  lock_planner();
  fft->forward = fftw_plan_dft_1d((int)length, a, b, FFTW_FORWARD, flags);
  fft->backward = fftw_plan_dft_1d((int)length, a, b, FFTW_BACKWARD, flags);
  atomic_flag_clear(&planner_busy);
  return fft;
}

void od_fft_free(od_workspace *work, od_fft *fft) {
  if (!fft) return;
  lock_planner();
  fftw_destroy_plan(fft->forward);
  fftw_destroy_plan(fft->backward);
  atomic_flag_clear(&planner_busy);
  od_deallocate(work, fft);
}

static void execute(fftw_plan plan, double **data, double **spare) {
  fftw_execute_dft(plan, (fftw_complex *)*data, (fftw_complex *)*spare);
  od_fft_exchange(data, spare);
}

void od_fft_forward(const od_fft *fft, double **data, double **spare) {
  execute(fft->forward, data, spare);
}

void od_fft_backward(const od_fft *fft, double **data, double **spare) {
  execute(fft->backward, data, spare);
}

/* FFTW's frequencies ascend already. */
void od_fft_sort(const od_fft *fft, double **data, double **spare) {
  (void)fft;
  (void)data;
  (void)spare;
}
#endif
