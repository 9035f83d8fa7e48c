/* How cores are shared among runs. */
#include <stdlib.h>

#include "server/executors/machine.h"
#include "tests/support/check.h"

static const atomic_bool never;

static void a_lone_run_has_the_idle_cores_until_others_come(void **state) {
  (void)state;
  machine host;
  machine_init(&host, 8, 8, 0);
  seat large = {.threads = 8, .abandoned = &never}, other = large, small = {.threads = 1, .abandoned = &never};
  machine_enter(&host, &large);
  assert_int_equal(large.share, 8);
  machine_enter(&host, &small);
  assert_int_equal(large.share, 7);
  machine_enter(&host, &other);
  assert_true(large.share == 4 && other.share == 3 && small.share == 1);
  machine_leave(&host, &large);
  machine_leave(&host, &small);
  assert_int_equal(other.share, 8);
}

static void the_cores_are_never_oversubscribed_and_an_urgent_run_never_waits(void **state) {
  (void)state;
  enum { CORES = 4, SEATS = 2 * CORES };
  machine host;
  machine_init(&host, CORES, CORES, 0);
  seat seats[SEATS];
  bool present[SEATS] = {0};
  unsigned seed = 1;
  for (int round = 0; round < 10000; round++) {
    const int k = rand_r(&seed) % SEATS;
    if (present[k]) {
      machine_leave(&host, &seats[k]);
    } else {
      seats[k] = (seat){.urgent = k >= CORES, .threads = 1 + rand_r(&seed) % CORES, .abandoned = &never};
      machine_enter(&host, &seats[k]);
    }
    present[k] = !present[k];

    int runs = 0, working = 0, threads = 0;
    for (int i = 0; i < SEATS; i++) {
      if (!present[i]) continue;
      assert_in_range(seats[i].share, seats[i].urgent, seats[i].threads);
      runs++;
      working += seats[i].share > 0;
      threads += seats[i].share;
    }
    assert_in_range(threads, 0, CORES);
    assert_int_equal(working, runs < CORES ? runs : CORES);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_lone_run_has_the_idle_cores_until_others_come),
      cmocka_unit_test(the_cores_are_never_oversubscribed_and_an_urgent_run_never_waits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
