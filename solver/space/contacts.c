/* Electrodes that touch. */
#include "solver/problem/evaluate.h"
#include "solver/space/space.h"

#define SAME_VALUE 1e-9 /* values this close, as a part of the largest on either electrode, are one */

static double value_at(const datum *f, const boundary_part *part, int i, double t) {
  return datum_value(f, &(point_batch){1, part->x + i, part->y + i, part->nx + i, part->ny + i}, t);
}

static double largest_value(const discrete_space *space, int boundary, double t) {
  const boundary_part *part = &space->boundaries[boundary];
  double largest = 0;
  for (int i = 0; i < part->node_count; i++)
    largest = fmax(largest, fabs(value_at(&space->problem.boundaries[boundary].data, part, i, t)));
  return largest;
}

/* They meet at node i of the second. */
static fembem_status check_contact(discrete_space *space, int first, int second, int i, fembem_error *err) {
  const field_problem *problem = &space->problem;
  const problem_boundary *a = &problem->boundaries[first], *b = &problem->boundaries[second];
  const boundary_part *part = &space->boundaries[second];
  if (a->kind != b->kind)
    return fail_at(err, FEMBEM_INVALID, b->place,
                   "'%s' and '%s' touch at (%g, %g) m, so '%s' cannot float; leave a gap between them", a->name,
                   b->name, part->x[i], part->y[i], a->kind == CONDITION_FLOATING ? a->name : b->name);
  if (a->kind == CONDITION_FLOATING) return FEMBEM_OK;

  double widest = 0, when = 0;
  for (int n = 0; n <= problem->time.steps; n++) {
    const double t = n ? problem->time.times[n] : 0;
    const double gap = fabs(value_at(&a->data, part, i, t) - value_at(&b->data, part, i, t));
    if (gap > widest) {
      widest = gap;
      when = t;
    }
  }
  if (widest == 0 || widest <= SAME_VALUE * fmax(largest_value(space, first, when), largest_value(space, second, when)))
    return FEMBEM_OK;
  space->value_jumps[space->value_jump_count++] = (value_jump){part->nodes[i], {first, second}};
  if (!problem->refuse_shorts) return FEMBEM_OK;
  return fail_at(
      err, FEMBEM_INVALID, b->place,
      "'%s' and '%s' touch at (%g, %g) m but are at %g and %g (t = %g): a short circuit, with no finite answer",
      a->name, b->name, part->x[i], part->y[i], value_at(&a->data, part, i, when), value_at(&b->data, part, i, when),
      when);
}

fembem_status space_check_contacts(discrete_space *space, arena *pool, fembem_error *err) {
  SCRATCH(scratch);
  int *owner = ARRAY(&scratch, int, space->mesh->node_count); /* counts from 1 */
  space->value_jumps = ARRAY(pool, value_jump, 2 * space->mesh->edge_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  for (int b = 0; b < space->problem.boundary_count; b++) {
    const boundary_part *part = &space->boundaries[b];
    for (int i = 0; i < part->node_count && is_electrode(&space->problem, b); i++) {
      const int earlier = owner[part->nodes[i]] - 1;
      owner[part->nodes[i]] = b + 1;
      if (earlier < 0) continue;
      TRY(control_poll(space->control, PHASE_ASSEMBLE, 0, err));
      TRY(check_contact(space, earlier, b, i, err));
    }
  }
  return FEMBEM_OK;
}
