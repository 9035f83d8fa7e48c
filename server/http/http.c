#include "server/http/http.h"

#include <netdb.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/http/router.h"

/* A client that is still sending does not read its refusal, so a body that is not wanted is read and dropped. */
static const uint64_t MOST_DISCARDED_BYTES = 1 << 30;
static const double TICK_SECONDS = 0.1, FAREWELL_SECONDS = 0.5;
enum { CONNECTION_MEMORY = 65536 };

static enum MHD_Result send_answer(request *call) {
  if (!call->response) return MHD_NO;
  /* The library would end the chunks of a body that it leaves out, and so spoil the connection's next answer. */
  if (call->length_unknown && (call->status == MHD_HTTP_NOT_MODIFIED || strcmp(call->method, "HEAD") == 0))
    MHD_set_response_options(call->response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
  return MHD_queue_response(call->connection, call->status, call->response);
}

static enum MHD_Result take_head(http_server *server, struct MHD_Connection *connection, const char *path,
                                 const char *method, void **slot) {
  request *call = *slot = arena_owner_create(sizeof *call);
  if (!call) return MHD_NO;
  server->open_requests++;
  call->server = server;
  call->connection = connection;
  call->path = path;
  call->method = method;
  call->began = clock_seconds();
  client_expect(&server->clients, connection);
  router_admit(call);

  /* An answer now closes the connection, but spares the client its upload. */
  const char *length = request_header(call, "Content-Length");
  const bool spare = request_header(call, "Expect") || (length && strtoull(length, NULL, 10) > MOST_DISCARDED_BYTES);
  return call->status && spare ? send_answer(call) : MHD_YES;
}

static enum MHD_Result take_body(request *call, const char *bytes, size_t size) {
  client_received(call->connection, size);
  if (call->body.wanted && !call->status)
    upload_add(call, bytes, size);
  else
    call->discarded += size;
  if (call->status) upload_free(call);
  return call->discarded <= MOST_DISCARDED_BYTES ? MHD_YES : MHD_NO;
}

/* Takes steps until there is an answer, or the connection is suspended. It is called again when that is resumed. */
static enum MHD_Result proceed(request *call) {
  client_done(call->connection);
  for (call->parked = false; !call->status && !call->parked;) {
    const lane_kind lane = call->lane;
    call->lane = NO_LANE;
    if (lane == NO_LANE)
      call->step(call);
    else if (errands_send(&call->server->lanes[lane], call))
      return MHD_YES;
    else
      reject_for_stop(call);
  }
  return call->parked ? MHD_YES : send_answer(call);
}

static enum MHD_Result handle(void *server, struct MHD_Connection *connection, const char *path, const char *method,
                              const char *version, const char *bytes, size_t *size, void **slot) {
  (void)version;
  if (!*slot) return take_head(server, connection, path, method, slot);
  const size_t received = *size;
  *size = 0;
  return received ? take_body(*slot, bytes, received) : proceed(*slot);
}

/* The query and the headers stay out of the log, so no token gets in. */
static void log_request(const request *call, double seconds, bool completed) {
  const struct sockaddr *address =
      MHD_get_connection_info(call->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
  char client[NI_MAXHOST] = "-";
  getnameinfo(address, address->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6), client,
              sizeof client, NULL, 0, NI_NUMERICHOST);
  log_line("request %s %u %.3fs %.20s %.300s%s", client, call->status, seconds, call->method, call->path,
           completed ? "" : " (cut off)");
}

static void end_request(void *context, struct MHD_Connection *connection, void **slot,
                        enum MHD_RequestTerminationCode how) {
  http_server *server = context;
  request *call = *slot;
  if (!call) return;
  *slot = NULL;
  const double seconds = clock_seconds() - call->began;
  log_request(call, seconds, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
  metrics_count_request(&server->metrics, call, seconds);
  client_expect(&server->clients, connection);
  upload_free(call);
  if (call->response) MHD_destroy_response(call->response);
  arena_free(&call->memory);
  server->open_requests--;
}

static void tick(void *context) {
  http_server *server = context;
  waiters_wake_due(&server->waiters);
  clients_close_late(&server->clients);
}

fembem_status http_create(const server_config *config, http_server **out, fembem_error *err) {
  http_server *server = *out = calloc(1, sizeof *server);
  if (!server) return fail_no_memory(err);
  server->config = config;
  server->socket.socket = -1;
  server->clients = (client_list){.mutex = PTHREAD_MUTEX_INITIALIZER, .patience = config->client_timeout};
  pthread_mutex_init(&server->waiters.mutex, NULL);
  TRY(public_url_read(config->public_url, &server->url, err));
  return listener_open(config->host, config->port, config->tokens || config->allow_anonymous, &server->socket, err);
}

fembem_status http_start(http_server *server, queue *jobs, queue *previews, machine *host, fembem_error *err) {
  server->jobs = jobs;
  server->previews = previews;
  server->host = host;
  TRY(errands_start(server->lanes, err));
  TRY(ticker_start(&server->timer, TICK_SECONDS, tick, server, err));
  struct MHD_OptionItem options[] = {
      {MHD_OPTION_LISTEN_SOCKET, server->socket.socket, NULL},
      {MHD_OPTION_CONNECTION_LIMIT, server->config->most_connections, NULL},
      {MHD_OPTION_CONNECTION_TIMEOUT, server->config->client_timeout, NULL},
      {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
      {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)clients_track, &server->clients},
      {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)end_request, server},
      {MHD_OPTION_END, 0, NULL},
  };
  server->daemon = MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, handle,
                                    server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
  server->socket.socket = -1; /* the library's now */
  return server->daemon ? FEMBEM_OK : fail(err, FEMBEM_FAILED, "cannot start the HTTP server");
}

void http_stop(http_server *server) {
  /* The library cannot stop while a connection is suspended. */
  server->stopping = true;
  waiters_close(&server->waiters);
  errands_stop(server->lanes);
  ticker_stop(&server->timer);
  for (const double until = clock_seconds() + FAREWELL_SECONDS; server->open_requests > 0 && clock_seconds() < until;)
    clock_sleep(0.005);
  if (server->daemon) MHD_stop_daemon(server->daemon);
}

void http_free(http_server *server) {
  if (server) disk_close(&server->socket.socket);
  free(server);
}

const char *http_address(const http_server *server) { return server->socket.url; }

void http_job_changed(void *server, const char *id) { waiters_wake(&((http_server *)server)->waiters, id); }
