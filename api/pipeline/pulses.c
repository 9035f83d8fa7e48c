#include "api/pipeline/pulses.h"

enum { MOST_HALVINGS = 40, MOST_BOUNDS_A_STEP = 256, SPARE_BOUNDS = 100000 };

/* A pulse counts from this share of the amplitude's size. An amplitude may be singular at the start, so in the first
 * step it must also hold this share of the integral. */
static const double LEAST_HEIGHT = 0.1, LEAST_AREA = 0.02;

typedef struct {
  const time_function *theta;
  interval seen;
  double least_height, least_area, time;
  int bounds_left;
} pulse_search;

/* θ at grid time n > 0, unless it is there alone. */
static double lasting_value(int steps, const double *values, int n) {
  const double *at = values + 2 * n;
  return n == steps ? at[0] : greater(lesser(at[-1], at[1]), lesser(greater(at[-1], at[1]), at[0]));
}

/* θ(0) is among the values seen if θ rises from it: that is a switch, but a fall from it may be a pulse. */
static interval seen_around(int steps, const double *values, int n) {
  interval seen = steps == 1 ? interval_at(values[1]) : interval_empty();
  if (n == 1 && fabs(values[0]) < fabs(lasting_value(steps, values, 1)))
    seen = interval_union(seen, interval_at(values[0]));
  for (int k = larger(n - 2, 1); k <= smaller(n + 1, steps); k++)
    seen = interval_union(seen, interval_at(lasting_value(steps, values, k)));
  return seen;
}

static bool counts(const pulse_search *s, double height, double t) {
  return height > s->least_height && height * t > s->least_area;
}

/* Branch and bound, until the pulse's height is known within a factor of two. */
static void search_between(pulse_search *s, double from, double to, int halvings_left) {
  if (halvings_left == 0 || s->bounds_left-- <= 0) return;
  if (!counts(s, interval_excess(s->theta->bounds(s->theta->context, (interval){from, to}), s->seen), to)) return;
  const double middle = from + (to - from) / 2;
  double value = 0;
  time_function_values(s->theta, 1, &middle, &value);
  const double height = interval_excess(interval_at(value), s->seen);
  if (isfinite(height) && counts(s, height, middle)) {
    s->least_height = 2 * height;
    s->time = middle;
  }
  search_between(s, from, middle, halvings_left - 1);
  search_between(s, middle, to, halvings_left - 1);
}

double find_short_pulse(const time_function *theta, int steps, const double *times, const double *values) {
  double size = 0, integral = 0;
  for (int n = 1; n <= steps; n++) {
    size = fmax(size, fabs(lasting_value(steps, values, n)));
    integral += fabs(lasting_value(steps, values, n)) * (times[2 * n] - times[2 * n - 2]);
  }
  for (int n = 1, spare = SPARE_BOUNDS; n <= steps && spare > 0 && theta->bounds; n++) {
    pulse_search s = {.theta = theta,
                      .seen = seen_around(steps, values, n),
                      .least_height = LEAST_HEIGHT * size,
                      .least_area = n == 1 ? LEAST_AREA * integral : 0,
                      .time = NAN,
                      .bounds_left = MOST_BOUNDS_A_STEP};
    search_between(&s, times[2 * n - 2], times[2 * n], MOST_HALVINGS);
    if (!isnan(s.time)) return s.time;
    spare -= MOST_BOUNDS_A_STEP - 1 - s.bounds_left;
  }
  return NAN;
}
