/* Detrended fluctuation analysis and the rescaled range. Each measures the sums of the series in
 * boxes of m values, and finds that they grow as m^(d + 1/2). */
#include "numeric/vector.h"
#include "rivals/rivals.h"

static const double sizes_an_octave = 8; /* as PhysioNet's */

/* Sets `sums` to the running sums of a box less its mean, and returns its variance. */
static double sum_box(size_t m, const double *x, double *sums) {
  double mean = 0;
  for (size_t t = 0; t < m; t++) mean += (x[t] - x[0]) / (double)m;
  for (size_t t = 0; t < m; t++) sums[t] = x[t] - x[0] - mean;
  const double variance = od_dot(m, sums, sums) / (double)m;
  for (size_t t = 1; t < m; t++) sums[t] += sums[t - 1];
  return variance;
}

static double variance_about_line(size_t m, const double *y) {
  const double size = (double)m;
  double sum = 0;
  double moment = 0;
  for (size_t t = 0; t < m; t++) {
    sum += y[t];
    moment += y[t] * ((double)t - (size - 1) / 2);
  }
  const double explained = (sum * sum + 12 * moment * moment / (size * size - 1)) / size;
  return (od_dot(m, y, y) - explained) / size;
}

static double range_of(size_t m, const double *y) {
  double lowest = 0;
  double highest = 0;
  for (size_t t = 0; t < m; t++) {
    lowest = fmin(lowest, y[t]);
    highest = fmax(highest, y[t]);
  }
  return highest - lowest;
}

/* Over the whole boxes from the start. One that is constant has no rescaled range. */
static double fluctuation(const od_design *design, bool is_dfa, size_t m, double *sums) {
  const double rounding = 1e-26 / (double)design->rows;
  double total = 0;
  double boxes = 0;
  for (size_t start = 0; start + m <= design->rows; start += m) {
    const double variance = sum_box(m, design->column[design->terms] + start, sums);
    boxes += is_dfa || variance > rounding;
    if (variance <= rounding) continue;
    total += is_dfa ? variance_about_line(m, sums) : range_of(m, sums) / sqrt(variance);
  }
  return is_dfa ? fabs(design->unit) * sqrt(total / boxes) : total / boxes;
}

static double slope_of_logs(size_t count, const double *x, const double *y) {
  double centre = 0;
  double product = 0;
  double square = 0;
  for (size_t i = 0; i < count; i++) centre += log(x[i]) / (double)count;
  for (size_t i = 0; i < count; i++) {
    product += (log(x[i]) - centre) * log(y[i] / y[0]);
    square += (log(x[i]) - centre) * (log(x[i]) - centre);
  }
  return product / square;
}

od_status od_estimate_by_scaling(od_workspace *work, const od_design *design, bool is_dfa,
                                 size_t least, size_t most, od_estimate *e) {
  if (least < 4 || most / 2 < least || most > design->rows) {
    return od_fail(work, least < 4 ? OD_INVALID : OD_TOO_SHORT,
                   "Boxes must double in size between 4 and the %.0f values of `y`, but they run "
                   "from %.0f to %.0f.",
                   (double)design->rows, (double)least, (double)most);
  }
  const size_t steps = (size_t)(sizes_an_octave * log2(((double)most + 0.5) / (double)least)) + 1;
  double *sums = od_doubles(work, most);
  e->boxes = od_doubles(work, steps);
  e->fluctuations = od_doubles(work, steps);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < steps; i++) {
    const double m = round((double)least * exp2((double)i / sizes_an_octave));
    if (i > 0 && m == e->boxes[e->sizes - 1]) continue;
    e->boxes[e->sizes] = m;
    e->fluctuations[e->sizes++] = fluctuation(design, is_dfa, (size_t)m, sums);
    OD_TRY(od_spend(work, 20 * (double)design->rows));
  }
  e->parameters[0] = slope_of_logs(e->sizes, e->boxes, e->fluctuations) - 0.5;
  e->se[0] = NAN;
  if (isfinite(e->parameters[0])) return OD_OK;
  return od_fail(work, OD_DEGENERATE, "`y` does not vary within the boxes of some size.");
}
