#include "solver/geometry/drawing.h"

#include <float.h>

#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"

static const double RELATIVE_TOLERANCE = 1e-7;
/* Thin triangles are far flatter than the tolerance, and must survive the rounding of their nodes. */
static const double ROUNDINGS_IN_TOLERANCE = 4096;

box figure_bounds(const figure *f) {
  if (f->kind == FIGURE_ELLIPSE) return ellipse_bounds(&f->ellipse);
  box bounds = box_empty();
  for (int i = 0; i < f->point_count; i++) bounds = box_union(bounds, box_at(f->points[i]));
  return bounds;
}

double figure_area(const figure *f) {
  if (f->kind == FIGURE_ELLIPSE) return M_PI * f->ellipse.radii.x * f->ellipse.radii.y;
  double twice = 0;
  if (f->kind == FIGURE_POLYGON)
    for (int i = 2; i < f->point_count; i++) twice += turn(f->points[0], f->points[i - 1], f->points[i]);
  return fabs(twice) / 2;
}

double figure_perimeter(const figure *f) {
  if (f->kind == FIGURE_ELLIPSE) { /* Ramanujan's approximation */
    const double a = f->ellipse.radii.x, b = f->ellipse.radii.y;
    return M_PI * (3 * (a + b) - sqrt((3 * a + b) * (a + 3 * b)));
  }
  double length = 0;
  for (int i = f->kind == FIGURE_LINE; i < f->point_count; i++)
    length += distance(f->points[i], f->points[(i ? i : f->point_count) - 1]);
  return length;
}

double figure_girth(const figure *f) { return lesser(figure_perimeter(f), 4 * box_extent(figure_bounds(f))); }

box drawing_bounds(const drawing *d) {
  box bounds = box_empty();
  for (int i = 0; i < d->count; i++) bounds = box_union(bounds, figure_bounds(&d->figures[i]));
  return bounds;
}

double drawing_tolerance(const drawing *d) {
  const box bounds = drawing_bounds(d);
  return greater(RELATIVE_TOLERANCE * box_extent(bounds), ROUNDINGS_IN_TOLERANCE * DBL_EPSILON * box_magnitude(bounds));
}

static bool figure_is_in_range(const figure *f) {
  if (f->kind == FIGURE_ELLIPSE) return point_is_in_range(f->ellipse.center) && point_is_in_range(f->ellipse.radii);
  for (int i = 0; i < f->point_count; i++)
    if (!point_is_in_range(f->points[i])) return false;
  return true;
}

fembem_status drawing_check(const drawing *d, fembem_error *err) {
  if (d->count == 0) return fail(err, FEMBEM_INVALID, "there is no shape");
  for (const figure *f = d->figures; f < d->figures + d->count; f++)
    if (!figure_is_in_range(f))
      return fail_at(err, FEMBEM_INVALID, f->place, "\"%s\" has a coordinate beyond %g", f->name, MESH_RANGE);

  const double smallest = greater(8 * drawing_tolerance(d), 1 / MESH_RANGE);
  for (const figure *f = d->figures; f < d->figures + d->count; f++) {
    const vec2 radii = f->ellipse.radii;
    const double width = f->kind == FIGURE_ELLIPSE ? lesser(radii.x, radii.y) : box_extent(figure_bounds(f));
    if (!(width >= smallest))
      return fail_at(err, FEMBEM_INVALID, f->place,
                     "\"%s\" is too small: it measures %g, and among shapes of this extent and this far from the "
                     "origin nothing below %.2g can be told apart",
                     f->name, greater(width, 0), smallest);
  }
  return FEMBEM_OK;
}
