/* A formula that is harmonic in all of free space and has the far field obeys Green's formula,
 *
 *     u_e(x) − ∫ ∂n_y G u_e ds + ∫ G ∂n u_e ds = u_∞.
 *
 * The left side is taken on a near and a far ring about the bodies. If it is not constant, the formula has a pole or
 * a source in free space, or grows; if it is the wrong constant, the formula has another far field. */
#include "api/exact/solution.h"
#include "solver/norms/sampling.h"

enum { RING_POINTS = 7, RINGS = 2, SPOTS = RINGS * RING_POINTS };
enum { VALUE, FLUX, LAPLACIAN, CURVATURE, QUANTITIES };

/* Smaller faults, against the size of the field on Γ, may be those of the quadrature. */
static const double NOTICED = 1e-5;

typedef struct {
  const exact_solution *exact;
  const bem_curve *curve;
  space_function of[QUANTITIES];
  double x[SPOTS], y[SPOTS];
} exterior_trial;

typedef struct {
  double size, net_flux; /* max |u_e| + ∫ |φ|, and ∫ φ */
  double uneven, length; /* ∫ |Δu_e| / |∇∇u_e|, and ∫ 1 */
  double defect[SPOTS];  /* the left side of Green's formula */
} exterior_findings;

static void place_rings(exterior_trial *trial) {
  const bem_curve *curve = trial->curve;
  const vec2 middle = curve->elements[0].a;
  double reach = 0;
  for (int e = 0; e < curve->element_count; e++)
    reach = fmax(reach, fmax(distance(middle, curve->elements[e].a), distance(middle, curve->elements[e].b)));
  for (int i = 0; i < SPOTS; i++) {
    const double radius = reach * (i < RING_POINTS ? 4 : 100), angle = 0.3 + 2 * M_PI * i / RING_POINTS;
    trial->x[i] = middle.x + radius * cos(angle);
    trial->y[i] = middle.y + radius * sin(angle);
  }
}

static void add_batch(const exterior_trial *trial, const cell_batch *batch, double t, exterior_findings *found,
                      double *largest_value) {
  double at[QUANTITIES][BATCH_POINTS];
  for (int q = 0; q < QUANTITIES; q++) space_function_values(&trial->of[q], &batch->points, t, at[q]);
  for (int i = 0; i < batch->points.count; i++) {
    const double u = at[VALUE][i], phi = at[FLUX][i];
    *largest_value = fmax(*largest_value, fabs(u));
    found->size += batch->weight[i] * fabs(phi);
    found->net_flux += batch->weight[i] * phi;
    found->uneven += batch->weight[i] * (at[CURVATURE][i] > 0 ? fabs(at[LAPLACIAN][i]) / at[CURVATURE][i] : 0);
    found->length += batch->weight[i];
    for (int k = 0; k < SPOTS; k++) {
      const vec2 d = {trial->x[k] - batch->x[i], trial->y[k] - batch->y[i]}, n = {batch->nx[i], batch->ny[i]};
      found->defect[k] -=
          batch->weight[i] * (u * dot(d, n) / dot(d, d) + phi * log(norm(d) / trial->curve->radius)) / (2 * M_PI);
    }
  }
}

static fembem_status examine(const exterior_trial *trial, double t, exterior_findings *found, fembem_error *err) {
  SCRATCH(scratch);
  load_segment *sides = ARRAY(&scratch, load_segment, 2 * (size_t)trial->curve->element_count);
  if (!sides) return fail_no_memory(err);
  load_domain border = {.segments = sides};
  for (int e = 0; e < trial->curve->element_count; e++)
    border.count += free_sides(&trial->curve->elements[e], 0, sides + border.count);
  graded_rule rule;
  const rule_probe probes[] = {{&trial->of[VALUE], t}, {&trial->of[FLUX], t}};
  TRY(graded_rule_create(&border, 2, probes, false, &(run_control){0}, &scratch, &rule, err));

  *found = (exterior_findings){0};
  space_function_values(&trial->of[VALUE], &(point_batch){.count = SPOTS, .x = trial->x, .y = trial->y}, t,
                        found->defect);
  cell_batch batch;
  double largest_value = 0;
  for (int first = 0; first < rule.cell_count; first += BATCH_CELLS) {
    graded_rule_batch(&rule, first, &batch);
    add_batch(trial, &batch, t, found, &largest_value);
  }
  found->size += largest_value;
  return FEMBEM_OK;
}

