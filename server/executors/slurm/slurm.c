/* Runs tasks on a Slurm cluster. It stores nothing of its own: what has been submitted is known to Slurm (listing.h),
 * and what has run shows in the shared folder (notes.h). */
#include <errno.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/executors/slurm/cluster.h"
#include "server/executors/slurm/command.h"

static const double TICK_SECONDS = 0.1;

static void take_tasks(cluster *slurm) {
  int kept = 0;
  for (int i = 0; i < slurm->count; i++)
    if (slurm->tasks[i].work) slurm->tasks[kept++] = slurm->tasks[i];
  slurm->count = kept;
  for (task *work; slurm->count < slurm->config->most_tasks && (work = task_take_away(slurm->jobs));)
    slurm->tasks[slurm->count++] = (cluster_task){.work = work};
}

static void tick(void *context) {
  cluster *slurm = context;
  take_tasks(slurm);
  if ((slurm->count > 0 || slurm->needs_poll) && clock_seconds() >= slurm->next_poll) {
    cluster_poll(slurm);
    slurm->next_poll = clock_seconds() + slurm->config->poll_seconds;
  }
  while (slurm->listing_is_whole && !slurm->stopping && cluster_submit(slurm))
    if (clock_seconds() >= slurm->next_poll) break;
}

/* The tasks go on in Slurm, and the next daemon finds them. */
static void join_cluster(executor *self) {
  cluster *slurm = (cluster *)self;
  slurm->stopping = true;
  ticker_stop(&slurm->timer);
  for (int i = 0; i < slurm->count; i++)
    if (slurm->tasks[i].work) cluster_finish(&slurm->tasks[i], &(fault_list){.kind = FAULT_CANCELLED});
  arena_free(&slurm->listing.memory);
  free(slurm->tasks);
  free(slurm);
}

fembem_status slurm_start(queue *jobs, const slurm_config *config, executor **out, fembem_error *err) {
  cluster *slurm = malloc(sizeof *slurm);
  if (!slurm) return fail_no_memory(err);
  *slurm = (cluster){.base = {join_cluster},
                     .jobs = jobs,
                     .config = config,
                     .tasks = calloc(config->most_tasks, sizeof *slurm->tasks),
                     .needs_poll = true};
  *out = &slurm->base;
  if (!slurm->tasks) return fail_no_memory(err);
  if (config->program)
    slurm->program = path_join("", config->program);
  else if (!realpath("/proc/self/exe", slurm->program.text))
    return files_status(errno, "find", "this program", err);

  SCOPED(sink_free) sink usage = {0};
  TRY(command_call((const char *[]){"sbatch", "--usage", NULL}, &slurm->stopping, &usage, err));
  return ticker_start(&slurm->timer, TICK_SECONDS, tick, slurm, err);
}
