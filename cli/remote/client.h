/* Requests to a daemon. A refusal becomes the faults in its problem document. */
#pragma once

#include "api/run.h"
#include "cli/remote/libcurl.h"

/* `SCOPED(client_free) client daemon = {0}`. */
typedef struct {
  arena memory;
  libcurl curl;
  CURL *handle;
  const char *url;
  struct curl_slist *headers;
  bool patient;        /* it tries again for a while if the daemon is away, as during a restart */
  bool despite_ctrl_c; /* else an interrupt ends a request */
} client;

/* The token may be NULL. */
fembem_status client_open(client *daemon, const char *url, const char *token, fault_list *faults);
void client_free(client *daemon);

/* Posts the job with the files that it names, and gets the job document. Sent again, it is still one job. */
fembem_status client_submit(client *daemon, const job_source *source, const run_outline *outline, sink *document,
                            fault_list *faults);
/* `path` is below /v1/jobs/. The answer goes to the open file, or if that is −1 replaces what the sink holds. */
fembem_status client_get(client *daemon, const char *path, int file, sink *body, fault_list *faults);
fembem_status client_cancel(client *daemon, const char *id, fault_list *faults);