/* How far the defects on a ring are from the first one of all; infinite if one is no number. */
static double spread(const double *defect, int ring) {
  double largest = 0;
  for (int i = ring * RING_POINTS; i < (ring + 1) * RING_POINTS; i++)
    largest = isnan(defect[i]) ? INFINITY : fmax(largest, fabs(defect[i] - defect[0]));
  return largest;
}

#define CANNOT "The exact exterior cannot be the solution: "

/* True if there is something to warn of. */
static bool warn_of(const exterior_trial *trial, const model_facts *facts, const exterior_findings *found, double t,
                    job_result *result) {
  const bool outside = trial->curve->unbounded, neutral = trial->exact->job->exterior.far_field == FAR_FIELD_NEUTRAL;
  const double noticed = NOTICED * found->size, limit = found->defect[0];
  const double near = spread(found->defect, 0), far = spread(found->defect, 1);
  if (found->uneven > NOTICED * found->length)
    result_warn(result, CANNOT "it is not harmonic.");
  else if (!outside && fabs(found->net_flux) > noticed)
    result_warn(result, CANNOT "it is not harmonic in a pocket of free space, where it has a source.");
  else if (outside && far > noticed && far > 8 * near && far > found->size)
    result_warn(result, CANNOT "it misses the far field, since it grows faster than log r.");
  else if (outside && fmax(near, far) > noticed)
    result_warn(result, CANNOT "it is not harmonic in all of free space, or misses the far field. Its poles and cuts "
                               "must lie inside the bodies.");
  else if (outside && neutral && fabs(found->net_flux) > noticed)
    result_warn(result, CANNOT "it has a net flux, which the far field \"neutral\" rules out; \"log\" allows one.");
  else if (outside && neutral && facts->constant_is_free && fabs(limit) > noticed)
    result_warn(result,
                CANNOT "it misses the far field, since it tends to %.6g and nothing here moves that limit from 0.",
                limit);
  else if (outside && !neutral && fabs(limit) > noticed)
    result_warn(result,
                CANNOT "it misses the far field A log(r / R) with R = %.6g m, by the constant %.6g at t = %.6g. Set "
                       "\"exterior.radius\" to the R that it has, or take \"neutral\" if A is 0.",
                trial->curve->radius, limit, t);
  else
    return false;
  return true;
}

fembem_status check_exterior(const exact_solution *exact, const model *m, job_result *result, fembem_error *err) {
  expr_scope *s = exact->scope;
  const interface *gamma = model_interface(m);
  if (gamma->element_count == 0) return FEMBEM_OK;
  const expr *u_x = expr_derivative(s, exact->u_e, OP_X), *u_xx = expr_derivative(s, u_x, OP_X);
  const expr *u_yy = expr_derivative(s, expr_derivative(s, exact->u_e, OP_Y), OP_Y);
  const expr *formulas[QUANTITIES] = {
      exact->u_e, normal_derivative(s, exact->u_e), expr_add(s, u_xx, u_yy),
      expr_binary(s, OP_RADIUS, expr_binary(s, OP_RADIUS, u_xx, u_yy), expr_derivative(s, u_x, OP_Y))};
  exterior_trial trial = {.exact = exact};
  for (int q = 0; q < QUANTITIES; q++) TRY(expr_function(s, formulas[q], 1, EXTERIOR_PLACE, &trial.of[q], err));

  for (const free_piece *piece = gamma->pieces; piece < gamma->pieces + gamma->piece_count; piece++) {
    trial.curve = &piece->curve;
    place_rings(&trial);
    for (int k = 0; k < (exact->end > 0 ? FITTING_TIMES : 1); k++) {
      exterior_findings found;
      TRY(examine(&trial, fitting_time(k, exact->end), &found, err));
      if (warn_of(&trial, model_describe(m), &found, fitting_time(k, exact->end), result)) return FEMBEM_OK;
    }
  }
  return FEMBEM_OK;
}
