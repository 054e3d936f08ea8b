#include "joint/rank.h"

#include "numeric/linalg.h"
#include "numeric/special.h"
#include "numeric/vector.h"

/* Once so many draws have reached the statistic, p is known well enough (Besag and Clifford 1991).
 */
enum { ENOUGH_EXCEEDING = 20 };

/* Leaves the rough likelihood, the shape and the parameters at the null hypothesis's fit. */
static od_status find_ratio(od_rough *rough, od_structure *shape, double *parameters,
                            double *ratio) {
  od_structure larger = *shape;
  larger.rank++;
  OD_TRY(od_rough_search(rough, &larger, parameters));
  const double loglik = od_reduces_memory(&larger, parameters) ? rough->loglik : -INFINITY;
  OD_TRY(od_rough_search(rough, shape, parameters));
  *ratio = fmax(2 * (loglik - rough->loglik), 0);
  return OD_OK;
}

/* What the autoregression expects of component i in row t. */
static double expected(const od_system *system, size_t rows, const double *w, size_t t, size_t i) {
  double sum = 0;
  for (size_t j = 0; j < system->k * od_min_size(system->p, t); j++) {
    sum += system->ar[i + j * system->k] * w[t - 1 - j / system->k + j % system->k * rows];
  }
  return sum;
}

/* A row that counts keeps its own shocks, and so its variance. Another borrows them. `mixing` is
 * the transpose of the system's inverse. */
static void draw_series(od_rough *r, const od_system *system, const double *shocks,
                        const double *mixing, od_source normal, double *kernel) {
  const size_t n = r->rows;
  const size_t k = system->k;
  for (size_t t = 0, next = 0; t < n; t++) {
    const double z = od_draw(normal);
    const bool counts = next < r->count && r->counted[next] == t;
    const size_t place =
        counts ? next++ : (size_t)(erfc(fabs(z) / sqrt(2)) * (double)(r->count - 1));
    for (size_t i = 0; i < k; i++) {
      r->w[t + i * n] = expected(system, n, r->w, t, i) + copysign(1, z) * shocks[place * k + i];
    }
  }

  for (size_t i = 0; i < k; i++) {
    od_binomial_series(n, -system->d[i], kernel);
    od_convolution_set_kernel(&r->convolution, n, kernel);
    od_convolve(&r->convolution, n, r->w + i * n);
  }
  od_multiply(n, k, k, r->w, mixing, r->series);
  for (size_t i = 0; i < k; i++) od_panel_bridge(r->panel, i, r->series + i * n);
}

od_status od_test_rank(od_rough *rough, od_structure shape, size_t count, od_source normal,
                       double *statistic, double *p) {
  od_workspace *work = rough->panel->work;
  const size_t n = rough->rows;
  const size_t k = shape.k;
  od_rough drawn = *rough;
  od_system null;
  double *parameters = od_doubles(work, od_joint_parameters(&shape) + k);
  double *shocks = od_doubles(work, rough->count * k);
  double *kernel = od_doubles(work, n);
  drawn.series = od_doubles(work, n * k);
  OD_TRY(od_allocated(work));
  OD_TRY(find_ratio(rough, &shape, parameters, statistic));
  OD_TRY(od_system_of(work, &shape, parameters, &null));
  od_transpose(k, null.inverse);
  for (size_t i = 0; i < rough->count * k; i++) {
    const size_t t = rough->counted[i / k];
    shocks[i] = rough->w[t + i % k * n] - expected(&null, n, rough->w, t, i % k);
  }

  size_t draws = 0;
  size_t exceeding = 0;
  for (; draws < count && exceeding < ENOUGH_EXCEEDING; draws++) {
    double ratio;
    draw_series(&drawn, &null, shocks, null.inverse, normal, kernel);
    OD_TRY(find_ratio(&drawn, &shape, parameters, &ratio));
    exceeding += ratio >= *statistic;
  }
  const size_t own = exceeding < ENOUGH_EXCEEDING; /* the data count as a draw */
  *p = (double)(exceeding + own) / (double)(draws + own);
  return OD_OK;
}
