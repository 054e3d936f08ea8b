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

/* Some of a member's new points. */
typedef struct {
  const od_member *member;
  size_t first;
} stretch;

static od_status evaluate_stretch(od_workspace *work, void *stretches, size_t index) {
  const stretch *s = (const stretch *)stretches + index;
  const od_sampler *sampler = &s->member->sampler;
  od_density density = s->member->density;
  OD_TRY(od_density_open(work, &density));
  for (size_t i = s->first; i < od_min_size(s->first + POINTS_A_STRETCH, sampler->count); i++) {
    OD_TRY(od_density_evaluate(&density, od_even_point(i, sampler->dimension), sampler->point + i));
  }
  return OD_OK;
}

od_status od_advance(od_workspace *work, od_member *member, size_t members, od_member_step *step,
                     size_t threads) {
  od_member *const end = member + members;
  OD_TRY(od_run_all(work, take_step, &(stepping){member, step}, members, threads));
  size_t room = 0;
  size_t count = 0;
  /* A round has a few more points than were wanted, which may begin one more stretch. */
  for (const od_member *m = member; m < end; m++) room += m->wanted / POINTS_A_STRETCH + 2;
  stretch *all = od_take(work, room, sizeof *all);
  OD_TRY(od_allocated(work));
  for (od_member *m = member; m < end; m++) {
    size_t first = m->sampler.count;
    if (m->wanted > 0) OD_TRY(od_sampler_propose(work, &m->sampler, m->wanted));
    for (; first < m->sampler.count; first += POINTS_A_STRETCH) all[count++] = (stretch){m, first};
  }
  OD_TRY(od_run_all(work, evaluate_stretch, all, count, threads));
  for (od_member *m = member; m < end; m++) {
    if (m->wanted == 0) continue;
    od_sampler_weigh(&m->sampler);
    m->peak = fmax(m->peak, m->sampler.best->log_density);
    m->wanted = 0;
  }
  return OD_OK;
}
