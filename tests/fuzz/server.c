/* Any text as each thing that the daemon reads itself: headers, URLs, file names and squeue's output. */
#include <stdint.h>
#include <stdlib.h>

#include "server/base/files.h"
#include "server/base/secret.h"
#include "server/executors/slurm/listing.h"
#include "server/http/address.h"
#include "server/http/headers.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds) {
  if (!holds) abort();
}

static void read_as_header(const char *text) {
  require(!accepts_gzip(text) || strcasestr(text, "gzip") || strchr(text, '*'));
  require(!matches_tag(text, "\"7\"") || strstr(text, "\"7\"") || strchr(text, '*'));
  const char *token = bearer_token(text);
  if (token) require(secret_is_among(token, "ab\ncde\n") == (strcmp(token, "ab") == 0 || strcmp(token, "cde") == 0));
  const int host = authority_host_length(text, (int)strlen(text));
  require(host == 0 || text[host] == '\0' || text[host] == ':');
  host_needs_no_dns(text, host);
}

static void read_as_name(const char *text) {
  public_url url;
  if (public_url_read(text, &url, NULL) == FEMBEM_OK)
    require(strstr(url.origin, url.host) && !strpbrk(url.origin, "\r\n"));
  if (path_is_safe(text)) require(text[0] != '/' && text[0] != '.' && !strstr(text, "/.") && !strpbrk(text, "\\\r\n"));
}

static void read_as_listing(const char *text) {
  slurm_listing listing = {0};
  if (listing_read(&listing, "a", text, NULL) == FEMBEM_OK)
    for (const slurm_row *row = listing.rows; row < listing.rows + listing.count; row++)
      require(listing_find(&listing, &row->job, row->index)->phase <= row->phase);
  arena_free(&listing.memory);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char *text = strndup((const char *)bytes, size);
  if (!text) return 0;
  read_as_header(text);
  read_as_name(text);
  read_as_listing(text);
  free(text);
  return 0;
}
