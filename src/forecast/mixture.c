/* A forecast under plain errors, as a mixture of Student's t at each step. */
#include "forecast/law.h"
#include "model/box_cox.h"
#include "model/student.h"
#include "numeric/vector.h"

enum { IMPULSES = 64 };      /* that are coloured together */
enum { FEW_SCENARIOS = 40 }; /* with more, each takes just one of the laws of volatility */

typedef struct {
  const od_forecaster *f;
  const double *counted; /* for each row */
  size_t room, count;    /* of parts for a step */
  od_student *part;
  double *variance; /* from the errors, with a column for each law */
} mixture;

/* An error adds as much to a later variance as the first does that many steps on, times its own
 * factor. That is exact if the factors are equal, and otherwise in a long series. */
static od_status value_variances(const mixture *m, const od_scenario *s, const double *weight) {
  const od_forecaster *f = m->f;
  const size_t rows = f->rows;
  if (!f->volatility.factor) return od_operator_future_variances(f->work, &s->c->op, m->variance);
  double *plain = od_doubles(f->work, rows);
  double *added = od_doubles(f->work, rows); /* backwards */
  OD_TRY(od_allocated(f->work));
  OD_TRY(od_operator_future_variances(f->work, &s->c->op, plain));
  double sum = 0;
  for (size_t t = 0; t < rows; t++) {
    sum += added[rows - 1 - t] = fmax(plain[t] - sum, 0);
    for (size_t k = 0; k < f->volatility.count; k++) {
      if (weight[k] == 0) continue;
      m->variance[t + k * rows] =
          plain[t] / sum * od_dot(t + 1, added + rows - 1 - t, f->volatility.factor + k * rows);
    }
  }
  return od_spend(f->work, (double)rows * (double)rows);
}

static void accumulate(const mixture *m, size_t stride, double *x) {
  double sum = 0;
  for (size_t t = 0; t < m->f->rows; t++)
    x[t * stride] = sum += m->counted[t] > 0 ? x[t * stride] : 0;
}

/* From the effect of each error on each sum. */
static od_status sum_variances(const mixture *m, const od_scenario *s) {
  const od_forecaster *f = m->f;
  const size_t rows = f->rows;
  double *paths[IMPULSES];
  double *block = od_doubles(f->work, IMPULSES * rows);
  OD_TRY(od_allocated(f->work));
  od_fill(rows * f->volatility.count, 0, m->variance);
  for (size_t from = 0; from < rows; from += IMPULSES) {
    const size_t count = od_min_size(IMPULSES, rows - from);
    od_fill(count * rows, 0, block);
    for (size_t i = 0; i < count; i++) (paths[i] = block + i * rows)[from + i] = 1;
    OD_TRY(od_operator_colour(f->work, &s->c->op, count, paths));
    for (size_t i = 0; i < count; i++) {
      accumulate(m, 1, paths[i]);
      od_kernels()->multiply(rows, paths[i], paths[i], paths[i]);
      for (size_t k = 0; k < f->volatility.count; k++) {
        const double factor = f->volatility.factor ? f->volatility.factor[from + i + k * rows] : 1;
        od_add_scaled(rows, factor, paths[i], m->variance + k * rows);
      }
    }
    OD_TRY(od_spend(f->work, 20 * (double)count * (double)rows));
  }
  accumulate(m, 1, s->future.mean);
  accumulate(m, 1, s->shift);
  for (size_t k = 0; k < s->future.unknowns; k++)
    accumulate(m, s->future.unknowns, s->future.loadings + k);
  return OD_OK;
}

/* Many scenarios take the laws in turn, by the golden ratio. */
static void share_laws(const od_forecaster *f, size_t index, double *weight) {
  const od_volatility *volatility = &f->volatility;
  od_copy(volatility->count, volatility->weight, weight);
  if (od_scenario_count(f) <= FEW_SCENARIOS) return;
  double left = fmod(((double)index + 0.5) * (sqrt(5) - 1) / 2, 1);
  for (size_t k = 0; k < volatility->count; k++) {
    weight[k] = left >= 0 && (left < volatility->weight[k] || k + 1 == volatility->count);
    left -= volatility->weight[k];
  }
}

