/* `fembem submit`: as `run`, on a daemon. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "api/json/parse.h"
#include "api/write/folder.h"
#include "cli/commands.h"
#include "cli/job_command.h"
#include "cli/remote/client.h"
#include "cli/token.h"
#include "server/base/files.h"

typedef struct {
  flag_list operands, settings;
  const char *server, *token_file, *folder;
  bool json;

  arena memory;
  client daemon;
  const char *id;
  cJSON *document; /* the latest job document */
  bool some_point_failed;
} submission;

static fembem_status take_document(submission *job, const sink *text, fault_list *faults) {
  cJSON_Delete(job->document);
  job->document = cJSON_ParseWithLength(text->bytes, text->size);
  if (*json_string_in(job->document, "id", "") && *json_string_in(job->document, "status", "")) return FEMBEM_OK;
  return faults_add(faults, FAULT_USAGE, "", "%s does not answer as a fembem daemon does", job->server);
}

static fembem_status connect_to_daemon(submission *job, fault_list *faults) {
  if (!job->server)
    return faults_add(faults, FAULT_USAGE, "", "say where the daemon is, with --server URL or FEMBEM_SERVER");
  SCOPED(sink_free) sink tokens = {0};
  fembem_error err;
  if (tokens_read(job->token_file, &tokens, &err) != FEMBEM_OK)
    return faults_add(faults, FAULT_USAGE, "", "%s", err.message);
  const char *all = sink_string(&tokens);
  return client_open(&job->daemon, job->server,
                     *all ? text_format(&job->memory, "%.*s", (int)strcspn(all, "\n"), all) : NULL, faults);
}

/* The job is read here to learn which files it names. The limits that count are the daemon's. */
static fembem_status upload(submission *job, fault_list *faults) {
  job_source source = {.limits.most[LIMIT_NESTING] = CJSON_NESTING_LIMIT - 1};
  TRY(source_load(job->operands.items[0], &job->settings, &job->memory, &source, faults));
  SCOPED(run_plan_release) run_plan *plan = NULL;
  TRY(run_plan_create(&source, &plan, faults));
  TRY(protect_inputs(job->operands.items[0], &source, run_plan_outline(plan), job->folder, faults));
  catch_interrupts();
  SCOPED(sink_free) sink text = {0};
  TRY(client_submit(&job->daemon, &source, run_plan_outline(plan), &text, faults));
  TRY(take_document(job, &text, faults));
  job->id = text_format(&job->memory, "%s", json_string_in(job->document, "id", ""));
  return FEMBEM_OK;
}

static bool has_status(const submission *job, const char *status) {
  return strcmp(json_string_in(job->document, "status", ""), status) == 0;
}

static fembem_status wait_for_end(submission *job, fault_list *faults) {
  SCOPED(progress_bar_clear) progress_bar bar = progress_bar_start();
  SCOPED(sink_free) sink text = {0};
  const char *path = text_format(&job->memory, "%s?wait=%s", job->id, bar.enabled ? "0.25" : "20");
  while (has_status(job, "queued") || has_status(job, "running")) {
    if (interrupted()) return faults_add(faults, FAULT_CANCELLED, "", "interrupted");
    progress_bar_draw(&bar, cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(job->document, "progress")));
    TRY(client_get(&job->daemon, path, -1, &text, faults));
    TRY(take_document(job, &text, faults));
  }
  return FEMBEM_OK;
}

static fembem_status require_success(const submission *job, fault_list *faults) {
  if (has_status(job, "succeeded")) return FEMBEM_OK;
  if (has_status(job, "cancelled"))
    return faults_add(faults, FAULT_CANCELLED, "", "job %s was cancelled on the daemon", job->id);
  char *problem = cJSON_PrintUnformatted(cJSON_GetObjectItemCaseSensitive(job->document, "error"));
  const fembem_status status = faults_read_json(faults, problem, problem ? strlen(problem) : 0);
  cJSON_free(problem);
  return status;
}

static fembem_status download_file(submission *job, const char *stage, const char *name, fault_list *faults) {
  if (!path_is_safe(name)) return faults_add(faults, FAULT_USAGE, "", "the daemon lists a file named \"%s\"", name);
  SCRATCH(scratch);
  const char *slash = strrchr(name, '/');
  if (slash) disk_make_folder(text_format(&scratch, "%s/%.*s", stage, (int)(slash - name), name));
  SCOPED(disk_close) const int file = open(path_join(stage, name).text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return faults_add(faults, FAULT_STORAGE, "", "%s cannot be written: %s", name, strerror(errno));
  SCOPED(sink_free) sink refusal = {0};
  return client_get(&job->daemon, text_format(&scratch, "%s/%s", job->id, name), file, &refusal, faults);
}

static fembem_status download(submission *job, const output_folder *folder, fault_list *faults) {
  const cJSON *file;
  cJSON_ArrayForEach (file, cJSON_GetObjectItemCaseSensitive(job->document, "files")) {
    job->some_point_failed |= strstr(json_string_in(file, "name", ""), "/error.json") != NULL;
    if (job->folder) TRY(download_file(job, folder_stage(folder), json_string_in(file, "name", ""), faults));
  }
  return FEMBEM_OK;
}

static fembem_status run_remotely(submission *job, const output_folder *folder, sink *output, fault_list *faults) {
  TRY(connect_to_daemon(job, faults));
  TRY(upload(job, faults));
  const fembem_status waited = wait_for_end(job, faults);
  if (waited == FEMBEM_CANCELLED)
    client_cancel(&job->daemon, job->id, faults);
  else if (waited != FEMBEM_OK)
    faults_add(faults, faults->kind, "", "the job's id on the daemon is %s", job->id);
  TRY(waited);
  TRY(require_success(job, faults));
  TRY(download(job, folder, faults));
  const char *path = text_format(&job->memory, "%s/%s", job->id, job->json ? "result.json" : "summary.txt");
  return client_get(&job->daemon, path, -1, output, faults);
}

static int submit(submission *job) {
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(sink_free) sink output = {0};
  output_folder *folder;
  fembem_status status = folder_create(&(folder_settings){.path = job->folder, .set = FILES_ALL}, &folder, &faults);
  if (status == FEMBEM_OK) status = folder_finish(folder, run_remotely(job, folder, &output, &faults), &faults);
  folder_free(folder);
  return print_outcome(status, &faults, &output, job->json, job->folder, job->some_point_failed);
}

int command_submit(int argc, char **argv) {
  submission job = {.server = getenv("FEMBEM_SERVER"), .token_file = getenv("FEMBEM_TOKEN_FILE")};
  const flag flags[] = {
      {"server", 0, "URL", "the daemon, such as http://127.0.0.1:8080; or set FEMBEM_SERVER", .text = &job.server},
      {"token-file", 0, "FILE", "a file with the bearer token; or set FEMBEM_TOKEN", .text = &job.token_file},
      output_flag(&job.folder),
      result_flag(&job.json),
      setting_flag(&job.settings),
      {0},
  };
  const command_line line = {"submit", "JOB", "Solves a job on a daemon and prints a summary. Ctrl-C cancels it there.",
                             1,        1,     .flags = flags};
  int status = flags_parse(&line, argc, argv, &job.operands);
  if (status == FLAGS_PARSED) status = submit(&job);
  cJSON_Delete(job.document);
  client_free(&job.daemon);
  arena_free(&job.memory);
  return status;
}
