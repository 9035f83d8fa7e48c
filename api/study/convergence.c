#include "api/study/convergence.h"

#include "api/base/text.h"
#include "api/study/convergence_plot.h"
#include "solver/norms/norms.h"

typedef struct {
  double h, tau, nodes;
  result_scalars errors, values;
} level_record;

/* One level's part of the whole study's progress. */
typedef struct {
  const run_control *caller;
  double from, to;
} level_share;

static bool report_share(void *context, run_phase phase, double fraction) {
  const level_share *share = context;
  return control_poll(share->caller, phase, share->from + fraction * (share->to - share->from), NULL) == FEMBEM_OK;
}

static fembem_status pass_reserve(void *context, double bytes, fembem_error *err) {
  const run_control *caller = ((const level_share *)context)->caller;
  return caller->reserve ? caller->reserve(caller->context, bytes, err) : FEMBEM_OK;
}

/* The part of the work that lies before a level. */
static double work_before(const job_study *study, int level) {
  const double growth = (study->refine_space ? 4 : 1) * (study->refine_time ? 2 : 1);
  return (pow(growth, level) - 1) / (pow(growth, study->levels) - 1);
}

static fembem_status solve_level(const job_spec *job, int level, const run_control *control, output_folder *folder,
                                 job_result **out, fault_list *faults) {
  const job_study *study = &job->study;
  level_share share = {control, work_before(study, level), work_before(study, level + 1)};
  run_control own = *control;
  own.report = report_share;
  own.reserve = pass_reserve;
  own.context = &share;
  const refinement_level halvings = {study->refine_space ? level : 0, study->refine_time ? level : 0};
  return pipeline_solve_level(job, halvings, &own, level + 1 == study->levels ? folder : NULL, out, faults);
}

/* Refuses after the first level a study whose last one is sure to be too large. */
static fembem_status check_finest(const job_study *study, const job_result *first, const run_control *control,
                                  fembem_error *err) {
  const result_item *mesh = item_find(&first->root, "mesh");
  const double pieces = study->refine_space ? ldexp(1, study->levels - 1) : 1;
  const double triangles = item_number(mesh, "triangles") * pieces * pieces;
  fembem_error excess;
  if (limit_check(control->nodes, floor(triangles / 2), "nodes", &excess) == FEMBEM_OK &&
      limit_check(control->interface_elements, item_number(mesh, "interface_elements") * pieces, "boundary elements",
                  &excess) == FEMBEM_OK)
    return FEMBEM_OK;
  return fail_at(err, FEMBEM_LIMIT, "/study/convergence/levels", "on the finest level, at least %s", excess.message);
}

static double largest_step(const result_item *times) {
  double tau = NAN;
  for (int n = 1; n < times->shape.rows; n++) tau = fmax(tau, times->values[n] - times->values[n - 1]);
  return tau;
}

static fembem_status record_level(const job_result *result, arena *pool, level_record *out, fembem_error *err) {
  const result_item *mesh = item_find(&result->root, "mesh");
  *out = (level_record){.h = item_number(mesh, "h"),
                        .tau = largest_step(item_find(&result->root, "times")),
                        .nodes = item_number(mesh, "nodes")};
  out->errors.items = ARRAY(pool, result_scalar, NORM_COUNT);
  if (!out->errors.items) return fail_no_memory(err);
  FOR_CHILDREN(norm, item_find(&result->root, "errors")) {
    out->errors.items[out->errors.count++] =
        (result_scalar){.name = text_format(pool, "%s", norm->key), .value = norm->values[0]};
  }
  return result_flatten(result, SCALARS_OF_SERIES, pool, &out->values, err);
}

static void add_scalars(job_result *result, result_item *parent, const char *key, const result_scalars *scalars) {
  result_item *object = result_object(result, parent, key);
  for (int i = 0; i < scalars->count; i++)
    result_number(result, object, scalars->items[i].name, scalars->items[i].value, scalars->items[i].unit);
}

static void add_convergence(job_result *result, int count, const level_record *records) {
  result_item *convergence = result_object(result, &result->root, "convergence");
  result_item *levels = result_list(result, convergence, "levels"),
              *rates = result_object(result, convergence, "rates");
  for (const level_record *record = records; record < records + count; record++) {
    result_item *level = result_object(result, levels, NULL);
    result_number(result, level, "h", record->h, "m");
    result_number(result, level, "tau", record->tau, "s");
    result_number(result, level, "nodes", record->nodes, NULL);
    add_scalars(result, level, "errors", &record->errors);
    add_scalars(result, level, "values", &record->values);
  }
  for (int k = 0; count > 1 && k < records->errors.count; k++) {
    result_item *rate =
        result_array(result, rates, records->errors.items[k].name, (item_shape){count - 1, 0}, NULL, NULL);
    for (int l = 1; rate && l < count; l++)
      rate->values[l - 1] = halving_rate(records[l - 1].errors.items[k].value, records[l].errors.items[k].value);
  }
  result_item *units = item_find(&result->root, "units");
  result_text(result, units, "tau", "s");
}

static fembem_status finish(job_result *result, int count, const level_record *records, output_folder *folder,
                            fembem_error *err) {
  add_convergence(result, count, records);
  if (result->memory.failed) return fail_no_memory(err);
  convergence_curves curves;
  curves_of(result, &curves);
  if (!folder || !folder_wants(folder, FILES_ALL) || !curves_can_be_plotted(&curves)) return FEMBEM_OK;
  sink *file = folder_open(folder, "convergence.svg");
  convergence_plot(&curves, item_find(&result->root, "name")->text, file);
  return folder_close(folder, file, err);
}

fembem_status convergence_study(const job_spec *job, const run_control *control, output_folder *folder,
                                job_result **out, fault_list *faults) {
  *out = NULL;
  SCRATCH(scratch);
  SCOPED(result_release) job_result *result = NULL;
  fembem_error err = {0};
  level_record *records = ARRAY(&scratch, level_record, job->study.levels);
  if (!records) return faults_no_memory(faults);
  for (int level = 0; level < job->study.levels; level++) {
    result_free(result);
    TRY(solve_level(job, level, control, folder, &result, faults));
    if (level == 0) TRY(faults_take(faults, check_finest(&job->study, result, control, &err), &err));
    TRY(faults_take(faults, record_level(result, &scratch, &records[level], &err), &err));
  }
  if (scratch.failed) return faults_no_memory(faults);
  TRY(faults_take(faults, finish(result, job->study.levels, records, folder, &err), &err));
  *out = result;
  result = NULL;
  return FEMBEM_OK;
}
