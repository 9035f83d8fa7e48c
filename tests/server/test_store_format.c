/* Migrations, from the stored fixture of format 1 to formats that are made up here. */
#include "api/base/disk.h"
#include "server/store/format.h"
#include "tests/support/check.h"

enum { FIXTURE_JOBS = 6 };

static int released_formats(void) {
  int count = 0;
  while (format_steps[count]) count++;
  return count;
}

static const char *const *released_and(const char *first, const char *second, arena *pool) {
  const int count = released_formats();
  const char **steps = ARRAY(pool, const char *, count + 3);
  memcpy(steps, format_steps, count * sizeof *steps);
  steps[count] = first;
  steps[count + 1] = second;
  return steps;
}

static int64_t ask(database *db, const char *sql) {
  database_begin(db, TO_READ);
  const int64_t value = QUERY_INTEGER(db, sql);
  assert_ok(database_end(db, NULL));
  return value;
}

static int load_fixture(void **state) {
  SCOPED(sink_free) sink script = {0};
  assert_int_equal(disk_read("tests/server/store-format-1.sql", 0, &script), 0);
  database *db;
  assert_ok(database_open(":memory:", &db, NULL));
  database_script(db, "PRAGMA foreign_keys = OFF"); /* a dump has its tables in the order of their names */
  database_script(db, sink_string(&script));
  *state = db;
  return 0;
}

static int close_fixture(void **state) {
  database_close(*state);
  return 0;
}

static const char *schema_of(database *db, arena *pool) {
  database_begin(db, TO_READ);
  sqlite3_stmt *row = QUERY(db, "SELECT group_concat(sql) FROM (SELECT sql FROM sqlite_schema ORDER BY name)");
  assert_true(database_next(db, row));
  const char *schema = database_copy(db, row, 0, pool);
  assert_ok(database_end(db, NULL));
  return schema;
}

/* So a released step cannot be edited unnoticed. */
static void an_upgraded_store_has_the_schema_of_a_new_one(void **state) {
  SCRATCH(scratch);
  database *fresh;
  assert_ok(database_open(":memory:", &fresh, NULL));
  assert_ok(format_upgrade(fresh, format_steps, NULL));
  assert_ok(format_upgrade(*state, format_steps, NULL));
  assert_string_equal(schema_of(*state, &scratch), schema_of(fresh, &scratch));
  database_close(fresh);
}

static void later_steps_run_once_and_in_order(void **state) {
  SCRATCH(scratch);
  const char *const *steps =
      released_and("ALTER TABLE jobs ADD COLUMN rank INTEGER DEFAULT 1", "UPDATE jobs SET rank = rank + 1", &scratch);
  assert_ok(format_upgrade(*state, steps, NULL));
  assert_ok(format_upgrade(*state, steps, NULL));
  assert_int_equal(ask(*state, "SELECT sum(rank) FROM jobs"), 2 * FIXTURE_JOBS);
  assert_int_equal(ask(*state, "PRAGMA user_version"), released_formats() + 2);
  assert_int_equal(format_upgrade(*state, format_steps, NULL), FEMBEM_INVALID);
}

static void a_step_that_fails_undoes_the_whole_upgrade(void **state) {
  SCRATCH(scratch);
  const char *const *steps = released_and("DELETE FROM jobs", "DROP TABLE missing", &scratch);
  assert_int_equal(format_upgrade(*state, steps, NULL), FEMBEM_FAILED);
  assert_int_equal(ask(*state, "SELECT count(*) FROM jobs"), FIXTURE_JOBS);
  assert_int_equal(ask(*state, "PRAGMA user_version"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(an_upgraded_store_has_the_schema_of_a_new_one, load_fixture, close_fixture),
      cmocka_unit_test_setup_teardown(later_steps_run_once_and_in_order, load_fixture, close_fixture),
      cmocka_unit_test_setup_teardown(a_step_that_fails_undoes_the_whole_upgrade, load_fixture, close_fixture),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
