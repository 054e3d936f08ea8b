#include "covariance/state/engine.h"

#include <float.h>

#include "covariance/state/kalman.h"
#include "numeric/linalg.h"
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
  if (model->timing.time) {
    return od_flow_filter_open(work, &model->process, model->timing, model->rows, columns,
                               &w->filter);
  }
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
  for (size_t lag = 1; lag < lead->steps; lag++) od_form_tick(form, true);
  x[form->output.at] = lead->weight[0];
  for (size_t lag = 1; lag < lead->steps; lag++) {
    od_form_step_transposed(form, x);
    od_form_tick(form, false);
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
                          double *const *columns, const od_lead *lead, od_whitening *result) {
  const od_mark mark = od_top(work);
  walk w;
  double *loadings = NULL;
  OD_TRY(start_walk(work, model, model->rows, count, &w));
  if (lead) OD_TRY(find_loadings(work, &w.filter.form, lead, &loadings));
  const od_flow *flow = w.filter.form.flow;
  double cancelled = 0; /* an observation takes the signal's variance down to about the least */
  if (!flow && model->factors.theta.order > 0) { /* as does an MA root that of an AR one */
    const od_form *form = &w.filter.form;
    cancelled = od_noise_gain(model->factors.theta) *
                od_kernels()->largest((form->size - form->nodes) * form->stride, w.filter.rows);
  }
  double least = INFINITY;
  double last = 0;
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
      cancelled += flow ? od_flow_cancellation(flow, last / variance) : variance - noise;
      least = flow ? 1 : variance < least ? variance : least;
      last = variance - noise;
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
  od_form form;
  size_t count;        /* of the columns */
  size_t vectors;      /* of scores: those of the columns, and then any of the caller's own */
  double *gains;       /* for each row */
  double *noise;       /* likewise */
  double *scores;      /* r: what the later rows say of the state */
  double *information; /* N, their variance */
  double *product;     /* N times the gain */
} hindsight;

/* Filters, and leaves the one-step errors in the columns. */
static od_status look_forward(od_workspace *work, const od_state_model *model,
                              double *const *columns, hindsight *h) {
  walk w;
  OD_TRY(start_walk(work, model, model->rows, h->count, &w));
  const size_t size = w.filter.form.size;
  if ((double)model->rows * (double)size > OD_MAX_CELLS) {
    return od_fail(work, OD_TOO_LARGE,
                   "`y` is too long to smooth: %.0f points times %.0f states exceeds %g.",
                   (double)model->rows, (double)size, OD_MAX_CELLS);
  }
  h->gains = od_doubles(work, model->rows * size);
  h->noise = od_doubles(work, model->rows);
  h->scores = od_zeros(work, h->vectors * size);
  h->information = od_zeros(work, size * size);
  h->product = od_doubles(work, size);
  OD_TRY(od_allocated(work));
  for (size_t t = 0; t < model->rows; t++) {
    h->noise[t] = next_noise(&w, t);
    od_copy(size, w.filter.gain, h->gains + t * size);
    for (size_t i = 0; i < h->count; i++)
      w.errors[i] = columns[i][t] -= od_kalman_mean(&w.filter, i);
    OD_TRY(od_kalman_step(work, &w.filter, h->noise[t], w.errors));
  }
  h->form = w.filter.form;
  return OD_OK;
}

/* What is known of a row once the later ones have been taken in. */
typedef struct {
  const double *gain;
  double variance;  /* of the signal, given the earlier rows */
  double precision; /* of the one-step error */
  double known;     /* gain' N gain */
} row_view;

