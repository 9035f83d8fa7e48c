/* What the store's own files share. */
#pragma once

#include <stdatomic.h>

#include "server/base/files.h"
#include "server/store/database.h"
#include "server/store/store.h"

struct store {
  /* A status never waits for a write to reach the disk, or for a large mesh to be loaded. In memory the three are one.
   */
  database *writer, *reader, *loader;
  job_id identity;
  int64_t turn; /* of the task claimed last; used in the writer's transactions */
  file_path reserve;
  atomic_bool reserve_spent;
};

/* The store keeps a file of spare space. When the disk fills it gives that up, so that jobs can still be failed and
 * deleted, and it takes no new job until it has the space back. */
fembem_status store_restore_reserve(store *jobs, fembem_error *err);
/* Ends the writer's transaction. */
fembem_status store_commit(store *jobs, fembem_error *err);

/* These work inside a transaction of the caller's. */
void store_add_tasks(store *jobs, int64_t job, int points);
void store_add_inputs(database *db, int64_t job, const job_source *source);
bool store_has_inputs(database *db, int64_t job, const job_source *source);

job_id job_id_in(sqlite3_stmt *row, int column);
