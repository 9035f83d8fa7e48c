/* Counts of requests, kept and read by the serving thread alone. */
#pragma once

#include <stdint.h>

typedef struct request request;

enum { STATUS_CODES = 600, DURATION_BUCKETS = 8 };

typedef struct {
  uint64_t by_status[STATUS_CODES];
  uint64_t by_duration[DURATION_BUCKETS]; /* of requests that did not ask to wait */
  double seconds;
} request_metrics;

void metrics_count_request(request_metrics *metrics, const request *call, double seconds);
