/* One sbatch for a job, and one job array for many points of a sweep. */
#include <math.h>

#include "api/base/text.h"
#include "server/base/log.h"
#include "server/executors/slurm/cluster.h"
#include "server/executors/slurm/command.h"
#include "server/executors/slurm/notes.h"

enum { MOST_REFUSALS = 3, OWN_ARGUMENTS = 24, SWEEP_NICENESS = 100 };

/* Tasks of one job whose indices are first + 0 … array_size − 1. */
typedef struct {
  arena memory;
  int count, first;
  cluster_task **items;
} batch;

static bool is_unsent(const cluster *slurm, cluster_task *item) {
  if (!item->work || item->sent || item->work->abandoned) return false;
  const int index = task_index(item->work);
  item->sent = listing_find(&slurm->listing, &item->work->record.job, index) ||
               notes_has_begun(task_notes_folder(item->work).text, index);
  return !item->sent;
}

static bool belongs(const cluster *slurm, const batch *group, const task *work) {
  const int element = task_index(work) - group->first;
  return strcmp(work->record.job.text, group->items[0]->work->record.job.text) == 0 && element >= 0 &&
         element < slurm->config->array_size;
}

static void gather(const cluster *slurm, batch *group) {
  for (cluster_task *item = slurm->tasks; item < slurm->tasks + slurm->count; item++) {
    if (!item->work || (group->count > 0 && !belongs(slurm, group, item->work)) || !is_unsent(slurm, item)) continue;
    if (!group->items && !(group->items = ARRAY(&group->memory, cluster_task *, slurm->count))) return;
    if (group->count == 0) group->first = task_index(item->work);
    group->items[group->count++] = item;
  }
}

/* "--array=0-41,43,45-99". */
static const char *array_option(batch *group) {
  SCOPED(sink_free) sink text = {0};
  for (int from = 0, to; from < group->count; from = to + 1) {
    const int element = task_index(group->items[from]->work) - group->first;
    for (to = from;
         to + 1 < group->count && task_index(group->items[to + 1]->work) == task_index(group->items[to]->work) + 1;)
      to++;
    sink_printf(&text, "%s%d", from ? "," : "", element);
    if (to > from) sink_printf(&text, "-%d", element + to - from);
  }
  return text_format(&group->memory, "--array=%s", sink_string(&text));
}

typedef struct {
  int cores;
  double megabytes, minutes;
} resources;

/* Slurm kills a task that takes more than it asked for, and the estimate is made without a mesh. So this is generous:
 * twice the memory, and ten minutes plus 5 s for each MB of it plus a microsecond for each node and step. A core is
 * added for each 100,000 nodes and for each GB. */
static resources estimate(const cluster *slurm, const loaded_job *job) {
  const run_outline *outline = run_plan_outline(job->plan);
  const double *most = job->source.limits.most;
  double bytes = 2 * outline->bytes, seconds = 600 + 5e-6 * outline->bytes + 1e-6 * outline->nodes * outline->steps;
  if (most[LIMIT_MEMORY] > 0) bytes = fmin(bytes, most[LIMIT_MEMORY]);
  if (most[LIMIT_TIME] > 0) seconds = fmin(seconds, most[LIMIT_TIME] + 60);
  return (resources){.cores = (int)fmin(1 + outline->nodes / 1e5 + outline->bytes / 1e9, slurm->config->most_cores),
                     .megabytes = ceil(bytes / (1 << 20)) + 256,
                     .minutes = ceil(seconds / 60)};
}

/* Nothing in these arguments comes from a user. The operator's own are last, so they overrule the others. */
static fembem_status call_sbatch(cluster *slurm, batch *group, const char *notes, resources needs, fembem_error *err) {
  const slurm_config *config = slurm->config;
  const task_record *record = &group->items[0]->work->record;
  arena *pool = &group->memory;
  const char **arguments = ARRAY(pool, const char *, OWN_ARGUMENTS + config->option_count), **next = arguments;
  if (!arguments) return fail_no_memory(err);
  *next++ = "sbatch";
  *next++ = "--no-requeue";
  *next++ = "--output=/dev/null";
  *next++ = text_format(pool, "--chdir=%s", notes);
  *next++ = text_format(pool, "--job-name=%s",
                        slurm_job_name(pool, queue_identity(slurm->jobs), record->job.text, group->first));
  *next++ = text_format(pool, "--cpus-per-task=%d", needs.cores);
  *next++ = text_format(pool, "--mem=%.0f", needs.megabytes);
  *next++ = text_format(pool, "--time=%.0f", needs.minutes);
  if (record->points) {
    *next++ = array_option(group);
    *next++ = text_format(pool, "--nice=%d", SWEEP_NICENESS); /* lets single jobs pass */
  }
  if (config->partition) *next++ = text_format(pool, "--partition=%s", config->partition);
  if (config->account) *next++ = text_format(pool, "--account=%s", config->account);
  for (int i = 0; i < config->option_count; i++) *next++ = config->options[i];
  *next++ = text_format(pool, "%s", notes_script(notes).text);
  *next++ = slurm->program.text;
  *next++ = notes;
  *next = text_format(pool, "%d", group->first);
  SCOPED(sink_free) sink output = {0};
  return pool->failed ? fail_no_memory(err) : command_call(arguments, &slurm->stopping, &output, err);
}

static fembem_status prepare(const cluster *slurm, const task *work, resources *needs, fault_list *faults) {
  SCOPED(loaded_job_free) loaded_job job = {0};
  TRY(task_load(work, &job, faults));
  *needs = estimate(slurm, &job);
  fembem_error err;
  return storage_fault(faults, notes_write(task_notes_folder(work).text, &job.source, needs->cores, &err), &err);
}

/* Slurm may have the tasks although sbatch failed, so nothing is submitted until it has been asked. A queue that is
 * full will have room again, and is no refusal. */
static void note_refusal(cluster *slurm, const batch *group, const char *said) {
  const bool is_full = strstr(said, "MaxSubmit") || strstr(said, "temporarily");
  SCOPED(faults_free) fault_list faults = {0};
  faults_add(&faults, FAULT_FAILED, "", "Slurm does not take the job: %s", said);
  log_line("slurm job %s: %s", group->items[0]->work->record.job.text, said);
  slurm->listing_is_whole = false;
  for (int i = 0; i < group->count && !is_full; i++)
    if (++group->items[i]->refusals == MOST_REFUSALS) cluster_finish(group->items[i], &faults);
}

static void free_batch(batch *group) { arena_free(&group->memory); }

bool cluster_submit(cluster *slurm) {
  SCOPED(free_batch) batch group = {0};
  gather(slurm, &group);
  if (group.count == 0) return false;

  const task *work = group.items[0]->work;
  SCOPED(faults_free) fault_list faults = {0};
  resources needs;
  if (prepare(slurm, work, &needs, &faults) != FEMBEM_OK) {
    for (int i = 0; i < group.count; i++) cluster_finish(group.items[i], &faults);
    return true;
  }
  fembem_error err;
  if (call_sbatch(slurm, &group, task_notes_folder(work).text, needs, &err) != FEMBEM_OK) {
    note_refusal(slurm, &group, err.message);
    return false;
  }
  for (int i = 0; i < group.count; i++) group.items[i]->sent = true;
  return true;
}
