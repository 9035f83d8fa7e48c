/* Every operation once: its name in text, its number of arguments, and its value for the arguments a, b, c.
 * Constant folding and the evaluator are both made from this list. NaN is never lost in a comparison. */
#pragma once

#include <math.h>

#define EXPR_OPERATIONS(X)                                                                                             \
  X(OP_ADD, "", 2, (a + b))                                                                                            \
  X(OP_SUBTRACT, "", 2, (a - b))                                                                                       \
  X(OP_MULTIPLY, "", 2, (a * b))                                                                                       \
  X(OP_DIVIDE, "", 2, (a / b))                                                                                         \
  X(OP_NEGATE, "", 1, (-a))                                                                                            \
  X(OP_POWER, "", 2, pow(a, b))                                                                                        \
  X(OP_NET, "", 2, net_sum(a, b))                                                                                      \
  X(OP_RADIUS, "", 2, sqrt((a * a) + (b * b)))                                                                         \
  X(OP_ANGLE, "", 2, full_angle(a, b))                                                                                 \
  X(OP_LESS, "", 2, unless_nan(a, b, a < b))                                                                           \
  X(OP_AT_MOST, "", 2, unless_nan(a, b, a <= b))                                                                       \
  X(OP_EQUAL, "", 2, unless_nan(a, b, a == b))                                                                         \
  X(OP_SELECT, "", 3, unless_nan(a, a, a != 0 ? b : c))                                                                \
  X(OP_SIN, "sin", 1, sin(a))                                                                                          \
  X(OP_COS, "cos", 1, cos(a))                                                                                          \
  X(OP_TAN, "tan", 1, tan(a))                                                                                          \
  X(OP_ASIN, "asin", 1, asin(a))                                                                                       \
  X(OP_ACOS, "acos", 1, acos(a))                                                                                       \
  X(OP_ATAN, "atan", 1, atan(a))                                                                                       \
  X(OP_ATAN2, "atan2", 2, atan2(a, b))                                                                                 \
  X(OP_SINH, "sinh", 1, sinh(a))                                                                                       \
  X(OP_COSH, "cosh", 1, cosh(a))                                                                                       \
  X(OP_TANH, "tanh", 1, tanh(a))                                                                                       \
  X(OP_EXP, "exp", 1, exp(a))                                                                                          \
  X(OP_LOG, "log", 1, log(a))                                                                                          \
  X(OP_LOG10, "log10", 1, log10(a))                                                                                    \
  X(OP_SQRT, "sqrt", 1, sqrt(a))                                                                                       \
  X(OP_ABS, "abs", 1, fabs(a))                                                                                         \
  X(OP_SIGN, "sign", 1, unless_nan(a, a, (a > 0) - (a < 0)))                                                           \
  X(OP_MIN, "min", 2, unless_nan(a, b, a < b ? a : b))                                                                 \
  X(OP_MAX, "max", 2, unless_nan(a, b, a < b ? b : a))                                                                 \
  X(OP_FLOOR, "floor", 1, floor(a))                                                                                    \
  X(OP_MOD, "mod", 2, floored_remainder(a, b))                                                                         \
  X(OP_ERF, "erf", 1, erf(a))                                                                                          \
  X(OP_J0, "j0", 1, j0(a))                                                                                             \
  X(OP_J1, "j1", 1, j1(a))

#define OPERATION_CODE(code, name, arity, value) code,
typedef enum {
  EXPR_OPERATIONS(OPERATION_CODE) OP_NUMBER,
  OP_X,
  OP_Y,
  OP_T,
  OP_NX,
  OP_NY,
  OP_TABLE,      /* of t */
  OP_TABLE_SLOPE /* its derivative */
} operation;
#undef OPERATION_CODE

/* Those before it have arguments. */
enum { FIRST_LEAF = OP_NUMBER };

typedef struct {
  const char *name;
  int arity;
} operation_signature;

extern const operation_signature operation_signatures[FIRST_LEAF];

static inline double unless_nan(double a, double b, double value) { return isunordered(a, b) ? NAN : value; }

/* a + b, but 0 where only rounding is left of it, as in the Laplacian of a harmonic function. */
static inline double net_sum(double a, double b) { return fabs(a + b) < 1e-12 * fabs(a) ? 0 : a + b; }

/* The angle of (x, y) in [0, 2π). Adding 0 turns −0 into 0. */
static inline double full_angle(double y, double x) {
  const double angle = atan2(y + 0.0, x + 0.0);
  return angle < 0 ? fmin(angle + 2 * M_PI, nextafter(2 * M_PI, 0)) : angle;
}

/* a − b floor(a / b), which has the sign of b. A quotient that is whole but for rounding counts as whole, so that
 * mod(0.3, 0.1) is 0 and a periodic waveform reads the same at the start of every period. */
static inline double floored_remainder(double a, double b) {
  const double periods = a / b;
  return fabs(periods - rint(periods)) <= 4e-16 * fabs(periods) && isfinite(periods) ? 0 : a - b * floor(periods);
}
