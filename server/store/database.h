/* One connection to SQLite, used by one thread at a time, a transaction at a time. The first failure is remembered and
 * the statements after it do nothing, so a transaction needs one check:
 *
 *     database_begin(db, TO_WRITE);
 *     EXECUTE(db, "DELETE FROM jobs WHERE id = ?1", sql_text(id));
 *     return database_end(db, err);
 *
 * A full disk is FEMBEM_LIMIT, and every other failure FEMBEM_FAILED. */
#pragma once

#include <sqlite3.h>
#include <stdint.h>

#include "solver/base/arena.h"
#include "solver/base/error.h"

typedef struct database database;

fembem_status database_open(const char *path, database **out, fembem_error *err);
void database_close(database *db); /* NULL is fine. */

/* Every write survives the death of the process. A durable one survives a loss of power too. */
typedef enum { TO_READ, TO_WRITE, TO_WRITE_DURABLY } transaction_kind;

void database_begin(database *db, transaction_kind kind);
/* Commits, or after a failure rolls back. */
fembem_status database_end(database *db, fembem_error *err);
/* Between transactions. The next writes then go to space that the write-ahead log already has. */
void database_rewind_log(database *db);

/* Texts and bytes are borrowed until the transaction ends. A NULL text is SQL's NULL. */
typedef struct {
  int type;
  int64_t integer;
  const char *bytes;
  size_t size;
} sql_value;

static inline sql_value sql_integer(int64_t value) { return (sql_value){.type = SQLITE_INTEGER, .integer = value}; }
static inline sql_value sql_text(const char *text) { return (sql_value){.type = SQLITE_TEXT, .bytes = text}; }
static inline sql_value sql_bytes(const char *bytes, size_t size) {
  return (sql_value){.type = SQLITE_BLOB, .bytes = size ? bytes : "", .size = size};
}

/* `sql` is a literal, which is prepared once. values[k] is bound to ?k, from 1 on. */
sqlite3_stmt *database_query(database *db, const char *sql, const sql_value *values);
/* Steps to the next row, if there is one. */
bool database_next(database *db, sqlite3_stmt *rows);
/* Runs a statement to its end. The first gives the number of rows that it changed, and the second the integer in its
 * last row, or 0. */
int database_changes(database *db, sqlite3_stmt *statement);
int64_t database_integer(database *db, sqlite3_stmt *statement);
/* Several statements, with no values. */
void database_script(database *db, const char *sql);

#define QUERY(db, sql, ...) database_query(db, sql, (const sql_value[]){{0}, __VA_ARGS__})
#define EXECUTE(db, ...) database_changes(db, QUERY(db, __VA_ARGS__))
#define QUERY_INTEGER(db, ...) database_integer(db, QUERY(db, __VA_ARGS__))

/* A copy of a column with a NUL after it; NULL for SQL's NULL. Without memory the transaction fails. */
const char *database_copy(database *db, sqlite3_stmt *row, int column, arena *pool);
/* Fails the transaction if the pool has run out of memory, and says whether all is still well. */
bool database_check_memory(database *db, const arena *pool);
