#include "model/terms.h"

#include <stdio.h>

#include "model/model.h"
#include "numeric/vector.h"

static const od_term_kind *const kinds[OD_MAX_TERMS] = {
    &od_fractional,      &od_ar,       &od_ma,  &od_seasonal_ar, &od_seasonal_ma,
    &od_seasonal_memory, &od_tempered, &od_fgn, &od_noise,       &od_clearance};

od_terms od_terms_of(const od_options *options) {
  od_terms terms;
  terms.count = terms.parameters = terms.coefficients = 0;
  for (size_t i = 0; i < OD_MAX_TERMS; i++) {
    od_term term = {.kind = kinds[i], .start = terms.parameters, .size = 1, .lag = 1};
    if (!kinds[i]->place(options, &term)) continue;
    terms.term[terms.count++] = term;
    terms.parameters += term.size;
    if (od_is_polynomial(&term)) terms.coefficients += term.size;
  }
  return terms;
}

const od_term *od_find_term(const od_terms *terms, const od_term_kind *kind) {
  OD_EACH_TERM(term, terms) {
    if (term->kind == kind) return term;
  }
  return NULL;
}

const od_term *od_owner(const od_terms *terms, size_t index) {
  OD_EACH_TERM(term, terms) {
    if (od_owns(term, index)) return term;
  }
  return NULL;
}

size_t od_parameter_name(const od_options *options, size_t index, char name[OD_NAME_SIZE]) {
  const od_terms terms = od_terms_of(options);
  const od_term *term = od_owner(&terms, index);
  if (term && od_is_polynomial(term)) {
    const unsigned place = (unsigned)(index - term->start + 1);
    (void)snprintf(name, OD_NAME_SIZE, "%s%u", term->kind->name, place);
  } else {
    (void)snprintf(name, OD_NAME_SIZE, "%s", term ? term->kind->name : "");
  }
  return terms.parameters;
}

void od_carry_over(const od_terms *from, const double *values, const od_terms *to, double absent,
                   double *out) {
  od_fill(to->parameters, absent, out);
  OD_EACH_TERM(term, to) {
    const od_term *same = od_find_term(from, term->kind);
    if (same) od_copy(od_min_size(same->size, term->size), values + same->start, out + term->start);
  }
}

double od_lift_of_d(const od_terms *terms, const double *parameters) {
  double lift = 0;
  OD_EACH_TERM(term, terms) {
    if (!term->kind->lifts_d) continue;
    const double value = parameters[term->start];
    lift += isnan(value) ? term->kind->axis(1).most : fmax(value, 0);
  }
  return lift;
}

double od_reach_of_d(const od_terms *terms) {
  double reach = INFINITY;
  OD_EACH_TERM(term, terms) {
    if (term->kind->d_reach > 0) reach = fmin(reach, term->kind->d_reach);
  }
  return reach;
}

void od_expand(const od_terms *terms, const double *parameters, od_expanded *expanded) {
  expanded->process = (od_process){.arfima = {.ar = expanded->ar, .ma = expanded->ma}};
  OD_EACH_TERM(term, terms) term->kind->contribute(term, parameters + term->start, expanded);
}

static od_status check_polynomial(od_workspace *work, const od_term *term, double *parameters,
                                  double *variance) {
  const od_polynomial part = od_term_polynomial(term, parameters);
  if (part.sign == OD_AR) return od_check_model(work, &(od_model){.ar = part.c, .p = part.order});
  OD_TRY(od_check_model(work, &(od_model){.ma = part.c, .q = part.order}));
  return od_make_invertible(work, part.order, parameters + term->start, variance);
}

od_status od_expand_checked(od_workspace *work, const od_terms *terms, const double *parameters,
                            od_expanded *expanded, double *variance) {
  const od_mark mark = od_top(work);
  double *copy = od_copy_of(work, parameters, terms->parameters);
  OD_TRY(od_allocated(work));
  OD_TRY(od_check_model(work, &(od_model){.d = copy[0]}));
  *variance = 1;
  OD_EACH_TERM(term, terms) {
    if (od_is_polynomial(term)) OD_TRY(check_polynomial(work, term, copy, variance));
    if (term->kind->is_variance) copy[term->start] /= *variance;
  }
  od_expand(terms, copy, expanded);
  OD_TRY(od_check_process(work, &expanded->process));
  od_release(work, mark);
  if (isfinite(*variance) && od_all_finite(expanded->process.arfima.q, expanded->ma)) return OD_OK;
  return od_fail(work, OD_INACCURATE, "`ma` is too large to compute with.");
}

size_t od_own_differences(const od_terms *terms, const double *parameters) {
  od_expanded expanded;
  od_expand(terms, parameters, &expanded);
  return od_least_differences(od_total_memory(&expanded.process));
}

bool od_imitates_noise(const od_terms *terms, const double *parameters) {
  const od_term *term = od_find_term(terms, &od_clearance);
  return term && parameters[0] < 0.5 && parameters[term->start] > 0.999;
}
