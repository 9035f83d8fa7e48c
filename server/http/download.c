#include "server/http/download.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "api/base/text.h"
#include "server/http/headers.h"

/* A piece is what the one serving thread compresses before it turns to other clients. */
enum { PIECE_BYTES = 16384, LEAST_COMPRESSED_BYTES = 1400, GZIP_WINDOW = 15 + 16 };

typedef struct {
  char *owned;
  const char *head, *tail;
  int file;
  uint64_t file_start, tail_start, size; /* positions in the body */
  bool compressed, ended;
  z_stream zip;
  uint64_t consumed; /* by zip */
  char *piece;
} stream;

static void stream_free(void *context) {
  stream *body = context;
  if (body->compressed) deflateEnd(&body->zip);
  disk_close(&body->file);
  free(body->piece);
  free(body->owned);
  free(body);
}

static size_t at_most(uint64_t size, size_t most) { return size < most ? size : most; }

static ssize_t read_plain(void *context, uint64_t at, char *out, size_t room) {
  const stream *body = context;
  if (at >= body->size) return MHD_CONTENT_READER_END_OF_STREAM;
  if (at >= body->file_start && at < body->tail_start) {
    const ssize_t size = pread(body->file, out, at_most(body->tail_start - at, room), (off_t)(at - body->file_start));
    return size > 0 ? size : MHD_CONTENT_READER_END_WITH_ERROR;
  }
  const bool in_head = at < body->file_start;
  const size_t size = at_most((in_head ? body->file_start : body->size) - at, room);
  memcpy(out, in_head ? body->head + at : body->tail + (at - body->tail_start), size);
  return (ssize_t)size;
}

static ssize_t read_compressed(void *context, uint64_t at, char *out, size_t room) {
  (void)at;
  stream *body = context;
  z_stream *zip = &body->zip;
  if (body->ended) return MHD_CONTENT_READER_END_OF_STREAM;
  zip->next_out = (Bytef *)out;
  zip->avail_out = room = at_most(room, PIECE_BYTES);
  while (zip->avail_out == room && !body->ended) {
    if (zip->avail_in == 0 && body->consumed < body->size) {
      const ssize_t size = read_plain(body, body->consumed, body->piece, PIECE_BYTES);
      if (size < 0) return MHD_CONTENT_READER_END_WITH_ERROR;
      zip->next_in = (const Bytef *)body->piece;
      zip->avail_in = size;
      body->consumed += size;
    }
    body->ended = deflate(zip, body->consumed < body->size ? Z_NO_FLUSH : Z_FINISH) == Z_STREAM_END;
  }
  return (ssize_t)(room - zip->avail_out);
}

static stream *stream_create(const download *source) {
  struct stat facts = {0};
  stream *body = calloc(1, sizeof *body);
  if (!body || (source->text && source->text->failed) || (source->file >= 0 && fstat(source->file, &facts) != 0)) {
    disk_close(&source->file);
    free(body);
    return NULL;
  }
  *body = (stream){.head = source->bytes, .file_start = source->size, .file = source->file, .tail = source->tail};
  if (source->text) {
    body->head = body->owned = source->text->bytes;
    body->file_start = source->text->size;
    *source->text = (sink){0};
  }
  body->tail_start = body->file_start + facts.st_size;
  body->size = body->tail_start + (body->tail ? strlen(body->tail) : 0);
  return body;
}

static bool start_compressing(stream *body) {
  body->piece = malloc(PIECE_BYTES);
  return body->compressed = body->piece && deflateInit2(&body->zip, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8,
                                                        Z_DEFAULT_STRATEGY) == Z_OK;
}

/* Takes the stream over. What lies in one place is sent from there, a file by sendfile. */
static struct MHD_Response *response_of(stream *body) {
  struct MHD_Response *response;
  if (body->compressed) {
    response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE_BYTES, read_compressed, body, stream_free);
  } else if (body->file_start == body->size) {
    response =
        MHD_create_response_from_buffer_with_free_callback_cls(body->size, (void *)body->head, stream_free, body);
  } else if (body->file_start > 0 || body->tail) {
    response = MHD_create_response_from_callback(body->size, PIECE_BYTES, read_plain, body, stream_free);
  } else {
    response = MHD_create_response_from_fd64(body->size, body->file);
    if (response) body->file = -1;
    stream_free(body);
    return response;
  }
  if (!response) stream_free(body);
  return response;
}

void answer_download(request *call, unsigned status, const download *source) {
  stream *body = stream_create(source);
  if (!body) return answer(call, 503, NULL, NULL);
  const bool may_compress = source->compressible && body->size >= LEAST_COMPRESSED_BYTES;
  const bool compressed =
      may_compress && accepts_gzip(request_header(call, "Accept-Encoding")) && start_compressing(body);
  const char *tag =
      source->version ? text_format(&call->memory, "\"%s%s\"", source->version, compressed ? "-gzip" : "") : NULL;

  if (tag && matches_tag(request_header(call, "If-None-Match"), tag)) {
    answer(call, 304, NULL, response_of(body)); /* the library leaves the body out */
  } else {
    answer(call, status, source->type, response_of(body));
    if (compressed) answer_header(call, "Content-Encoding", "gzip");
  }
  call->length_unknown = compressed;
  if (may_compress) answer_header(call, "Vary", "Accept-Encoding");
  if (tag) {
    answer_header(call, "ETag", tag);
    answer_header(call, "Cache-Control", "private, no-cache");
  }
}
