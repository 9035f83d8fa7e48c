/* Server-sent events: `progress` whenever the job has changed, and one `end`. */
#include <math.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/http/routes/routes.h"

enum { PIECE_BYTES = 4096 };
static const double PROGRESS_SECONDS = 0.15, HEARTBEAT_SECONDS = 10;

/* It belongs to the response, which may outlive the request. */
typedef struct {
  http_server *server;
  struct MHD_Connection *connection;
  job_id id;
  waiter waiter;
  sink pending;
  size_t sent;  /* of what is pending */
  double wrote; /* when the last event was made; 0 before the first */
  job_status status;
  double progress;
  bool ended;
} event_stream;

static void write_event(event_stream *stream, const job_record *job) {
  SCOPED(sink_free) sink data = {0};
  json_writer json = {.out = &data};
  json_begin_object(&json, NULL);
  write_job_entry(&json, job);
  json_end_object(&json);
  for (size_t i = 0; i < data.size; i++) /* a stored problem document has line ends between its members */
    if (data.bytes[i] == '\n') data.bytes[i] = ' ';

  stream->status = job->status;
  stream->progress = job->progress;
  stream->ended = job_has_ended(job->status);
  sink_printf(&stream->pending, "event: %s\ndata: %s\n\n", stream->ended ? "end" : "progress", sink_string(&data));
}

/* A job that has been deleted ends the stream without an event. */
static void write_news(event_stream *stream, double now) {
  SCRATCH(scratch);
  job_record job;
  stream->pending.size = stream->sent = 0;
  if (stream->server->stopping || stream->waiter.hung_up ||
      queue_get(queue_of(stream->server, stream->id.text), stream->id.text, &scratch, &job, NULL) != FEMBEM_OK ||
      !job.sequence)
    stream->ended = true;
  else if (stream->wrote == 0 || job.status != stream->status ||
           (job.progress > stream->progress && now >= stream->wrote + PROGRESS_SECONDS))
    write_event(stream, &job);
  else if (now >= stream->wrote + HEARTBEAT_SECONDS)
    sink_text(&stream->pending, ":\n\n");
  if (stream->pending.size > 0) stream->wrote = now;
}

static ssize_t read_events(void *context, uint64_t at, char *out, size_t room) {
  (void)at;
  event_stream *stream = context;
  waiter_list *waiters = &stream->server->waiters;
  while (stream->sent == stream->pending.size) {
    if (stream->pending.failed) return MHD_CONTENT_READER_END_WITH_ERROR;
    if (stream->ended) return MHD_CONTENT_READER_END_OF_STREAM;
    const unsigned version = waiters_version(waiters, stream->id.text);
    const double now = clock_seconds();
    write_news(stream, now);
    const double until = stream->status == JOB_RUNNING ? now + PROGRESS_SECONDS : stream->wrote + HEARTBEAT_SECONDS;
    if (stream->pending.size == 0 && !stream->ended &&
        waiters_park(waiters, &stream->waiter, stream->connection, stream->id.text, version, until))
      return 0;
  }
  const size_t left = stream->pending.size - stream->sent, size = left < room ? left : room;
  memcpy(out, stream->pending.bytes + stream->sent, size);
  stream->sent += size;
  return (ssize_t)size;
}

static void free_stream(void *context) {
  event_stream *stream = context;
  sink_free(&stream->pending);
  free(stream);
}

void stream_events(request *call) {
  job_record job;
  if (!find_job(call, &job)) return;
  event_stream *stream = malloc(sizeof *stream);
  if (!stream) return reject_for_memory(call);
  *stream = (event_stream){.server = call->server, .connection = call->connection, .id = job.id};
  call->wait_until = INFINITY;
  call->length_unknown = true;
  answer(call, 200, "text/event-stream",
         MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE_BYTES, read_events, stream, free_stream));
  if (!call->response) free(stream);
  answer_header(call, "X-Accel-Buffering", "no"); /* tells nginx to pass each event on at once */
}
