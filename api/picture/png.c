#include "api/picture/png.h"

#include <arpa/inet.h>
#include <libdeflate.h>

#include "api/base/deflate.h"

static void write_chunk(sink *out, const char type[4], const void *bytes, size_t size) {
  const uint32_t length = htonl((uint32_t)size);
  const uint32_t checksum = htonl(libdeflate_crc32(libdeflate_crc32(0, type, 4), bytes, size));
  sink_write(out, &length, 4);
  sink_write(out, type, 4);
  sink_write(out, bytes, size);
  sink_write(out, &checksum, 4);
}

void png_write(int width, int height, const unsigned char *pixels, const unsigned char palette[256][3], sink *out) {
  enum { WITH_PALETTE = 3, HEADER_SIZE = 13 };
  const struct {
    uint32_t width, height;
    unsigned char bits, colour_type, compression, filter, interlace;
  } header = {htonl((uint32_t)width), htonl((uint32_t)height), .bits = 8, .colour_type = WITH_PALETTE};

  /* Each row starts with its filter, which is 0 for none. */
  SCRATCH(scratch);
  const size_t row_size = (size_t)width + 1;
  unsigned char *rows = ARRAY(&scratch, unsigned char, height *row_size);
  for (int y = 0; rows && y < height; y++) memcpy(rows + y * row_size + 1, pixels + y * width, (size_t)width);
  SCOPED(deflater_free) deflater packer = deflater_create(true);
  SCOPED(sink_free) sink packed = {0};
  if (!rows || deflater_write(&packer, rows, row_size * height, &packed) == 0) {
    out->failed = true;
    return;
  }
  sink_text(out, "\x89PNG\r\n\x1A\n");
  write_chunk(out, "IHDR", &header, HEADER_SIZE);
  write_chunk(out, "PLTE", palette, sizeof(unsigned char[256][3]));
  write_chunk(out, "IDAT", packed.bytes, packed.size);
  write_chunk(out, "IEND", "", 0);
}
