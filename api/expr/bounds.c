#include "api/expr/bounds.h"

static bool holds(interval a, double x) { return a.low <= x && x <= a.high; }
static interval negated(interval a) { return (interval){-a.high, -a.low}; }
static interval sum(interval a, interval b) { return (interval){a.low + b.low, a.high + b.high}; }
static interval rising(double f(double), interval a) { return (interval){f(a.low), f(a.high)}; }
static interval truth(bool always, bool ever) { return (interval){always, ever}; }
static double sign_of(double a) { return order_of(a, 0); }

static interval clipped(interval a, double low, double high) {
  return (interval){fmin(fmax(a.low, low), high), fmin(fmax(a.high, low), high)};
}

static interval magnitude(interval a) { return (interval){fmax(0, fmax(a.low, -a.high)), fmax(-a.low, a.high)}; }
static interval square(interval a) { return interval_product(magnitude(a), magnitude(a)); }

/* Whether a holds phase + k period for a whole k. */
static bool passes(interval a, double phase, double period) {
  return ceil((a.low - phase) / period) <= (a.high - phase) / period;
}

/* Of sin or cos, which is 1 at `crest`. */
static interval wave(double f(double), double crest, interval a) {
  const interval ends = interval_between(f(a.low), f(a.high));
  return (interval){passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low, passes(a, crest, 2 * M_PI) ? 1 : ends.high};
}

/* Neither function, nor its slope, is ever above 1. */
static interval bessel(double f(double), interval a) {
  const double reach = (a.high - a.low) / 2, middle = f(a.low + reach);
  return clipped((interval){middle - reach, middle + reach}, -1, 1);
}

static interval power(interval a, interval b) {
  if (b.low == b.high && b.low == rint(b.low)) {
    const interval base = fmod(b.low, 2) == 0 ? magnitude(a) : a;
    const interval raised = {pow(base.low, fabs(b.low)), pow(base.high, fabs(b.low))};
    return b.low < 0 ? interval_reciprocal(raised) : raised;
  }
  if (a.low < 0 && passes(b, 0, 1)) return interval_all();
  return rising(exp, interval_product(b, rising(log, clipped(a, 0, INFINITY))));
}

static interval modulo(interval a, interval b) {
  const interval periods = rising(floor, interval_product(a, interval_reciprocal(b)));
  if (periods.low != periods.high) return interval_union(b, interval_at(0));
  return sum(a, negated(interval_product(b, periods)));
}

/* Off its cut, an angle has its extremes at the corners. */
static interval angle(double f(double, double), interval y, interval x) {
  return interval_union(interval_between(f(y.low, x.low), f(y.low, x.high)),
                        interval_between(f(y.high, x.low), f(y.high, x.high)));
}

static interval bounds_or_nan(const expr *node, interval a, interval b, interval c) {
  switch (node->op) {
  case OP_ADD:
  case OP_NET: return sum(a, b);
  case OP_SUBTRACT: return sum(a, negated(b));
  case OP_MULTIPLY: return node->argument[0] == node->argument[1] ? square(a) : interval_product(a, b);
  case OP_DIVIDE: return interval_product(a, interval_reciprocal(b));
  case OP_NEGATE: return negated(a);
  case OP_POWER: return power(a, b);
  case OP_RADIUS: return rising(sqrt, sum(square(a), square(b)));
  case OP_ANGLE: return holds(a, 0) && b.high >= 0 ? (interval){0, 2 * M_PI} : angle(full_angle, a, b);
  case OP_ATAN2: return holds(a, 0) && b.low <= 0 ? (interval){-M_PI, M_PI} : angle(atan2, a, b);
  case OP_LESS: return truth(a.high < b.low, a.low < b.high);
  case OP_AT_MOST: return truth(a.high <= b.low, a.low <= b.high);
  case OP_EQUAL: return truth(a.low == b.high && a.high == b.low, a.low <= b.high && b.low <= a.high);
  case OP_SELECT: return !holds(a, 0) ? b : a.low == a.high ? c : interval_union(b, c);
  case OP_SIN: return wave(sin, M_PI / 2, a);
  case OP_COS: return wave(cos, 0, a);
  case OP_TAN: return passes(a, M_PI / 2, M_PI) ? interval_all() : rising(tan, a);
  case OP_ASIN: return rising(asin, clipped(a, -1, 1));
  case OP_ACOS: return interval_between(acos(clipped(a, -1, 1).low), acos(clipped(a, -1, 1).high));
  case OP_ATAN: return rising(atan, a);
  case OP_SINH: return rising(sinh, a);
  case OP_COSH: return rising(cosh, magnitude(a));
  case OP_TANH: return rising(tanh, a);
  case OP_EXP: return rising(exp, a);
  case OP_LOG: return rising(log, clipped(a, 0, INFINITY));
  case OP_LOG10: return rising(log10, clipped(a, 0, INFINITY));
  case OP_SQRT: return rising(sqrt, clipped(a, 0, INFINITY));
  case OP_ABS: return magnitude(a);
  case OP_SIGN: return rising(sign_of, a);
  case OP_MIN: return (interval){fmin(a.low, b.low), fmin(a.high, b.high)};
  case OP_MAX: return (interval){fmax(a.low, b.low), fmax(a.high, b.high)};
  case OP_FLOOR: return rising(floor, a);
  case OP_MOD: return modulo(a, b);
  case OP_ERF: return rising(erf, a);
  case OP_J0: return bessel(j0, a);
  case OP_J1: return bessel(j1, a);
  default: return interval_all();
  }
}

interval operation_bounds(const expr *node, interval a, interval b, interval c) {
  const interval range = bounds_or_nan(node, a, b, c);
  return range.low <= range.high ? range : interval_all();
}
