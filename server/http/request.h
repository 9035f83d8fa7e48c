/* A request, from its head to its answer. */
#pragma once

#include "server/http/state.h"
#include "server/http/upload.h"

/* It answers, parks the request, or sets the step to take next. */
typedef void request_step(request *call);

struct request {
  arena memory;
  http_server *server;
  struct MHD_Connection *connection;
  const char *method, *path;
  double began;

  const struct route *route;
  const char *id, *name; /* what the route's {id} and its other variable stand for */
  upload body;
  uint64_t discarded; /* bytes of a body that is not wanted */

  request_step *step;
  lane_kind lane; /* where that step is to be taken */
  request *next_errand;
  double wait_until; /* by clock_seconds; 0 without ?wait */
  waiter waiter;
  bool parked;

  unsigned status;               /* 0 until it is answered */
  struct MHD_Response *response; /* NULL if there was no memory for it */
  bool length_unknown;
};

/* Each is NULL if the request has none. */
const char *request_header(const request *call, const char *name);
const char *request_parameter(const request *call, const char *name);

/* For slow errands: false once the client has left, or the daemon is stopping. */
bool request_is_wanted(const request *call);

/* Takes the response over. */
void answer(request *call, unsigned status, const char *type, struct MHD_Response *response);
/* Adds to the answer, or replaces a header that it has. */
void answer_header(request *call, const char *name, const char *value);
/* Takes the sink's bytes over. */
void answer_text(request *call, unsigned status, const char *type, sink *text);
/* As a link to this daemon: from the public URL if there is one, else from the root. */
void answer_location(request *call, const char *path);

/* Problem documents: of the protocol, of a job, and of a failed call to the queue. The last is false, and does nothing,
 * for FEMBEM_OK. */
void reject(request *call, unsigned status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void reject_faults(request *call, const fault_list *faults);
bool reject_failure(request *call, fembem_status status, const fembem_error *err);
void reject_for_stop(request *call);
void reject_for_memory(request *call);
