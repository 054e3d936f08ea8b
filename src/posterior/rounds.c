/* Takes the members of a posterior through one step each and the round of points that it asks for.
 * The work is cut up in the same way on any number of threads, so the result is the same too. */
#include "posterior/member.h"

#include "numeric/threads.h"

/* Enough points to repay the opening of a likelihood, and few enough to share one member's. */
enum { POINTS_A_STRETCH = 128 };

typedef struct {
  od_member *member;
  od_member_step *step;
} stepping;

static od_status take_step(od_workspace *work, void *context, size_t index) {
  const stepping *self = context;
  return self->step(work, self->member + index);
}

/* Some of a member's new points, and a copy of its density to evaluate them by. */
typedef struct {
  od_member *member;
  size_t first, end;
  od_density density;
} stretch;

static od_status evaluate_stretch(od_workspace *work, void *stretches, size_t index) {
  stretch *s = (stretch *)stretches + index;
  const od_sampler *sampler = &s->member->sampler;
  OD_TRY(od_density_open(work, &s->density));
  for (size_t i = s->first; i < s->end; i++) {
    od_point *point = sampler->point + i;
    OD_TRY(od_density_evaluate(&s->density, point->x, od_even_point(i, sampler->dimension),
                               &point->log_density, &point->scales));
  }
  return OD_OK;
}

static size_t stretches_in(const od_member *member) {
  return (member->sampler.count - member->evaluated + POINTS_A_STRETCH - 1) / POINTS_A_STRETCH;
}

static void cut_stretches(od_member *member, stretch *s) {
  const size_t end = member->sampler.count;
  for (size_t first = member->evaluated; first < end; first += POINTS_A_STRETCH, s++) {
    *s = (stretch){member, first, od_min_size(first + POINTS_A_STRETCH, end), member->density};
    s->density.evaluations = 0;
  }
}

/* Counts the copy's evaluations and its peak as the member's own. */
static void collect(const stretch *s) {
  od_member *member = s->member;
  member->density.evaluations += s->density.evaluations;
  member->evaluated = s->end;
  if (s->end == member->sampler.count) od_sampler_weigh(&member->sampler);
  if (s->density.peak <= member->density.peak) return;
  member->density.peak = s->density.peak;
  member->density.rounding = s->density.rounding;
}

static od_status evaluate_new_points(od_workspace *work, od_member *member, size_t members,
                                     size_t threads) {
  size_t count = 0;
  for (size_t m = 0; m < members; m++) count += stretches_in(member + m);
  const od_mark mark = od_top(work);
  stretch *all = od_take(work, count, sizeof *all);
  OD_TRY(od_allocated(work));
  for (size_t m = 0, cut = 0; m < members; cut += stretches_in(member + m++)) {
    cut_stretches(member + m, all + cut);
  }
  OD_TRY(od_run_all(work, evaluate_stretch, all, count, threads));
  for (size_t i = 0; i < count; i++) collect(all + i);
  od_release(work, mark);
  return OD_OK;
}

od_status od_advance(od_workspace *work, od_member *member, size_t members, od_member_step *step,
                     size_t threads) {
  OD_TRY(od_run_all(work, take_step, &(stepping){member, step}, members, threads));
  for (od_member *m = member; m < member + members; m++) {
    if (m->wanted > 0) OD_TRY(od_sampler_propose(work, &m->sampler, m->wanted));
    m->wanted = 0;
  }
  return evaluate_new_points(work, member, members, threads);
}
