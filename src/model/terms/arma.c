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
 * from lag 0 on. The state says what the first rows hold. */
enum { REAL, IMAGINARY, GAIN, SPARE, WAVES };
enum { OUT_OF_DATE, VALUES, FOR_SCORES /* -2 / G, and the other two times that */ };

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
  part->state = VALUES;
}

static void apply(od_part *part, double *h) {
  const od_kernel_set *kernels = od_kernels();
  const od_polynomial polynomial = od_term_polynomial(part->term, part->parameters);
  part->state = OUT_OF_DATE;
  if (polynomial.order == 0) return;
  set_gain(part, polynomial.order);
  (polynomial.sign == OD_AR ? kernels->multiply : kernels->divide)(part->grid->count, h,
                                                                   od_part_row(part, GAIN), h);
}

static void prepare_scores(od_part *part) {
  const od_kernel_set *kernels = od_kernels();
  const size_t count = part->grid->count;
  double *factor = od_part_row(part, GAIN);
  if (part->state == OUT_OF_DATE) set_gain(part, 1);
  kernels->divide(count, cosines(part, 0), factor, factor);
  od_scale(count, -2, factor);
  for (size_t row = REAL; row <= IMAGINARY; row++)
    kernels->multiply(count, od_part_row(part, row), factor, od_part_row(part, row));
  part->state = FOR_SCORES;
}

static void score(od_part *part, size_t index, double *out) {
  if (!od_owns(part->term, index)) return;
  const od_kernel_set *kernels = od_kernels();
  const size_t count = part->grid->count;
  const size_t lag = index - part->term->start + 1;
  double *spare = od_part_row(part, SPARE);
  if (part->state != FOR_SCORES) prepare_scores(part);
  kernels->multiply(count, od_part_row(part, REAL), cosines(part, lag), out);
  kernels->multiply(count, od_part_row(part, IMAGINARY), sines(part, lag), spare);
  kernels->axpy(count, 1, spare, out, out);
}

static void curvature(od_part *part, const double *weight, double *out) {
  const size_t count = part->grid->count;
  double *spare = od_part_row(part, SPARE);
  od_kernels()->multiply(count, weight, od_part_row(part, GAIN), spare);
  for (size_t lag = 0; lag < part->term->size; lag++)
    out[lag] = part->term->kind->sign * od_dot(count, spare, cosines(part, lag));
}

static const od_term_spectrum spectrum = {WAVES + 2, 2,         prepare,      apply,
                                          score,     curvature, .adds = false};

const od_term_kind od_ar = {"ar", place, contribute, &spectrum, OD_AR, .opposite = &od_ma};
const od_term_kind od_ma = {"ma", place, contribute, &spectrum, OD_MA, .opposite = &od_ar};
const od_term_kind od_seasonal_ar = {"sar",     place_seasonal, contribute,
                                     &spectrum, OD_AR,          .opposite = &od_seasonal_ma};
const od_term_kind od_seasonal_ma = {"sma",     place_seasonal, contribute,
                                     &spectrum, OD_MA,          .opposite = &od_seasonal_ar};
