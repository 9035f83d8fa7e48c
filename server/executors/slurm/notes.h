/* What the daemon and a task on a node tell each other, in the job's notes folder:
 *
 *     task.sh     the batch script, the same for every job
 *     job, file-K the job's text and its files, under names that no user chose
 *     task.json   {settings, files (their names), limits, threads}; written last
 *     K/          made by task K as it starts. Only one process can make it, so no task runs twice.
 *     K/progress  a number from 0 to 1
 *     K/outcome   empty if the task has succeeded, and else a problem document
 *     K.log       what it printed
 */
#pragma once

#include "api/run.h"
#include "server/base/files.h"

/* The daemon's side. Notes that are there already are left as they are. */
fembem_status notes_write(const char *notes, const job_source *source, int threads, fembem_error *err);
file_path notes_script(const char *notes);
bool notes_has_begun(const char *notes, int index);
double notes_progress(const char *notes, int index);
/* False if the task has left no outcome. */
bool notes_outcome(const char *notes, int index, fault_list *faults);
/* The end of what the task printed, or "". */
const char *notes_last_words(const char *notes, int index, arena *pool);

/* The node's side, which is `fembem run --task NOTES/K`. Returns the exit status. */
int notes_run_task(const char *task_folder);
