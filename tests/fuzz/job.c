/* Any bytes as a job, with a last line of the form NAME=VALUE as a setting. A job is read or refused, and a refusal is
 * a JSON document. Whatever passes the syntax check is JSON to cJSON too. */
#include <stdint.h>
#include <stdlib.h>

#include "api/job/read.h"
#include "api/json/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check_refusal(const fault_list *faults) {
  if (faults->count == 0 || faults->kind == FAULT_NO_MEMORY) abort();
  SCOPED(sink_free) sink document = {0};
  faults_write_json(faults, &document);
  SCOPED(faults_free) fault_list ignored = {0};
  SCOPED(json_release) cJSON *tree = NULL;
  if (json_parse(document.bytes, document.size, &(job_limits){0}, &tree, &ignored) != FEMBEM_OK) abort();
}

/* Returns the number of the job's sweep points. */
static int read_point(const job_source *source, int point) {
  SCOPED(faults_free) fault_list faults = {0};
  job_spec *job = NULL;
  if (job_read(source, point, &job, &faults) != FEMBEM_OK) check_refusal(&faults);
  const int points = job ? job->study.point_count : 0;
  job_free(job);
  return points;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static const char wave[] = "0,0\n1,1\n";
  const job_file file = {.name = "wave.csv", .bytes = wave, .size = sizeof wave - 1};
  job_source source = {.text = (const char *)bytes, .size = size, .file_count = 1, .files = &file};
  for (int kind = 0; kind < LIMIT_COUNT; kind++) source.limits.most[kind] = limit_table[kind].preset;
  source.limits.most[LIMIT_STEPS] = 1000;

  const char *last_line = size ? memrchr(bytes, '\n', size) : NULL;
  char *setting = last_line ? strndup(last_line + 1, size - (size_t)(last_line + 1 - source.text)) : NULL;
  if (setting && strchr(setting, '=')) {
    source.size = (size_t)(last_line - source.text);
    source.setting_count = 1;
    source.settings = (const char *const *)&setting;
  }
  const int points = read_point(&source, -1);
  if (points) read_point(&source, points - 1);
  free(setting);
  return 0;
}
