/* Removes what is no longer wanted. A folder is entered as a leftover in the transaction that dooms it, and forgotten
 * only when it has gone, so no crash leaves one behind. */
#include "server/base/clock.h"
#include "server/base/lock.h"
#include "server/queue/state.h"

static bool is_under_way(queue *jobs, const char *id) {
  LOCK(&jobs->turns);
  for (const task *work = jobs->under_way; work; work = work->next)
    if (strcmp(work->record.job.text, id) == 0) return true;
  return false;
}

void queue_remove_leftovers(queue *jobs) {
  LOCK(&jobs->tidying);
  job_id id = {0};
  while (!jobs->stopped && store_next_leftover(jobs->store, &id, NULL) == FEMBEM_OK && id.text[0])
    if (!is_under_way(jobs, id.text) && files_remove(queue_folder(jobs, id.text).text))
      store_forget_leftover(jobs->store, id.text, NULL);
}

void queue_tidy(void *context) {
  queue *jobs = context;
  const double oldest = (double)clock_date() - 1e3 * jobs->options.keep_seconds;
  if (jobs->options.keep_seconds > 0 && oldest > 0)
    store_expire(jobs->store, (int64_t)oldest, jobs->options.keep_count, NULL);
  queue_remove_leftovers(jobs);
}
