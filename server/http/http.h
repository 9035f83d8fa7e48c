/* The HTTP front of the queues. One thread serves all connections and never blocks: slow work goes to the threads of
 * errands.h, and a client that waits for a job is parked in waiters.h. */
#pragma once

#include "server/config.h"
#include "server/executors/machine.h"
#include "server/queue/queue.h"

typedef struct http_server http_server;

/* Takes the port, but answers nothing yet. The config is borrowed. Even after a failure *out must be freed. */
fembem_status http_create(const server_config *config, http_server **out, fembem_error *err);
fembem_status http_start(http_server *server, queue *jobs, queue *previews, machine *host, fembem_error *err);
/* Answers those who wait, and closes every connection. */
void http_stop(http_server *server);
void http_free(http_server *server); /* NULL is fine. */

/* "http://127.0.0.1:8080". */
const char *http_address(const http_server *server);
/* For queue_options.changed, with the server as the context. */
void http_job_changed(void *server, const char *id);
