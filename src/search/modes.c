#include "search/modes.h"

#include <string.h>

od_status od_modes_open(od_workspace *work, size_t size, od_modes *modes) {
  double *room = od_doubles(work, OD_MAX_MODES * size);
  OD_TRY(od_allocated(work));
  modes->size = size;
  modes->count = 0;
  modes->covariance = NULL;
  for (size_t i = 0; i < OD_MAX_MODES; i++) modes->mode[i].parameters = room + i * size;
  return OD_OK;
}

void od_modes_put(od_modes *modes, size_t place, const od_mode *mode) {
  if (place == OD_MAX_MODES) return;
  if (modes->count < OD_MAX_MODES) modes->count++;
  od_mode copy = *mode;
  copy.parameters = modes->mode[modes->count - 1].parameters;
  od_copy(modes->size, mode->parameters, copy.parameters);
  memmove(modes->mode + place + 1, modes->mode + place, (modes->count - 1 - place) * sizeof copy);
  modes->mode[place] = copy;
}

size_t od_modes_insert(od_modes *modes, const od_mode *mode) {
  size_t place = modes->count;
  while (place > 0 && modes->mode[place - 1].loglik < mode->loglik) place--;
  od_modes_put(modes, place, mode);
  return place;
}

void od_modes_insert_all(od_modes *modes, const od_modes *from) {
  for (size_t i = 0; i < from->count; i++) od_modes_insert(modes, from->mode + i);
}

void od_modes_remove(od_modes *modes, size_t place) {
  double *room = modes->mode[place].parameters;
  modes->count--;
  memmove(modes->mode + place, modes->mode + place + 1, (modes->count - place) * sizeof(od_mode));
  modes->mode[modes->count].parameters = room;
}
