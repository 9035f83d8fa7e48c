/* Reads JSON as people save it: in UTF-8 or UTF-16, with comments and trailing commas. */
#pragma once

#include <cjson/cJSON.h>

#include "api/limits.h"

/* On failure *out is NULL. */
fembem_status json_parse(const char *bytes, size_t size, const job_limits *limits, cJSON **out, fault_list *faults);
/* For `SCOPED(json_release) cJSON *tree`. */
void json_release(cJSON **tree);

/* Adds a fault for each key that an object repeats. */
void json_find_repeats(const cJSON *tree, fault_list *faults);

/* A member that is a string, or `otherwise`. The object may be NULL. */
static inline const char *json_string_in(const cJSON *object, const char *key, const char *otherwise) {
  const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
  return text ? text : otherwise;
}
