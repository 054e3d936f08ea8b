#include "curve/table.h"

#include <math.h>

#include "numeric/special.h"

static const double tails[OD_TABLE_MEDIAN + 1] = {1e-5, 1e-4, 1e-3, 0.005, 0.01, 0.025,
                                                  0.05, 0.1,  0.16, 0.25,  0.37, 0.5};

double od_table_probability(size_t row) {
  return row <= OD_TABLE_MEDIAN ? tails[row] : 1 - tails[OD_TABLE_ROWS - 1 - row];
}

static double deviate(double probability) {
  return copysign(od_normal_quantile(fmin(probability, 1 - probability)), probability - 0.5);
}

static double deviate_of_row(size_t row) {
  return deviate(od_table_probability(row));
}

/* The two rows that a line is drawn through, given how many rows lie below. Beyond the ends it goes
 * through the median. */
typedef struct {
  size_t low, high;
} bracket;

static bracket bracket_of(size_t below) {
  if (below == 0) return (bracket){0, OD_TABLE_MEDIAN};
  if (below == OD_TABLE_ROWS) return (bracket){OD_TABLE_MEDIAN, OD_TABLE_ROWS - 1};
  return (bracket){below - 1, below};
}

static double slope_in(const double *column, bracket rows) {
  return (column[rows.high] - column[rows.low]) /
         (deviate_of_row(rows.high) - deviate_of_row(rows.low));
}

double od_table_quantile(const double *column, double probability) {
  size_t below = 0;
  while (below < OD_TABLE_ROWS && od_table_probability(below) < probability) below++;
  const bracket rows = bracket_of(below);
  return column[rows.low] +
         (deviate(probability) - deviate_of_row(rows.low)) * slope_in(column, rows);
}

double od_table_statistic(const double *column, double value) {
  size_t below = 0;
  while (below < OD_TABLE_ROWS && column[below] < value) below++;
  const bracket rows = bracket_of(below);
  return (column[rows.low] - value) / slope_in(column, rows) - deviate_of_row(rows.low);
}

static double squares_at(const double *columns, size_t count, double value) {
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    sum += pow(od_table_statistic(columns + i * OD_TABLE_ROWS, value), 2);
  }
  return sum;
}

/* The sum may have several dips between the medians, so a grid closes in on the lowest. */
double od_table_disagreement(const double *columns, size_t count) {
  enum { ROUNDS = 4, STEPS = 40 };
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t i = 0; i < count; i++) {
    low = fmin(low, columns[OD_TABLE_MEDIAN + i * OD_TABLE_ROWS]);
    high = fmax(high, columns[OD_TABLE_MEDIAN + i * OD_TABLE_ROWS]);
  }
  double best = low;
  double least = squares_at(columns, count, best);
  for (int round = 0; round < ROUNDS; round++) {
    const double step = (high - low) / STEPS;
    for (int i = 0; i <= STEPS; i++) {
      const double squares = squares_at(columns, count, low + i * step);
      if (!(squares < least)) continue;
      least = squares;
      best = low + i * step;
    }
    low = best - step;
    high = best + step;
  }
  return least;
}
