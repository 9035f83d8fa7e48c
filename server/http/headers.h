/* The values of request headers. Each may be NULL. */
#pragma once

#include <stdbool.h>

/* Of Accept-Encoding. */
bool accepts_gzip(const char *header);
/* Of If-None-Match, for a tag with its quotes. */
bool matches_tag(const char *header, const char *tag);
/* Of Authorization; NULL if it holds none. */
const char *bearer_token(const char *header);
