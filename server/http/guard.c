#include "server/http/guard.h"

#include "server/base/secret.h"
#include "server/http/headers.h"

static bool is_host(const char *host, int length, const char *name) {
  return (int)strlen(name) == length && strncasecmp(host, name, length) == 0;
}

static bool host_is_ours(const http_server *server, const char *authority) {
  /* Such a daemon cannot know its names, and a page that rebinds one has no token. */
  if (!server->socket.on_loopback && server->config->tokens && !server->config->public_url) return true;
  const int length = authority_host_length(authority, (int)strlen(authority));
  return length > 0 && (host_needs_no_dns(authority, length) || is_host(authority, length, server->url.host) ||
                        is_host(authority, length, server->config->host));
}

static bool origin_is_ours(const http_server *server, const char *origin, const char *authority) {
  if (server->config->public_url && strcasecmp(origin, server->url.origin) == 0) return true;
  const char *after_scheme = strstr(origin, "://");
  return after_scheme && authority && strcasecmp(after_scheme + strlen("://"), authority) == 0;
}

bool guard_site(request *call) {
  const char *host = request_header(call, "Host"), *origin = request_header(call, "Origin");
  if (host && !host_is_ours(call->server, host))
    reject(call, 403, "foreign-host", "this daemon does not go by the name \"%.200s\"; --public-url gives it one",
           host);
  else if (origin && !origin_is_ours(call->server, origin, host))
    reject(call, 403, "foreign-origin",
           "a page from \"%.200s\" may not use this daemon; behind a proxy, give --public-url", origin);
  return !call->status;
}

bool guard_token(request *call) {
  const char *tokens = call->server->config->tokens, *given = bearer_token(request_header(call, "Authorization"));
  if (!tokens || (given && secret_is_among(given, tokens))) return true;
  reject(call, 401, "unauthorized", "%s",
         given ? "the token is not one of this daemon's"
               : "this daemon wants a token: send \"Authorization: Bearer TOKEN\"");
  answer_header(call, "WWW-Authenticate", given ? "Bearer error=\"invalid_token\"" : "Bearer");
  return false;
}
