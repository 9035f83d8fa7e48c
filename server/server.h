/* The daemon: a data folder, its queues, their executors and the HTTP front. */
#pragma once

#include "server/base/files.h"
#include "server/config.h"

typedef struct daemon_state server;

/* It answers requests when this returns. The config is borrowed. */
fembem_status server_start(const server_config *config, server **out, fembem_error *err);
/* Requeues what runs, which is on the disk at once, and then waits for every thread. NULL is fine. */
void server_stop(server *running);

/* "http://127.0.0.1:8080". */
const char *server_address(const server *running);

/* Gives the path of the data folder's own token, and makes one if there is none. */
fembem_status server_keep_token(const char *data, file_path *path, fembem_error *err);
