#include "search/modes.h"

#include <string.h>

double od_mode_distance(size_t count, const od_mode *a, const od_mode *b) {
  double most = 0;
  for (size_t i = 0; i < count; i++) most = fmax(most, fabs(a->parameters[i] - b->parameters[i]));
  return most;
}

size_t od_modes_insert(od_modes *modes, const od_mode *mode) {
  size_t place = modes->count;
  if (modes->count < OD_MAX_MODES) modes->count++;
  for (; place > 0 && modes->mode[place - 1].loglik < mode->loglik; place--) {
    if (place < OD_MAX_MODES) modes->mode[place] = modes->mode[place - 1];
  }
  if (place < OD_MAX_MODES) modes->mode[place] = *mode;
  return place;
}

void od_modes_remove(od_modes *modes, size_t place) {
  modes->count--;
  memmove(modes->mode + place, modes->mode + place + 1, (modes->count - place) * sizeof(od_mode));
}
