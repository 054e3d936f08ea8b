/* The AR and MA polynomials, in B and in B^period.
 *
 * One with the squared gain G multiplies h by G or by 1 / G. The second derivative of log G by the
 * coefficients at the lags i and k is 2 cos((i - k) angle) / G, less the product of the first. */
#include "model/term.h"
#include "numeric/vector.h"

static bool place(const od_options *options, od_term *term) {
  term->size = term->kind->sign == OD_AR ? options->p : options->q;
  return term->size > 0 && !options->spans;
}

static bool place_seasonal(const od_options *options, od_term *term) {
  term->size = term->kind->sign == OD_AR ? options->seasonal_p : options->seasonal_q;
  term->lag = options->period;
  return term->size > 0;
}

static void contribute(const od_term *term, const double *values, od_expanded *expanded) {
  const od_polynomial factor = od_term_polynomial(term, values - term->start);
  od_model *model = &expanded->process.arfima;
  double *c = factor.sign == OD_AR ? expanded->ar : expanded->ma;
  size_t *order = factor.sign == OD_AR ? &model->p : &model->q;
  double before[OD_MAX_LAG];
  od_copy(*order, c, before);
  od_polynomial_product((od_polynomial){before, *order, factor.sign}, factor, term->lag, c);
  *order += factor.order * term->lag;
}

/* The table has the polynomial on the unit circle, and then the cosine and sine of each lag's angle
 * from lag 0 on. The state is 0 while the polynomial is 1 and its rows are out of date. */
enum { REAL, IMAGINARY, GAIN, SPARE, WAVES };

static double *cosines(const od_part *part, size_t lag) {
  return od_part_row(part, WAVES + 2 * lag);
}

static double *sines(const od_part *part, size_t lag) {
  return od_part_row(part, WAVES + 2 * lag + 1);
}

static void prepare(od_part *part) {
  for (size_t j = 0; j < part->grid->count; j++) {
    const double cosine = cos((double)part->term->lag * part->grid->angle[j]);
    const double sine = sin((double)part->term->lag * part->grid->angle[j]);
    cosines(part, 0)[j] = 1;
    sines(part, 0)[j] = 0;
    for (size_t lag = 0; lag < part->term->size; lag++) {
      cosines(part, lag + 1)[j] = cosines(part, lag)[j] * cosine - sines(part, lag)[j] * sine;
      sines(part, lag + 1)[j] = sines(part, lag)[j] * cosine + cosines(part, lag)[j] * sine;
    }
  }
}

static void set_gain(od_part *part, size_t order) {
  const od_kernel_set *kernels = od_kernels();
  const size_t count = part->grid->count;
  const double resolution = (double)part->term->lag / part->grid->n;
  const double *real = cosines(part, 0);
  const double *imaginary = sines(part, 0);
  for (size_t lag = 1; lag <= order; lag++) {
    const double c = part->term->kind->sign * part->parameters[part->term->start + lag - 1];
    kernels->axpy(count, c, cosines(part, lag), real, od_part_row(part, REAL));
    kernels->axpy(count, c, sines(part, lag), imaginary, od_part_row(part, IMAGINARY));
    real = od_part_row(part, REAL);
    imaginary = od_part_row(part, IMAGINARY);
  }
  kernels->squared_modulus(count, real, imaginary, resolution * resolution,
                           od_part_row(part, GAIN));
  part->state = 1;
}

static void apply(od_part *part, double *h) {
  const od_kernel_set *kernels = od_kernels();
  const od_polynomial polynomial = od_term_polynomial(part->term, part->parameters);
  part->state = 0;
  if (polynomial.order == 0) return;
  set_gain(part, polynomial.order);
  (polynomial.sign == OD_AR ? kernels->multiply : kernels->divide)(part->grid->count, h,
                                                                   od_part_row(part, GAIN), h);
}

static void score(od_part *part, size_t index, double *out) {
  if (!od_owns(part->term, index)) return;
  const od_kernel_set *kernels = od_kernels();
  const size_t count = part->grid->count;
  const size_t lag = index - part->term->start + 1;
  double *spare = od_part_row(part, SPARE);
  if (part->state == 0) set_gain(part, 1);
  kernels->multiply(count, od_part_row(part, REAL), cosines(part, lag), out);
  kernels->multiply(count, od_part_row(part, IMAGINARY), sines(part, lag), spare);
  od_add_scaled(count, 1, spare, out);
  kernels->divide(count, out, od_part_row(part, GAIN), out);
  od_scale(count, -2, out);
}

static double curvature(od_part *part, const size_t index[2], const double *const scores[2],
                        const double *weight) {
  const size_t count = part->grid->count;
  double *spare = od_part_row(part, SPARE);
  od_kernels()->divide(count, weight, od_part_row(part, GAIN), spare);
  const double direct = 2 * od_dot(count, spare, cosines(part, index[1] - index[0]));
  od_kernels()->multiply(count, weight, scores[0], spare);
  return -part->term->kind->sign * (direct - od_dot(count, spare, scores[1]));
}

static const od_term_spectrum spectrum = {WAVES + 2, 2,         prepare,      apply,
                                          score,     curvature, .adds = false};

const od_term_kind od_ar = {"ar", place, contribute, &spectrum, OD_AR, .opposite = &od_ma};
const od_term_kind od_ma = {"ma", place, contribute, &spectrum, OD_MA, .opposite = &od_ar};
const od_term_kind od_seasonal_ar = {"sar",     place_seasonal, contribute,
                                     &spectrum, OD_AR,          .opposite = &od_seasonal_ma};
const od_term_kind od_seasonal_ma = {"sma",     place_seasonal, contribute,
                                     &spectrum, OD_MA,          .opposite = &od_seasonal_ar};
