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
  if (found->count < 4) found->points[found->count++] = p;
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

/* ---- Two ellipses: the level |to_circle(other, p)|² − 1 along the path has at most four extrema ---- */

typedef double along_path(const mesh_curve *path, const mesh_curve *other, double angle);

static double level(const mesh_curve *path, const mesh_curve *other, double angle) {
  return ellipse_distance(other, ellipse_point(path, angle));
}

static double slope(const mesh_curve *path, const mesh_curve *other, double angle) {
  const vec2 tangent = {-path->radii.x * sin(angle), path->radii.y * cos(angle)};
  return dot(outward(other, ellipse_point(path, angle)), tangent);
}

static double root_between(along_path *f, const mesh_curve *path, const mesh_curve *other, double from, double to) {
  const bool starts_negative = f(path, other, from) < 0;
  for (int halving = 0; halving < 56; halving++) {
    const double middle = (from + to) / 2;
    *((f(path, other, middle) < 0) == starts_negative ? &from : &to) = middle;
  }
  return to;
}

enum { SAMPLES = 64 };

static int find_extrema(const mesh_curve *path, const mesh_curve *other, double angles[SAMPLES]) {
  const double step = 2 * M_PI / SAMPLES, start = step / 3; /* no sample on an axis, where extrema like to be */
  int count = 0;
  bool falling = slope(path, other, start) < 0;
  for (int k = 1; k <= SAMPLES; k++) {
    if ((slope(path, other, start + k * step) < 0) == falling) continue;
    falling = !falling;
    angles[count++] = root_between(slope, path, other, start + (k - 1) * step, start + k * step);
  }
  return count;
}

contacts ellipse_meets_ellipse(const mesh_curve *first, const mesh_curve *second, double tolerance) {
  const bool first_is_smaller = norm(first->radii) <= norm(second->radii);
  const mesh_curve *path = first_is_smaller ? first : second, *other = first_is_smaller ? second : first;
  contacts found = {0};
  double angles[SAMPLES];
  const int count = find_extrema(path, other, angles);
  for (int k = 0; k < count; k++) {
    const double from = angles[k], to = k + 1 < count ? angles[k + 1] : angles[0] + 2 * M_PI;
    const double here = level(path, other, from), next = level(path, other, to);
    if (fabs(here) <= tolerance)
      add_contact(&found, ellipse_point(path, from));
    else if (fabs(next) > tolerance && (here < 0) != (next < 0))
      add_contact(&found, ellipse_point(path, root_between(level, path, other, from, to)));
  }
  return found;
}
