/* Closes connections whose request is too slow in coming. The library closes silent ones by itself, but not one that
 * sends a byte now and then. */
#pragma once

#include <microhttpd.h>
#include <pthread.h>
#include <stdbool.h>

typedef struct {
  pthread_mutex_t mutex;
  struct client *first;
  double patience; /* seconds for a request's head, and for the start of its body */
} client_list;

/* For MHD_OPTION_NOTIFY_CONNECTION, with the list as the context. */
void clients_track(void *list, struct MHD_Connection *connection, void **slot,
                   enum MHD_ConnectionNotificationCode event);

/* The client's time starts anew; is longer by what so many bytes may take; and does not run. */
void client_expect(client_list *list, struct MHD_Connection *connection);
void client_received(struct MHD_Connection *connection, size_t bytes);
void client_done(struct MHD_Connection *connection);

void clients_close_late(client_list *list);

int connection_socket(struct MHD_Connection *connection);
/* Whether the client has left, which the library does not notice while a connection is suspended. */
bool socket_has_hung_up(int socket);
