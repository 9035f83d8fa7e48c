#include "server/store/database.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STATEMENTS = 64, BUSY_MILLISECONDS = 2000 };

struct database {
  pthread_mutex_t mutex;
  sqlite3 *connection;
  bool durable;
  fembem_status status;
  fembem_error error;
  int statement_count;
  struct {
    const char *sql;
    sqlite3_stmt *prepared;
  } statements[MOST_STATEMENTS];
};

/* Remembers the first failure. */
static bool check(database *db, int code) {
  if (db->status != FEMBEM_OK) return false;
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return true;
  const int cause = code == SQLITE_IOERR ? sqlite3_system_errno(db->connection) : 0;
  if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT)
    db->status = fail(&db->error, FEMBEM_LIMIT, "the disk that holds the job store is full");
  else
    db->status = fail(&db->error, FEMBEM_FAILED, "the job store failed: %s",
                      code == sqlite3_errcode(db->connection) ? sqlite3_errmsg(db->connection) : sqlite3_errstr(code));
  return false;
}

static fembem_status take_status(database *db, fembem_error *err) {
  const fembem_status status = db->status;
  if (status != FEMBEM_OK && err) *err = db->error;
  db->status = FEMBEM_OK;
  return status;
}

void database_script(database *db, const char *sql) {
  if (db->status == FEMBEM_OK) check(db, sqlite3_exec(db->connection, sql, NULL, NULL, NULL));
}

fembem_status database_open(const char *path, database **out, fembem_error *err) {
  database *db = *out = calloc(1, sizeof *db);
  if (!db) return fail_no_memory(err);
  pthread_mutex_init(&db->mutex, NULL);
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
  if (check(db, sqlite3_open_v2(path, &db->connection, flags, NULL)))
    sqlite3_busy_timeout(db->connection, BUSY_MILLISECONDS);
  database_script(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON;"
                      "PRAGMA secure_delete = FAST; PRAGMA journal_size_limit = 16777216; PRAGMA temp_store = MEMORY");
  const fembem_status status = take_status(db, err);
  if (status != FEMBEM_OK) {
    database_close(db);
    *out = NULL;
  }
  return status;
}

void database_close(database *db) {
  if (!db) return;
  for (int i = 0; i < db->statement_count; i++) sqlite3_finalize(db->statements[i].prepared);
  sqlite3_close(db->connection);
  free(db);
}

static sqlite3_stmt *prepare(database *db, const char *sql) {
  for (int i = 0; i < db->statement_count; i++)
    if (db->statements[i].sql == sql) return db->statements[i].prepared;
  sqlite3_stmt *prepared = NULL;
  if (!check(db, db->statement_count < MOST_STATEMENTS
                     ? sqlite3_prepare_v3(db->connection, sql, -1, SQLITE_PREPARE_PERSISTENT, &prepared, NULL)
                     : SQLITE_NOMEM))
    return NULL;
  db->statements[db->statement_count].sql = sql;
  return db->statements[db->statement_count++].prepared = prepared;
}

static int bind(sqlite3_stmt *statement, int place, sql_value value) {
  if (value.type == SQLITE_INTEGER) return sqlite3_bind_int64(statement, place, value.integer);
  if (value.type == SQLITE_TEXT) return sqlite3_bind_text(statement, place, value.bytes, -1, SQLITE_STATIC);
  return sqlite3_bind_blob64(statement, place, value.bytes, value.size, SQLITE_STATIC);
}

sqlite3_stmt *database_query(database *db, const char *sql, const sql_value *values) {
  sqlite3_stmt *statement = db->status == FEMBEM_OK ? prepare(db, sql) : NULL;
  if (!statement) return NULL;
  sqlite3_reset(statement);
  for (int k = 1; k <= sqlite3_bind_parameter_count(statement); k++) check(db, bind(statement, k, values[k]));
  return statement;
}

bool database_next(database *db, sqlite3_stmt *rows) {
  if (db->status != FEMBEM_OK) return false;
  const int code = sqlite3_step(rows);
  return check(db, code) && code == SQLITE_ROW;
}

int64_t database_integer(database *db, sqlite3_stmt *statement) {
  int64_t value = 0;
  while (database_next(db, statement)) value = sqlite3_column_int64(statement, 0);
  return value;
}

int database_changes(database *db, sqlite3_stmt *statement) {
  database_integer(db, statement);
  return db->status == FEMBEM_OK ? sqlite3_changes(db->connection) : 0;
}

bool database_check_memory(database *db, const arena *pool) {
  return check(db, pool->failed ? SQLITE_NOMEM : SQLITE_OK);
}

const char *database_copy(database *db, sqlite3_stmt *row, int column, arena *pool) {
  if (sqlite3_column_type(row, column) == SQLITE_NULL) return NULL;
  const void *bytes = sqlite3_column_blob(row, column);
  const size_t size = sqlite3_column_bytes(row, column);
  char *copy = ARRAY(pool, char, size + 1);
  if (!database_check_memory(db, pool)) return "";
  return bytes ? memcpy(copy, bytes, size) : copy;
}

void database_begin(database *db, transaction_kind kind) {
  pthread_mutex_lock(&db->mutex);
  if (kind != TO_READ && db->durable != (kind == TO_WRITE_DURABLY)) {
    database_script(db, db->durable ? "PRAGMA synchronous = NORMAL" : "PRAGMA synchronous = FULL");
    if (db->status == FEMBEM_OK) db->durable = !db->durable;
  }
  EXECUTE(db, kind == TO_READ ? "BEGIN" : "BEGIN IMMEDIATE");
}

fembem_status database_end(database *db, fembem_error *err) {
  for (int i = 0; i < db->statement_count; i++) sqlite3_reset(db->statements[i].prepared);
  EXECUTE(db, "COMMIT");
  if (!sqlite3_get_autocommit(db->connection)) sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
  const fembem_status status = take_status(db, err);
  pthread_mutex_unlock(&db->mutex);
  return status;
}

void database_rewind_log(database *db) {
  pthread_mutex_lock(&db->mutex);
  sqlite3_wal_checkpoint_v2(db->connection, NULL, SQLITE_CHECKPOINT_RESTART, NULL, NULL);
  pthread_mutex_unlock(&db->mutex);
}
