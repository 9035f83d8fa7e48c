#include "solver/bem/potential/sight.h"

/* How far a point is lifted off the border, relative to its distance from the anchor or to the elements there. */
static const double LIFT = 1e-14;

static bool is_anchor(const viewpoint *view, vec2 end) {
  const vec2 gap = sub(end, view->anchor);
  return dot(gap, gap) <= view->margin * view->margin;
}

static bool meets_anchor(const viewpoint *view, const bem_element *e) {
  return is_anchor(view, e->a) || is_anchor(view, e->b);
}

static vec2 away_from_anchor(const viewpoint *view, const bem_element *e) {
  return is_anchor(view, e->a) ? sub(e->b, e->a) : sub(e->a, e->b);
}

/* Steps from a node into the middle of the wedge of free space on the right of `side`, which ends there.
 * A density that varies smoothly, held constant on elements of length h, peaks like log(r / (h / 2π)). */
static void step_off_node(viewpoint *view, const bem_element *side, int count, const bem_element *elements) {
  const vec2 along = away_from_anchor(view, side);
  const double sense = is_anchor(view, side->a) ? -1 : 1;
  double wedge = 2 * M_PI, shortest = norm(along);
  for (const bem_element *e = elements; e < elements + count; e++) {
    if (e == side || !meets_anchor(view, e)) continue;
    const vec2 other = away_from_anchor(view, e);
    const double angle = sense * argument(times(other, conjugate(along)));
    wedge = fmin(wedge, angle > 0 ? angle : angle + 2 * M_PI);
    shortest = fmin(shortest, norm(other));
  }
  view->offset = scaled(LIFT * shortest / norm(along), times(along, (vec2){cos(wedge / 2), sense * sin(wedge / 2)}));
  view->core = shortest / (2 * M_PI);
}

static vec2 nearer_end(const bem_element *e, vec2 x) {
  return dot(add(sub(x, e->a), sub(x, e->b)), sub(e->b, e->a)) < 0 ? e->a : e->b;
}

static double squared_distance(const bem_element *e, vec2 x) {
  const vec2 along = sub(e->b, e->a), gap = sub(x, nearer_end(e, x));
  const bool abreast = dot(sub(x, e->a), along) > 0 && dot(sub(x, e->b), along) < 0;
  return abreast ? cross(gap, along) * cross(gap, along) / dot(along, along) : dot(gap, gap);
}

viewpoint viewpoint_at(vec2 x, int count, const bem_element *elements) {
  const bem_element *nearest = NULL;
  double least = INFINITY;
  for (const bem_element *e = elements; e < elements + count; e++) {
    const double square = squared_distance(e, x), margin = rounding_margin(e);
    if (square > margin * margin || !(square < least)) continue;
    least = square;
    nearest = e;
  }
  if (!nearest) return (viewpoint){.anchor = x};

  viewpoint view = {.anchor = nearer_end(nearest, x), .margin = rounding_margin(nearest)};
  if (is_anchor(&view, x)) {
    step_off_node(&view, nearest, count, elements);
  } else {
    const vec2 along = sub(nearest->b, nearest->a);
    const double s = dot(sub(x, view.anchor), along) / dot(along, along);
    view.offset = times(along, (vec2){s, -LIFT * fabs(s)});
  }
  return view;
}

static vec2 from_end(const viewpoint *view, vec2 end) {
  return is_anchor(view, end) ? view->offset : add(sub(view->anchor, end), view->offset);
}

sight sight_from(const viewpoint *view, const bem_element *e, double radius) {
  const vec2 from_a = from_end(view, e->a), from_b = from_end(view, e->b), along = sub(e->b, e->a);
  sight seen = sight_of(from_a, from_b, along, cauchy_integral(from_a, from_b, along), radius);
  if (view->core > 0 && meets_anchor(view, e)) {
    const double peak = log(view->core / norm(view->offset));
    seen.cauchy = add(seen.cauchy, scaled(peak, inverse(away_from_anchor(view, e))));
  }
  return seen;
}
