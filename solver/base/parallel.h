/* Loops on several threads, and loops in vector instructions. */
#pragma once

#include "solver/base/control.h"

/* Compiles a function for several instruction sets; the loader picks the best one that the processor has. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

/* Does one task. `thread` is below the thread count, for indexing work space. */
typedef void parallel_task(void *context, int task, int thread);

/* Runs tasks 0 … count − 1, handed out in order, on at most control->threads threads, the caller's among them.
 * The caller polls between its tasks, and a cancellation skips those not yet begun. */
fembem_status parallel_for(const run_control *control, run_phase phase, int count, parallel_task *task, void *context,
                           fembem_error *err);

static inline int thread_count(const run_control *control) { return control->threads > 1 ? control->threads : 1; }
