/* Connections that wait for a job to change. They are suspended, and hold no thread.
 *
 * Read the job's version, then the job, and park with that version: a change in between is not missed. */
#pragma once

#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

enum { WAITER_BUCKETS = 1024 };

typedef struct waiter {
  struct MHD_Connection *connection;
  int socket;
  double until;
  bool hung_up; /* the client has left */
  struct waiter *next;
} waiter;

/* Jobs share buckets, so a waiter may be woken for another job's change. */
typedef struct {
  pthread_mutex_t mutex;
  bool closed;
  atomic_int count;
  struct {
    atomic_uint version;
    waiter *first;
  } buckets[WAITER_BUCKETS];
} waiter_list;

unsigned waiters_version(waiter_list *list, const char *id);

/* From a handler or a content reader. Suspends the connection until the job changes, the clock reaches `until`, or the
 * client leaves. False, and it is not suspended, if the job has changed already or the list is closed. */
bool waiters_park(waiter_list *list, waiter *place, struct MHD_Connection *connection, const char *id, unsigned version,
                  double until);

void waiters_wake(waiter_list *list, const char *id);
/* Wakes those whose time is up, and those whose client has left. */
void waiters_wake_due(waiter_list *list);
/* Wakes all, and parks no more. */
void waiters_close(waiter_list *list);
