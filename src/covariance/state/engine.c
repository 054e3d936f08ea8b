#include "covariance/state/engine.h"

#include <float.h>

#include "covariance/state/kalman.h"
#include "numeric/vector.h"

/* A walk through the rows, in which those from `end` on count as missing. */
typedef struct {
  const od_state_model *model;
  size_t end;
  size_t gaps_passed;
  od_kalman filter;
  double *errors;
} walk;

static od_status start_walk(od_workspace *work, const od_state_model *model, size_t end,
                            size_t columns, walk *w) {
  const bool regular = model->gaps == 0 && !model->noise_scale && end == model->rows;
  *w = (walk){.model = model, .end = end, .errors = od_zeros(work, columns)};
  OD_TRY(od_allocated(work));
  return od_kalman_open(work, &model->factors, model->seasonal_sums, model->period, model->rows,
                        columns, regular, &w->filter);
}

/* The variance of the noise in this row, which is infinite in a gap. Call it once for each row. */
static double next_noise(walk *w, size_t row) {
  const od_state_model *model = w->model;
  const bool gap = w->gaps_passed < model->gaps && model->gap[w->gaps_passed] == row;
  w->gaps_passed += gap;
  return gap || row >= w->end ? INFINITY : od_state_noise(model, row);
}

/* A forecast is a fixed combination of the state, found by stepping back from what it forecasts. */
static od_status find_loadings(od_workspace *work, od_form *form, const od_lead *lead,
                               double **loadings) {
  double *x = *loadings = od_zeros(work, form->size);
  OD_TRY(od_allocated(work));
  for (size_t lag = 1; lag < lead->steps; lag++) od_form_tick(form);
  x[form->output.at] = lead->weight[0];
  for (size_t lag = 1; lag < lead->steps; lag++) {
    od_form_step_transposed(form, x);
    od_form_tick_back(form);
    x[form->output.at] += lead->weight[lag];
    if (lag % OD_FLUSH_PERIOD == 0) od_flush(form->size, x);
    OD_TRY(od_spend(work, 4 * (double)form->size));
  }
  return OD_OK;
}

static void forecast_row(const od_kalman *filter, const od_lead *lead, double *loadings) {
  const od_form *form = &filter->form;
  for (size_t i = 0; i < filter->columns; i++) {
    lead->forecast[i][filter->time] =
        filter->kernels->dot(form->size, loadings, filter->states + i * form->stride);
  }
  od_form_follow_tick(form, loadings);
}

od_status od_state_whiten(od_workspace *work, const od_state_model *model, size_t count,
                          double *const *columns, od_whitening *result) {
  return od_state_forecast(work, model, count, columns, NULL, result);
}

od_status od_state_forecast(od_workspace *work, const od_state_model *model, size_t count,
                            double *const *columns, const od_lead *lead, od_whitening *result) {
  const od_mark mark = od_top(work);
  walk w;
  double *loadings = NULL;
  OD_TRY(start_walk(work, model, model->rows, count, &w));
  if (lead) OD_TRY(find_loadings(work, &w.filter.form, lead, &loadings));
  double cancelled = 0; /* an observation takes the signal's variance down to about the least */
  double least = INFINITY;
  result->logdet = 0;
  for (size_t t = 0; t < model->rows; t++) {
    const double noise = next_noise(&w, t);
    const double variance = od_kalman_variance(&w.filter) + noise;
    const double scale = 1 / sqrt(variance);
    for (size_t i = 0; i < count; i++) {
      w.errors[i] = columns[i][t] - od_kalman_mean(&w.filter, i);
      columns[i][t] = w.errors[i] * scale;
    }
    if (lead) forecast_row(&w.filter, lead, loadings);
    if (result->deviation) result->deviation[t] = isinf(noise) ? NAN : sqrt(variance);
    if (!isinf(noise)) {
      result->logdet += log(variance);
      cancelled += variance - noise;
      least = variance < least ? variance : least;
    }
    OD_TRY(od_kalman_step(work, &w.filter, noise, w.errors));
  }
  result->rounding = DBL_EPSILON * cancelled / least;
  od_release(work, mark);
  return OD_OK;
}

od_status od_state_colour(od_workspace *work, const od_state_model *model, size_t from,
                          size_t count, double *const *columns) {
  const od_mark mark = od_top(work);
  walk w;
  OD_TRY(start_walk(work, model, model->rows, count, &w));
  for (size_t t = 0; t < model->rows; t++) {
    const double noise = next_noise(&w, t);
    const double deviation = sqrt(od_kalman_variance(&w.filter) + noise);
    w.filter.columns = t < from ? 0 : count; /* until then their states stay zero */
    for (size_t i = 0; i < w.filter.columns; i++) {
      w.errors[i] = deviation * columns[i][t - from];
      columns[i][t - from] = od_kalman_mean(&w.filter, i) + w.errors[i];
    }
    OD_TRY(od_kalman_step(work, &w.filter, noise, w.errors));
  }
  od_release(work, mark);
  return OD_OK;
}

