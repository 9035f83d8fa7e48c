#include "tests/support/bem_curves.h"

#include <stdlib.h>

test_curve test_curve_empty(bool unbounded, double radius, int split) {
  test_curve c = {.split = split};
  c.elements = ARRAY(&c.pool, bem_element, TEST_CURVE_ROOM);
  c.nodes = ARRAY(&c.pool, vec2, TEST_CURVE_ROOM);
  c.curve = (bem_curve){.elements = c.elements, .unbounded = unbounded, .radius = radius};
  return c;
}

void test_curve_free(test_curve *c) { arena_free(&c->pool); }

static int node_at(test_curve *c, vec2 p) {
  for (int j = 0; j < c->curve.node_count; j++)
    if (c->nodes[j].x == p.x && c->nodes[j].y == p.y) return j;
  c->nodes[c->curve.node_count] = p;
  return c->curve.node_count++;
}

static vec2 graded_point(vec2 a, vec2 b, int k, int count, double grading) {
  if (2 * k <= count) return between(a, b, pow(2. * k / count, grading) / 2);
  return between(b, a, pow(2. * (count - k) / count, grading) / 2);
}

void test_curve_add_line(test_curve *c, vec2 a, vec2 b, int edges, double grading, bool two_sided) {
  for (int k = 0; k < edges; k++) {
    const vec2 p = graded_point(a, b, k, edges, grading), q = graded_point(a, b, k + 1, edges, grading);
    const int from = node_at(c, p), to = node_at(c, q);
    for (int i = 0; i < c->split; i++)
      c->elements[c->curve.element_count++] = (bem_element){.a = graded_point(p, q, i, c->split, 1),
                                                            .b = graded_point(p, q, i + 1, c->split, 1),
                                                            .from = from,
                                                            .to = to,
                                                            .s_a = (double)i / c->split,
                                                            .s_b = (i + 1.) / c->split,
                                                            .two_sided = two_sided};
  }
}

void test_curve_add_polygon(test_curve *c, int count, const vec2 *corners, int edges, double grading) {
  for (int k = 0; k < count; k++) test_curve_add_line(c, corners[k], corners[(k + 1) % count], edges, grading, false);
}

void test_curve_add_circle(test_curve *c, vec2 center, double radius, int edges, bool hole) {
  vec2 *corners = ARRAY(&c->pool, vec2, edges);
  for (int k = 0; k < edges; k++) {
    const double angle = (hole ? -2 : 2) * M_PI * k / edges;
    corners[k] = add(center, scaled(radius, (vec2){cos(angle), sin(angle)}));
  }
  test_curve_add_polygon(c, edges, corners, 1, 1);
}

void test_curve_move(test_curve *c, double scale, vec2 shift) {
  c->curve.radius *= scale;
  for (int j = 0; j < c->curve.node_count; j++) c->nodes[j] = add(scaled(scale, c->nodes[j]), shift);
  for (bem_element *e = c->elements; e < c->elements + c->curve.element_count; e++) {
    e->a = add(scaled(scale, e->a), shift);
    e->b = add(scaled(scale, e->b), shift);
  }
}

double *test_curve_numbers(test_curve *c, size_t count) { return ARRAY(&c->pool, double, count); }

void test_curve_linear_field(test_curve *c, vec2 origin, vec2 slope, double **w, double **phi) {
  *w = test_curve_numbers(c, c->curve.node_count);
  *phi = test_curve_numbers(c, c->curve.element_count);
  for (int j = 0; j < c->curve.node_count; j++) (*w)[j] = dot(slope, sub(c->nodes[j], origin));
  for (int e = 0; e < c->curve.element_count; e++)
    if (!c->elements[e].two_sided) (*phi)[e] = dot(slope, right_normal(c->elements[e].a, c->elements[e].b));
}

double *test_curve_noise(test_curve *c, int count, unsigned seed) {
  double *noise = test_curve_numbers(c, count);
  for (int i = 0; i < count; i++) noise[i] = 2. * rand_r(&seed) / RAND_MAX - 1;
  return noise;
}
