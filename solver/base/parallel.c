#include "solver/base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

enum { MOST_THREADS = 256 };

typedef struct {
  const run_control *control;
  parallel_task *task;
  void *context;
  int count;
  atomic_int next_task, next_thread;
} task_list;

static bool may_work(const run_control *control, int thread) {
  return thread < thread_count(control) && (!control->share || thread < *control->share);
}

static void *work(void *argument) {
  task_list *list = argument;
  const int thread = atomic_fetch_add(&list->next_thread, 1);
  for (int task; may_work(list->control, thread) && (task = atomic_fetch_add(&list->next_task, 1)) < list->count;)
    list->task(list->context, task, thread);
  return NULL;
}

fembem_status parallel_for(const run_control *control, run_phase phase, int count, parallel_task *task, void *context,
                           fembem_error *err) {
  task_list list = {.control = control, .task = task, .context = context, .count = count, .next_thread = 1};
  pthread_t others[MOST_THREADS];
  int started = 0;
  while (may_work(control, started + 1) && started + 1 < count && started < MOST_THREADS &&
         pthread_create(&others[started], NULL, work, &list) == 0)
    started++;

  fembem_status status = FEMBEM_OK;
  for (int next; status == FEMBEM_OK && (next = atomic_fetch_add(&list.next_task, 1)) < count;) {
    task(context, next, 0);
    status = control_poll(control, phase, (next + 1.0) / count, err);
  }
  atomic_store(&list.next_task, count);
  while (started > 0) pthread_join(others[--started], NULL);
  return status;
}
