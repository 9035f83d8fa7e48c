#include "api/pipeline/adapt.h"

#include "api/pipeline/capacitance.h"

/* A job that names no tolerance gets three right digits, unless that takes more than seconds. */
static const adapt_goal default_goal = {.tolerance = 5e-4, .most_nodes = 300000, .most_elements = 5000};

static adapt_goal goal_of(const job_mesh *mesh) {
  return mesh->tolerance.given ? (adapt_goal){.tolerance = mesh->tolerance.value} : default_goal;
}

fembem_status adapt_mesh(job_solve *solve, fembem_error *err) {
  adapt_goal goal = goal_of(&solve->job.mesh);
  TRY(capacitance_conductors(solve, false, &goal.conductors, err));
  return model_adapt(&solve->model, &goal, &solve->adapted, err);
}

static const char *way_on(const job_solve *solve, int own_bound, run_limit limit) {
  if (own_bound > 0 && (limit.most <= 0 || own_bound < limit.most)) return "set mesh.tolerance to go further";
  return limit.advice                      ? limit.advice
         : solve->job.mesh.tolerance.given ? "loosen mesh.tolerance"
                                           : "simplify the shapes";
}

static void warn_of_stopping_short(job_solve *solve, const adapt_goal *goal, double reached) {
  const run_control *control = &solve->progress.control;
  const adapt_outcome outcome = solve->adapted.outcome;
  if (outcome == ADAPT_STALLED)
    result_warn(solve->result,
                "Refinement stopped short at an estimated error of %.1e, above the tolerance of %g, since it gained no "
                "more. Data that jump along an electrode, for one, have no finite energy.",
                reached, goal->tolerance);
  else if (outcome != ADAPT_REACHED)
    result_warn(
        solve->result,
        "Refinement stopped short at an estimated error of %.1e, above the tolerance of %g, at the limit on %s; "
        "%s.",
        reached, goal->tolerance, outcome == ADAPT_NODE_LIMIT ? "nodes" : "boundary elements",
        outcome == ADAPT_NODE_LIMIT ? way_on(solve, goal->most_nodes, control->nodes)
                                    : way_on(solve, goal->most_elements, control->interface_elements));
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
