/* What a job was posted with: its text, settings and files. */
#include "server/store/state.h"

typedef bool input_action(database *db, int64_t job, const char *kind, int position, const job_file *input);

static bool for_each_input(database *db, int64_t job, const job_source *source, input_action *act) {
  bool all = act(db, job, "job", 0, &(job_file){.bytes = source->text, .size = source->size});
  for (int i = 0; all && i < source->setting_count; i++)
    all = act(db, job, "setting", i, &(job_file){.bytes = source->settings[i], .size = strlen(source->settings[i])});
  for (int i = 0; all && i < source->file_count; i++) all = act(db, job, "file", i, &source->files[i]);
  return all;
}

static bool add_input(database *db, int64_t job, const char *kind, int position, const job_file *input) {
  return EXECUTE(db, "INSERT INTO inputs VALUES (?1, ?2, ?3, ?4, ?5)", sql_integer(job), sql_text(kind),
                 sql_integer(position), sql_text(input->name), sql_bytes(input->bytes, input->size));
}

/* A file is known by its name, and the others by their position. */
static bool has_input(database *db, int64_t job, const char *kind, int position, const job_file *input) {
  return QUERY_INTEGER(
      db, "SELECT 1 FROM inputs WHERE job = ?1 AND kind = ?2 AND ifnull(name = ?4, position = ?3) AND bytes = ?5",
      sql_integer(job), sql_text(kind), sql_integer(position), sql_text(input->name),
      sql_bytes(input->bytes, input->size));
}

static int count_inputs(database *db, int64_t job) {
  return (int)QUERY_INTEGER(db, "SELECT count(*) FROM inputs WHERE job = ?1", sql_integer(job));
}

void store_add_inputs(database *db, int64_t job, const job_source *source) {
  for_each_input(db, job, source, add_input);
}

bool store_has_inputs(database *db, int64_t job, const job_source *source) {
  return count_inputs(db, job) == 1 + source->setting_count + source->file_count &&
         for_each_input(db, job, source, has_input);
}

fembem_status store_get_source(store *jobs, const char *id, arena *pool, job_source *source, fembem_error *err) {
  database *db = jobs->loader;
  database_begin(db, TO_READ);
  const int64_t job = QUERY_INTEGER(db, "SELECT sequence FROM jobs WHERE id = ?1", sql_text(id));
  const int count = count_inputs(db, job);
  const char **settings = ARRAY(pool, const char *, count);
  job_file *files = ARRAY(pool, job_file, count);
  database_check_memory(db, pool);
  *source = (job_source){.settings = settings, .files = files, .limits = source->limits};

  sqlite3_stmt *row = QUERY(db, "SELECT kind = 'job', name, bytes FROM inputs WHERE job = ?1 ORDER BY kind, position",
                            sql_integer(job));
  while (database_next(db, row)) {
    const char *name = database_copy(db, row, 1, pool), *bytes = database_copy(db, row, 2, pool);
    const size_t size = sqlite3_column_bytes(row, 2);
    if (sqlite3_column_int(row, 0)) {
      source->text = bytes;
      source->size = size;
    } else if (name) {
      files[source->file_count++] = (job_file){.name = name, .bytes = bytes, .size = size};
    } else {
      settings[source->setting_count++] = bytes;
    }
  }
  return database_end(db, err);
}
