/* Where the daemon listens, and where its clients see it. */
#pragma once

#include <stdbool.h>

#include "solver/base/error.h"

typedef struct {
  int socket; /* or −1 */
  bool on_loopback;
  char url[320];
} listener;

/* Port 0 takes a free one. An address beyond loopback is refused unless may_be_public. */
fembem_status listener_open(const char *host, int port, bool may_be_public, listener *out, fembem_error *err);

/* For https://lab.example:8443/fembem/ these are lab.example, https://lab.example:8443 and /fembem. A default port is
 * left out, as browsers do. All are empty if there is no such URL. */
typedef struct {
  char host[256], origin[288], path[256];
} public_url;

fembem_status public_url_read(const char *text, public_url *out, fembem_error *err);

/* The length of the host in "HOST" or "HOST:PORT"; an IPv6 host has its brackets. 0 if the text is neither. */
int authority_host_length(const char *authority, int length);
/* Whether the host is "localhost", a name below that, or a numeric address: nothing that a DNS server decides. */
bool host_needs_no_dns(const char *host, int length);
