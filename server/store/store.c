#include "server/store/state.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/store/format.h"

enum { RESERVE_BYTES = 1 << 20 };

job_id job_id_in(sqlite3_stmt *row, int column) {
  const char *text = (const char *)sqlite3_column_text(row, column);
  job_id id;
  snprintf(id.text, sizeof id.text, "%s", text ? text : "");
  return id;
}

fembem_status store_restore_reserve(store *jobs, fembem_error *err) {
  if (!jobs->reserve.text[0] || !jobs->reserve_spent) return FEMBEM_OK;
  SCOPED(disk_close) const int file = open(jobs->reserve.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file >= 0 && (errno = posix_fallocate(file, 0, RESERVE_BYTES)) == 0) {
    jobs->reserve_spent = false;
    return FEMBEM_OK;
  }
  const fembem_status status = files_status(errno, "keep space for", "the job store", err);
  unlink(jobs->reserve.text);
  return status;
}

fembem_status store_commit(store *jobs, fembem_error *err) {
  const fembem_status status = database_end(jobs->writer, err);
  if (status == FEMBEM_LIMIT) {
    unlink(jobs->reserve.text);
    jobs->reserve_spent = true;
    database_rewind_log(jobs->writer); /* now, before a job's files take the space */
  }
  return status;
}

static fembem_status connect_to_file(store *jobs, const char *folder, fembem_error *err) {
  const file_path path = path_join(folder, "jobs.db");
  jobs->reserve = path_join(folder, "reserve");
  unlink(jobs->reserve.text); /* so that a daemon can start on a full disk */
  jobs->reserve_spent = true;
  TRY(database_open(path.text, &jobs->writer, err));
  TRY(format_upgrade(jobs->writer, format_steps, err));
  TRY(database_open(path.text, &jobs->reader, err));
  return database_open(path.text, &jobs->loader, err);
}

static fembem_status connect_to_memory(store *jobs, fembem_error *err) {
  TRY(database_open(":memory:", &jobs->writer, err));
  jobs->reader = jobs->loader = jobs->writer;
  return format_upgrade(jobs->writer, format_steps, err);
}

static fembem_status read_state(store *jobs, fembem_error *err) {
  database *db = jobs->reader;
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, "SELECT id FROM identity");
  if (database_next(db, row)) jobs->identity = job_id_in(row, 0);
  jobs->turn = QUERY_INTEGER(db, "SELECT min(turn) FROM tasks WHERE turn > 0");
  return database_end(db, err);
}

fembem_status store_open(const char *folder, store **out, fembem_error *err) {
  *out = NULL;
  store *jobs = calloc(1, sizeof *jobs);
  if (!jobs) return fail_no_memory(err);
  fembem_status status = folder ? connect_to_file(jobs, folder, err) : connect_to_memory(jobs, err);
  if (status == FEMBEM_OK) status = read_state(jobs, err);
  if (status != FEMBEM_OK) {
    store_close(jobs);
    return status;
  }
  store_restore_reserve(jobs, NULL);
  *out = jobs;
  return FEMBEM_OK;
}

void store_close(store *jobs) {
  if (!jobs) return;
  if (jobs->reader != jobs->writer) {
    database_close(jobs->reader);
    database_close(jobs->loader);
  }
  database_close(jobs->writer);
  free(jobs);
}

const char *store_identity(const store *jobs) { return jobs->identity.text; }
