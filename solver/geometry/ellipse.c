#include "solver/geometry/ellipse.h"

#include "solver/geometry/segment.h"

/* To and from the plane in which the ellipse is the unit circle. */
static vec2 to_circle(const mesh_curve *ellipse, vec2 p) {
  return (vec2){(p.x - ellipse->center.x) / ellipse->radii.x, (p.y - ellipse->center.y) / ellipse->radii.y};
}

static vec2 from_circle(const mesh_curve *ellipse, vec2 u) {
  return (vec2){ellipse->center.x + ellipse->radii.x * u.x, ellipse->center.y + ellipse->radii.y * u.y};
}

/* Half the gradient of |to_circle(p)|². */
static vec2 outward(const mesh_curve *ellipse, vec2 p) {
  const vec2 u = to_circle(ellipse, p);
  return (vec2){u.x / ellipse->radii.x, u.y / ellipse->radii.y};
}

static double angle_between(vec2 u, vec2 v) { return atan2(cross(u, v), dot(u, v)); }

/* Whole quarter turns are made exactly, so that the four axis points are exact. */
vec2 ellipse_point(const mesh_curve *ellipse, double angle) {
  const double quarters = round(angle / M_PI_2), rest = angle - quarters * M_PI_2;
  vec2 u = {cos(rest), sin(rest)};
  for (int k = (int)quarters & 3; k > 0; k--) u = (vec2){-u.y, u.x};
  return from_circle(ellipse, u);
}

double ellipse_angle(const mesh_curve *ellipse, vec2 p) {
  const vec2 u = to_circle(ellipse, p);
  const double angle = atan2(u.y, u.x);
  return angle < 0 ? angle + 2 * M_PI : angle;
}

box ellipse_bounds(const mesh_curve *ellipse) {
  return (box){sub(ellipse->center, ellipse->radii), add(ellipse->center, ellipse->radii)};
}

double ellipse_distance(const mesh_curve *ellipse, vec2 p) {
  const double r = norm(to_circle(ellipse, p));
  return r > 0 ? (r - 1) * r / norm(outward(ellipse, p)) : -lesser(ellipse->radii.x, ellipse->radii.y);
}

vec2 arc_point(const mesh_curve *ellipse, vec2 a, vec2 b, double s) {
  const vec2 u = to_circle(ellipse, a), v = to_circle(ellipse, b);
  const double angle = s * angle_between(u, v), stretch = 1 - s + s * norm(v) / norm(u);
  const vec2 turned = add(scaled(cos(angle), u), scaled(sin(angle), (vec2){-u.y, u.x}));
  return from_circle(ellipse, scaled(stretch, turned));
}

double arc_sagitta(const mesh_curve *ellipse, vec2 a, vec2 b) {
  return fabs(turn(a, b, arc_point(ellipse, a, b, 0.5))) / distance(a, b);
}

double arc_span(const mesh_curve *ellipse, vec2 a, vec2 b) {
  return fabs(angle_between(to_circle(ellipse, a), to_circle(ellipse, b)));
}

double arc_turn(const mesh_curve *ellipse, vec2 a, vec2 b) {
  return fabs(angle_between(outward(ellipse, a), outward(ellipse, b)));
}

static void add_contact(contacts *found, vec2 p) {
  if (found->count < MOST_CONTACTS) found->points[found->count++] = p;
}

contacts ellipse_meets_segment(const mesh_curve *ellipse, vec2 a, vec2 b, double tolerance) {
  /* Where the ellipse is the unit circle, the line comes nearest to its centre at between(a, b, foot). */
  const vec2 u = to_circle(ellipse, a), along = sub(to_circle(ellipse, b), u), n = right_normal(a, b);
  const double foot = -dot(u, along) / dot(along, along), offset = fabs(cross(u, along)) / norm(along);
  const double gap = (offset - 1) * hypot(ellipse->radii.x * n.x, ellipse->radii.y * n.y);
  contacts found = {0};
  if (gap > tolerance) return found;
  const double half = gap < -tolerance ? sqrt(1 - offset * offset) / norm(along) : 0;
  if (foot - half > 0 && foot - half < 1) add_contact(&found, between(a, b, foot - half));
  if (half > 0 && foot + half > 0 && foot + half < 1) add_contact(&found, between(a, b, foot + half));
  return found;
}

