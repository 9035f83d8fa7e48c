/* What the HTTP front's own files share. */
#pragma once

#include <microhttpd.h>

#include "server/base/ticker.h"
#include "server/http/address.h"
#include "server/http/clients.h"
#include "server/http/errands.h"
#include "server/http/http.h"
#include "server/http/metrics.h"
#include "server/http/waiters.h"

struct http_server {
  const server_config *config;
  listener socket;
  public_url url;
  queue *jobs, *previews;
  machine *host;

  struct MHD_Daemon *daemon;
  atomic_bool stopping;
  atomic_int open_requests;
  _Atomic size_t upload_bytes; /* held by all requests together */
  client_list clients;
  waiter_list waiters;
  errand_lane lanes[LANE_COUNT];
  ticker timer;
  request_metrics metrics;
};
