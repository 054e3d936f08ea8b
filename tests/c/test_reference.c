/* The likelihoods that were computed with 70 digits. Runs from the top of the repository. */
#include <string.h>

#include "check.h"
#include "likelihood/likelihood.h"

enum { LINE = 512, FIELDS = 10, SERIES = 5, N = 200, PARAMETERS = 32, ROWS = 38 };
enum { NAME, D, D_MAX, AR, MA, TREND, LOGLIK, SIGMA2, TOLERANCE, NOTE };

typedef struct {
  char text[LINE];
  const char *field[FIELDS];
} record;

static FILE *open_table(const char *path) {
  FILE *file = fopen(path, "r");
  CHECK(file);
  return file;
}

/* The last of the `count` fields takes the rest of the line. Returns 0 at the end of the file. */
static int read_record(FILE *file, size_t count, record *row) {
  if (!fgets(row->text, LINE, file)) return 0;
  row->text[strcspn(row->text, "\r\n")] = '\0';
  char *next = row->text;
  for (size_t i = 0; i + 1 < count; i++) {
    row->field[i] = next;
    next += strcspn(next, ",");
    CHECK(*next == ',');
    *next++ = '\0';
  }
  row->field[count - 1] = next;
  return 1;
}

static double number(const char *text) {
  return strcmp(text, "NA") == 0 ? NAN : strtod(text, NULL);
}

/* Returns how many numbers the text has. */
static size_t read_numbers(const char *text, double *out) {
  size_t count = 0;
  for (char *end; *text; text = end) out[count++] = strtod(text, &end);
  return count;
}

static size_t place_of(const char *name, size_t count, const char *const *names) {
  size_t i = 0;
  while (i < count && strcmp(name, names[i]) != 0) i++;
  CHECK(i < count);
  return i;
}

static void check_row(od_workspace *work, const char *const *field, const double *y) {
  static const char *const trends[] = {"none", "constant", "linear", "quadratic"};
  double parameters[PARAMETERS] = {number(field[D])};
  od_options options = od_default_options;
  options.search.bound = OD_BOUND_FIXED;
  options.under.d_max = number(field[D_MAX]);
  options.trend = (int)place_of(field[TREND], sizeof trends / sizeof *trends, trends) - 1;
  options.p = read_numbers(field[AR], parameters + 1);
  options.q = read_numbers(field[MA], parameters + 1 + options.p);
  double loglik;
  double sigma2;
  const od_series series = {.y = y, .n = N};
  CHECK(od_loglik(work, &series, &options, parameters, 1, &loglik, &sigma2) == OD_OK);
  (void)fprintf(stderr, "%s: off by %.1e\n", field[NOTE], loglik - number(field[LOGLIK]));
  CHECK_NEAR(loglik, number(field[LOGLIK]), number(field[TOLERANCE]));
  CHECK_NEAR(sigma2 / number(field[SIGMA2]), 1, number(field[TOLERANCE]));
}

int main(void) {
  static double y[SERIES][N];
  record names;
  record row;
  FILE *file = open_table("tests/testthat/reference/series.csv");
  CHECK(read_record(file, SERIES, &names));
  for (size_t t = 0; t < N; t++) {
    CHECK(read_record(file, SERIES, &row));
    for (size_t i = 0; i < SERIES; i++) y[i][t] = number(row.field[i]);
  }
  CHECK(fclose(file) == 0);

  od_workspace *work = od_workspace_new(NULL);
  file = open_table("tests/testthat/reference/loglik.csv");
  CHECK(read_record(file, FIELDS, &row));
  int rows = 0;
  for (; read_record(file, FIELDS, &row); rows++) {
    check_row(work, row.field, y[place_of(row.field[NAME], SERIES, names.field)]);
  }
  CHECK(fclose(file) == 0 && rows >= ROWS);
  printf("%d reference likelihoods agree, with the %s loops\n", rows, od_config_simd());
  od_workspace_free(work);
  return 0;
}
