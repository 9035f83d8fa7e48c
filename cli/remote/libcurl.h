/* libcurl, loaded when it is first needed. Linked in, it and the two dozen libraries behind it would slow the start of
 * every `fembem run`. */
#pragma once

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>

#include "api/faults.h"

/* clang-format off */
#define LIBCURL_FUNCTIONS(X) \
  X(easy_init) X(easy_reset) X(easy_cleanup) X(easy_setopt) X(easy_perform) X(easy_getinfo) X(easy_strerror) \
  X(easy_escape) X(free) X(slist_append) X(slist_free_all) \
  X(mime_init) X(mime_free) X(mime_addpart) X(mime_name) X(mime_filename) X(mime_data) X(mime_filedata)
/* clang-format on */

/* curl.easy_init is curl_easy_init, and so on. */
typedef struct {
#define MEMBER(name) __typeof__(&curl_##name) name; /* NOLINT(bugprone-macro-parentheses): it is a declaration */
  LIBCURL_FUNCTIONS(MEMBER)
#undef MEMBER
} libcurl;

fembem_status libcurl_load(libcurl *curl, fault_list *faults);
