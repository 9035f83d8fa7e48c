/* Bodies of answers: from memory and from a file, compressed on the way if the client takes gzip. */
#pragma once

#include "server/http/request.h"

/* The body is text or bytes, then the file, then the tail. */
typedef struct {
  const char *type;
  bool compressible;
  const char *version; /* if not NULL, it makes the ETag */
  sink *text;          /* if not NULL, its bytes are taken over */
  const char *bytes;   /* static */
  size_t size;
  int file;         /* taken over; or −1 */
  const char *tail; /* static, or NULL */
} download;

void answer_download(request *call, unsigned status, const download *body);
