/* How many times wider an interval must be because the variance of the errors changes.
 *
 * An estimate's error is a sum of the one-step errors e, each times its slope by the coefficient
 * less what the other coefficients explain of that. With h[t] the share of the squared slopes at
 * time t, the sandwich over the plain variance is
 *
 *     sum of e[t]^2 h[t] / (1 - h[t])^2  over  the mean of e^2,
 *
 * which corrects each square for its leverage (MacKinnon and White 1985). The factor is the root of
 * that, and at least 1. */
#include "curve/curve.h"

#include <float.h>

#include "covariance/conditional.h"
#include "likelihood/mean.h"
#include "model/options.h"
#include "numeric/linalg.h"
#include "numeric/special.h"
#include "numeric/vector.h"
#include "predict/predict.h"
#include "predict/simulate.h"

/* Each array has a value for each row of the conditional, which is 0 if the row has no error. */
typedef struct {
  od_conditional *c; /* under normal errors */
  size_t rows;
  double *weight;  /* that standardises its errors under the model's own variance */
  double *squares; /* of the errors' normal scores, over their mean */
} errors;

static double widening(const errors *e, const double *slope) {
  const double most_leverage =
      0.5; /* the one value that sets an outlier's size has no error left */
  const double total = od_dot(e->rows, slope, slope);
  double sum = 0;
  for (size_t t = 0; t < e->rows; t++) {
    const double h = slope[t] * slope[t] / total;
    const double left = 1 - (h < most_leverage ? h : most_leverage);
    sum += e->squares[t] * h / (left * left);
  }
  return sum > 1 ? sqrt(sum) : 1;
}

/* A law with fat tails takes little notice of its largest errors, so their normal scores count. */
static od_status follow_own_errors(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters, errors *e) {
  const od_operator *op = &e->c->op;
  double *z = od_doubles(work, series->n);
  double *deviation = od_doubles(work, series->n);
  OD_TRY(od_allocated(work));
  OD_TRY(od_innovations(work, series, options, parameters, z, deviation));
  od_kernels()->divide(series->n, z, deviation, z);
  OD_TRY(od_error_probabilities(work, options, z, series->n, z));
  for (size_t row = op->first_row; row < e->rows; row++) {
    const size_t t = e->c->design.first + op->first_time + row - op->first_row;
    const bool counts = e->weight[row] > 0 && !isnan(z[t]);
    const double tail = fmax(fmin(z[t], 1 - z[t]), DBL_EPSILON);
    e->weight[row] = counts ? e->c->deviation[row] * e->c->design.unit / deviation[t] : 0;
    e->squares[row] = counts ? pow(od_normal_quantile(tail), 2) : 0;
  }
  return OD_OK;
}

static od_status open_errors(od_workspace *work, const od_series *series, const od_options *options,
                             const double *parameters, errors *e) {
  const od_options plain = od_with_plain_errors(*options);
  OD_TRY(od_condition(work, series, &plain, parameters, OD_SPAN_OBSERVED, false, &e->c));
  e->rows = e->c->op.past;
  e->weight = od_zeros(work, e->rows);
  e->squares = od_zeros(work, e->rows);
  OD_TRY(od_allocated(work));
  const double *residual = od_series_column(e->c);
  for (size_t row = e->c->op.first_row; row < e->rows; row++) {
    if (isnan(e->c->deviation[row])) continue;
    e->weight[row] = 1;
    e->squares[row] = residual[row] * residual[row];
  }
  if (!od_has_plain_errors(options))
    OD_TRY(follow_own_errors(work, series, options, parameters, e));
  double sum = 0;
  double count = 0;
  for (size_t row = 0; row < e->rows; row++) {
    sum += e->squares[row];
    count += e->weight[row] > 0;
  }
  od_scale(e->rows, count / sum, e->squares);
  return OD_OK;
}

