#include "server/http/headers.h"

#include <stdlib.h>
#include <string.h>

/* In a list such as "br, gzip;q=0.5", the rest of the item that starts with the word; or NULL. */
static const char *find_item(const char *list, const char *word) {
  const size_t size = strlen(word);
  for (const char *item = list; item && *item; item += strcspn(item, ",")) {
    item += strspn(item, ", \t");
    if (strncmp(item, "W/", 2) == 0) item += 2;
    if (strcspn(item, ",; \t") == size && strncasecmp(item, word, size) == 0) return item + size;
  }
  return NULL;
}

bool accepts_gzip(const char *header) {
  const char *rest = find_item(header, "gzip");
  if (!rest) rest = find_item(header, "*");
  if (!rest) return false;
  rest += strspn(rest, "; \t");
  return strncasecmp(rest, "q=", 2) != 0 || strtod(rest + 2, NULL) > 0;
}

bool matches_tag(const char *header, const char *tag) { return find_item(header, tag) || find_item(header, "*"); }

const char *bearer_token(const char *header) {
  static const char scheme[] = "Bearer ";
  if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0) return NULL;
  header += strlen(scheme);
  return header + strspn(header, " ");
}
