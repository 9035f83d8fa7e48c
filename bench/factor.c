/* Times the factorisation and a time step's linear algebra on square grids whose outline is trailing. */
#include <stdio.h>

#include "api/base/clock.h"
#include "solver/linalg/dense.h"
#include "tests/support/grid_system.h"

enum { STEPS = 20 };

typedef struct {
  double bytes, last_poll, longest_gap;
} observations;

static bool note_poll(void *context, run_phase phase, double fraction) {
  (void)phase, (void)fraction;
  observations *seen = context;
  seen->longest_gap = fmax(seen->longest_gap, clock_seconds() - seen->last_poll);
  seen->last_poll = clock_seconds();
  return true;
}

static fembem_status note_bytes(void *context, double bytes, fembem_error *err) {
  (void)err;
  ((observations *)context)->bytes = bytes;
  return FEMBEM_OK;
}

static fembem_status add_identity(void *context, const int *row_of, int size, double *block, fembem_error *err) {
  (void)context, (void)row_of, (void)err;
  for (size_t i = 0; i < (size_t)size; i++) block[i + i * size] += 1;
  return FEMBEM_OK;
}

static fembem_status time_grid(int cells, int threads, fembem_error *err) {
  SCOPED(grid_system_free) grid_system *s = grid_system_create((grid_recipe){.side = cells + 1});
  s->input.add_dense = add_identity;
  s->input.symmetric = false;
  double *x = ARRAY(&s->pool, double, s->size), *b = ARRAY(&s->pool, double, s->size);
  for (int i = 0; i < s->size; i++) {
    const int row = i / (cells + 1), column = i % (cells + 1);
    s->position[i] = (vec2){column, row};
    x[i] = b[i] = 1;
  }

  const double start = clock_seconds();
  observations seen = {.last_poll = start};
  const run_control control = {.threads = threads, .report = note_poll, .reserve = note_bytes, .context = &seen};
  factor *f;
  TRY(factor_create(&s->input, &control, &f, err));
  const double factorised = clock_seconds();
  for (int step = 0; step < STEPS; step++) {
    sparse_apply(&s->pattern, s->M, x, b);
    factor_solve(f, b, x);
  }
  printf("%5d %7d %12.3f %8.2f %9.0f %20.3f\n", cells, threads, factorised - start,
         1e3 * (clock_seconds() - factorised) / STEPS, seen.bytes / 1e6, seen.longest_gap);
  factor_free(f);
  return FEMBEM_OK;
}

int main(void) {
  const int cells[] = {160, 480, 1000};
  fembem_error err;
  dense_single_thread_blas();
  puts("    N threads factorise, s step, ms memory, MB longest unpolled, s");
  for (int k = 0; k < 3; k++)
    for (int threads = 1; threads <= 2; threads++)
      if (time_grid(cells[k], threads, &err) != FEMBEM_OK) {
        fprintf(stderr, "%s\n", err.message);
        return 1;
      }
  return 0;
}
