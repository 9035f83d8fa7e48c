#include "tests/support/scenes.h"

#include <stdlib.h>

#include "solver/base/sorted.h"
#include "solver/geometry/segment.h"

static figure *add_figure(scene *s, figure_kind kind, int count, const vec2 *points) {
  const int index = s->drawing.count;
  for (int i = 0; i < count; i++) s->points[index][i] = points[i];
  s->figures[index] = (figure){kind, count, s->points[index], .group = index, .name = "figure", .place = "here"};
  s->drawing = (drawing){index + 1, index + 1, s->figures};
  return &s->figures[index];
}

figure *scene_polygon(scene *s, int count, const vec2 *points) { return add_figure(s, FIGURE_POLYGON, count, points); }
figure *scene_line(scene *s, int count, const vec2 *points) { return add_figure(s, FIGURE_LINE, count, points); }

figure *scene_rectangle(scene *s, vec2 from, vec2 to) {
  return scene_polygon(s, 4, (vec2[]){from, {to.x, from.y}, to, {from.x, to.y}});
}

figure *scene_ellipse(scene *s, vec2 center, vec2 radii) {
  figure *f = add_figure(s, FIGURE_ELLIPSE, 0, NULL);
  f->ellipse = (mesh_curve){center, radii};
  return f;
}

figure *scene_circle(scene *s, vec2 center, double radius) { return scene_ellipse(s, center, (vec2){radius, radius}); }

figure *as_electrode(figure *f) {
  f->hole = f->kind != FIGURE_LINE;
  f->conditioned = true;
  return f;
}

fembem_status scene_mesh(const scene *s, arena *pool, layout *l, fembem_mesh **mesh, fembem_error *err) {
  const run_control control = {.nodes = {1e6, NULL}};
  *mesh = NULL;
  TRY(layout_create(&s->drawing, &control, pool, l, err));
  return mesh_generate(l, s->wish, &control, mesh, err);
}

/* ---- Random scenes ---- */

/* SplitMix64. */
double random_fraction(uint64_t *state) {
  uint64_t bits = *state += 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

typedef struct {
  uint64_t state;
  bool on_grid;
  double miss; /* by how much a number may be off the grid */
} dice;

static double roll(dice *d) { return random_fraction(&d->state); }
static bool chance(dice *d, double probability) { return roll(d) < probability; }
static double decades(dice *d, double least, double most) { return pow(10, least + (most - least) * roll(d)); }

static double tenths(dice *d, int least, int most) {
  const double value = 0.1 * (least + floor((most - least + 1) * roll(d)));
  return chance(d, 0.3) ? value + d->miss * (2 * roll(d) - 1) : value;
}

static vec2 random_place(dice *d) {
  const double x = d->on_grid ? tenths(d, 0, 10) : roll(d);
  return (vec2){x, d->on_grid ? tenths(d, 0, 10) : roll(d)};
}

static double random_length(dice *d) {
  return d->on_grid ? tenths(d, 1, 5) : chance(d, 0.25) ? decades(d, -4, -1) : 0.05 + 0.45 * roll(d);
}

/* Its corners go once round a centre, so it does not cross itself. */
static figure *add_star(scene *s, dice *d, vec2 center) {
  vec2 points[SCENE_POINTS];
  const int count = 4 + (int)(roll(d) * (SCENE_POINTS - 4));
  const double direction = chance(d, 0.5) ? 1 : -1;
  for (int i = 0; i < count; i++) {
    const double angle = direction * 2 * M_PI * (i + (d->on_grid ? 0 : 0.9 * roll(d))) / count;
    points[i] = add(center, scaled(random_length(d), (vec2){cos(angle), sin(angle)}));
  }
  return scene_polygon(s, count, points);
}

/* A circle that touches the last figure, or makes a thin ring with it, if that is a circle. */
static figure *add_companion(scene *s, dice *d, vec2 center) {
  const mesh_curve last = s->drawing.count ? s->figures[s->drawing.count - 1].ellipse : (mesh_curve){0};
  if (last.radii.x == 0 || last.radii.x != last.radii.y) return scene_circle(s, center, random_length(d));
  const double r = last.radii.x, angle = 2 * M_PI * roll(d), own = r * (1 - decades(d, -3, -0.1));
  const double apart = chance(d, 0.3) ? 0 : (chance(d, 0.5) ? r - own : r + own) + d->miss * (2 * roll(d) - 1);
  return scene_circle(s, add(last.center, scaled(apart, (vec2){cos(angle), sin(angle)})), own);
}

static figure *add_random_figure(scene *s, dice *d) {
  vec2 corners[3];
  for (int k = 0; k < 3; k++) corners[k] = random_place(d);
  const double width = random_length(d), height = random_length(d), kind = roll(d);
  if (kind < 0.25) return scene_rectangle(s, corners[0], add(corners[0], (vec2){2 * width, height}));
  if (kind < 0.45) return scene_circle(s, corners[0], width);
  if (kind < 0.55) return add_companion(s, d, corners[0]);
  if (kind < 0.65) return scene_ellipse(s, corners[0], (vec2){width, height});
  if (kind < 0.75) return scene_polygon(s, 3, corners);
  if (kind < 0.85) return add_star(s, d, corners[0]);
  return scene_line(s, kind < 0.95 ? 2 : 3, corners);
}

static void transform(scene *s, double scale, vec2 offset) {
  s->wish.size *= scale;
  for (int i = 0; i < s->drawing.count; i++) {
    figure *f = &s->figures[i];
    f->size *= scale;
    f->ellipse = (mesh_curve){scaled(scale, add(offset, f->ellipse.center)), scaled(scale, f->ellipse.radii)};
    for (int k = 0; k < f->point_count; k++) s->points[i][k] = scaled(scale, add(offset, s->points[i][k]));
  }
}

void scene_randomise(scene *s, uint64_t seed) {
  dice d = {.state = seed};
  d.on_grid = chance(&d, 0.7);
  d.miss = chance(&d, 0.25) ? 0 : chance(&d, 0.5) ? decades(&d, -16, -8) : decades(&d, -8, -4);
  *s = (scene){.wish.coarse = chance(&d, 0.5)};
  s->wish.size = s->wish.coarse && chance(&d, 0.7) ? 0 : decades(&d, -1.3, 0);
  for (int count = 2 + (int)(7 * roll(&d)); count > 0; count--) {
    figure *f = add_random_figure(s, &d);
    f->hole = f->kind != FIGURE_LINE && s->drawing.count > 1 && chance(&d, 0.3);
    f->conditioned = chance(&d, f->hole || f->kind == FIGURE_LINE ? 0.7 : 0.1);
    if (chance(&d, 0.1)) f->size = decades(&d, -1.7, -1);
  }
  if (chance(&d, 0.5)) return;
  const double scale = decades(&d, -9, 6), far = chance(&d, 0.5) ? 0 : decades(&d, 0, 6);
  transform(s, scale, (vec2){far, -far / 3});
}

/* ---- True areas ---- */

enum { MOST_SIDES = SCENE_FIGURES * SCENE_POINTS, SLICES = 100 };

typedef struct {
  double x;
  int figure;
} crossing;

static vec2 corner_of(const figure *f, int k) { return f->points[k % f->point_count]; }

/* Adds the lengths that the figures have of the line at height y, times a weight. */
static void add_slice(const scene *s, double y, double weight, double *areas) {
  crossing found[MOST_SIDES];
  int count = 0;
  for (int i = 0; i < s->drawing.count; i++) {
    const figure *f = &s->figures[i];
    const double v = f->kind == FIGURE_ELLIPSE ? (y - f->ellipse.center.y) / f->ellipse.radii.y : 1;
    for (int sign = -1; sign <= 1 && fabs(v) < 1; sign += 2)
      found[count++] = (crossing){f->ellipse.center.x + sign * f->ellipse.radii.x * sqrt(1 - v * v), i};
    for (int k = 0; f->kind == FIGURE_POLYGON && k < f->point_count; k++) {
      const vec2 a = corner_of(f, k), b = corner_of(f, k + 1);
      if ((a.y < y) != (b.y < y)) found[count++] = (crossing){a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x), i};
    }
  }
  qsort(found, count, sizeof *found, compare_doubles);
  unsigned inside = 0;
  for (int k = 0; k + 1 < count; k++) {
    inside ^= 1U << found[k].figure;
    if (inside) areas[31 - __builtin_clz(inside)] += weight * (found[k + 1].x - found[k].x);
  }
}

