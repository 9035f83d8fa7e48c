/* One job, or one point of a sweep, into its folder. */
#include "api/pipeline.h"
#include "api/run/sweep.h"
#include "api/run/watch.h"

folder_settings folder_for(const run_options *options, const job_limits *limits, folder_role role) {
  return (folder_settings){.path = options->folder,
                           .set = options->preview ? FILES_PREVIEW : FILES_ALL,
                           .bytes = limits_get(limits, LIMIT_OUTPUT),
                           .role = role,
                           .result = options->result,
                           .summary = options->summary};
}

static void write_scalars(const result_scalars *scalars, sink *out) {
  json_writer json = {.out = out, .indented_levels = 1};
  json_begin_array(&json, NULL);
  for (const result_scalar *scalar = scalars->items; scalar < scalars->items + scalars->count; scalar++) {
    json_begin_object(&json, NULL);
    json_string(&json, "name", scalar->name);
    json_number(&json, "value", scalar->value);
    json_string(&json, "unit", scalar->unit ? scalar->unit : "");
    json_end_object(&json);
  }
  json_end_array(&json);
  sink_text(out, "\n");
}

/* scalars.json is the point's row of the sweep's table. */
static fembem_status write_row(const job_result *result, output_folder *folder, sink *copy, fembem_error *err) {
  SCRATCH(scratch);
  result_scalars scalars;
  TRY(result_flatten(result, SCALARS_ALL, &scratch, &scalars, err));
  if (copy) write_scalars(&scalars, copy);
  if (copy && copy->failed) return fail_no_memory(err);
  sink *file = folder_open(folder, "scalars.json");
  write_scalars(&scalars, file);
  return folder_close(folder, file, err);
}

fembem_status solve_into_folder(const run_plan *plan, int point, const run_options *options, sink *scalars,
                                fault_list *faults) {
  const job_limits *limits = &plan->source.limits;
  SCOPED(job_release) job_spec *job = NULL;
  TRY(job_read(&plan->source, point, &job, faults));
  job_demand demand;
  TRY(job_demand_check(job, limits, &demand, faults));
  SCOPED(folder_release) output_folder *folder = NULL;
  const folder_settings settings = folder_for(options, limits, point < 0 ? FOLDER_OF_RUN : FOLDER_OF_POINT);
  TRY(folder_create(&settings, &folder, faults));

  run_watch watch;
  watch_start(&watch, options, limits);
  SCOPED(result_release) job_result *result = NULL;
  fembem_error err;
  fembem_status status = pipeline_solve(job, &watch.control, folder, &result, faults);
  if (status == FEMBEM_OK && point >= 0) status = faults_take(faults, write_row(result, folder, scalars, &err), &err);
  return folder_finish(folder, watch_verdict(&watch, status, faults), faults);
}

fembem_status run_job(const run_plan *plan, const run_options *options, fault_list *faults) {
  if (options->failed_points) *options->failed_points = 0;
  return plan->study.point_count ? run_sweep(plan, options, faults)
                                 : solve_into_folder(plan, -1, options, NULL, faults);
}
