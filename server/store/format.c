#include "server/store/format.h"

#include <stdio.h>

enum { APPLICATION_ID = 0x46454d42 }; /* "FEMB" */

/* Dates are milliseconds since 1970. The files of a job are in a folder named by its id. */
const char *const format_steps[] = {
    /* One row: what tells this store's tasks on a cluster from any other's. */
    "CREATE TABLE identity (id TEXT NOT NULL);"
    "INSERT INTO identity VALUES (lower(hex(randomblob(6))));"

    /* `points` is 0 unless the job is a sweep, and `error` is a problem document. */
    "CREATE TABLE jobs ("
    "  sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, name TEXT NOT NULL, status TEXT NOT NULL,"
    "  created INTEGER NOT NULL, started INTEGER, finished INTEGER,"
    "  points INTEGER NOT NULL, points_done INTEGER NOT NULL DEFAULT 0, error TEXT, idempotency_key TEXT);"
    "CREATE INDEX jobs_by_status ON jobs (status, sequence);"
    "CREATE INDEX jobs_by_finish ON jobs (finished) WHERE finished IS NOT NULL;"
    "CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;"

    /* What was posted, byte for byte: one 'job', and any number of 'setting' and of 'file'. */
    "CREATE TABLE inputs ("
    "  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, kind TEXT NOT NULL, position INTEGER NOT NULL,"
    "  name TEXT, bytes BLOB NOT NULL, PRIMARY KEY (job, kind, position));"

    /* The `files` array of a job that has succeeded. */
    "CREATE TABLE listings (job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, files TEXT NOT NULL);"

    /* The work that is left: a point of a sweep, or with point -1 the job itself. A task is 'waiting', 'running' in the
     * daemon, or 'away' on a cluster. `crashes` counts the daemons that died while it ran. */
    "CREATE TABLE tasks ("
    "  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, point INTEGER NOT NULL, turn INTEGER NOT NULL,"
    "  state TEXT NOT NULL DEFAULT 'waiting', crashes INTEGER NOT NULL DEFAULT 0,"
    "  PRIMARY KEY (job, point)) WITHOUT ROWID;"
    "CREATE INDEX tasks_by_turn ON tasks (state, turn);"

    /* Folders that are still to be removed. */
    "CREATE TABLE leftovers (id TEXT PRIMARY KEY) WITHOUT ROWID;"

    "CREATE TABLE totals (status TEXT PRIMARY KEY, jobs INTEGER NOT NULL DEFAULT 0) WITHOUT ROWID;"
    "INSERT INTO totals (status) VALUES ('queued'), ('running'), ('succeeded'), ('failed'), ('cancelled');"
    "CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN"
    "  UPDATE totals SET jobs = jobs + 1 WHERE status = new.status;"
    "END;"
    "CREATE TRIGGER job_changed AFTER UPDATE OF status ON jobs BEGIN"
    "  UPDATE totals SET jobs = jobs - 1 WHERE status = old.status;"
    "  UPDATE totals SET jobs = jobs + 1 WHERE status = new.status;"
    "END;"
    "CREATE TRIGGER job_deleted AFTER DELETE ON jobs BEGIN"
    "  UPDATE totals SET jobs = jobs - 1 WHERE status = old.status;"
    "  INSERT OR IGNORE INTO leftovers VALUES (old.id);"
    "END;",

    NULL};

fembem_status format_upgrade(database *db, const char *const *steps, fembem_error *err) {
  int newest = 0;
  while (steps[newest]) newest++;

  database_begin(db, TO_WRITE_DURABLY);
  const int format = (int)QUERY_INTEGER(db, "PRAGMA user_version");
  const bool is_empty = format == 0 && QUERY_INTEGER(db, "SELECT count(*) FROM sqlite_schema") == 0;
  const bool is_ours = is_empty || (format > 0 && QUERY_INTEGER(db, "PRAGMA application_id") == APPLICATION_ID);
  if (is_ours && format < newest) {
    for (int step = format; step < newest; step++) database_script(db, steps[step]);
    char mark[96];
    snprintf(mark, sizeof mark, "PRAGMA application_id = %d; PRAGMA user_version = %d", APPLICATION_ID, newest);
    database_script(db, mark);
  }
  TRY(database_end(db, err));

  if (!is_ours) return fail(err, FEMBEM_INVALID, "the job store is a database of some other program");
  if (format <= newest) return FEMBEM_OK;
  return fail(err, FEMBEM_INVALID, "the job store has format %d and this fembem reads up to %d; use a newer fembem",
              format, newest);
}
