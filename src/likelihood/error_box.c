#include "likelihood/error_box.h"

#include "numeric/vector.h"

static const od_axis height = {OD_AXIS_GROWING, 0.02, 0, 200};
static const double unbounded = 1e9;
static const double difference_step = 2e-6;

static const od_error_parameter *parameter_at(const od_error_box *box, size_t i) {
  return box->density->model.parameter[box->index[i]];
}

static size_t slot_at(const od_error_box *box, size_t i) {
  return box->density->model.slot[box->index[i]];
}

/* Of those that add to the sum, the one that its own range restrains least. */
static size_t choose_pivot(const od_error_box *box) {
  size_t pivot = box->free;
  for (size_t i = 0; i < box->free; i++) {
    const bool is_freer = pivot == box->free || box->axis[i].least < box->axis[pivot].least;
    if (parameter_at(box, i)->weight > 0 && is_freer) pivot = i;
  }
  return pivot;
}

od_status od_error_box_open(od_workspace *work, od_error_density *density, const double *held,
                            od_error_box *box) {
  const od_error_model *model = &density->model;
  *box = (od_error_box){.density = density};
  od_fill_slots(model, held, density->unit, box->held);
  for (size_t i = 0; i < model->count; i++) {
    if (!isnan(box->held[model->slot[i]])) continue;
    box->index[box->free] = i;
    box->axis[box->free++] = model->parameter[i]->axis;
  }
  box->pivot = choose_pivot(box);
  if (box->pivot < box->free) box->axis[box->pivot] = height;
  box->size = density->terms + box->free;
  double **arrays[] = {&box->lower,    &box->upper, &box->point,
                       &box->by_point, &box->probe, &box->by_probe};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
    *arrays[i] = od_doubles(work, od_point_size(density));
  }
  OD_TRY(od_allocated(work));
  od_fill(density->terms, -unbounded, box->lower);
  od_fill(density->terms, unbounded, box->upper);
  for (size_t i = 0; i < box->free; i++) {
    const double least = od_axis_coordinate(box->axis + i, box->axis[i].least);
    const double most = od_axis_coordinate(box->axis + i, box->axis[i].most);
    box->lower[density->terms + i] = fmin(least, most);
    box->upper[density->terms + i] = fmax(least, most);
  }
  return OD_OK;
}

/* What the sum asks of the pivot. */
static double demand(const od_error_box *box, const double *point) {
  const od_error_model *model = &box->density->model;
  double sum = 0;
  for (size_t i = 0; i < model->count; i++) {
    if (i != box->index[box->pivot]) sum -= model->parameter[i]->weight * point[model->slot[i]];
  }
  return sum;
}

static double floor_of_pivot(const od_error_box *box, const double *point) {
  return fmax(demand(box, point), parameter_at(box, box->pivot)->axis.least);
}

void od_box_coordinates(const od_error_box *box, const double *point, double *x) {
  const double rounding = 1e-13;
  double slots[OD_ERROR_SLOTS];
  for (size_t i = 0; i < OD_ERROR_SLOTS; i++)
    slots[i] = isnan(box->held[i]) ? point[i] : box->held[i];
  od_copy(box->density->terms, point + OD_ERROR_SLOTS, x);
  for (size_t i = 0; i < box->free; i++) {
    double value = slots[slot_at(box, i)];
    if (i == box->pivot) value -= floor_of_pivot(box, slots);
    if (i == box->pivot && value < rounding) value = 0;
    x[box->density->terms + i] = od_axis_coordinate(box->axis + i, value);
  }
}

static double value_at(const od_error_box *box, const double *x, size_t i) {
  const od_axis *axis = box->axis + i;
  const size_t place = box->density->terms + i;
  const bool is_at_end = x[place] <= box->lower[place] || x[place] >= box->upper[place];
  if (!is_at_end) return od_axis_value(axis, x[place]);
  return (x[place] <= box->lower[place]) == (axis->scale > 0) ? axis->least : axis->most;
}

bool od_box_point(const od_error_box *box, const double *x, double *point) {
  od_copy(OD_ERROR_SLOTS, box->held, point);
  od_copy(box->density->terms, x, point + OD_ERROR_SLOTS);
  for (size_t i = 0; i < box->free; i++) point[slot_at(box, i)] = value_at(box, x, i);
  if (box->pivot == box->free) return true;
  double *pivot = point + slot_at(box, box->pivot);
  *pivot += floor_of_pivot(box, point);
  return *pivot <= parameter_at(box, box->pivot)->axis.most;
}

void od_box_chain(const od_error_box *box, const double *x, const double *by_point, double *by_x) {
  od_box_point(box, x, box->point);
  const bool follows =
      box->pivot < box->free && demand(box, box->point) >= floor_of_pivot(box, box->point);
  const double by_floor = follows ? by_point[slot_at(box, box->pivot)] : 0;
  od_copy(box->density->terms, by_point + OD_ERROR_SLOTS, by_x);
  for (size_t i = 0; i < box->free; i++) {
    const double through = i == box->pivot ? 0 : parameter_at(box, i)->weight * by_floor;
    by_x[box->density->terms + i] = (by_point[slot_at(box, i)] - through) *
                                    od_axis_stretch(box->axis + i, value_at(box, x, i)).slope;
  }
}

double od_box_cost(od_error_box *box, const double *x, double *gradient) {
  if (!od_box_point(box, x, box->point)) return INFINITY;
  const double loglik = od_error_loglik(box->density, box->point, box->by_point);
  if (isinf(loglik)) return INFINITY;
  od_box_chain(box, x, box->by_point, gradient);
  od_scale(box->size, -1, gradient);
  return -loglik;
}

/* Adds to the column the change in the gradient over this step along axis i, and returns the length
 * of the step, which is 0 if it leaves the model. */
static double add_difference(od_error_box *box, const double *x, const double *gradient, size_t i,
                             double step, double *column) {
  od_copy(box->size, x, box->probe);
  box->probe[i] += step;
  if (box->probe[i] < box->lower[i] || box->probe[i] > box->upper[i]) return 0;
  if (isinf(od_box_cost(box, box->probe, box->by_probe))) return 0;
  for (size_t k = 0; k < box->size; k++) {
    column[k] += copysign(1, step) * (box->by_probe[k] - gradient[k]);
  }
  return fabs(box->probe[i] - x[i]);
}

/* An outlier can leave all the other errors far below their unit, and the shifts follow those. */
void od_box_hessian(od_error_box *box, const double *x, const double *gradient, bool precise,
                    double *hessian) {
  const size_t n = box->size;
  const double typical_error = sqrt(box->density->typical);
  od_fill(n * n, 0, hessian);
  for (size_t i = 0; i < n; i++) {
    const double step = difference_step * (i < box->density->terms ? typical_error : 1);
    double *column = hessian + i * n;
    double length = add_difference(box, x, gradient, i, step, column);
    if (precise || length == 0) length += add_difference(box, x, gradient, i, -step, column);
    if (length > 0) od_scale(n, 1 / length, column);
  }
  for (size_t i = 0; i < n; i++) {
    for (size_t k = 0; k < i; k++) {
      hessian[i + k * n] = hessian[k + i * n] = (hessian[i + k * n] + hessian[k + i * n]) / 2;
    }
  }
}
