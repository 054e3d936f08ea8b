#include "likelihood/bridge.h"

#include "model/polynomial.h"
#include "numeric/vector.h"

/* It keeps the normal equations solvable however long a gap is. */
static const double ridge = 1e-10;

/* The inner product of the differences of impulses at two gaps. */
static double overlap(const od_bridge *b, const double *polynomial, size_t earlier, size_t later) {
  double sum = 0;
  for (size_t i = 0; i < b->taps; i++) {
    const size_t t = later + b->lag[i];
    if (t >= b->order && t < b->design->rows && t - earlier <= b->order) {
      sum += b->coefficient[i] * polynomial[t - earlier];
    }
  }
  return sum;
}

static od_status factorise(od_workspace *work, const double *polynomial, od_bridge *b) {
  const size_t *gap = b->design->gap;
  size_t cells = 0;
  for (size_t i = 0, first = 0; i < b->design->gaps; i++) {
    while (gap[first] + b->order < gap[i]) first++;
    b->first[i] = first;
    cells += i + 1 - first;
  }
  double *row = od_doubles(work, cells);
  OD_TRY(od_allocated(work));
  for (size_t i = 0; i < b->design->gaps; i++) {
    const size_t first = b->first[i];
    b->row[i] = row;
    for (size_t k = first; k <= i; k++) {
      const double *other = b->row[k] + (first - b->first[k]);
      const double rest = overlap(b, polynomial, gap[k], gap[i]) - od_dot(k - first, row, other);
      row[k - first] = k < i ? rest / other[k - first] : sqrt(fmax(rest, 0) + ridge);
    }
    row += i + 1 - first;
    OD_TRY(od_spend(work, (double)(i + 1 - first) * (double)(i + 50 - first)));
  }
  return OD_OK;
}

od_status od_bridge_open(od_workspace *work, const od_design *design, size_t differences,
                         od_bridge *b) {
  const size_t order = differences + design->seasonal_d * design->period;
  *b = (od_bridge){.design = design, .order = order};
  double *polynomial = od_zeros(work, order + 1);
  b->lag = od_take(work, order + 1, sizeof *b->lag);
  b->coefficient = od_doubles(work, order + 1);
  b->first = od_take(work, design->gaps, sizeof *b->first);
  b->row = od_take(work, design->gaps, sizeof *b->row);
  b->value = od_doubles(work, design->gaps);
  b->padded = od_doubles(work, design->rows + order);
  OD_TRY(od_allocated(work));
  polynomial[0] = 1;
  od_difference_from_zero(1, (int)differences, order + 1, polynomial);
  od_difference_from_zero(design->period, (int)design->seasonal_d, order + 1, polynomial);
  for (size_t lag = 0; lag <= order; lag++) {
    b->lag[b->taps] = lag;
    b->coefficient[b->taps] = polynomial[lag];
    b->taps += polynomial[lag] != 0;
  }
  return factorise(work, polynomial, b);
}

void od_bridge_apply(const od_bridge *b, double *x) {
  const od_design *design = b->design;
  const size_t n = design->rows - b->order;
  od_fill(b->order, 0, b->padded);
  od_copy(n, x, b->padded + b->order);
  od_fill(b->order, 0, b->padded + design->rows);
  for (size_t i = 0; i < design->gaps; i++) {
    const size_t width = i - b->first[i];
    double sum = -od_short_dot(width, b->row[i], b->value + b->first[i]);
    for (size_t k = 0; k < b->taps; k++) {
      sum += b->coefficient[k] * b->padded[design->gap[i] + b->lag[k]];
    }
    b->value[i] = sum / b->row[i][width];
  }
  for (size_t i = design->gaps; i-- > 0;) {
    const size_t width = i - b->first[i];
    const double value = b->value[i] / b->row[i][width];
    for (size_t k = 0; k < width; k++) b->value[b->first[i] + k] -= value * b->row[i][k];
    for (size_t k = 0; k < b->taps; k++) {
      b->padded[design->gap[i] + b->lag[k]] -= value * b->coefficient[k];
    }
  }
  od_copy(n, b->padded + b->order, x);
}
