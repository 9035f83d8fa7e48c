/* Follows the tasks on the cluster, and cancels those that are no longer wanted. */
#include "api/base/text.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/executors/slurm/cluster.h"
#include "server/executors/slurm/command.h"
#include "server/executors/slurm/notes.h"

enum { MOST_CANCELLED = 500 }; /* in one call */
/* How long a network file system may take to show a file that a node wrote. */
static const double FILE_LAG_SECONDS = 60;

static const struct {
  const char *state;
  fault_kind kind;
  const char *cause;
} kills[] = {
    {"TIMEOUT", FAULT_TIME_LIMIT, "Slurm ended the task at its time limit"},
    {"DEADLINE", FAULT_TIME_LIMIT, "Slurm ended the task at its deadline"},
    {"OUT_OF_MEMORY", FAULT_NO_MEMORY, "Slurm ended the task because it took more memory than it had asked for"},
    {"NODE_FAIL", FAULT_FAILED, "Slurm lost the task's node"},
    {"BOOT_FAIL", FAULT_FAILED, "the task's node did not start"},
    {"PREEMPTED", FAULT_FAILED, "Slurm gave the task's node to another job"},
    {"CANCELLED", FAULT_FAILED, "the task was cancelled in Slurm"},
    {NULL, FAULT_FAILED, "the task left no outcome; the nodes must see the program and the results folder"},
};

/* Reasons for which a task stays pending for ever. */
static bool is_blocked(const char *reason) {
  return strcmp(reason, "PartitionConfig") == 0 || strcmp(reason, "PartitionTimeLimit") == 0;
}

static void add_cause(const cluster_task *item, const slurm_row *row, const char *notes, fault_list *faults) {
  if (item->blocked) {
    faults_add(faults, FAULT_LIMIT, "",
               "the task asks for more cores, memory or time than the partition allows; the daemon's --slurm-cores, "
               "--max-memory and --max-time bound what it asks for");
    return;
  }
  int i = 0;
  while (kills[i].state && (!row || strcmp(kills[i].state, row->state) != 0)) i++;
  SCRATCH(scratch);
  const char *words = notes_last_words(notes, task_index(item->work), &scratch);
  faults_add(faults, kills[i].kind, "", "%s (%s)%s%s", kills[i].cause, row ? row->state : "Slurm no longer lists it",
             *words ? ": " : "", words);
}

static void begin(cluster_task *item) {
  if (!item->begun) task_begin(item->work);
  item->begun = true;
}

static void conclude(cluster_task *item, const slurm_row *row) {
  const file_path notes = task_notes_folder(item->work);
  SCOPED(faults_free) fault_list faults = {0};
  if (notes_outcome(notes.text, task_index(item->work), &faults)) {
    begin(item);
  } else if (!item->work->abandoned) {
    if (item->ended == 0) item->ended = clock_seconds();
    const bool may_lag = row && strcmp(row->state, "COMPLETED") == 0;
    if (may_lag && clock_seconds() < item->ended + FILE_LAG_SECONDS) return;
    add_cause(item, row, notes.text, &faults);
  }
  cluster_finish(item, &faults);
}

typedef struct {
  arena memory;
  int count;
  long last;
  const char *arguments[MOST_CANCELLED + 2];
} cancel_list;

static void cancel_later(cancel_list *list, long array) {
  if (array != list->last && list->count < MOST_CANCELLED)
    list->arguments[++list->count] = text_format(&list->memory, "%ld", list->last = array);
}

static void review(const cluster *slurm, cluster_task *item, cancel_list *cancels) {
  task *work = item->work;
  const slurm_row *row = listing_find(&slurm->listing, &work->record.job, task_index(work));
  if (row) item->sent = true;
  if (!row || row->phase == SLURM_ENDED) {
    if (item->sent || work->abandoned) conclude(item, row);
  } else if (row->phase == SLURM_RUNNING) {
    begin(item);
    const double progress = notes_progress(task_notes_folder(work).text, task_index(work));
    if (progress > work->progress) work->progress = progress;
  } else if ((item->blocked = is_blocked(row->reason))) {
    cancel_later(cancels, row->array);
  }
}

/* The store decides, so a job that was cancelled just before a restart, or while Slurm was down, is stopped too. */
static bool is_unwanted(const cluster *slurm, const job_id *id) {
  SCRATCH(scratch);
  job_record job;
  return queue_get(slurm->jobs, id->text, &scratch, &job, NULL) == FEMBEM_OK &&
         (!job.sequence || job_has_ended(job.status));
}

static void cancel_unwanted(cluster *slurm, cancel_list *cancels) {
  const slurm_row *asked = NULL;
  bool unwanted = false;
  for (int i = 0; i < slurm->listing.count; i++) {
    const slurm_row *row = &slurm->listing.rows[i];
    if (row->phase == SLURM_ENDED) continue;
    if (!asked || strcmp(asked->job.text, row->job.text) != 0) unwanted = is_unwanted(slurm, &(asked = row)->job);
    if (unwanted) cancel_later(cancels, row->array);
  }
  slurm->needs_poll = cancels->count > 0;
  SCOPED(sink_free) sink output = {0};
  fembem_error err;
  if (cancels->count > 0 && command_call(cancels->arguments, &slurm->stopping, &output, &err) != FEMBEM_OK)
    log_line("slurm %s", err.message);
}

static bool refresh_listing(cluster *slurm) {
  static const char format[] = "--format=" LISTING_FORMAT;
  const char *const squeue[] = {"squeue", "--me", "--all", "--array", "--states=all", "--noheader", format, NULL};
  SCOPED(sink_free) sink output = {0};
  fembem_error err;
  const bool answered =
      command_call(squeue, &slurm->stopping, &output, &err) == FEMBEM_OK &&
      listing_read(&slurm->listing, queue_identity(slurm->jobs), sink_string(&output), &err) == FEMBEM_OK;
  if (answered && slurm->is_down) log_line("slurm answers again");
  if (!answered && !slurm->is_down && !slurm->stopping)
    log_line("slurm does not answer, so its tasks wait: %s", err.message);
  slurm->is_down = !answered;
  return slurm->listing_is_whole = answered;
}

void cluster_poll(cluster *slurm) {
  if (!refresh_listing(slurm)) {
    for (int i = 0; i < slurm->count; i++) slurm->tasks[i].refusals = 0;
    return;
  }
  cancel_list cancels = {.arguments = {"scancel"}};
  for (int i = 0; i < slurm->count; i++)
    if (slurm->tasks[i].work) review(slurm, &slurm->tasks[i], &cancels);
  cancel_unwanted(slurm, &cancels);
  arena_free(&cancels.memory);
}
