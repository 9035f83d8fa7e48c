/* Faults, objects and lists. */
#include "api/job/reader.h"

void job_refuse(job_reader *r, const char *place, const char *format, ...) {
  SCRATCH(scratch);
  va_list arguments;
  va_start(arguments, format);
  faults_add(r->faults, FAULT_INVALID_JOB, place, "%s", text_vformat(&scratch, format, arguments));
  va_end(arguments);
  r->fault_count++;
}

static const char *type_of(const cJSON *json) {
  if (cJSON_IsObject(json)) return "an object";
  if (cJSON_IsArray(json)) return "a list";
  if (cJSON_IsString(json)) return "a string";
  if (cJSON_IsNumber(json)) return "a number";
  return cJSON_IsTrue(json) ? "true" : cJSON_IsFalse(json) ? "false" : "null";
}

void refuse_type(job_reader *r, job_node node, const char *wanted) {
  if (cJSON_IsArray(node.json))
    job_refuse(r, node.place, "this must be %s, not a list of %d", wanted, cJSON_GetArraySize(node.json));
  else
    job_refuse(r, node.place, "this must be %s, not %s", wanted, type_of(node.json));
}

bool accept_status(job_reader *r, const char *place, fembem_status status, const fembem_error *err) {
  if (status == FEMBEM_OK) return true;
  const fault_kind kind = status == FEMBEM_NO_MEMORY ? FAULT_NO_MEMORY
                          : status == FEMBEM_LIMIT   ? FAULT_LIMIT
                                                     : FAULT_INVALID_JOB;
  faults_add(r->faults, kind, place, "%s", err->message);
  r->fault_count++;
  return false;
}

bool within_limit(job_reader *r, limit_kind kind, double amount, const char *place) {
  if (isnan(amount) || limits_check(&r->source->limits, kind, amount, place, r->faults) == FEMBEM_OK) return true;
  r->fault_count++;
  return false;
}

bool within_count(job_reader *r, int count, int most, const char *what, const char *place) {
  fembem_error err;
  return accept_status(r, place, limit_check((run_limit){most, NULL}, count, what, &err), &err);
}

bool job_require(job_reader *r, job_node node) {
  const char *slash = strrchr(node.place, '/');
  if (!node.json) job_refuse(r, node.place, "\"%s\" is missing", slash ? slash + 1 : "");
  return node.json;
}

void append_text(job_reader *r, const char ***list, int *count, const char *text) {
  const char **longer = arena_resize(r->pool, *list, (size_t)*count + 1, sizeof *longer);
  if (!longer) return;
  longer[(*count)++] = text;
  *list = longer;
}

void job_warn(job_reader *r, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  append_text(r, &r->job->warnings, &r->job->warning_count, text_vformat(r->pool, format, arguments));
  va_end(arguments);
}

job_node job_member(job_reader *r, job_node object, const char *key) {
  const cJSON *json = cJSON_IsObject(object.json) ? cJSON_GetObjectItemCaseSensitive(object.json, key) : NULL;
  return (job_node){json, pointer_to(r->pool, object.place, key)};
}

job_node job_child(job_reader *r, job_node parent, const cJSON *json, int index) {
  return (job_node){json, json->string ? pointer_to(r->pool, parent.place, json->string)
                                       : text_format(r->pool, "%s/%d", parent.place, index)};
}

static void refuse_key(job_reader *r, job_node node, const job_key *keys, const job_key *elsewhere) {
  name_hint hint = {.typed = node.json->string};
  for (const job_key *key = keys; key->name; key++)
    if (key->physics & r->physics) name_hint_offer(&hint, key->name);
  if (elsewhere)
    job_refuse(r, node.place, "\"%s\" belongs to the physics \"%s\", and this job's is \"%s\"%s", elsewhere->name,
               physics_words[__builtin_ctz(elsewhere->physics)], physics_words[r->job->physics], name_hint_text(&hint));
  else
    job_refuse(r, node.place, "there is no key \"%.200s\" here%s", hint.typed, name_hint_text(&hint));
}

bool read_object(job_reader *r, job_node node, const job_key *keys) {
  if (!node.json) return false;
  if (!cJSON_IsObject(node.json)) {
    refuse_type(r, node, text_format(r->pool, "an object, such as {\"%s\": …}", keys->name));
    return false;
  }
  const cJSON *json;
  cJSON_ArrayForEach (json, node.json) {
    if (r->faults->omitted) break;
    const job_key *key = keys;
    while (key->name && strcmp(key->name, json->string) != 0) key++;
    if (!(key->physics & r->physics)) refuse_key(r, job_child(r, node, json, 0), keys, key->name ? key : NULL);
  }
  return true;
}

int read_names(job_reader *r, job_node node) {
  if (node.json && !cJSON_IsObject(node.json)) refuse_type(r, node, "an object with names as its keys");
  const int count = cJSON_IsObject(node.json) ? cJSON_GetArraySize(node.json) : 0;
  return within_count(r, count, MOST_NAMES, "names", node.place) ? count : 0;
}

int read_list(job_reader *r, job_node node, const char *wanted) {
  if (cJSON_IsArray(node.json)) return cJSON_GetArraySize(node.json);
  if (node.json) refuse_type(r, node, wanted);
  return 0;
}

int read_one_of(job_reader *r, job_node object, const char *const *keys, bool required) {
  int found = -1;
  name_hint all = {.typed = ""};
  for (int k = 0; keys[k]; k++) {
    if (!cJSON_GetObjectItemCaseSensitive(object.json, keys[k])) continue;
    if (found >= 0)
      job_refuse(r, job_member(r, object, keys[k]).place, "give either \"%s\" or \"%s\", not both", keys[found],
                 keys[k]);
    else
      found = k;
  }
  if (found >= 0 || !required) return found;
  for (int k = 0; keys[k]; k++) name_hint_offer(&all, keys[k]);
  job_refuse(r, object.place, "this needs one of %s", all.list);
  return -1;
}
