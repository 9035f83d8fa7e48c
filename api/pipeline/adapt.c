#include "api/pipeline/adapt.h"

#include "api/base/text.h"
#include "api/pipeline/capacitance.h"

/* A job that names no tolerance gets three right digits, unless that takes more than seconds. */
static const adapt_goal default_goal = {.tolerance = 5e-4, .most_nodes = 300000, .most_elements = 5000};

static adapt_goal goal_of(const job_mesh *mesh) {
  adapt_goal goal = mesh->tolerance.given ? (adapt_goal){.tolerance = mesh->tolerance.value} : default_goal;
  goal.region_tolerance = 2 * fmax(goal.tolerance, default_goal.tolerance);
  return goal;
}

fembem_status adapt_mesh(job_solve *solve, fembem_error *err) {
  adapt_goal goal = goal_of(&solve->job.mesh);
  const job_output *output = &solve->job.output;
  vec2 *probes = ARRAY(&solve->memory, vec2, output->probe_count);
  if (!probes) return fail_no_memory(err);
  for (int p = 0; p < output->probe_count; p++) probes[p] = scaled(solve->job.unit, output->probes[p].point);
  goal.probe_count = output->probe_count;
  goal.probes = probes;
  goal.forces = solve->job.physics != PHYSICS_DIFFUSION;
  TRY(capacitance_conductors(solve, false, &goal.conductors, err));
  return model_adapt(&solve->model, &goal, &solve->adapted, err);
}

/* What stopped the refinement, and what to do about it. */
static const char *obstacle(job_solve *solve, const adapt_goal *goal) {
  if (solve->adapted.outcome == ADAPT_STALLED) return "since it gained no more; the field may have no finite energy";
  const bool at_nodes = solve->adapted.outcome == ADAPT_NODE_LIMIT;
  const run_limit limit = at_nodes ? solve->progress.control.nodes : solve->progress.control.interface_elements;
  const int own_bound = at_nodes ? goal->most_nodes : goal->most_elements;
  const bool is_own = own_bound > 0 && (limit.most <= 0 || own_bound < limit.most);
  return text_format(&solve->memory, "at the limit on %s; %s", at_nodes ? "nodes or memory" : "boundary elements",
                     is_own         ? "set mesh.tolerance to go further"
                     : limit.advice ? limit.advice
                                    : "loosen mesh.tolerance");
}

static void warn_of_stopping_short(job_solve *solve, const adapt_goal *goal, double reached) {
  if (solve->adapted.outcome == ADAPT_REACHED) return;
  if (reached > goal->tolerance)
    result_warn(solve->result, "Refinement stopped short at an estimated error of %.1e, above the tolerance of %g, %s.",
                reached, goal->tolerance, obstacle(solve, goal));
  else
    result_warn(solve->result,
                "The field energy is within the tolerance, but regions that hold little of it, such as a conductor's "
                "skin, are less exact. Refinement stopped short there, %s.",
                obstacle(solve, goal));
}

void adapt_add_estimate(job_solve *solve) {
  job_result *result = solve->result;
  const adapt_report *report = &solve->adapted;
  const adapt_goal goal = goal_of(&solve->job.mesh);
  const double reached = report->levels[report->level_count - 1].relative_error;

  result_item *estimate = result_object(result, &result->root, "estimate");
  result_number(result, estimate, "relative_error", reached, "1");
  result_item *history = result_list(result, estimate, "history");
  for (int l = 0; l < report->level_count; l++) {
    result_item *level = result_object(result, history, NULL);
    result_number(result, level, "nodes", report->levels[l].nodes, NULL);
    result_number(result, level, "interface_elements", report->levels[l].interface_elements, NULL);
    result_number(result, level, "relative_error", report->levels[l].relative_error, "1");
  }

  warn_of_stopping_short(solve, &goal, reached);
  if (solve->job.time.steps > 0)
    result_warn(result, "The error estimate covers space alone. To see the error in time, run again with more steps.");
}
