/* A task on a node of the cluster. It reads the notes alone, and never the store. */
#include <cjson/cJSON.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "api/base/clock.h"
#include "api/base/text.h"
#include "server/executors/slurm/notes.h"
#include "server/queue/task.h"

static const double PROGRESS_SECONDS = 1;

typedef struct {
  arena memory;
  const char *folder;
  file_path notes, results;
  int index, threads;
  sink text;
  job_source source;
  double reported;
} node_task;

static file_path parent_of(const char *path) {
  file_path copy = path_join("", path);
  return path_join("", dirname(copy.text));
}

static const char **read_texts(const cJSON *array, arena *pool, int *count) {
  const char **texts = ARRAY(pool, const char *, cJSON_GetArraySize(array));
  const cJSON *item;
  *count = 0;
  cJSON_ArrayForEach (item, array)
    if (texts && cJSON_IsString(item)) texts[(*count)++] = text_format(pool, "%s", item->valuestring);
  return texts;
}

static double read_number(const cJSON *object, const char *key) {
  const cJSON *number = cJSON_GetObjectItemCaseSensitive(object, key);
  return cJSON_IsNumber(number) ? number->valuedouble : 0;
}

static void read_description(node_task *run, const cJSON *description) {
  job_source *source = &run->source;
  arena *pool = &run->memory;
  source->settings =
      read_texts(cJSON_GetObjectItemCaseSensitive(description, "settings"), pool, &source->setting_count);
  const char **names = read_texts(cJSON_GetObjectItemCaseSensitive(description, "files"), pool, &source->file_count);
  job_file *files = ARRAY(pool, job_file, source->file_count);
  for (int i = 0; files && i < source->file_count; i++)
    files[i] = (job_file){.name = names[i], .path = text_format(pool, "%s/file-%d", run->notes.text, i)};
  source->files = files;
  for (int kind = 0; kind < LIMIT_COUNT; kind++)
    source->limits.most[kind] =
        read_number(cJSON_GetObjectItemCaseSensitive(description, "limits"), limit_table[kind].flag);
  run->threads = (int)read_number(description, "threads");
}

static fembem_status read_notes(node_task *run, fembem_error *err) {
  SCOPED(sink_free) sink text = {0};
  TRY(files_status(disk_read(path_join(run->notes.text, "task.json").text, 0, &text), "read", "the task", err));
  TRY(files_status(disk_read(path_join(run->notes.text, "job").text, 0, &run->text), "read", "the job", err));
  cJSON *description = cJSON_ParseWithLength(text.bytes, text.size);
  if (!description) return fail(err, FEMBEM_FAILED, "the task's description is not JSON");
  read_description(run, description);
  cJSON_Delete(description);
  run->source.text = sink_string(&run->text);
  run->source.size = run->text.size;
  return run->memory.failed ? fail_no_memory(err) : FEMBEM_OK;
}

static bool report_progress(void *context, double fraction) {
  node_task *run = context;
  const double now = clock_seconds();
  if (now >= run->reported + PROGRESS_SECONDS) {
    char text[32];
    run->reported = now;
    files_write(path_join(run->folder, "progress").text, text, snprintf(text, sizeof text, "%.6f\n", fraction),
                WRITE_QUICKLY, NULL);
  }
  return true;
}

static fembem_status solve(node_task *run, fault_list *faults) {
  fembem_error err;
  TRY(storage_fault(faults, read_notes(run, &err), &err));
  SCOPED(run_plan_release) run_plan *plan = NULL;
  TRY(run_plan_create(&run->source, &plan, faults));
  const run_options options = {
      .folder = run->results.text, .threads = run->threads, .progress = report_progress, .context = run};
  const int point = run_plan_outline(plan)->sweep_points ? run->index : WHOLE_JOB;
  TRY(point == WHOLE_JOB ? run_job(plan, &options, faults) : run_point(plan, point, &options, faults));
  return task_sync_files(options.folder, point, faults);
}

static fembem_status run_once(node_task *run, fault_list *faults, fembem_error *err) {
  if (mkdir(run->folder, 0777) != 0) return files_status(errno, "begin the task", run->folder, err);
  SCOPED(sink_free) sink outcome = {0};
  if (solve(run, faults) != FEMBEM_OK) faults_write_json(faults, &outcome);
  if (outcome.failed) return fail_no_memory(err);
  return files_write(path_join(run->folder, "outcome").text, outcome.bytes, outcome.size, WRITE_DURABLY, err);
}

int notes_run_task(const char *task_folder) {
  const char *slash = strrchr(task_folder, '/');
  node_task run = {.folder = task_folder,
                   .notes = parent_of(task_folder),
                   .index = (int)strtol(slash ? slash + 1 : task_folder, NULL, 10),
                   .reported = clock_seconds()};
  run.results = parent_of(run.notes.text);
  SCOPED(faults_free) fault_list faults = {0};
  fembem_error err;
  const fembem_status status = run_once(&run, &faults, &err);
  sink_free(&run.text);
  arena_free(&run.memory);
  if (status == FEMBEM_OK) return faults_class(&faults)->exit_status;
  fprintf(stderr, "fembem: %s\n", err.message);
  return EXIT_FAILURE;
}
