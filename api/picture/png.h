/* A PNG file with a palette. */
#pragma once

#include "api/base/sink.h"

/* Pixels go row by row from the top. A lack of memory shows in the sink. */
void png_write(int width, int height, const unsigned char *pixels, const unsigned char palette[256][3], sink *out);
