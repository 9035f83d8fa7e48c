#include "api/run/plan.h"

#include "api/base/text.h"
#include "api/geometry/job_mesh.h"
#include "solver/model.h"
#include "solver/norms/norms.h"

/* The series, lines and window, with their text. */
static double result_bytes(const job_spec *job, double steps) {
  enum { BYTES_OF_NUMBER = 30, NUMBERS_OF_ITEM = 3 };
  const job_output *output = &job->output;
  const int areas = job->shape_count + job->mesh.region_count;
  double items = (1.0 + output->probe_count + job->boundary_count + areas) * (steps + 1);
  for (int i = 0; i < output->line_count; i++) items += (double)output->lines[i].samples * output->snapshot_count;
  return BYTES_OF_NUMBER * (NUMBERS_OF_ITEM * items + 2.0 * output->window.samples[0] * output->window.samples[1]);
}

fembem_status job_demand_check(const job_spec *job, const job_limits *limits, job_demand *out, fault_list *faults) {
  const int halvings = job->study.levels > 1 ? job->study.levels - 1 : 0;
  const mesh_size mesh = job_mesh_estimate(job, job->study.refine_space ? halvings : 0);
  const double steps = ldexp(job->time.steps, job->study.refine_time ? halvings : 0);
  const double elements = mesh.interface_elements * job->method.interface_split, of_result = result_bytes(job, steps);
  const double of_norms = job->exact.given ? norms_bytes(mesh.nodes, elements) : 0;
  *out = (job_demand){mesh.nodes, fmax(steps, 1), model_bytes(mesh.nodes, elements, steps > 0) + of_norms + of_result};
  const bool close = job->mesh.kind == JOB_MESH_GRID || job->mesh.kind == JOB_MESH_INLINE;
  if (mesh.nodes > (close ? 1.25 : 4) * limits->most[LIMIT_NODES])
    TRY(limits_check(limits, LIMIT_NODES, mesh.nodes,
                     halvings && job->study.refine_space ? "/study/convergence/levels" : "/mesh", faults));
  return limits_check(limits, LIMIT_MEMORY, of_result, "/output", faults);
}

static void keep_study(run_plan *plan, const job_study *study) {
  job_sweep_axis *axes = ARRAY(&plan->memory, job_sweep_axis, study->axis_count);
  plan->study = *study;
  plan->study.axes = axes;
  for (int k = 0; axes && k < study->axis_count; k++) {
    const job_sweep_axis *axis = &study->axes[k];
    double *values = ARRAY(&plan->memory, double, axis->count);
    if (values) memcpy(values, axis->values, (size_t)axis->count * sizeof *values);
    axes[k] = (job_sweep_axis){text_format(&plan->memory, "%s", axis->parameter), axis->count, values};
  }
}

static void keep_outline(run_plan *plan, const job_spec *job, const job_demand *demand) {
  const char **files = ARRAY(&plan->memory, const char *, job->file_count);
  for (int i = 0; files && i < job->file_count; i++) files[i] = text_format(&plan->memory, "%s", job->files[i]);
  plan->outline = (run_outline){.name = text_format(&plan->memory, "%s", job->name),
                                .sweep_points = job->study.point_count,
                                .bytes = demand->bytes,
                                .nodes = demand->nodes,
                                .steps = demand->steps,
                                .file_count = job->file_count,
                                .files = files};
}

/* No point of a sweep has the values that its parameters are written with, so those need not make a sound job. */
static fembem_status read_outline(const job_source *source, job_spec **job, fault_list *faults) {
  const fembem_status status = job_read(source, -1, job, faults);
  SCOPED(faults_free) fault_list of_point = {0};
  if (status != FEMBEM_INVALID || job_read(source, 0, job, &of_point) != FEMBEM_OK) return status;
  faults_free(faults);
  return FEMBEM_OK;
}

fembem_status run_plan_create(const job_source *source, run_plan **out, fault_list *faults) {
  *out = NULL;
  SCOPED(job_release) job_spec *job = NULL;
  TRY(read_outline(source, &job, faults));
  /* A sweep's points are held to the limits one by one. */
  const job_limits none = {0};
  job_demand demand;
  TRY(job_demand_check(job, job->study.point_count ? &none : &source->limits, &demand, faults));

  run_plan *plan = arena_owner_create(sizeof *plan);
  if (!plan) return faults_no_memory(faults);
  plan->source = *source;
  keep_study(plan, &job->study);
  keep_outline(plan, job, &demand);
  if (plan->memory.failed) {
    run_plan_free(plan);
    return faults_no_memory(faults);
  }
  *out = plan;
  return FEMBEM_OK;
}

void run_plan_free(run_plan *plan) {
  if (plan) arena_free(&plan->memory);
}

const run_outline *run_plan_outline(const run_plan *plan) { return &plan->outline; }
