#include "server/executors/machine.h"

#include "server/base/clock.h"
#include "server/base/lock.h"

static const double ABANDON_POLL_SECONDS = 0.05;

void machine_init(machine *host, int cores, int workers, double memory) {
  *host = (machine){.cores = cores,
                    .places = workers > cores ? workers : cores,
                    .memory = memory,
                    .mutex = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
}

static void share_cores(machine *host) {
  int working = 0, urgent = 0, eager = 0;
  for (const seat *run = host->seats; run; run = run->next) {
    if (run->memory_ticket) continue;
    working++;
    urgent += run->urgent;
    eager += run->threads > 1;
  }
  int places = host->places - urgent, idle = host->cores - working;
  for (seat *run = host->seats; run; run = run->next) {
    if (run->memory_ticket) continue;
    int share = run->urgent || places-- > 0;
    if (run->threads > 1 && idle > 0) {
      const int fair = (idle + eager - 1) / eager, extra = fair < run->threads ? fair : run->threads - 1;
      share += extra;
      idle -= extra;
      eager--;
    }
    run->share = share;
  }
  pthread_cond_broadcast(&host->changed);
}

void machine_enter(machine *host, seat *run) {
  LOCK(&host->mutex);
  seat **end = &host->seats;
  while (*end) end = &(*end)->next;
  *end = run;
  share_cores(host);
}

void machine_leave(machine *host, seat *run) {
  LOCK(&host->mutex);
  seat **link = &host->seats;
  while (*link != run) link = &(*link)->next;
  *link = run->next;
  share_cores(host);
}

bool machine_wait_for_core(machine *host, seat *run) {
  if (run->share == 0) {
    LOCK(&host->mutex);
    while (run->share == 0 && !*run->abandoned) clock_wait(&host->changed, &host->mutex, ABANDON_POLL_SECONDS);
  }
  return !*run->abandoned;
}

static double reserved_bytes(const machine *host) {
  double sum = 0;
  for (const seat *run = host->seats; run; run = run->next) sum += run->bytes;
  return sum;
}

/* In the order of asking, so that small runs do not keep a large one waiting for ever. */
static bool may_reserve(const machine *host, const seat *run, double bytes) {
  for (const seat *other = host->seats; other && !run->urgent; other = other->next)
    if (other->memory_ticket && other->memory_ticket < run->memory_ticket) return false;
  const double taken = reserved_bytes(host);
  return host->memory <= 0 || taken == 0 || taken + bytes <= host->memory;
}

/* A run keeps the most that it has asked for, so it seldom has to wait in mid-course. If it does, it counts as holding
 * nothing meanwhile, or two runs could wait for each other for ever. */
bool machine_wait_for_memory(machine *host, seat *run, double bytes) {
  LOCK(&host->mutex);
  if (bytes <= run->bytes) return !*run->abandoned;
  const double held = run->bytes;
  run->bytes = 0;
  run->memory_ticket = held > 0 ? -1 : ++host->last_ticket; /* one that has begun goes first */
  if (!may_reserve(host, run, bytes)) share_cores(host);
  while (!may_reserve(host, run, bytes) && !*run->abandoned)
    clock_wait(&host->changed, &host->mutex, ABANDON_POLL_SECONDS);
  run->memory_ticket = 0;
  run->bytes = bytes;
  share_cores(host);
  return !*run->abandoned;
}

double machine_reserved_bytes(machine *host) {
  LOCK(&host->mutex);
  return reserved_bytes(host);
}
