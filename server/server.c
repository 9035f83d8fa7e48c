#include "server/server.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>

#include "server/base/secret.h"
#include "server/executors/executor.h"
#include "server/http/http.h"

enum { PREVIEW_SECONDS = 300, MOST_PREVIEWS = 64, TOKEN_DIGITS = 48, SECONDS_A_DAY = 86400 };
enum { FOR_JOBS, FOR_PREVIEWS, FOR_CLUSTER, EXECUTOR_COUNT };

struct daemon_state {
  const server_config *config;
  int lock;
  file_path job_folders, preview_folders;
  machine host;
  http_server *http;
  queue *jobs, *previews;
  executor *executors[EXECUTOR_COUNT];
};

static fembem_status make_folder(const char *path, fembem_error *err) {
  return files_status(disk_make_folder(path), "make the folder", path, err);
}

/* The lock is on a file of its own, since closing any descriptor of a database drops SQLite's locks on it. */
static fembem_status lock_data(server *running, fembem_error *err) {
  const char *data = running->config->data;
  TRY(make_folder(data, err));
  running->lock = open(path_join(data, "lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (running->lock >= 0 && flock(running->lock, LOCK_EX | LOCK_NB) == 0) return FEMBEM_OK;
  if (errno == EWOULDBLOCK) return fail(err, FEMBEM_INVALID, "another daemon is already using the folder %s", data);
  return files_status(errno, "use the folder", data, err);
}

/* In full, since the nodes of a cluster start elsewhere. */
static fembem_status find_job_folders(server *running, fembem_error *err) {
  const server_config *config = running->config;
  const file_path given = config->results ? path_join("", config->results) : path_join(config->data, "jobs");
  TRY(make_folder(given.text, err));
  return files_status(realpath(given.text, running->job_folders.text) ? 0 : errno, "use the folder", given.text, err);
}

static fembem_status open_queues(server *running, fembem_error *err) {
  const server_config *config = running->config;
  queue_options options = {.store_folder = config->data,
                           .job_folders = running->job_folders.text,
                           .limits = &config->limits,
                           .most_queued = config->most_queued,
                           .keep_seconds = config->keep_days * SECONDS_A_DAY,
                           .changed = http_job_changed,
                           .context = running->http};
  TRY(queue_open(&options, &running->jobs, err));

  running->preview_folders = path_join(config->data, "previews");
  options.store_folder = NULL;
  options.job_folders = running->preview_folders.text;
  options.keep_seconds = PREVIEW_SECONDS;
  options.keep_count = options.most_queued = MOST_PREVIEWS;
  return queue_open(&options, &running->previews, err);
}

static fembem_status start_executors(server *running, fembem_error *err) {
  const server_config *config = running->config;
  executor **started = running->executors;
  machine_init(&running->host, config->threads, config->workers, config->limits.most[LIMIT_MEMORY]);
  if (config->on_slurm) TRY(slurm_start(running->jobs, &config->slurm, &started[FOR_CLUSTER], err));
  TRY(threads_start(running->jobs, config->on_slurm ? CLAIM_COLLECTING : CLAIM_ANY, config->workers, &running->host,
                    &started[FOR_JOBS], err));
  return threads_start(running->previews, CLAIM_ANY, config->workers, &running->host, &started[FOR_PREVIEWS], err);
}

static fembem_status start(server *running, fembem_error *err) {
  TRY(http_create(running->config, &running->http, err));
  TRY(lock_data(running, err));
  TRY(find_job_folders(running, err));
  TRY(open_queues(running, err));
  TRY(start_executors(running, err));
  return http_start(running->http, running->jobs, running->previews, &running->host, err);
}

fembem_status server_start(const server_config *config, server **out, fembem_error *err) {
  server *running = *out = malloc(sizeof *running);
  if (!running) return fail_no_memory(err);
  *running = (server){.config = config, .lock = -1};
  const fembem_status status = start(running, err);
  if (status != FEMBEM_OK) {
    server_stop(running);
    *out = NULL;
  }
  return status;
}

void server_stop(server *running) {
  if (!running) return;
  if (running->jobs) queue_stop(running->jobs);
  if (running->previews) queue_stop(running->previews);
  if (running->http) http_stop(running->http);
  for (int i = 0; i < EXECUTOR_COUNT; i++)
    if (running->executors[i]) running->executors[i]->join(running->executors[i]);
  queue_close(running->jobs);
  queue_close(running->previews);
  http_free(running->http);
  disk_close(&running->lock);
  free(running);
}

const char *server_address(const server *running) { return http_address(running->http); }

fembem_status server_keep_token(const char *data, file_path *path, fembem_error *err) {
  *path = path_join(data, "token");
  if (path_exists(path->text)) return FEMBEM_OK;
  char line[TOKEN_DIGITS + 1];
  if (!secret_create(line, TOKEN_DIGITS)) return fail(err, FEMBEM_FAILED, "the system gives no random numbers");
  line[TOKEN_DIGITS] = '\n';
  TRY(make_folder(data, err));
  return files_write(path->text, line, sizeof line, WRITE_SECRET, err);
}
