/* Ellipses along the axes: points on them, and where they meet segments and each other. An "angle" is the parameter θ
 * of center + (radii.x cos θ, radii.y sin θ). */
#pragma once

#include "solver/geometry/box.h"
#include "solver/mesh/mesh.h"

vec2 ellipse_point(const mesh_curve *ellipse, double angle);
double ellipse_angle(const mesh_curve *ellipse, vec2 p); /* in [0, 2π] */
box ellipse_bounds(const mesh_curve *ellipse);
/* Negative inside. It is exact to first order near the curve. */
double ellipse_distance(const mesh_curve *ellipse, vec2 p);

/* The rest is about the short arc from a to b. */

/* The point at the fraction s of its angle. If a or b is a little off the curve, so is the point: the arc stays
 * smooth. */
vec2 arc_point(const mesh_curve *ellipse, vec2 a, vec2 b, double s);
/* How far it strays from its chord. */
double arc_sagitta(const mesh_curve *ellipse, vec2 a, vec2 b);
/* The angle that it spans, and the one by which its tangent turns. They differ unless it is part of a circle. */
double arc_span(const mesh_curve *ellipse, vec2 a, vec2 b);
double arc_turn(const mesh_curve *ellipse, vec2 a, vec2 b);

enum { MOST_CONTACTS = 12 };

/* Crossings, and places of touch: what misses or overlaps by no more than the tolerance touches in one point. */
typedef struct {
  int count;
  vec2 points[MOST_CONTACTS];
} contacts;

contacts ellipse_meets_segment(const mesh_curve *ellipse, vec2 a, vec2 b, double tolerance);
contacts ellipse_meets_ellipse(const mesh_curve *first, const mesh_curve *second, double tolerance);