/* The heights between which the lengths are linear, or smooth but for where an ellipse crosses something. */
static int list_breaks(const scene *s, double *breaks) {
  int count = 0;
  const figure *end = s->figures + s->drawing.count;
  for (const figure *f = s->figures; f < end; f++) {
    for (int sign = -1; sign <= 1 && f->kind == FIGURE_ELLIPSE; sign++)
      breaks[count++] = f->ellipse.center.y + sign * f->ellipse.radii.y;
    for (int k = 0; k < f->point_count; k++) {
      breaks[count++] = f->points[k].y;
      vec2 p;
      for (const figure *g = f + 1; g < end; g++)
        for (int l = 0; l < g->point_count; l++)
          if (segments_cross(corner_of(f, k), corner_of(f, k + 1), corner_of(g, l), corner_of(g, l + 1), &p))
            breaks[count++] = p.y;
    }
  }
  qsort(breaks, count, sizeof *breaks, compare_doubles);
  return count;
}

void scene_true_areas(const scene *s, double areas[SCENE_FIGURES]) {
  static double breaks[MOST_SIDES * MOST_SIDES];
  const int count = list_breaks(s, breaks);
  bool curved = false;
  for (int i = 0; i < s->drawing.count; i++) {
    areas[i] = 0;
    curved |= s->figures[i].kind == FIGURE_ELLIPSE;
  }
  const int slices = curved ? SLICES : 1; /* narrow at both ends, where an ellipse begins like a square root */
  for (int b = 0; b + 1 < count; b++)
    for (int k = 0; k < slices; k++) {
      const double height = breaks[b + 1] - breaks[b];
      const double from = height * (1 - cos(M_PI * k / slices)) / 2,
                   to = height * (1 - cos(M_PI * (k + 1) / slices)) / 2;
      for (int sign = -1; sign <= 1; sign += 2) /* two Gauss points */
        add_slice(s, breaks[b] + (from + to) / 2 + sign * (to - from) / sqrt(12), (to - from) / 2, areas);
    }
}
