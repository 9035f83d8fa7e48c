/* `parameters`: named numbers, expressions and waveforms. */
#include "api/job/read.h"
#include "api/job/reader.h"

/* False if the name is at fault. A value at fault gets a stand-in, so that its uses are not reported too. */
static bool define(job_reader *r, job_node node) {
  expr_scope *scope = r->job->scope;
  const char *name = node.json->string, *text = cJSON_GetStringValue(node.json);
  fembem_error err;
  if (text && within_limit(r, LIMIT_EXPRESSION, (double)strlen(text), node.place))
    return accept_status(r, node.place, expr_define_text(scope, name, text, &err), &err);

  const expr *value = NULL;
  const int faults_before = r->fault_count;
  if (cJSON_IsObject(node.json))
    value = read_waveform(r, node);
  else if (cJSON_IsNumber(node.json))
    value = expr_number(scope, read_number(r, node, ANY_NUMBER, 0));
  else if (!text)
    refuse_type(r, node, "a number, an expression or a waveform");
  const bool sound = !text && r->fault_count == faults_before;
  const fembem_status status = sound ? expr_define(scope, name, value, &err) : expr_define_text(scope, name, "", &err);
  return accept_status(r, node.place, status, &err) && sound;
}

static void check(job_reader *r, job_node node) {
  fembem_error err;
  const expr *value = NULL;
  const fembem_status status = expr_parameter(r->job->scope, node.json->string, &value, &err);
  if (status == FEMBEM_OK || !r->fault_count || !expr_fault_is_inherited(r->job->scope))
    accept_status(r, node.place, status, &err);
}

static void define_sweep_values(job_reader *r, const job_study *study, int point) {
  for (int axis = 0; axis < study->axis_count; axis++) {
    fembem_error err;
    const expr *value = expr_number(r->job->scope, sweep_value(study, point, axis));
    accept_status(r, "/study/sweep", expr_define(r->job->scope, study->axes[axis].parameter, value, &err), &err);
  }
}

void read_parameters(job_reader *r, job_node parameters, const job_study *study, int point) {
  fembem_error err;
  expr_scope_free(r->job->scope);
  r->job->scope = NULL;
  r->files_read = 0;
  r->file_bytes = 0;
  if (!accept_status(r, "", expr_scope_create(r->job->unit, &r->job->scope, &err), &err)) return;
  const int count = read_names(r, parameters);
  job_node *defined = ARRAY(r->pool, job_node, count);
  if (!defined || count == 0) return;

  /* Waveforms come last, since their tables may use the others. */
  int defined_count = 0;
  for (int waveforms = 0; waveforms < 2; waveforms++) {
    if (waveforms && study) define_sweep_values(r, study, point);
    const cJSON *json;
    cJSON_ArrayForEach (json, parameters.json) {
      if (cJSON_IsObject(json) != waveforms) continue;
      const job_node node = job_child(r, parameters, json, 0);
      if (define(r, node)) defined[defined_count++] = node;
    }
  }
  for (int i = 0; i < defined_count && !r->faults->omitted; i++) check(r, defined[i]);
}
