/* Shares this machine's cores and memory among the runs in the daemon.
 *
 * Each run gets a core, and cores that are left go to the runs that can use more, until another run comes. An urgent
 * run that finds none takes the core of the latest ordinary one, which pauses. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct seat {
  bool urgent;
  int threads;                  /* the most that it can use */
  const atomic_bool *abandoned; /* ends its waits */
  _Atomic int share;            /* the threads that it may use just now; 0 is a pause */
  double bytes;
  long memory_ticket; /* its place in the line for memory, or 0 */
  struct seat *next;
} seat;

typedef struct {
  int cores;
  int places;    /* runs that may work at once: the cores, unless the operator asked for more workers */
  double memory; /* 0 is no bound */
  pthread_mutex_t mutex;
  pthread_cond_t changed;
  seat *seats; /* oldest first */
  long last_ticket;
} machine;

void machine_init(machine *host, int cores, int workers, double memory);

/* The caller sets the seat's first three members, and zeroes the rest. */
void machine_enter(machine *host, seat *run);
void machine_leave(machine *host, seat *run);

/* Both return false if the run is abandoned. The first waits while it is paused. The second waits its turn until it may
 * hold so many bytes in all. */
bool machine_wait_for_core(machine *host, seat *run);
bool machine_wait_for_memory(machine *host, seat *run, double bytes);

double machine_reserved_bytes(machine *host);
