/* Whose turn it is. Tasks run in the order of their turns, and within a turn the older job goes first. A new job gets
 * the next turn, and a sweep takes one turn for each point. So a small job waits for at most one point of each sweep,
 * and a stream of small jobs does not hold a sweep up for ever. */
#include "server/base/clock.h"
#include "server/store/state.h"

enum { TURN_OF_COLLECTING = -2, TURN_AFTER_CRASH = -1 };

static void add_task(database *db, int64_t job, int point, int64_t turn) {
  EXECUTE(db, "INSERT INTO tasks (job, point, turn) VALUES (?1, ?2, ?3)", sql_integer(job), sql_integer(point),
          sql_integer(turn));
}

void store_add_tasks(store *jobs, int64_t job, int points) {
  if (points == 0) add_task(jobs->writer, job, WHOLE_JOB, jobs->turn + 1);
  for (int point = 0; point < points; point++) add_task(jobs->writer, job, point, jobs->turn + 1 + point);
}

static void mark_running(database *db, const char *id) {
  EXECUTE(db, "UPDATE jobs SET status = 'running', started = ?2 WHERE id = ?1 AND status = 'queued'", sql_text(id),
          sql_integer(clock_date()));
}

fembem_status store_claim(store *jobs, claim_kind kind, int most_crashes, task_record *task, bool *found,
                          fembem_error *err) {
  database *db = jobs->writer;
  database_begin(db, TO_WRITE);
  sqlite3_stmt *row = QUERY(db,
                            "SELECT id, point, points, points_done, crashes, job, turn "
                            "FROM tasks CROSS JOIN jobs ON job = sequence "
                            "WHERE state = 'waiting' AND turn BETWEEN ?1 AND ?2 ORDER BY turn, job LIMIT 1",
                            sql_integer(kind == CLAIM_AWAY ? TURN_AFTER_CRASH : TURN_OF_COLLECTING),
                            sql_integer(kind == CLAIM_COLLECTING ? TURN_OF_COLLECTING : INT64_MAX));
  *found = database_next(db, row) && sqlite3_column_int(row, 4) <= most_crashes;
  if (*found) {
    *task = (task_record){.job = job_id_in(row, 0),
                          .point = sqlite3_column_int(row, 1),
                          .points = sqlite3_column_int(row, 2),
                          .points_done = sqlite3_column_int(row, 3),
                          .crashes = sqlite3_column_int(row, 4)};
    const int64_t job = sqlite3_column_int64(row, 5), turn = sqlite3_column_int64(row, 6);
    if (turn > jobs->turn) jobs->turn = turn;
    EXECUTE(db, "UPDATE tasks SET state = ?3 WHERE job = ?1 AND point = ?2", sql_integer(job), sql_integer(task->point),
            sql_text(kind == CLAIM_AWAY ? "away" : "running"));
    if (kind != CLAIM_AWAY) mark_running(db, task->job.text);
  }
  return store_commit(jobs, err);
}

fembem_status store_mark_running(store *jobs, const char *id, fembem_error *err) {
  database_begin(jobs->writer, TO_WRITE);
  mark_running(jobs->writer, id);
  return store_commit(jobs, err);
}

fembem_status store_end_point(store *jobs, const char *id, int point, fembem_error *err) {
  database *db = jobs->writer;
  database_begin(db, TO_WRITE);
  const int64_t job = QUERY_INTEGER(db, "SELECT sequence FROM jobs WHERE id = ?1", sql_text(id));
  if (EXECUTE(db, "DELETE FROM tasks WHERE job = ?1 AND point = ?2", sql_integer(job), sql_integer(point))) {
    const bool was_last = QUERY_INTEGER(
        db, "UPDATE jobs SET points_done = points_done + 1 WHERE sequence = ?1 RETURNING points_done = points",
        sql_integer(job));
    if (was_last) add_task(db, job, WHOLE_JOB, TURN_OF_COLLECTING);
  }
  return store_commit(jobs, err);
}

fembem_status store_requeue(store *jobs, bool after_crash, fembem_error *err) {
  database *db = jobs->writer;
  database_begin(db, TO_WRITE_DURABLY);
  if (after_crash)
    EXECUTE(db, "UPDATE tasks SET crashes = crashes + 1, turn = min(turn, ?1) WHERE state = 'running'",
            sql_integer(TURN_AFTER_CRASH));
  EXECUTE(db, "UPDATE tasks SET state = 'waiting' WHERE state IN ('running', 'away')");
  EXECUTE(db, "UPDATE jobs SET status = 'queued', started = NULL WHERE status = 'running' AND points_done = 0");
  return store_commit(jobs, err);
}
