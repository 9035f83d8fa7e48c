/* libfembem on a problem whose answer is known. In the unit disc ∂t u − Δu = f, and all around it is free space:
 *
 *     u = x (2 − r²) sin t,     u_e = x / r² · sin t,     f = x (2 − r²) cos t + 8 x sin t.
 *
 * Build it with:   cc disc.c $(pkg-config --cflags --libs fembem) -lm */
#include <fembem.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RINGS = 32, SECTORS = 128, STEPS = 50 };
enum { NODES = 1 + RINGS * SECTORS, TRIANGLES = (2 * RINGS - 1) * SECTORS };

static double nodes[2 * NODES];
static int triangles[3 * TRIANGLES];
static fembem_error error;

static void check(fembem_status status) {
  if (status == FEMBEM_OK) return;
  fprintf(stderr, "%s: %s\n", error.place, error.message);
  exit(EXIT_FAILURE);
}

static int node_at(int ring, int sector) { return ring == 0 ? 0 : 1 + (ring - 1) * SECTORS + sector % SECTORS; }

static int *put_triangle(int *next, int a, int b, int c) {
  next[0] = a, next[1] = b, next[2] = c;
  return next + 3;
}

static void mesh_the_disc(void) {
  int *next = triangles;
  for (int ring = 1; ring <= RINGS; ring++)
    for (int s = 0; s < SECTORS; s++) {
      const int node = node_at(ring, s);
      const double r = (double)ring / RINGS, angle = 2 * acos(-1) * s / SECTORS;
      nodes[2 * node] = r * cos(angle), nodes[2 * node + 1] = r * sin(angle);
      next = put_triangle(next, node_at(ring - 1, s), node, node_at(ring, s + 1));
      if (ring > 1) next = put_triangle(next, node_at(ring - 1, s), node_at(ring, s + 1), node_at(ring - 1, s + 1));
    }
}

static double profile(const fembem_point *p, void *context) {
  (void)context;
  return p->x * (2 - p->x * p->x - p->y * p->y);
}

static double minus_laplacian(const fembem_point *p, void *context) {
  (void)context;
  return 8 * p->x;
}

static double sine(double t, void *context) {
  (void)context;
  return sin(t);
}

static double cosine(double t, void *context) {
  (void)context;
  return cos(t);
}

static bool measure_error(const fembem_step *step, void *context) {
  double *worst = context;
  const double *u = fembem_step_values(step), t = fembem_step_time(step);
  for (int i = 0; i < NODES; i++) {
    const fembem_point p = {.x = nodes[2 * i], .y = nodes[2 * i + 1]};
    *worst = fmax(*worst, fabs(u[i] - profile(&p, NULL) * sin(t)));
  }
  return true;
}

int main(void) {
  double times[STEPS + 1];
  for (int n = 0; n <= STEPS; n++) times[n] = (double)n / STEPS;
  mesh_the_disc();

  fembem_mesh *mesh;
  fembem_problem *problem;
  check(fembem_mesh_create(NODES, nodes, TRIANGLES, triangles, NULL, 0, NULL, NULL, &mesh, &error));
  check(fembem_problem_create(mesh, &problem, &error));
  check(fembem_problem_add_term(problem, FEMBEM_SOURCE, 0, profile, cosine, NULL, &error));
  check(fembem_problem_add_term(problem, FEMBEM_SOURCE, 0, minus_laplacian, sine, NULL, &error));
  check(fembem_problem_set_exterior(problem, FEMBEM_OUTSIDE_OPEN, 1, FEMBEM_FAR_FIELD_LOG, 2, &error));
  check(fembem_problem_set_times(problem, STEPS, times, &error));
  check(fembem_problem_set_option(problem, FEMBEM_SCHEME, FEMBEM_SDIRK2, &error));
  check(fembem_problem_set_probes(problem, 1, (double[]){4, 0}, &error));

  fembem_result *result;
  const double *outside;
  double worst = 0;
  check(fembem_solve(problem, measure_error, NULL, &worst, &result, &error));
  check(fembem_result_series(result, FEMBEM_PROBE_VALUE, 0, &outside, &error));
  for (int k = 0; fembem_result_warning(result, k); k++) puts(fembem_result_warning(result, k));
  printf("largest error in the disc: %.1e\n", worst);
  printf("u(4, 0) at t = 1: %.5f, exactly %.5f\n", outside[STEPS], sin(1) / 4);
  const bool right = worst < 2e-3 && fabs(outside[STEPS] - sin(1) / 4) < 5e-4;

  fembem_result_free(result);
  fembem_problem_free(problem);
  fembem_mesh_free(mesh);
  return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
