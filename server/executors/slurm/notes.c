#include "server/executors/slurm/notes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"

enum { LAST_WORDS_BYTES = 300 };

static const char SCRIPT[] = "#!/bin/sh\n"
                             "# usage: task.sh PROGRAM NOTES FIRST\n"
                             "task=$2/$(($3 + ${SLURM_ARRAY_TASK_ID:-0}))\n"
                             "exec \"$1\" run --task \"$task\" >>\"$task.log\" 2>&1\n";

static file_path note_of_task(const char *notes, int index, const char *ending) {
  char name[48];
  snprintf(name, sizeof name, "%d%s", index, ending);
  return path_join(notes, name);
}

static void write_description(const job_source *source, int threads, sink *out) {
  json_writer json = {.out = out, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_begin_array(&json, "settings");
  for (int i = 0; i < source->setting_count; i++) json_string(&json, NULL, source->settings[i]);
  json_end_array(&json);
  json_begin_array(&json, "files");
  for (int i = 0; i < source->file_count; i++) json_string(&json, NULL, source->files[i].name);
  json_end_array(&json);
  json_begin_object(&json, "limits");
  for (int kind = 0; kind < LIMIT_COUNT; kind++) json_number(&json, limit_table[kind].flag, source->limits.most[kind]);
  json_end_object(&json);
  json_number(&json, "threads", threads);
  json_end_object(&json);
}

file_path notes_script(const char *notes) { return path_join(notes, "task.sh"); }

fembem_status notes_write(const char *notes, const job_source *source, int threads, fembem_error *err) {
  const file_path description = path_join(notes, "task.json");
  if (path_exists(description.text)) return FEMBEM_OK;
  TRY(files_status(disk_make_folder(notes), "make", "the job's folder", err));
  TRY(files_write(notes_script(notes).text, SCRIPT, strlen(SCRIPT), WRITE_DURABLY, err));
  TRY(files_write(path_join(notes, "job").text, source->text, source->size, WRITE_DURABLY, err));
  SCRATCH(scratch);
  for (int i = 0; i < source->file_count; i++)
    TRY(files_write(text_format(&scratch, "%s/file-%d", notes, i), source->files[i].bytes, source->files[i].size,
                    WRITE_DURABLY, err));
  SCOPED(sink_free) sink text = {0};
  write_description(source, threads, &text);
  return text.failed ? fail_no_memory(err) : files_write(description.text, text.bytes, text.size, WRITE_DURABLY, err);
}

bool notes_has_begun(const char *notes, int index) { return path_exists(note_of_task(notes, index, "").text); }

double notes_progress(const char *notes, int index) {
  SCOPED(sink_free) sink text = {0};
  disk_read(note_of_task(notes, index, "/progress").text, 0, &text);
  return fmin(fmax(strtod(sink_string(&text), NULL), 0), 1);
}

bool notes_outcome(const char *notes, int index, fault_list *faults) {
  SCOPED(sink_free) sink text = {0};
  if (disk_read(note_of_task(notes, index, "/outcome").text, 0, &text) != 0) return false;
  if (text.size > 0) faults_read_json(faults, text.bytes, text.size);
  return true;
}

const char *notes_last_words(const char *notes, int index, arena *pool) {
  SCOPED(sink_free) sink text = {0};
  disk_read(note_of_task(notes, index, ".log").text, 0, &text);
  if (text.size > 0 && text.bytes[text.size - 1] == '\n') text.size--;
  const size_t skipped = text.size > LAST_WORDS_BYTES && !text.failed ? text.size - LAST_WORDS_BYTES : 0;
  return text_format(pool, "%s", sink_string(&text) + skipped);
}
