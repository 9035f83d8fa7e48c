/* The linear triangle. */
#pragma once

#include "solver/mesh/mesh.h"

typedef struct {
  double area;
  vec2 gradient[3]; /* of the corners' hats λ */
} triangle_shape;

static inline triangle_shape shape_of(const fembem_mesh *mesh, int t) {
  const int *corner = mesh->triangles[t];
  const vec2 a = mesh->nodes[corner[0]], b = mesh->nodes[corner[1]], c = mesh->nodes[corner[2]];
  const double twice_area = cross(sub(b, a), sub(c, a)), s = 1 / twice_area;
  return (triangle_shape){
      twice_area / 2,
      {{s * (b.y - c.y), s * (c.x - b.x)}, {s * (c.y - a.y), s * (a.x - c.x)}, {s * (a.y - b.y), s * (b.x - a.x)}}};
}

/* From differences, so that a constant has no gradient at all. */
static inline vec2 gradient_of(const triangle_shape *shape, const double u[3]) {
  return add(scaled(u[1] - u[0], shape->gradient[1]), scaled(u[2] - u[0], shape->gradient[2]));
}

/* The point with these barycentric coordinates. */
static inline vec2 point_in(const fembem_mesh *mesh, int t, const double lambda[3]) {
  const int *corner = mesh->triangles[t];
  const vec2 a = mesh->nodes[corner[0]];
  return add(a,
             add(scaled(lambda[1], sub(mesh->nodes[corner[1]], a)), scaled(lambda[2], sub(mesh->nodes[corner[2]], a))));
}

static inline vec2 centroid_of(const fembem_mesh *mesh, int t) {
  return point_in(mesh, t, (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3});
}

static inline void barycentric(const fembem_mesh *mesh, int t, vec2 p, double lambda[3]) {
  const triangle_shape shape = shape_of(mesh, t);
  const vec2 offset = sub(p, mesh->nodes[mesh->triangles[t][0]]);
  lambda[1] = dot(shape.gradient[1], offset);
  lambda[2] = dot(shape.gradient[2], offset);
  lambda[0] = 1 - lambda[1] - lambda[2];
}
