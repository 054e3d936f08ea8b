/* All that can be asked of an analysis, and the one table of their names. */
#ifndef OD_API_SETTINGS_H
#define OD_API_SETTINGS_H

#include <stdbool.h>

#include "api/result.h"
#include "joint/model.h"
#include "select/score.h"

typedef enum { OD_TASK_FIT, OD_TASK_CHOOSE, OD_TASK_AVERAGE, OD_TASK_JOINT } od_task_kind;

/* A constant variance, with forecasts that take their scale from the errors. */
enum { OD_VARIANCE_AUTO = OD_VARIANCE_SEASONAL + 1 };

typedef struct {
  od_task_kind task;
  od_options options;
  int variance;  /* OD_VARIANCE_AUTO, or an od_variance_kind. A view puts it in the options. */
  int refitted;  /* whether the model was learnt from another series */
  double lambda; /* NaN for no transformation */
  int choose_lambda;
  int screen;            /* whether the handle leaves out what is plainly no data, by default */
  int intervals;         /* whether a default fit's record has its curve */
  int checks;            /* whether to check the result against the series */
  int by_name;           /* whether the handle lists its coefficients */
  int borrow;            /* whether it may keep pointers to its series and results */
  size_t threads;        /* for the candidates of one series */
  const double *seasons; /* periods for the checks to look at, the frequency first */
  size_t season_count;
  const double *at, *at_width; /* of predictions in continuous time */
  size_t at_count, at_width_count;
  int search[OD_EVENT_SLOPE + 1]; /* whether to search for events of each type */
  od_information information;     /* these three are for OD_TASK_CHOOSE */
  int choose_trend, choose_seasonal;
  od_posterior_options posterior; /* and this for OD_TASK_AVERAGE */
  size_t rank;                    /* and these two for OD_TASK_JOINT */
  od_sharing common;
  struct {
    size_t fixed, start, held_trend, held_errors, offsets;
  } length; /* of the lists in the options that go by place */
} od_settings;

/* The bit 1 << type for each type of event that is to be searched for. */
unsigned od_sought_events(const od_settings *settings);

/* The defaults, with these options. */
od_settings od_settings_of(const od_options *options);

/* A list of words ends with a NULL name. */
typedef struct {
  const char *name;
  double value;
} od_word;

typedef enum { OD_COUNT, OD_INTEGER, OD_REAL, OD_WORD, OD_REALS, OD_INTEGERS } od_setting_type;

typedef struct {
  const char *name;
  od_setting_type type;
  size_t offset;
  size_t length_offset; /* of a list's length */
  const od_word *words; /* the first is the default */
} od_setting;

/* It ends with a NULL name. A name may stand twice: once for words, and once for numbers. */
enum { OD_SETTINGS = 80 };
extern const od_setting od_setting_table[OD_SETTINGS];

/* NULL if there is none. */
const od_setting *od_find_setting(const char *name, bool takes_word);
const od_word *od_find_word(const od_word *words, const char *name);

extern const od_word od_estimators[];

static inline bool od_is_list(const od_setting *setting) {
  return setting->type >= OD_REALS;
}

/* Whether the setting can take these. A word goes by its value. */
od_status od_check_setting(od_workspace *work, const od_setting *setting, const double *values,
                           size_t count);

/* These take what has been checked. The settings keep the pointer to a list, whose doubles become
 * ints if it has those. */
void od_store_number(const od_setting *setting, double value, od_settings *settings);
void od_store_list(const od_setting *setting, double *values, size_t length, od_settings *settings);

/* Takes scratch for a setting's values. A number that is NaN has none. */
od_status od_load_setting(od_workspace *work, const od_setting *setting,
                          const od_settings *settings, od_entry *entry);

#endif
