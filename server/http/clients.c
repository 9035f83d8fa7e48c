#include "server/http/clients.h"

#include <math.h>
#include <poll.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/lock.h"

static const double LEAST_BYTES_A_SECOND = 4096;

typedef struct client {
  int socket;
  _Atomic double deadline;
  struct client *next, **link;
} client;

int connection_socket(struct MHD_Connection *connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

bool socket_has_hung_up(int socket) { return poll(&(struct pollfd){.fd = socket, .events = POLLRDHUP}, 1, 0) > 0; }

static client *add_client(client_list *list, int socket) {
  client *added = malloc(sizeof *added);
  if (!added) return NULL;
  *added = (client){socket, clock_seconds() + list->patience, list->first, &list->first};
  if (added->next) added->next->link = &added->next;
  return list->first = added;
}

static void remove_client(client *gone) {
  *gone->link = gone->next;
  if (gone->next) gone->next->link = gone->link;
  free(gone);
}

void clients_track(void *context, struct MHD_Connection *connection, void **slot,
                   enum MHD_ConnectionNotificationCode event) {
  client_list *list = context;
  LOCK(&list->mutex);
  if (event == MHD_CONNECTION_NOTIFY_STARTED)
    *slot = add_client(list, connection_socket(connection));
  else if (*slot)
    remove_client(*slot);
}

static client *client_of(struct MHD_Connection *connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

void client_expect(client_list *list, struct MHD_Connection *connection) {
  client *sender = client_of(connection);
  if (sender) sender->deadline = clock_seconds() + list->patience;
}

void client_received(struct MHD_Connection *connection, size_t bytes) {
  client *sender = client_of(connection);
  if (sender) sender->deadline = sender->deadline + (double)bytes / LEAST_BYTES_A_SECOND;
}

void client_done(struct MHD_Connection *connection) {
  client *sender = client_of(connection);
  if (sender) sender->deadline = INFINITY;
}

void clients_close_late(client_list *list) {
  LOCK(&list->mutex);
  const double now = clock_seconds();
  for (const client *sender = list->first; sender; sender = sender->next)
    if (sender->deadline < now) shutdown(sender->socket, SHUT_RDWR);
}