/* A step towards zero stays inside the model, and one of d keeps its number of differences. */
static double step_of(const double *parameters, size_t index) {
  const double step = 1e-6;
  const double from = index == 0 ? round(parameters[0]) : 0;
  return parameters[index] > from + step ? -step : step;
}

/* Leaves the slope at 0 if the step cannot be taken. */
static od_status differentiate(od_workspace *work, const od_series *series, const errors *e,
                               size_t index, double *slope) {
  const od_conditional *c = e->c;
  const od_mark mark = od_top(work);
  double moved[OD_MAX_PARAMETERS];
  od_conditional *other;
  od_copy(od_parameter_count(&c->options), c->parameters, moved);
  moved[index] = c->parameters[index] + step_of(c->parameters, index);
  const od_status status =
      od_condition(work, series, &c->options, moved, OD_SPAN_OBSERVED, false, &other);
  if (status == OD_CANCELLED || status == OD_NO_MEMORY) return status;
  const size_t shared = status == OD_OK ? od_min_size(e->rows, other->op.past) : 0;
  for (size_t back = 1; back <= shared; back++) {
    const size_t row = e->rows - back;
    const size_t same = other->op.past - back;
    if (e->weight[row] == 0 || same < other->op.first_row) continue;
    const double scale = other->deviation[same] * other->design.unit / c->deviation[row];
    const double change =
        od_series_column(other)[same] * scale / c->design.unit - od_series_column(c)[row];
    slope[row] = isnan(change) ? 0 : e->weight[row] * change;
  }
  od_release(work, mark);
  return OD_OK;
}

static od_status widen_parameters(od_workspace *work, const od_series *series, const errors *e,
                                  double *factor) {
  const double ridge = 1e-8; /* for AR and MA terms that cancel */
  const size_t k = od_parameter_count(&e->c->options);
  double *slopes = od_zeros(work, e->rows * (k + 1));
  double *gram = od_doubles(work, k * k);
  OD_TRY(od_allocated(work));
  for (size_t j = 0; j < k; j++) {
    double *slope = slopes + j * e->rows;
    if (od_estimates(&e->c->options, j)) OD_TRY(differentiate(work, series, e, j, slope));
    for (size_t i = 0; i <= j; i++) gram[i + j * k] = od_dot(e->rows, slopes + i * e->rows, slope);
    gram[j + j * k] = gram[j + j * k] > 0 ? (1 + ridge) * gram[j + j * k] : 1;
  }
  if (!od_cholesky(k, gram)) return OD_OK;
  double *own = slopes + k * e->rows;
  for (size_t j = 0; j < k; j++) {
    double weights[OD_MAX_PARAMETERS] = {0};
    weights[j] = 1;
    od_solve_upper_transposed(k, gram, k, weights);
    od_solve_upper(k, gram, k, weights);
    od_fill(e->rows, 0, own);
    for (size_t i = 0; i < k; i++) od_add_scaled(e->rows, weights[i], slopes + i * e->rows, own);
    factor[j] = widening(e, own);
  }
  return OD_OK;
}

static od_status widen_mean(od_workspace *work, const errors *e, double *factor) {
  const od_design *design = &e->c->design;
  double *slope = od_doubles(work, e->rows);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < design->terms; i++) {
    OD_TRY(od_mean_slope(work, e->c, i, slope));
    od_kernels()->multiply(e->rows, slope, e->weight, slope);
    factor[design->term[i]] = widening(e, slope);
  }
  return OD_OK;
}

od_status od_widenings(od_workspace *work, const od_series *series, const od_options *options,
                       const double *parameters, double *factor) {
  const od_mark mark = od_top(work);
  const size_t k = od_parameter_count(options);
  errors e;
  OD_TRY(open_errors(work, series, options, parameters, &e));
  OD_TRY(widen_parameters(work, series, &e, factor));
  OD_TRY(widen_mean(work, &e, factor + k));
  od_release(work, mark);
  return OD_OK;
}