/* ---- Two ellipses: along the path, the distance from the other has at most four extrema ---- */

enum { SAMPLES = 64 };

/* Curves that are this many tolerances apart, over this many chords that count as straight, run together. */
static const double TOGETHER = 1.5, CHORDS_TOGETHER = 3;

typedef struct {
  const mesh_curve *path, *other;
  double tolerance;
} ellipse_pair;

typedef double along_path(const ellipse_pair *pair, double angle);

static double gap(const ellipse_pair *pair, double angle) {
  return ellipse_distance(pair->other, ellipse_point(pair->path, angle));
}

/* Negative where they run together. */
static double parting(const ellipse_pair *pair, double angle) {
  return fabs(gap(pair, angle)) - TOGETHER * pair->tolerance;
}

static double slope(const ellipse_pair *pair, double angle) {
  const vec2 tangent = {-pair->path->radii.x * sin(angle), pair->path->radii.y * cos(angle)};
  return dot(outward(pair->other, ellipse_point(pair->path, angle)), tangent);
}

static double root_between(along_path *f, const ellipse_pair *pair, double from, double to) {
  const bool starts_negative = f(pair, from) < 0;
  for (int halving = 0; halving < 56; halving++) {
    const double middle = (from + to) / 2;
    *((f(pair, middle) < 0) == starts_negative ? &from : &to) = middle;
  }
  return to;
}

static int find_extrema(const ellipse_pair *pair, double angles[SAMPLES]) {
  const double step = 2 * M_PI / SAMPLES, start = step / 3; /* no sample on an axis, where extrema like to be */
  int count = 0;
  bool falling = slope(pair, start) < 0;
  for (int k = 1; k <= SAMPLES; k++) {
    if ((slope(pair, start + k * step) < 0) == falling) continue;
    falling = !falling;
    angles[count++] = root_between(slope, pair, start + (k - 1) * step, start + k * step);
  }
  return count;
}

/* Curves that touch and bend almost alike cannot be told apart for some way. They then share that stretch, from the
 * point of touch to where they part on the way to the next extremum. */
static void add_parting(const ellipse_pair *pair, double touch, double extremum, contacts *found) {
  if (parting(pair, extremum) < 0) return;
  const vec2 a = ellipse_point(pair->path, touch);
  const double end = root_between(parting, pair, touch, extremum);
  const vec2 b = ellipse_point(pair->path, end);
  if (fabs(end - touch) > 1 || arc_sagitta(pair->path, a, b) > CHORDS_TOGETHER * CHORDS_TOGETHER * pair->tolerance)
    add_contact(found, b);
}

contacts ellipse_meets_ellipse(const mesh_curve *first, const mesh_curve *second, double tolerance) {
  const bool first_is_smaller = norm(first->radii) <= norm(second->radii);
  const mesh_curve *path = first_is_smaller ? first : second, *other = first_is_smaller ? second : first;
  contacts found = {0};
  const double apart = distance(path->center, other->center), reach = greater(path->radii.x, path->radii.y) + tolerance;
  if (apart + reach < lesser(other->radii.x, other->radii.y) || apart - reach > greater(other->radii.x, other->radii.y))
    return found;

  const ellipse_pair pair = {path, other, tolerance};
  double angles[SAMPLES];
  const int count = find_extrema(&pair, angles);
  for (int k = 0; k < count; k++) {
    const double from = angles[k], to = k + 1 < count ? angles[k + 1] : angles[0] + 2 * M_PI;
    const double here = gap(&pair, from), next = gap(&pair, to);
    if (fabs(next) <= tolerance) add_parting(&pair, to, from, &found);
    if (fabs(here) <= tolerance) {
      add_contact(&found, ellipse_point(path, from));
      add_parting(&pair, from, to, &found);
    } else if (fabs(next) > tolerance && (here < 0) != (next < 0)) {
      add_contact(&found, ellipse_point(path, root_between(gap, &pair, from, to)));
    }
  }
  return found;
}
