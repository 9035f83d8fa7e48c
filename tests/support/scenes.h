/* Drawings for tests: random ones that are hard to mesh, and the true areas of their figures. */
#pragma once

#include <stdint.h>

#include "solver/mesh/delaunay.h"

enum { SCENE_FIGURES = 24, SCENE_POINTS = 12 };

/* It points into itself, so it is not to be copied. {0} is empty. */
typedef struct {
  drawing drawing;
  figure figures[SCENE_FIGURES];
  vec2 points[SCENE_FIGURES][SCENE_POINTS];
  mesh_wish wish;
} scene;

/* Each adds a figure with a name of its own, and returns it for more settings. */
figure *scene_polygon(scene *s, int count, const vec2 *points);
figure *scene_line(scene *s, int count, const vec2 *points);
figure *scene_rectangle(scene *s, vec2 from, vec2 to);
figure *scene_ellipse(scene *s, vec2 center, vec2 radii);
figure *scene_circle(scene *s, vec2 center, double radius);
figure *as_electrode(figure *f);

/* Figures on a grid of tenths that share edges, touch, and miss each other by 1e-16 to 1e-4; or anywhere, with sizes
 * over four decades; at any scale and offset. */
void scene_randomise(scene *s, uint64_t seed);

/* What is left of each figure, by slicing the true shapes: exact without ellipses, and to about 1e-6 of the extent
 * squared with them. It shares nothing with the mesher. */
void scene_true_areas(const scene *s, double areas[SCENE_FIGURES]);

/* The layout belongs to pool. */
fembem_status scene_mesh(const scene *s, arena *pool, layout *l, fembem_mesh **mesh, fembem_error *err);

/* In [0, 1). */
double random_fraction(uint64_t *state);
