/* NAME=VALUE from the command line or a query, applied to the job's tree before it is read. */
#include <stdlib.h>

#include "api/job/reader.h"
#include "api/json/parse.h"

/* JSON if it is that, else a string: an expression or a word. */
static cJSON *value_of(job_reader *r, const char *text) {
  SCOPED(faults_free) fault_list ignored = {0};
  cJSON *value = NULL;
  if (json_parse(text, strlen(text), &r->source->limits, &value, &ignored) != FEMBEM_OK)
    value = cJSON_CreateString(text);
  if (!value) r->pool->failed = true;
  return value;
}

/* Takes the value over. */
static void put_member(job_reader *r, cJSON *object, const char *key, cJSON *value) {
  if (!value) return;
  const bool put = cJSON_GetObjectItemCaseSensitive(object, key)
                       ? cJSON_ReplaceItemInObjectCaseSensitive(object, key, value)
                       : cJSON_AddItemToObject(object, key, value);
  if (put && value->string) return;
  if (!put) cJSON_Delete(value);
  r->pool->failed = true;
}

/* A parameter that is swept is held at the value instead. */
static void set_parameter(job_reader *r, cJSON *root, const char *name, const char *text) {
  cJSON *parameters = cJSON_GetObjectItemCaseSensitive(root, "parameters");
  if (!cJSON_IsObject(parameters)) parameters = NULL;
  if (!cJSON_GetObjectItemCaseSensitive(parameters, name)) {
    name_hint hint = {.typed = name};
    const cJSON *known;
    cJSON_ArrayForEach (known, parameters) name_hint_offer(&hint, known->string);
    job_refuse(r, "/parameters", "the job has no parameter \"%.200s\" to set%s%s", name, name_hint_text(&hint),
               hint.nearest ? "" : "; any other key is set by its pointer, such as /mesh/size=0.1");
    return;
  }
  put_member(r, parameters, name, value_of(r, text));
  cJSON *sweep = cJSON_GetObjectItemCaseSensitive(cJSON_GetObjectItemCaseSensitive(root, "study"), "sweep");
  if (cJSON_IsObject(sweep) && cJSON_GetObjectItemCaseSensitive(sweep, name))
    put_member(r, sweep, name, cJSON_CreateStringArray(&name, 1));
}

static void unescape(char *key) {
  char *to = key;
  for (; *key; key++) *to++ = key[0] == '~' && (key[1] == '0' || key[1] == '1') ? "~/"[*++key - '0'] : *key;
  *to = '\0';
}

static cJSON *list_item(cJSON *list, const char *key) {
  const size_t digits = strspn(key, "0123456789");
  if (!cJSON_IsArray(list) || digits == 0 || digits > 9 || key[digits]) return NULL;
  return cJSON_GetArrayItem(list, (int)strtol(key, NULL, 10));
}

/* Objects on the way are made if they are missing. The value null removes a member. */
static void set_by_pointer(job_reader *r, cJSON *at, char *pointer, const char *text) {
  const char *place = text_format(r->pool, "%s", pointer);
  int depth = 0;
  for (char *rest = pointer + 1; rest && at && depth < 64; depth++) {
    char *key = strsep(&rest, "/");
    unescape(key);
    if (rest && cJSON_IsObject(at)) {
      cJSON *next = cJSON_GetObjectItemCaseSensitive(at, key);
      at = next ? next : cJSON_AddObjectToObject(at, key);
    } else if (rest) {
      at = list_item(at, key);
    } else if (cJSON_IsObject(at)) {
      if (strcmp(text, "null") == 0)
        cJSON_DeleteItemFromObjectCaseSensitive(at, key);
      else
        put_member(r, at, key, value_of(r, text));
      return;
    } else if (list_item(at, key)) {
      cJSON_ReplaceItemViaPointer(at, list_item(at, key), value_of(r, text));
      return;
    }
  }
  job_refuse(r, place, "the job has no such place to set");
}

void apply_settings(job_reader *r, cJSON *root) {
  for (int i = 0; i < r->source->setting_count && !r->pool->failed; i++) {
    const char *setting = r->source->settings[i];
    const size_t length = strcspn(setting, "=");
    char *name = ARRAY(r->pool, char, length + 1);
    if (!name) return;
    memcpy(name, setting, length);
    if (length == 0 || !setting[length])
      job_refuse(r, "", "the setting \"%.200s\" is not of the form NAME=VALUE", setting);
    else if (name[0] == '/')
      set_by_pointer(r, root, name, setting + length + 1);
    else
      set_parameter(r, root, name, setting + length + 1);
  }
}
