#include "solver/adapt/cases.h"

#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/linalg/dense.h"
#include "solver/post/force/particle.h"

enum { MOST_TIMES = 4, SAMPLES = 257, MOST_SMALL_ELECTRODES = 16 };

/* A column for each sampled time, with each term's amplitude as a part of its largest. */
static fembem_status sample_amplitudes(const model *m, const double *times, dense table, fembem_error *err) {
  for (int j = 0; j < table.columns; j++)
    TRY(forcing_amplitudes(m->data, (data_request){READ_POINT, 0, times[j]}, dense_column(table, j), err));
  for (int k = 0; k < table.rows; k++) {
    double largest = 0;
    for (int j = 0; j < table.columns; j++) largest = fmax(largest, fabs(dense_column(table, j)[k]));
    for (int j = 0; j < table.columns && largest > 0; j++) dense_column(table, j)[k] /= largest;
  }
  return FEMBEM_OK;
}

/* Takes from every column what column j explains. */
static void explain_by(dense table, int j) {
  double *chosen = dense_column(table, j);
  const double squared = vector_dot(table.rows, chosen, chosen);
  for (int i = 0; i < table.columns; i++)
    if (i != j)
      vector_add(table.rows, -vector_dot(table.rows, chosen, dense_column(table, i)) / squared, chosen,
                 dense_column(table, i));
  vector_zero(table.rows, chosen);
}

static bool has_initial_value(const field_problem *problem) {
  for (int p = 0; p < problem->mesh->patch_count && !problem->time.settled; p++)
    if (!function_is_zero(&problem->regions[p].initial)) return true;
  return false;
}

/* One step from 0 to `end`. The data there may miss a pulse or a phase, so the times that differ most join in. */
static fembem_status add_step_cases(const model *m, double end, int *count, load_case *cases, fembem_error *err) {
  const problem_time *time = &m->space.problem.time;
  const int samples = smaller(time->steps, SAMPLES);
  SCRATCH(scratch);
  const int terms = m->data->term_count;
  const dense table = dense_of(ARRAY(&scratch, double, (samples + 1) * (size_t)terms), terms, samples + 1);
  if (!table.at) return fail_no_memory(err);
  double times[SAMPLES + 1] = {end};
  for (int j = 1; j <= samples; j++) times[j] = time->times[(int)((double)j * time->steps / samples)];
  TRY(sample_amplitudes(m, times, table, err));

  const bool initial = has_initial_value(&m->space.problem), driven = vector_largest(table.rows, table.at) > 1e-9;
  if (initial || driven || m->data->has_general)
    cases[(*count)++] =
        (load_case){.kind = PENCIL_TRANSIENT, .step = end, .time = end, .from_initial_value = initial, .excited = -1};
  if (m->data->has_general)
    cases[(*count)++] = (load_case){.kind = PENCIL_TRANSIENT,
                                    .step = end,
                                    .time = times[(samples + 1) / 2],
                                    .from_initial_value = false,
                                    .excited = -1};
  if (driven) explain_by(table, 0);
  for (int added = 2; added < MOST_TIMES; added++) {
    int best = 0;
    for (int j = 1; j <= samples; j++)
      if (vector_largest(table.rows, dense_column(table, j)) > vector_largest(table.rows, dense_column(table, best)))
        best = j;
    if (vector_largest(table.rows, dense_column(table, best)) < 0.1) break;
    cases[(*count)++] = (load_case){
        .kind = PENCIL_TRANSIENT, .step = end, .time = times[best], .from_initial_value = false, .excited = -1};
    explain_by(table, best);
  }
  return FEMBEM_OK;
}

static bool is_small_lone_electrode(const discrete_space *space, int b, box whole) {
  const boundary_part *part = &space->boundaries[b];
  if (space->problem.boundaries[b].kind != CONDITION_VALUE || part->edge_count == 0) return false;
  for (int i = 0; i < part->node_count; i++)
    if (part->value_share[i] < 1) return false;
  return is_particle_size(boundary_bounds(part), whole);
}

/* A small electrode may carry too little of the energy to be refined for, and its flux is only as exact as its own
 * field. */
static void add_small_electrode_cases(const discrete_space *space, int *count, load_case *cases) {
  const box whole = mesh_bounds(space->mesh);
  for (int b = 0, added = 0; b < space->problem.boundary_count && added < MOST_SMALL_ELECTRODES; b++)
    if (is_small_lone_electrode(space, b, whole)) {
      cases[(*count)++] = (load_case){.kind = PENCIL_SETTLED, .excited = b};
      added++;
    }
}

fembem_status list_cases(const model *m, const adapt_goal *goal, arena *pool, int *count, load_case **out,
                         fembem_error *err) {
  const problem_time *time = &m->space.problem.time;
  const conductor_set *conductors = &goal->conductors;
  load_case *cases = *out = ARRAY(pool, load_case, 2 * (MOST_TIMES + conductors->count) + MOST_SMALL_ELECTRODES);
  if (!cases) return fail_no_memory(err);
  *count = 0;
  if (time->steps == 0) cases[(*count)++] = (load_case){.kind = model_main_kind(m), .excited = -1};
  if (time->steps == 0 && m->space.problem.equation == EQUATION_PARABOLIC && goal->region_tolerance > 0)
    add_small_electrode_cases(&m->space, count, cases);
  if (time->steps > 0) TRY(add_step_cases(m, time->times[1], count, cases, err));
  if (time->steps > 1) TRY(add_step_cases(m, time->times[time->steps], count, cases, err));
  for (int k = 0; k < conductors->count; k++)
    cases[(*count)++] = (load_case){.kind = PENCIL_CAPACITIVE, .excited = conductors->boundaries[k]};
  for (int k = 0; k < conductors->count && conductors->vacuum != 0; k++)
    cases[(*count)++] = (load_case){.kind = PENCIL_VACUUM, .excited = conductors->boundaries[k]};
  return FEMBEM_OK;
}
