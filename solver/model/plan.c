/* Which steps meet a jump or a kink in the data, where the second-order schemes must take care. */
#include "solver/base/sorted.h"
#include "solver/base/vectors.h"
#include "solver/model/start.h"

/* A jump late in a step, or on a grid time, upsets the next step too. Returns whether any lies inside the span. */
static bool mark_jumps(const problem_time *time, const datum *f, bool *rough) {
  const double end = time->times[time->steps];
  bool inside = false;
  for (const double *jump = f->jumps; jump < f->jumps + f->jump_count; jump++) {
    if (*jump <= 0 || *jump > end * (1 + 1e-12)) continue;
    const int n = first_above(time->steps + 1, time->times, *jump * (1 - 1e-12));
    if (n > time->steps) continue;
    inside |= *jump < end * (1 - 1e-12);
    rough[n] = true;
    if (n < time->steps && 2 * *jump > time->times[n - 1] + time->times[n]) rough[n + 1] = true;
  }
  return inside;
}

/* So is a relaxation's in effect, wherever a conductor settles within a step. */
static bool mass_is_singular(const model *m) {
  const discrete_space *space = &m->space;
  const pencil *p = m->pencils[PENCIL_TRANSIENT];
  if (space->problem.equation == EQUATION_RELAXATION || space->unknowns.size > space->mesh->node_count) return true;
  for (int i = 0; i < p->pattern.size; i++)
    for (int k = p->pattern.start[i]; k < p->pattern.start[i + 1]; k++)
      if (p->pattern.column[k] == i && p->M[k] == 0 && space->unknowns.role[i] == ROLE_FREE) return true;
  return false;
}

/* A start is abrupt if electrodes begin away from the initial value, or data are switched on at full strength. It is
 * smooth if it is settled, or if the state and the data both rise from zero. */
static fembem_status judge_start(model *m, const start_state *start, bool *abrupt, bool *smooth, fembem_error *err) {
  const problem_time *time = &m->space.problem.time;
  const int size = m->data->layout.size, compared = time->from_rest ? size : m->space.unknowns.prescribed_count;
  SCRATCH(scratch);
  double *at_once = ARRAY(&scratch, double, size), *later = ARRAY(&scratch, double, size);
  if (scratch.failed) return fail_no_memory(err);
  TRY(forcing_read(m->data, (data_request){READ_POINT, 0, time->times[1]}, later, err));
  *abrupt = *smooth = false;
  if (forcing_read(m->data, (data_request){READ_POINT, 0, 1e-12 * time->times[1]}, at_once, NULL) != FEMBEM_OK)
    return FEMBEM_OK;

  const double state = vector_largest(m->space.unknowns.size, start->at.z);
  *smooth = time->settled || state == 0;
  for (int i = 0; i < size; i++) *smooth &= fabs(at_once[i] - start->at.d[i]) <= 1e-9 * fabs(later[i]);
  vector_add(compared, -1, start->at.d, at_once);
  *abrupt = start->request.kind == READ_START &&
            vector_largest(compared, at_once) > 0.1 * fmax(vector_largest(compared, later), state);
  return FEMBEM_OK;
}

/* A kink is a change of slope that stands out from those two steps away, or that is nearly as large as any slope. A
 * smooth wave or a dense table has none. work has room for a number for each time. */
static void mark_kinks(const problem_time *time, const time_function *theta, const bool *rough, double *work,
                       bool *smooth) {
  const int last = time->steps;
  double *slope = work, steepest = 0;
  time_function_values(theta, last + 1, time->times, work);
  for (int n = last; n >= 1; n--) {
    slope[n] = rough[n] ? NAN : (work[n] - work[n - 1]) / (time->times[n] - time->times[n - 1]);
    if (isfinite(slope[n])) steepest = fmax(steepest, fabs(slope[n]));
  }
  for (int n = 2; n <= last; n++) {
    const double change = fabs(slope[n] - slope[n - 1]);
    const double nearby =
        fmax(n >= 4 ? fabs(slope[n - 2] - slope[n - 3]) : NAN, n + 2 <= last ? fabs(slope[n + 2] - slope[n + 1]) : NAN);
    if (change > 0.01 * steepest && (change > 8 * nearby || change > 0.9 * steepest)) smooth[n] = false;
  }
}

static fembem_status mark_smooth_steps(const forcing *data, const bool *rough, bool *smooth, fembem_error *err) {
  const problem_time *time = &data->space->problem.time;
  SCRATCH(scratch);
  double *work = ARRAY(&scratch, double, time->steps + 1);
  if (!work) return fail_no_memory(err);
  for (int n = 2; n <= time->steps; n++) smooth[n] = !rough[n] && !rough[n - 1];
  for (const forcing_input *input = data->inputs; input < data->inputs + data->input_count; input++)
    for (int k = 0; k < input->f->term_count; k++) mark_kinks(time, &input->f->terms[k].amplitude, rough, work, smooth);
  return FEMBEM_OK;
}

fembem_status model_plan_steps(model *m, const start_state *start, arena *pool, time_plan *out, bool *jumps,
                               fembem_error *err) {
  const problem_time *time = &m->space.problem.time;
  bool *rough = ARRAY(pool, bool, time->steps + 1), *smooth = ARRAY(pool, bool, time->steps + 2);
  if (pool->failed) return fail_no_memory(err);
  *out = (time_plan){.time = *time,
                     .rough = rough,
                     .smooth = smooth,
                     .singular_mass = time->scheme == SCHEME_CRANK_NICOLSON && mass_is_singular(m)};
  *jumps = false;
  for (int k = 0; k < m->data->input_count; k++) *jumps |= mark_jumps(time, m->data->inputs[k].f, rough);
  if (time->scheme == SCHEME_CRANK_NICOLSON || time->scheme == SCHEME_SDIRK2) {
    bool abrupt = false, smooth_start = false;
    TRY(judge_start(m, start, &abrupt, &smooth_start, err));
    TRY(mark_smooth_steps(m->data, rough, smooth, err));
    smooth[2] &= smooth_start;
    *jumps |= abrupt;
  }
  rough[1] = true;
  return FEMBEM_OK;
}
