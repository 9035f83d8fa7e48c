#include "api/faults.h"

#include <cjson/cJSON.h>

#include "api/base/text.h"
#include "api/json/parse.h"
#include "api/json/writer.h"

enum { MOST_FAULTS = 100, KIND_COUNT = FAULT_FAILED + 1 };

static const fault_class classes[KIND_COUNT] = {
    [FAULT_NONE] = {"ok", "No fault", 200, 0, FEMBEM_OK},
    [FAULT_USAGE] = {"usage", "The request cannot be carried out", 400, 2, FEMBEM_INVALID},
    [FAULT_INVALID_JSON] = {"invalid-json", "The job is not JSON", 400, 2, FEMBEM_INVALID},
    [FAULT_INVALID_JOB] = {"invalid-job", "The job is not valid", 422, 2, FEMBEM_INVALID},
    [FAULT_BODY_TOO_LARGE] = {"limit", "The job is too large", 413, 2, FEMBEM_LIMIT},
    [FAULT_LIMIT] = {"limit", "The job is too large", 422, 2, FEMBEM_LIMIT},
    [FAULT_NOT_UNIQUE] = {"not-unique", "The problem has no unique answer", 422, 2, FEMBEM_NOT_UNIQUE},
    [FAULT_NOT_FINITE] = {"not-finite", "The data are not finite", 422, 1, FEMBEM_NOT_FINITE},
    [FAULT_NO_MEMORY] = {"no-memory", "There is not enough memory", 503, 1, FEMBEM_NO_MEMORY},
    [FAULT_TIME_LIMIT] = {"time-limit", "The job took too long", 422, 1, FEMBEM_LIMIT},
    [FAULT_STORAGE] = {"storage", "The files cannot be written", 507, 1, FEMBEM_FAILED},
    [FAULT_CANCELLED] = {"cancelled", "The job was cancelled", 409, 1, FEMBEM_CANCELLED},
    [FAULT_FAILED] = {"failed", "The solve failed", 500, 1, FEMBEM_FAILED},
};

void faults_free(fault_list *faults) {
  arena_free(&faults->memory);
  *faults = (fault_list){0};
}

const fault_class *faults_class(const fault_list *faults) { return &classes[faults->kind]; }

fembem_status faults_add(fault_list *faults, fault_kind kind, const char *pointer, const char *format, ...) {
  if (faults->kind == FAULT_NONE) faults->kind = kind;
  if (!faults->items) faults->items = ARRAY(&faults->memory, fault, MOST_FAULTS);
  if (!faults->items || faults->count == MOST_FAULTS) {
    faults->omitted++;
    return faults_status(faults);
  }
  va_list arguments;
  va_start(arguments, format);
  faults->items[faults->count++] = (fault){text_format(&faults->memory, "%s", pointer ? pointer : ""),
                                           text_vformat(&faults->memory, format, arguments)};
  va_end(arguments);
  return faults_status(faults);
}

fembem_status faults_take(fault_list *faults, fembem_status status, const fembem_error *err) {
  static const fault_kind kinds[] = {
      [FEMBEM_INVALID] = FAULT_INVALID_JOB,   [FEMBEM_NO_MEMORY] = FAULT_NO_MEMORY,
      [FEMBEM_CANCELLED] = FAULT_CANCELLED,   [FEMBEM_LIMIT] = FAULT_LIMIT,
      [FEMBEM_NOT_FINITE] = FAULT_NOT_FINITE, [FEMBEM_NOT_UNIQUE] = FAULT_NOT_UNIQUE,
      [FEMBEM_FAILED] = FAULT_FAILED,
  };
  if (status != FEMBEM_OK) faults_add(faults, kinds[status], err->place, "%s", err->message);
  return status;
}

fembem_status faults_read_json(fault_list *faults, const char *text, size_t size) {
  cJSON *document = cJSON_ParseWithLength(text, size);
  fault_kind kind = FAULT_FAILED;
  for (int k = FAULT_USAGE; k < KIND_COUNT; k++)
    if (strcmp(classes[k].code, json_string_in(document, "code", "")) == 0) kind = k;
  const cJSON *errors = cJSON_GetObjectItemCaseSensitive(document, "errors"), *error;
  cJSON_ArrayForEach (error, errors)
    faults_add(faults, kind, json_string_in(error, "pointer", ""), "%s", json_string_in(error, "detail", ""));
  if (cJSON_GetArraySize(errors) == 0)
    faults_add(faults, kind, "", "%s", json_string_in(document, "detail", "the cause was not recorded"));
  cJSON_Delete(document);
  return faults_status(faults);
}

const char *faults_overview(const fault_list *faults, arena *pool) {
  if (faults->count == 0) return faults_class(faults)->title;
  const fault *first = &faults->items[0];
  const int others = faults->count - 1 + faults->omitted;
  return text_format(pool, "%s%s%s%s", first->pointer, first->pointer[0] ? ": " : "", first->detail,
                     others ? text_format(pool, " (and %d more)", others) : "");
}

void faults_write_json(const fault_list *faults, sink *out) {
  SCRATCH(scratch);
  const fault_class *class = faults_class(faults);
  json_writer json = {.out = out, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_string(&json, "title", class->title);
  json_number(&json, "status", class->http_status);
  json_string(&json, "code", class->code);
  json_string(&json, "detail", faults_overview(faults, &scratch));
  if (faults->line) {
    json_number(&json, "line", faults->line);
    json_number(&json, "column", faults->column);
  }
  json_begin_array(&json, "errors");
  for (int i = 0; i < faults->count; i++) {
    json_begin_object(&json, NULL);
    json_string(&json, "pointer", faults->items[i].pointer);
    json_string(&json, "detail", faults->items[i].detail);
    json_end_object(&json);
  }
  json_end_array(&json);
  json_end_object(&json);
  sink_text(out, "\n");
}

void faults_write_text(const fault_list *faults, sink *out) {
  sink_printf(out, "%s:\n", faults_class(faults)->title);
  for (int i = 0; i < faults->count; i++) {
    sink_text(out, "  ");
    sink_plain(out, faults->items[i].pointer);
    if (faults->items[i].pointer[0]) sink_text(out, ": ");
    sink_plain(out, faults->items[i].detail);
    sink_text(out, "\n");
  }
  if (faults->omitted) sink_printf(out, "  and %d more\n", faults->omitted);
}
