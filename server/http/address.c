#include "server/http/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <unistd.h>

#include "server/base/files.h"

static bool is_loopback(const struct sockaddr *address) {
  if (address->sa_family == AF_INET) return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
  return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

static fembem_status listen_at(const struct addrinfo *address, const char *host, int port, listener *out,
                               fembem_error *err) {
  const bool bracketed = strchr(host, ':');
  const int named = snprintf(out->url, sizeof out->url, bracketed ? "http://[%.255s]:" : "http://%.255s:", host);
  snprintf(out->url + named, sizeof out->url - named, "%d", port);

  const int yes = 1;
  struct sockaddr_storage bound;
  socklen_t size = sizeof bound;
  out->socket = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (out->socket < 0 || setsockopt(out->socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(out->socket, address->ai_addr, address->ai_addrlen) != 0 || listen(out->socket, SOMAXCONN) != 0 ||
      getsockname(out->socket, (struct sockaddr *)&bound, &size) != 0)
    return files_status(errno, "listen on", out->url, err);
  getnameinfo((struct sockaddr *)&bound, size, NULL, 0, out->url + named, sizeof out->url - named, NI_NUMERICSERV);
  return FEMBEM_OK;
}

static void free_addresses(struct addrinfo *const *list) {
  if (*list) freeaddrinfo(*list);
}

fembem_status listener_open(const char *host, int port, bool may_be_public, listener *out, fembem_error *err) {
  out->socket = -1;
  char service[16];
  snprintf(service, sizeof service, "%d", port);
  SCOPED(free_addresses) struct addrinfo *address = NULL;
  const int code = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &address);
  if (code != 0) return fail(err, FEMBEM_INVALID, "--host %s: %s", host, gai_strerror(code));
  out->on_loopback = is_loopback(address->ai_addr);
  if (!out->on_loopback && !may_be_public)
    return fail(err, FEMBEM_INVALID,
                "anyone who can reach %s could run jobs and read results; give a token with --token-file, "
                "FEMBEM_TOKEN or --make-token, or say --allow-anonymous",
                host);
  return listen_at(address, host, port, out, err);
}

int authority_host_length(const char *authority, int length) {
  int host = 0;
  if (length > 0 && authority[0] == '[') {
    for (host = 1; host < length && (isxdigit((unsigned char)authority[host]) || strchr(":.", authority[host]));)
      host++;
    if (host == length || authority[host++] != ']') return 0;
  } else {
    while (host < length && (isalnum((unsigned char)authority[host]) || strchr("-._", authority[host]))) host++;
  }
  if (host == length) return host;
  if (authority[host] != ':') return 0;
  for (int i = host + 1; i < length; i++)
    if (!isdigit((unsigned char)authority[i])) return 0;
  return host;
}

bool host_needs_no_dns(const char *host, int length) {
  char name[256];
  if (length < 2 || length >= (int)sizeof name) return false;
  const bool bracketed = host[0] == '[';
  snprintf(name, sizeof name, "%.*s", length - 2 * bracketed, host + bracketed);
  struct in6_addr address;
  if (inet_pton(bracketed ? AF_INET6 : AF_INET, name, &address) == 1) return true;
  const char *dot = strrchr(name, '.');
  return !bracketed && strcasecmp(dot ? dot + 1 : name, "localhost") == 0;
}

static bool is_plain_path(const char *path) {
  for (; *path; path++)
    if (!isalnum((unsigned char)*path) && !strchr("/-._~", *path)) return false;
  return true;
}

fembem_status public_url_read(const char *text, public_url *out, fembem_error *err) {
  *out = (public_url){0};
  if (!text) return FEMBEM_OK;
  const bool secure = strncasecmp(text, "https://", strlen("https://")) == 0;
  const char *scheme = secure ? "https://" : "http://", *default_port = secure ? ":443" : ":80";
  const char *authority = strncasecmp(text, scheme, strlen(scheme)) == 0 ? text + strlen(scheme) : "";
  const char *path = authority + strcspn(authority, "/");
  int length = (int)(path - authority);
  const int host = authority_host_length(authority, length);
  if (host == 0 || length >= (int)sizeof out->host || strlen(path) >= sizeof out->path || !is_plain_path(path))
    return fail(err, FEMBEM_INVALID, "--public-url must look like https://HOST[:PORT][/PATH]");

  if (length - host == (int)strlen(default_port) && strncmp(authority + host, default_port, length - host) == 0)
    length = host;
  int path_length = (int)strlen(path);
  while (path_length > 0 && path[path_length - 1] == '/') path_length--;
  snprintf(out->host, sizeof out->host, "%.*s", host, authority);
  snprintf(out->origin, sizeof out->origin, "%s%.*s", scheme, length, authority);
  snprintf(out->path, sizeof out->path, "%.*s", path_length, path);
  return FEMBEM_OK;
}
