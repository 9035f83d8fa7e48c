#include "solver/adapt/coefficients.h"

#include "solver/fem/element.h"

#define REACH 0.85 /* of the way from the centroid to a corner, where a sample is taken */

enum { CENTROID = 3, SAMPLES };

static coefficient_variation variation_of(const double k[SAMPLES]) {
  const double least = fmin(fmin(k[0], k[1]), fmin(k[2], k[3])), most = fmax(fmax(k[0], k[1]), fmax(k[2], k[3]));
  const double mean = (k[0] + k[1] + k[2]) / 3;
  if (!(least > 0) || !isfinite(most)) return (coefficient_variation){0};
  if (fabs(k[CENTROID] - mean) <= (most - least) / 4)
    return (coefficient_variation){.rise = {(k[0] - mean) / REACH, (k[1] - mean) / REACH, (k[2] - mean) / REACH}};
  const double resistance = (1 / k[0] + 1 / k[1] + 1 / k[2] + 1 / k[3]) / SAMPLES;
  return (coefficient_variation){.lost_resistance = fmax(0, resistance - SAMPLES / (3 * mean + k[CENTROID]))};
}

coefficient_variation variation_in(const solved_case *c, int t) {
  const field_problem *problem = &c->p->space->problem;
  const problem_region *region = &problem->regions[problem->mesh->patch[t]];
  const double of_capacity = problem->equation == EQUATION_RELAXATION ? c->shift.alpha : 0;
  if (c->load->kind == PENCIL_VACUUM || !(region->diffusion.at || (region->capacity.at && of_capacity > 0)))
    return (coefficient_variation){0};

  const vec2 centroid = centroid_of(problem->mesh, t);
  double x[SAMPLES], y[SAMPLES], k[SAMPLES], capacity[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) {
    const vec2 p =
        i == CENTROID ? centroid : between(centroid, problem->mesh->nodes[problem->mesh->triangles[t][i]], REACH);
    x[i] = p.x;
    y[i] = p.y;
  }
  const point_batch points = {.count = SAMPLES, .x = x, .y = y};
  space_function_values(&region->diffusion, &points, 0, k);
  space_function_values(&region->capacity, &points, 0, capacity);
  for (int i = 0; i < SAMPLES; i++) k[i] = c->shift.beta * k[i] + of_capacity * capacity[i];
  return variation_of(k);
}