od_status od_state_future_variances(od_workspace *work, const od_state_model *model, size_t from,
                                    double *out) {
  const od_mark mark = od_top(work);
  walk w;
  OD_TRY(start_walk(work, model, from, 0, &w));
  for (size_t t = 0; t < model->rows; t++) {
    if (t >= from) out[t - from] = od_kalman_variance(&w.filter) + od_state_noise(model, t);
    OD_TRY(od_kalman_step(work, &w.filter, next_noise(&w, t), w.errors));
  }
  od_release(work, mark);
  return OD_OK;
}

/* ---- The smoother of de Jong (1989), which needs the gains and not the covariances ---- */

typedef struct {
  od_form *form;
  size_t count;
  double *scores;      /* r, a row for each column: what the later rows say of the state */
  double *information; /* N, their variance */
  double *product;     /* N times the gain */
} hindsight;

/* Returns the variance of the signal, and turns the columns' one-step errors into smoothed ones. */
static double absorb_row(const hindsight *h, const double *gain, double noise,
                         double *const *columns, size_t row) {
  const size_t size = h->form->size;
  const size_t out = h->form->output.at;
  const double precision = 1 / (gain[out] + noise);
  const double share = isinf(noise) ? 1 : noise * precision;
  for (size_t i = 0; i < h->count; i++) {
    double *score = h->scores + i * size;
    const double error = columns[i][row] - od_dot(size, gain, score);
    score[out] += precision * error;
    columns[i][row] = share * error;
  }
  for (size_t i = 0; i < size; i++) h->product[i] = od_dot(size, h->information + i * size, gain);
  const double known = od_dot(size, gain, h->product);
  for (size_t i = 0; i < size; i++) {
    h->information[i * size + out] -= precision * h->product[i];
    h->information[out * size + i] -= precision * h->product[i];
  }
  h->information[out * size + out] += precision * (1 + precision * known);
  return share * (gain[out] - share * known);
}

static void transpose(size_t n, double *a) {
  for (size_t i = 0; i < n; i++) {
    for (size_t k = 0; k < i; k++) {
      const double below = a[i * n + k];
      a[i * n + k] = a[k * n + i];
      a[k * n + i] = below;
    }
  }
}

static void step_back(const hindsight *h) {
  const size_t size = h->form->size;
  for (size_t i = 0; i < h->count; i++) od_form_step_transposed(h->form, h->scores + i * size);
  for (size_t i = 0; i < size; i++) od_form_step_transposed(h->form, h->information + i * size);
  transpose(size, h->information);
  for (size_t i = 0; i < size; i++) od_form_step_transposed(h->form, h->information + i * size);
  od_form_tick_back(h->form);
}

od_status od_state_smooth(od_workspace *work, const od_state_model *model, size_t count,
                          double *const *columns, double *variance, double *prior_variance) {
  const od_mark mark = od_top(work);
  walk w;
  OD_TRY(start_walk(work, model, model->rows, count, &w));
  const size_t size = w.filter.form.size;
  if ((double)model->rows * (double)size > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE,
                   "`y` is too long to smooth: %.0f points times %.0f states exceeds %g.",
                   (double)model->rows, (double)size, OD_MAX_CELLS);
  }
  double *gains = od_doubles(work, model->rows * size);
  double *noise = od_doubles(work, model->rows);
  const hindsight h = {&w.filter.form, count, od_zeros(work, count * size),
                       od_zeros(work, size * size), od_doubles(work, size)};
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < model->rows; t++) {
    noise[t] = next_noise(&w, t);
    prior_variance[t] = od_kalman_variance(&w.filter);
    od_copy(size, w.filter.gain, gains + t * size);
    for (size_t i = 0; i < count; i++) w.errors[i] = columns[i][t] -= od_kalman_mean(&w.filter, i);
    OD_TRY(od_kalman_step(work, &w.filter, noise[t], w.errors));
  }
  for (size_t t = model->rows; t-- > 0;) {
    step_back(&h);
    variance[t] = absorb_row(&h, gains + t * size, noise[t], columns, t);
    if (t % OD_FLUSH_PERIOD == 0) {
      od_flush(count * size, h.scores);
      od_flush(size * size, h.information);
    }
    OD_TRY(od_spend(work, 10 * (double)size * (double)(size + count)));
  }
  od_release(work, mark);
  return OD_OK;
}
