/* The inner loops. They are compiled once for each instruction set and chosen at run time.
 * Complex arrays interleave real and imaginary parts. An output may be one of the inputs. */
#ifndef OD_NUMERIC_KERNELS_H
#define OD_NUMERIC_KERNELS_H

#include <stdbool.h>
#include <stddef.h>

#if defined(__x86_64__) && !defined(_WIN32) && !defined(OD_PORTABLE)
#define OD_X86_KERNELS /* not on Windows, where GCC misaligns wide spills */
#endif
#if defined(__aarch64__) && defined(__ARM_NEON) && !defined(OD_PORTABLE)
#define OD_NEON_KERNELS
#endif

enum { OD_PANEL = 8 }; /* matrices in the kernels have a multiple of this many rows and columns */

static inline size_t od_whole_panels(size_t n) {
  return (n + OD_PANEL - 1) / OD_PANEL * OD_PANEL;
}

enum { OD_DOTS = 8, OD_WEIGHTINGS = 3 };

/* A matrix stored by row. Rows may overlap, as those of a Toeplitz matrix do. */
typedef struct {
  const double *first;
  ptrdiff_t stride;
} od_rows;

typedef struct {
  const char *name;
  size_t lanes; /* doubles in a vector */
  double (*dot)(size_t n, const double *x, const double *y);
  /* out_i = x'y_i for i < OD_DOTS, which reads x only once. */
  void (*dots)(size_t n, const double *x, const double *const *y, double *out);
  /* The largest |x_t|, ignoring NaN. */
  double (*largest)(size_t n, const double *x);
  /* out = a x + y */
  void (*axpy)(size_t n, double a, const double *x, const double *y, double *out);
  /* out = x a, for x of n rows and `count` columns, by column. */
  void (*combine)(size_t n, size_t count, const double *x, const double *a, double *out);
  /* x -= the sum of a_i y_i, for i < count. */
  void (*subtract)(size_t n, size_t count, const double *a, const double *const *y, double *x);
  /* out = a x + b */
  void (*affine)(size_t n, double a, double b, const double *x, double *out);
  /* out_t = x_t y_t */
  void (*multiply)(size_t n, const double *x, const double *y, double *out);
  /* out_t = x_t / y_t */
  void (*divide)(size_t n, const double *x, const double *y, double *out);
  /* out_t = exp(a x_t), with the exponent held within 700 of zero. */
  void (*exponential)(size_t n, double a, const double *x, double *out);
  /* out_t = x_t^2 + y_t^2 + a */
  void (*squared_modulus)(size_t n, const double *x, const double *y, double a, double *out);
  /* out_t = x_t (t - origin) slope */
  void (*ramp)(size_t n, double origin, double slope, const double *x, double *out);
  /* x_t = x_(t-1) (1 - a / (origin + t)), from t = 1 */
  void (*continue_ratios)(size_t n, double a, double origin, double *x);
  /* x_t += a x_(t-1), where x_(-1) is `before`. Needs |a| > 1e-4. It cuts a decay off at about
   * 1e-140. */
  void (*recur)(size_t n, double a, double before, double *x);
  /* x_t = x_(n-1-t) */
  void (*reverse)(size_t n, double *x);
  /* x_t = (x_t + r x_(n-1-t)) scale */
  void (*fold)(size_t n, double r, double scale, double *x);
  /* (x, y) = (c x + s y, c y + t x) */
  void (*mix)(size_t n, double c, double s, double t, double *x, double *y);
  /* With S the delay by one place, (x, y) = (x - k S y, S y - k x), and then dots = (y'u, y'v).
   * n is whole panels. */
  void (*reflect)(size_t n, double k, double *x, double *y, const double *u, const double *v,
                  double *dots);
  /* out_t = 1 / sqrt(a x_t). Returns the product of all out_t y_t. */
  double (*inverse_root)(size_t n, double a, const double *x, const double *y, double *out);
  /* out = a b, or out += a b, for a of rows x depth and b of depth x columns. */
  void (*product)(size_t rows, size_t columns, size_t depth, od_rows a, od_rows b, bool add,
                  double *out, size_t stride);
  /* For each of `rows` rows in turn, the next one gains (1 - loss) times it. */
  void (*accumulate)(size_t rows, size_t columns, const double *loss, double *x);

  /* x += a y; returns the sum of x, and then multiplies x_t by decay_t. n is whole panels. */
  double (*fade)(size_t n, double a, const double *y, const double *decay, double *x);
  /* The same for a symmetric matrix: p -= y y'; sums = p 1; p_ik *= decay_i decay_k. Each panel of
   * rows is stored up to the end of its diagonal block, which makes n (n + OD_PANEL) / 2 values. */
  void (*fade_symmetric)(size_t n, const double *y, const double *decay, double *p, double *sums);

  /* The same for all n x n values, with sums = p w for 1 to OD_WEIGHTINGS vectors w. */
  void (*fade_weighted)(size_t n, const double *y, const double *decay, size_t count,
                        const double *weights, double *p, double *sums);

  /* out_t = x_t w_t for real x and complex w */
  void (*twist)(size_t n, const double *x, const double *w, double *out);
  /* out_t = Re(z_t conj(w_t)) */
  void (*untwist)(size_t n, const double *z, const double *w, double *out);
  /* out_t = x_t y_t, complex, for n a multiple of 4 */
  void (*complex_multiply)(size_t n, const double *x, const double *y, double *out);
  /* One decimation-in-frequency pass over each run of radix * m among n complex values, for radix
   * 2 to 5 and m a multiple of 4; sign -1 is forward, and 1 undoes it up to a factor of radix. */
  void (*butterflies)(size_t n, size_t radix, size_t m, int sign, const double *twiddles,
                      double *z);
  /* The same for the last pass: the transform of each run of four. */
  void (*leaves)(size_t n, int sign, double *z);
} od_kernel_set;

/* The widest set that this processor runs. */
const od_kernel_set *od_kernels(void);

/* The sets that it runs, widest first; NULL past the last. */
const od_kernel_set *od_kernel_set_at(size_t index);

extern const od_kernel_set od_kernels_portable;
extern const od_kernel_set od_kernels_avx2;
extern const od_kernel_set od_kernels_avx512;
extern const od_kernel_set od_kernels_neon;

#endif
