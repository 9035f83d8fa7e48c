/* A sweep's result, from those of its points, of which one at a time is in memory. */
#include <cjson/cJSON.h>

#include "api/base/disk.h"
#include "api/base/text.h"
#include "api/run/sweep.h"
#include "api/run/sweep_table.h"

enum { MOST_WARNINGS = 10 };

typedef struct {
  const run_plan *plan;
  point_store store;
  sweep_table table;
  fault_list first_failure;
  int warning_count;
  struct {
    const char *text;
    int first_point, points;
  } warnings[MOST_WARNINGS];
} collection;

static void collection_free(collection *c) {
  sweep_table_free(&c->table);
  faults_free(&c->first_failure);
}

static void read_point_file(const char *path, int point, const char *name, sink *out) {
  SCRATCH(scratch);
  if (disk_read(text_format(&scratch, "%s/point-%d/%s", path, point, name), 0, out) != 0) out->size = 0;
}

static point_outcome take_outcome(point_store store, int point) {
  point_outcome outcome = {0};
  if (store.path) {
    read_point_file(store.path, point, "result.json", &outcome.result);
    read_point_file(store.path, point, "scalars.json", &outcome.scalars);
    if (outcome.result.size == 0) read_point_file(store.path, point, "error.json", &outcome.error);
  } else {
    outcome = store.outcomes[point];
    store.outcomes[point] = (point_outcome){0};
  }
  return outcome;
}

static void note_warning(collection *c, int point, const char *text) {
  int i = 0;
  while (i < c->warning_count && strcmp(c->warnings[i].text, text) != 0) i++;
  if (i == MOST_WARNINGS) return;
  if (i == c->warning_count) {
    c->warnings[c->warning_count++].text = text_format(&c->table.memory, "%s", text);
    c->warnings[i].first_point = point;
  }
  c->warnings[i].points++;
}

/* Only the list is parsed, since the series before it may be long. A key of the top level has this indent. */
static void note_warnings(collection *c, int point, const char *result) {
  static const char key[] = "\n  \"warnings\":";
  const char *found = strstr(result, key);
  cJSON *list = found ? cJSON_Parse(found + strlen(key)) : NULL;
  const cJSON *warning;
  cJSON_ArrayForEach (warning, list)
    if (cJSON_IsString(warning)) note_warning(c, point, warning->valuestring);
  cJSON_Delete(list);
}

static void write_failure(collection *c, int point, const sink *error, json_writer *json) {
  SCOPED(faults_free) fault_list later = {0};
  fault_list *cause = c->table.failed_count++ ? &later : &c->first_failure;
  if (error->size)
    faults_read_json(cause, error->bytes, error->size);
  else
    faults_add(cause, FAULT_FAILED, "", "the point's result is missing or cannot be read");
  c->table.errors[point] = faults_overview(cause, &c->table.memory);
  SCOPED(sink_free) sink document = {0};
  faults_write_json(cause, &document);
  c->table.memory.failed |= document.failed;
  json_raw(json, "error", document.bytes, document.size);
}

static void write_point(collection *c, int point, json_writer *json) {
  const job_study *study = &c->plan->study;
  json_begin_object(json, NULL);
  json_begin_object(json, "parameters");
  for (int axis = 0; axis < study->axis_count; axis++)
    json_number(json, study->axes[axis].parameter, sweep_value(study, point, axis));
  json_end_object(json);

  SCOPED(point_outcome_free) point_outcome outcome = take_outcome(c->store, point);
  if (!outcome.error.size && outcome.result.size && sweep_table_add(&c->table, point, sink_string(&outcome.scalars))) {
    note_warnings(c, point, sink_string(&outcome.result));
    json_raw(json, "result", outcome.result.bytes, outcome.result.size);
  } else {
    write_failure(c, point, &outcome.error, json);
  }
  json_end_object(json);
}

static const char *warning_text(collection *c, int i) {
  const int first = c->warnings[i].first_point, points = c->warnings[i].points;
  arena *pool = &c->table.memory;
  if (points + c->table.failed_count == c->plan->study.point_count) return c->warnings[i].text;
  if (points == 1) return text_format(pool, "Point %d: %s", first, c->warnings[i].text);
  return text_format(pool, "Point %d and %d more: %s", first, points - 1, c->warnings[i].text);
}

static void write_result(collection *c, sink *out) {
  json_writer json = {.out = out, .indented_levels = 3};
  json_begin_object(&json, NULL);
  json_string(&json, "version", FEMBEM_VERSION);
  json_string(&json, "name", c->plan->outline.name);
  json_begin_array(&json, "sweep");
  for (int point = 0; point < c->plan->study.point_count; point++) write_point(c, point, &json);
  json_end_array(&json);
  json_begin_array(&json, "warnings");
  if (c->table.failed_count)
    json_string(
        &json, NULL,
        text_format(&c->table.memory, "%d of %d points failed.", c->table.failed_count, c->plan->study.point_count));
  for (int i = 0; i < c->warning_count; i++) json_string(&json, NULL, warning_text(c, i));
  json_end_array(&json);
  json_end_object(&json);
  sink_text(out, "\n");
}

static void write_summary(collection *c, sink *out) {
  const int count = c->plan->study.point_count;
  sink_plain(out, c->plan->outline.name);
  sink_printf(out, "%s sweep of %d point%s", c->plan->outline.name[0] ? ": a" : "A", count, count == 1 ? "" : "s");
  if (c->table.failed_count) sink_printf(out, ", of which %d failed", c->table.failed_count);
  sink_text(out, "\n\n");
  sweep_table_write_summary(&c->table, out);
  for (int i = 0; i < c->warning_count; i++) {
    sink_text(out, i ? "Warning: " : "\nWarning: ");
    sink_plain(out, warning_text(c, i));
    sink_text(out, "\n");
  }
}

static void write_table(collection *c, sink *out) { sweep_table_write_csv(&c->table, out); }

static fembem_status write_file(collection *c, output_folder *folder, const char *name,
                                void (*write)(collection *, sink *), fault_list *faults) {
  sink *file = folder_open(folder, name);
  write(c, file);
  fembem_error err;
  TRY(faults_take(faults, folder_close(folder, file, &err), &err));
  return c->table.memory.failed ? faults_no_memory(faults) : FEMBEM_OK;
}

static fembem_status fail_as_first_point(const fault_list *first, fault_list *faults) {
  if (first->count == 0) return faults_no_memory(faults);
  for (int i = 0; i < first->count; i++)
    faults_add(faults, first->kind, first->items[i].pointer, "%s%s",
               i ? "" : "every point of the sweep failed; at the first, ", first->items[i].detail);
  return faults_status(faults);
}

fembem_status sweep_collect(const run_plan *plan, point_store store, output_folder *folder, int *failed_points,
                            fault_list *faults) {
  SCOPED(collection_free) collection c = {.plan = plan, .store = store};
  sweep_table_start(&c.table, &plan->study);
  if (c.table.memory.failed) return faults_no_memory(faults);
  TRY(write_file(&c, folder, "result.json", write_result, faults));
  if (failed_points) *failed_points = c.table.failed_count;
  if (c.table.failed_count == plan->study.point_count) return fail_as_first_point(&c.first_failure, faults);
  TRY(write_file(&c, folder, "summary.txt", write_summary, faults));
  return folder_wants(folder, FILES_ALL) ? write_file(&c, folder, "sweep.csv", write_table, faults) : FEMBEM_OK;
}
