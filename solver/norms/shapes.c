#include "solver/norms/shapes.h"

#include "solver/base/vectors.h"
#include "solver/fem/element.h"
#include "solver/norms/norms.h"

bool shape_set_allocate(shape_set *set, int count, int node_count, arena *pool) {
  set->count = count;
  for (int k = 0; k < count; k++) {
    set->load[k] = ARRAY(pool, double, node_count);
    set->projection[k] = ARRAY(pool, double, node_count);
    set->coupling[k] = ARRAY(pool, double, node_count);
  }
  set->e = ARRAY(pool, double, node_count);
  set->Me = ARRAY(pool, double, node_count);
  set->Ae = ARRAY(pool, double, node_count);
  set->residual = arena_allocate(pool, count, sizeof *set->residual);
  return !pool->failed;
}

/* Turns the values of sₖ and its gradient on a batch into those of qₖ, and adds to its coupling. */
static void subtract_projection(shape_set *set, int k, const load_domain *domain, const cell_batch *batch) {
  double *q = set->residual[k][0], *qx = set->residual[k][1], *qy = set->residual[k][2];
  for (int c = 0; c < batch->cell_count; c++) {
    const int triangle = domain->triangles[batch->cells[c].element], *node = domain->mesh->triangles[triangle];
    const triangle_shape shape = shape_of(domain->mesh, triangle);
    const double p[3] = {set->projection[k][node[0]], set->projection[k][node[1]], set->projection[k][node[2]]};
    const vec2 slope = gradient_of(&shape, p);
    vec2 integral = {0, 0};
    for (int i = c * batch->per_cell; i < (c + 1) * batch->per_cell; i++) {
      q[i] -= p[0] + batch->s[i] * (p[1] - p[0]) + batch->t[i] * (p[2] - p[0]);
      qx[i] -= slope.x;
      qy[i] -= slope.y;
      integral = add(integral, scaled(batch->weight[i], (vec2){qx[i], qy[i]}));
    }
    for (int i = 0; i < 3; i++) set->coupling[k][node[i]] += dot(integral, shape.gradient[i]);
  }
}

static double inner_product(const cell_batch *batch, const double *f, const double *g) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < batch->points.count; i++) sum += batch->weight[i] * f[i] * g[i];
  return sum;
}

static fembem_status add_residuals(shape_set *set, int formula, const load_domain *domain, const cell_batch *batch,
                                   double t, fembem_error *err) {
  double(*q)[3][BATCH_POINTS] = set->residual;
  for (int k = 0; k < set->count; k++) {
    const known_shape *s = &set->shapes[k][formula];
    TRY(function_evaluate(&s->value, domain->place, &batch->points, t, q[k][0], err));
    TRY(function_evaluate(&s->dx, domain->place, &batch->points, t, q[k][1], err));
    TRY(function_evaluate(&s->dy, domain->place, &batch->points, t, q[k][2], err));
    subtract_projection(set, k, domain, batch);
    for (int l = 0; l <= k; l++) {
      set->l2.at[k][l] += inner_product(batch, q[k][0], q[l][0]);
      set->h1.at[k][l] += inner_product(batch, q[k][1], q[l][1]) + inner_product(batch, q[k][2], q[l][2]);
      set->l2.at[l][k] = set->l2.at[k][l];
      set->h1.at[l][k] = set->h1.at[k][l];
    }
  }
  return FEMBEM_OK;
}

fembem_status shape_set_project(shape_set *set, norm_domain *domain, double t, fembem_error *err) {
  for (int k = 0; k < set->count; k++) {
    vector_zero(domain->mesh->node_count, set->load[k]);
    vector_zero(domain->mesh->node_count, set->coupling[k]);
    for (int f = 0; f < domain->formula_count; f++)
      TRY(graded_rule_load(&domain->rules[f], &set->shapes[k][f].value, t, 1, domain->control, set->load[k], NULL,
                           err));
    factor_solve(domain->space.mass, set->load[k], set->projection[k]);
  }
  set->l2 = set->h1 = (term_matrix){0};
  cell_batch batch;
  for (int f = 0; f < domain->formula_count; f++)
    for (int first = 0; first < domain->rules[f].cell_count; first += BATCH_CELLS) {
      if (first % (64 * BATCH_CELLS) == 0) TRY(control_poll(domain->control, PHASE_ASSEMBLE, 1, err));
      graded_rule_batch(&domain->rules[f], first, &batch);
      TRY(add_residuals(set, f, &domain->rules[f].domain, &batch, t, err));
    }
  return FEMBEM_OK;
}

void shape_set_add_errors(shape_set *set, const hat_space *space, const double *theta, double w0, const double *u0,
                          double w1, const double *u1, double weight, double squares[SPACE_NORMS]) {
  const int n = space->pattern.size;
  vector_combine(n, -w0, u0, -w1, u1, set->e);
  for (int k = 0; k < set->count; k++) vector_add(n, theta[k], set->projection[k], set->e);
  sparse_apply_pair(&space->pattern, space->M, space->A, set->e, set->Me, set->Ae);
  const double eMe = vector_dot(n, set->e, set->Me), eAe = vector_dot(n, set->e, set->Ae);
  double mixed = 0;
  for (int k = 0; k < set->count; k++) mixed += theta[k] * vector_dot(n, set->coupling[k], set->e);

  squares[NORM_U_L2] += weight * (combination_squared(set->count, &set->l2, theta) + eMe);
  squares[NORM_U_H1_SEMI] += weight * (combination_squared(set->count, &set->h1, theta) + 2 * mixed + eAe);
  squares[NORM_U_L2_PROJ] += weight * eMe;
  squares[NORM_U_H1_SEMI_PROJ] += weight * eAe;
}

void shape_set_grams(shape_set *set, const hat_space *space, term_matrix grams[SPACE_NORMS]) {
  const int n = space->pattern.size;
  double *const *p = set->projection, *const *c = set->coupling;
  for (int k = 0; k < set->count; k++) {
    sparse_apply_pair(&space->pattern, space->M, space->A, p[k], set->Me, set->Ae);
    for (int l = 0; l < set->count; l++) {
      const double pMp = vector_dot(n, p[l], set->Me), pAp = vector_dot(n, p[l], set->Ae);
      grams[NORM_U_L2].at[k][l] = set->l2.at[k][l] + pMp;
      grams[NORM_U_H1_SEMI].at[k][l] = set->h1.at[k][l] + vector_dot(n, c[k], p[l]) + vector_dot(n, c[l], p[k]) + pAp;
      grams[NORM_U_L2_PROJ].at[k][l] = pMp;
      grams[NORM_U_H1_SEMI_PROJ].at[k][l] = pAp;
    }
  }
}