/* Takes from each column's one-step error what the later rows explain. */
static row_view absorb_row(const hindsight *h, double *const *columns, size_t row) {
  const size_t size = h->form.size;
  const size_t out = h->form.output.at;
  const double *gain = h->gains + row * size;
  const double precision = 1 / (gain[out] + h->noise[row]);
  for (size_t i = 0; i < h->count; i++) {
    double *score = h->scores + i * size;
    columns[i][row] -= od_dot(size, gain, score);
    score[out] += precision * columns[i][row];
  }
  for (size_t i = 0; i < size; i++) h->product[i] = od_dot(size, h->information + i * size, gain);
  const double known = od_dot(size, gain, h->product);
  for (size_t i = 0; i < size; i++) {
    h->information[i * size + out] -= precision * h->product[i];
    h->information[out * size + i] -= precision * h->product[i];
  }
  h->information[out * size + out] += precision * (1 + precision * known);
  return (row_view){gain, gain[out], precision, known};
}

static od_status step_back(od_workspace *work, hindsight *h, size_t row) {
  const size_t size = h->form.size;
  if (row % OD_FLUSH_PERIOD == 0) {
    od_flush(h->vectors * size, h->scores);
    od_flush(size * size, h->information);
  }
  for (size_t i = 0; i < h->vectors; i++) od_form_step_transposed(&h->form, h->scores + i * size);
  for (size_t i = 0; i < size; i++) od_form_step_transposed(&h->form, h->information + i * size);
  od_transpose(size, h->information);
  for (size_t i = 0; i < size; i++) od_form_step_transposed(&h->form, h->information + i * size);
  od_form_tick(&h->form, false);
  return od_spend(work, 10 * (double)size * (double)(size + h->vectors));
}

od_status od_state_smooth(od_workspace *work, const od_state_model *model, size_t count,
                          double *const *columns, double *variance, double *prior_variance) {
  const od_mark mark = od_top(work);
  hindsight h = {.count = count, .vectors = count};
  OD_TRY(look_forward(work, model, columns, &h));
  for (size_t t = model->rows; t-- > 0;) {
    OD_TRY(step_back(work, &h, t));
    const row_view row = absorb_row(&h, columns, t);
    const double share = isinf(h.noise[t]) ? 1 : h.noise[t] * row.precision;
    for (size_t i = 0; i < count; i++) columns[i][t] *= share;
    prior_variance[t] = row.variance;
    variance[t] = share * (row.variance - share * row.known);
  }
  od_release(work, mark);
  return OD_OK;
}

/* The products under P of the shapes that start at one row. */
typedef struct {
  double impulse, step, ramp;
  double step_ramp;
} shape_products;

/* A step is an impulse and the next row's step, and a ramp is a step and the next row's ramp. The
 * last two scores are those of the step and the ramp, and give their products with the impulse. */
static shape_products extend_shapes(const hindsight *h, row_view row, shape_products next) {
  const size_t size = h->form.size;
  const size_t out = h->form.output.at;
  double *step = h->scores + h->count * size;
  double *ramp = step + size;
  const double impulse = row.precision * (1 + row.precision * row.known);
  const double with_step = -row.precision * od_dot(size, row.gain, step);
  const double with_ramp = -row.precision * od_dot(size, row.gain, ramp);
  od_add_scaled(size, -row.precision, h->product, step);
  step[out] += impulse + with_step;
  od_add_scaled(size, 1, step, ramp);
  ramp[out] += with_ramp;
  const double own = impulse + 2 * with_step + next.step;
  const double cross = with_ramp + next.step_ramp;
  return (shape_products){impulse, own, own + 2 * cross + next.ramp, own + cross};
}

od_status od_state_solve(od_workspace *work, const od_state_model *model, size_t count,
                         double *const *columns, double *const forms[OD_SHAPES]) {
  const od_mark mark = od_top(work);
  hindsight h = {.count = count, .vectors = count + 2};
  shape_products products = {0};
  OD_TRY(look_forward(work, model, columns, &h));
  for (size_t t = model->rows; t-- > 0;) {
    OD_TRY(step_back(work, &h, t));
    const row_view row = absorb_row(&h, columns, t);
    for (size_t i = 0; i < count; i++) columns[i][t] *= row.precision;
    products = extend_shapes(&h, row, products);
    forms[0][t] = products.impulse;
    forms[1][t] = products.step;
    forms[2][t] = products.ramp;
  }
  od_release(work, mark);
  return OD_OK;
}
