/* The members of an integral, as its rounds and the search for higher orders both need them. */
#include "posterior/integrate.h"
#include "posterior/rounds.h"

const od_member *od_heaviest_member(const od_integral *integral) {
  const od_member *best = integral->member;
  for (const od_member *m = best; m < integral->member + integral->prior.models.count; m++) {
    if (m->sampler.log_integral > best->sampler.log_integral) best = m;
  }
  return best;
}

od_status od_start_members(od_workspace *work, od_integral *integral, size_t first, double d_max) {
  const od_prior *prior = &integral->prior;
  od_member *member = integral->member + first;
  const size_t count = prior->models.count - first;
  for (size_t i = 0; i < count; i++) {
    const od_candidate *candidate = prior->models.candidate + first + i;
    OD_TRY(od_density_init(work, prior, candidate, &integral->series,
                           integral->data + candidate->data, d_max, &member[i].density));
    OD_TRY(od_member_open(work, member + i));
  }
  OD_TRY(od_advance(work, member, count, od_member_seek, integral->threads));
  return od_advance(work, member, count, od_member_start, integral->threads);
}
