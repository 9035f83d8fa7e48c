#include "cli/interrupts.h"

#include <signal.h>
#include <stdatomic.h>

#include "solver/base/numbers.h"

static atomic_int caught_signal;

static void note_signal(int number) { atomic_store(&caught_signal, number); }

void catch_interrupts(void) {
  static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
  const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESETHAND | SA_RESTART};
  for (int i = 0; i < COUNT_OF(signals); i++) {
    struct sigaction before;
    if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* as under nohup */
      sigaction(signals[i], &action, NULL);
  }
}

bool interrupted(void) { return atomic_load(&caught_signal) != 0; }

void exit_if_interrupted(void) {
  if (interrupted()) raise(atomic_load(&caught_signal));
}
