/* A request's body in memory: a job alone, or multipart with a job and its files. */
#pragma once

#include <microhttpd.h>

#include "api/run.h"

typedef struct request request;

/* {0} is a body that is not wanted. */
typedef struct {
  bool wanted;
  struct MHD_PostProcessor *multipart;
  size_t size; /* as it was sent */
  int part_count;
  struct upload_part *last;
} upload;

/* Each may refuse the request. */
void upload_begin(request *call);
void upload_add(request *call, const char *bytes, size_t size);
/* Sets the source's text and files, which the request holds. False if it has refused. */
bool upload_end(request *call, job_source *source);

/* Frees the bytes; it may be called again. */
void upload_free(request *call);
