#include "api/embedded.h"

#include <string.h>

#include "api/base/text.h"
#include "api/json/parse.h"

const embedded_file *embedded_find(const embedded_file *files, const char *name) {
  const size_t length = strlen(name);
  for (; files->name; files++) {
    if (strncmp(files->name, name, length) != 0) continue;
    const char *rest = files->name + length;
    if (!*rest || strcmp(rest, ".json") == 0 || strcmp(rest, ".schema.json") == 0) return files;
  }
  return NULL;
}

const char *example_name(const embedded_file *example, arena *pool) {
  return text_format(pool, "%.*s", (int)(strlen(example->name) - strlen(".json")), example->name);
}

const char *example_description(const embedded_file *example, arena *pool) {
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(json_release) cJSON *job = NULL;
  json_parse(example->bytes, example->size, &(job_limits){0}, &job, &faults);
  return text_format(pool, "%s", json_string_in(job, "description", ""));
}
