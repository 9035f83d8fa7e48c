/* A job's row, from its admission to its deletion. */
#include "server/base/clock.h"
#include "server/store/state.h"

const char *const job_status_names[JOB_STATUS_COUNT] = {"queued", "running", "succeeded", "failed", "cancelled"};

bool job_status_named(const char *name, job_status *status) {
  for (int i = 0; name && i < JOB_STATUS_COUNT; i++)
    if (strcmp(name, job_status_names[i]) == 0) {
      *status = i;
      return true;
    }
  return false;
}

static admission admit(store *jobs, const new_job *job, int most_queued, job_id *id) {
  database *db = jobs->writer;
  sqlite3_stmt *earlier =
      QUERY(db, "SELECT sequence, id FROM jobs WHERE idempotency_key = ?1", sql_text(job->idempotency_key));
  if (database_next(db, earlier)) {
    *id = job_id_in(earlier, 1);
    return store_has_inputs(db, sqlite3_column_int64(earlier, 0), job->source) ? ADDED_BEFORE : KEY_TAKEN;
  }
  if (QUERY_INTEGER(db, "SELECT jobs FROM totals WHERE status = 'queued'") >= most_queued) return QUEUE_FULL;

  const int64_t sequence = QUERY_INTEGER(db,
                                         "INSERT INTO jobs (id, name, status, created, points, idempotency_key) "
                                         "VALUES (?1, ?2, 'queued', ?3, ?4, ?5) RETURNING sequence",
                                         sql_text(id->text), sql_text(job->name), sql_integer(clock_date()),
                                         sql_integer(job->points), sql_text(job->idempotency_key));
  store_add_inputs(db, sequence, job->source);
  store_add_tasks(jobs, sequence, job->points);
  return ADDED;
}

fembem_status store_add(store *jobs, const new_job *job, int most_queued, job_id *id, admission *outcome,
                        fembem_error *err) {
  TRY(store_restore_reserve(jobs, err));
  database_begin(jobs->writer, TO_WRITE_DURABLY);
  *outcome = admit(jobs, job, most_queued, id);
  return store_commit(jobs, err);
}

#define SELECT_RECORD "SELECT sequence, id, name, status, created, started, finished, points, points_done, error"

static job_record record_in(database *db, sqlite3_stmt *row, arena *pool) {
  job_record record = {.sequence = sqlite3_column_int64(row, 0),
                       .id = job_id_in(row, 1),
                       .name = database_copy(db, row, 2, pool),
                       .created = sqlite3_column_int64(row, 4),
                       .started = sqlite3_column_int64(row, 5),
                       .finished = sqlite3_column_int64(row, 6),
                       .points = sqlite3_column_int(row, 7),
                       .points_done = sqlite3_column_int(row, 8),
                       .error = database_copy(db, row, 9, pool)};
  job_status_named((const char *)sqlite3_column_text(row, 3), &record.status);
  record.progress = record.points ? (double)record.points_done / record.points : record.status == JOB_SUCCEEDED;
  return record;
}

fembem_status store_get(store *jobs, const char *id, arena *pool, job_record *record, fembem_error *err) {
  database *db = jobs->reader;
  *record = (job_record){0};
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, SELECT_RECORD " FROM jobs WHERE id = ?1", sql_text(id));
  if (database_next(db, row)) *record = record_in(db, row, pool);
  return database_end(db, err);
}

fembem_status store_get_files(store *jobs, const char *id, arena *pool, const char **files, fembem_error *err) {
  database *db = jobs->reader;
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, "SELECT files FROM listings JOIN jobs ON job = sequence WHERE id = ?1", sql_text(id));
  *files = database_next(db, row) ? database_copy(db, row, 0, pool) : NULL;
  return database_end(db, err);
}

fembem_status store_list(store *jobs, const job_filter *filter, arena *pool, job_record *records, int *count,
                         fembem_error *err) {
  database *db = jobs->reader;
  const char *sql = filter->status ? SELECT_RECORD
                        " FROM jobs WHERE status = ?3 AND sequence < ?1 ORDER BY sequence DESC LIMIT ?2"
                                   : SELECT_RECORD " FROM jobs WHERE sequence < ?1 ORDER BY sequence DESC LIMIT ?2";
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, sql, sql_integer(filter->before), sql_integer(filter->limit), sql_text(filter->status));
  for (*count = 0; database_next(db, row); ++*count) records[*count] = record_in(db, row, pool);
  return database_end(db, err);
}

fembem_status store_count(store *jobs, int64_t counts[JOB_STATUS_COUNT], fembem_error *err) {
  database_begin(jobs->reader, TO_READ);
  for (int i = 0; i < JOB_STATUS_COUNT; i++)
    counts[i] = QUERY_INTEGER(jobs->reader, "SELECT jobs FROM totals WHERE status = ?1", sql_text(job_status_names[i]));
  return database_end(jobs->reader, err);
}

fembem_status store_end(store *jobs, const char *id, job_status status, const char *report, bool *changed,
                        fembem_error *err) {
  database *db = jobs->writer;
  const bool succeeded = status == JOB_SUCCEEDED;
  database_begin(db, TO_WRITE_DURABLY);
  const int64_t job = QUERY_INTEGER(
      db,
      "UPDATE jobs SET status = ?2, finished = ?3, error = ?4 WHERE id = ?1 AND finished IS NULL RETURNING sequence",
      sql_text(id), sql_text(job_status_names[status]), sql_integer(clock_date()), sql_text(succeeded ? NULL : report));
  *changed = job != 0;
  if (*changed) {
    EXECUTE(db, "DELETE FROM tasks WHERE job = ?1", sql_integer(job));
    if (succeeded)
      EXECUTE(db, "INSERT INTO listings VALUES (?1, ?2)", sql_integer(job), sql_text(report));
    else
      EXECUTE(db, "INSERT OR IGNORE INTO leftovers VALUES (?1)", sql_text(id));
  }
  return store_commit(jobs, err);
}

fembem_status store_delete(store *jobs, const char *id, fembem_error *err) {
  database_begin(jobs->writer, TO_WRITE_DURABLY);
  EXECUTE(jobs->writer, "DELETE FROM jobs WHERE id = ?1", sql_text(id));
  return store_commit(jobs, err);
}

fembem_status store_expire(store *jobs, int64_t before, int keep, fembem_error *err) {
  database *db = jobs->writer;
  database_begin(db, TO_WRITE_DURABLY);
  EXECUTE(db, "DELETE FROM jobs WHERE sequence IN (SELECT sequence FROM jobs WHERE finished < ?1 LIMIT 500)",
          sql_integer(before));
  if (keep > 0)
    EXECUTE(db,
            "DELETE FROM jobs WHERE sequence IN "
            "(SELECT sequence FROM jobs WHERE finished IS NOT NULL ORDER BY finished DESC LIMIT -1 OFFSET ?1)",
            sql_integer(keep));
  return store_commit(jobs, err);
}

fembem_status store_next_leftover(store *jobs, job_id *id, fembem_error *err) {
  database *db = jobs->reader;
  const job_id after = *id;
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, "SELECT id FROM leftovers WHERE id > ?1 ORDER BY id LIMIT 1", sql_text(after.text));
  *id = database_next(db, row) ? job_id_in(row, 0) : (job_id){0};
  return database_end(db, err);
}

fembem_status store_forget_leftover(store *jobs, const char *id, fembem_error *err) {
  database_begin(jobs->writer, TO_WRITE);
  EXECUTE(jobs->writer, "DELETE FROM leftovers WHERE id = ?1", sql_text(id));
  return store_commit(jobs, err);
}
