#include "server/http/waiters.h"

#include <string.h>
#include <zlib.h>

#include "server/base/clock.h"
#include "server/base/lock.h"
#include "server/http/clients.h"

static unsigned bucket_of(const char *id) { return crc32_z(0, (const Bytef *)id, strlen(id)) % WAITER_BUCKETS; }

unsigned waiters_version(waiter_list *list, const char *id) { return list->buckets[bucket_of(id)].version; }

bool waiters_park(waiter_list *list, waiter *place, struct MHD_Connection *connection, const char *id, unsigned version,
                  double until) {
  const unsigned bucket = bucket_of(id);
  LOCK(&list->mutex);
  if (list->closed || list->buckets[bucket].version != version) return false;
  *place = (waiter){connection, connection_socket(connection), until, false, list->buckets[bucket].first};
  list->buckets[bucket].first = place;
  list->count++;
  MHD_suspend_connection(connection);
  return true;
}

static void wake(waiter_list *list, waiter **link) {
  const waiter *woken = *link;
  *link = woken->next;
  list->count--;
  MHD_resume_connection(woken->connection);
}

void waiters_wake(waiter_list *list, const char *id) {
  const unsigned bucket = bucket_of(id);
  LOCK(&list->mutex);
  list->buckets[bucket].version++;
  while (list->buckets[bucket].first) wake(list, &list->buckets[bucket].first);
}

static void wake_due_in(waiter_list *list, waiter **link, double now) {
  LOCK(&list->mutex);
  while (*link) {
    (*link)->hung_up = socket_has_hung_up((*link)->socket);
    if (list->closed || (*link)->hung_up || (*link)->until <= now)
      wake(list, link);
    else
      link = &(*link)->next;
  }
}

void waiters_wake_due(waiter_list *list) {
  const double now = clock_seconds();
  for (int i = 0; i < WAITER_BUCKETS && list->count > 0; i++) wake_due_in(list, &list->buckets[i].first, now);
}

void waiters_close(waiter_list *list) {
  pthread_mutex_lock(&list->mutex);
  list->closed = true;
  pthread_mutex_unlock(&list->mutex);
  waiters_wake_due(list);
}
