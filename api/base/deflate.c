#include "api/base/deflate.h"

#include <libdeflate.h>

deflater deflater_create(bool shrink) { return (deflater){libdeflate_alloc_compressor(shrink ? 1 : 0)}; }

void deflater_free(deflater *packer) { libdeflate_free_compressor(packer->compressor); }

size_t deflater_write(deflater *packer, const void *bytes, size_t size, sink *out) {
  const size_t room = packer->compressor ? libdeflate_zlib_compress_bound(packer->compressor, size) : 0;
  char *at = room ? sink_room(out, room) : NULL;
  const size_t packed = at ? libdeflate_zlib_compress(packer->compressor, bytes, size, at, room) : 0;
  out->size += packed;
  out->failed |= packed == 0;
  return packed;
}