static od_status add_scenario(mixture *m, size_t index) {
  const od_forecaster *f = m->f;
  const od_mark mark = od_top(f->work);
  od_scenario s;
  double weight[OD_DISCOUNTS] = {0};
  share_laws(f, index, weight);
  OD_TRY(od_scenario_open(f, index, &s));
  OD_TRY(m->counted ? sum_variances(m, &s) : value_variances(m, &s, weight));
  for (size_t k = 0; k < f->volatility.count; k++) {
    if (weight[k] == 0) continue;
    od_student *part = m->part + m->count++;
    for (size_t t = f->rows - f->horizon; t < f->rows; t++, part += m->room) {
      const double *loading = s.future.loadings + t * s.future.unknowns;
      const double variance =
          m->variance[t + k * f->rows] + od_dot(s.future.unknowns, loading, loading);
      *part = (od_student){s.weight * weight[k], s.future.mean[t],
                           hypot(s.sigma * sqrt(variance), s.shift[t]),
                           fmin(s.degrees, f->volatility.degrees[k]), s.lambda};
    }
  }
  od_release(f->work, mark);
  return OD_OK;
}

/* The normal law with the mean and the variance of the parts under one power. */
static od_student moments_of(const od_student *part, size_t count, double lambda) {
  od_student all = {.lambda = lambda};
  double unit = 0;
  for (const od_student *p = part; p < part + count; p++) {
    if (!od_is_same_power(p->lambda, lambda)) continue;
    all.weight += p->weight;
    all.location += (p->location - all.location) * (p->weight / all.weight);
    unit = fmax(unit, p->scale);
  }
  for (const od_student *p = part; p < part + count && unit > 0; p++) {
    if (!od_is_same_power(p->lambda, lambda)) continue;
    const double scale = p->scale / unit;
    const double distance = (p->location - all.location) / unit;
    all.scale +=
        p->weight * (scale * scale * od_student_variance(p->degrees) + distance * distance);
  }
  all.scale = unit * sqrt(all.scale / all.weight);
  return all;
}

/* The errors are normal, and the tails of Student's t are only the doubt in their variance. Under
 * logs they would leave no mean, so each power has the mean of its normal law. */
static double mean_of(const od_student *part, size_t count) {
  double sum = 0;
  double weight = 0;
  for (size_t i = 0; i < count; i++) {
    size_t first = 0;
    while (!od_is_same_power(part[first].lambda, part[i].lambda)) first++;
    if (first < i) continue;
    const od_student all = moments_of(part, count, part[i].lambda);
    if (all.lambda < 0) return NAN;
    sum += all.weight * (isnan(all.lambda) ? all.location
                                           : od_box_cox_mean(all.location, all.scale, all.lambda));
    weight += all.weight;
  }
  return sum / weight;
}

static void answer_step(const od_questions *asked, size_t t, const od_student *part, size_t count) {
  const od_forecast_request *law = &asked->law;
  const bool is_known = count > 0 && part->scale > 0;
  for (size_t i = 0; i < law->count; i++) {
    law->quantiles[t + i * law->horizon] =
        is_known ? od_student_mixture_quantile(part, count, law->probabilities[i]) : NAN;
  }
  const od_student all =
      is_known ? moments_of(part, count, part->lambda) : (od_student){0, NAN, NAN, 0, 0};
  law->centre[t] = all.location;
  law->deviation[t] = all.scale;
  asked->mean[t] = is_known ? mean_of(part, count) : NAN;
  if (!law->values) return;
  const bool is_scored = is_known && !isnan(law->values[t]);
  law->log_densities[t] =
      is_scored ? od_student_mixture_log_density(part, count, law->values[t]) : NAN;
  law->below[t] = is_scored ? od_student_mixture_probability(part, count, law->values[t]) : NAN;
}

od_status od_mixture_law(const od_forecaster *f, const od_questions *asked) {
  const size_t scenarios = od_scenario_count(f);
  mixture m = {f, .room = scenarios * (scenarios <= FEW_SCENARIOS ? f->volatility.count : 1)};
  double *counted = od_zeros(f->work, f->rows);
  m.part = od_take(f->work, m.room * f->horizon, sizeof *m.part);
  m.variance = od_doubles(f->work, f->rows * f->volatility.count);
  OD_TRY(od_allocated(f->work));
  if (asked->counted) {
    od_copy(f->horizon, asked->counted, counted + f->rows - f->horizon);
    m.counted = counted;
  }
  for (size_t i = 0; i < scenarios; i++) OD_TRY(add_scenario(&m, i));
  for (size_t t = 0; t < f->horizon; t++) {
    od_student *part = m.part + t * m.room;
    answer_step(asked, t, part, od_keep_estimated(part, m.count));
    OD_TRY(od_spend(f->work, 1000 * (double)m.count * (double)(asked->law.count + 1)));
  }
  return OD_OK;
}
