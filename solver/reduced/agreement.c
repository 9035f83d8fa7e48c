#include "solver/reduced/agreement.h"

#include "solver/base/vectors.h"

#define TOLERANCE 5e-9 /* half of what is promised */
#define ROUNDING 1e-15

enum { BLOCK = 32 }; /* steps that are compared at once */

typedef struct {
  step_system system;
  stepper steps;
  dense states; /* of a block */
} small_run;

static fembem_status run_begin(small_model *small, const time_plan *plan, arena *pool, small_run *run,
                               fembem_error *err) {
  run->system = small_system(small);
  run->states = dense_of(ARRAY(pool, double, (size_t)run->system.size *BLOCK), run->system.size, BLOCK);
  TRY(stepper_create(&run->system, plan, pool, &run->steps, err));
  vector_copy(run->system.size, small->start.z, run->steps.now.z);
  vector_copy(run->system.data_size, small->start.d, run->steps.now.d);
  return FEMBEM_OK;
}

/* Takes a block of steps, and adds scale times their coordinates along the basis' own vectors. */
static fembem_status run_block(small_run *run, const small_model *small, double scale, dense coordinates,
                               fembem_error *err) {
  const int m = small->Q.rows, count = coordinates.columns;
  for (int k = 0; k < count; k++) {
    TRY(stepper_advance(&run->steps, err));
    vector_copy(run->system.size, run->steps.now.z, dense_column(run->states, k));
  }
  return dense_multiply(scale, small->Q, AS_IS, dense_part(run->states, small->R.columns, 0, m, count), AS_IS, 1,
                        dense_part(coordinates, small->R.columns, 0, m, count), NULL);
}

/* The columns' values at the nodes where each is largest. */
static dense watched_values(const krylov_basis *b, arena *pool) {
  const int count = b->lift_count + b->count;
  const dense W = dense_of(ARRAY(pool, double, (size_t)count *count), count, count);
  for (int j = 0; W.at && j < count; j++)
    for (int i = 0; i < count; i++) dense_column(W, j)[i] = node_value(b->p, krylov_column(b, j), b->peak[i]);
  return W;
}

static double weighted_sum(int count, const double *c, const double *size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < count; i++) sum += fabs(c[i]) * size[i];
  return sum;
}

fembem_status models_agree(const krylov_basis *b, const time_plan *plan, small_model *fine, small_model *coarse,
                           double *size, bool *agree, fembem_error *err) {
  const int lifts = b->lift_count, rows = lifts + b->count;
  SCRATCH(scratch);
  const dense W = watched_values(b, &scratch);
  double *coordinates = ARRAY(&scratch, double, (size_t)rows *BLOCK),
         *values = ARRAY(&scratch, double, (size_t)rows *BLOCK);
  small_run larger, smaller;
  TRY(run_begin(fine, plan, &scratch, &larger, err));
  TRY(run_begin(coarse, plan, &scratch, &smaller, err));
  double all_sizes = 0, worst = 0, seen = 0;
  for (int i = lifts; i < rows; i++) all_sizes += b->size[i];

  *agree = false;
  for (int n = 0; n < plan->time.steps; n += BLOCK) {
    TRY(control_poll(b->p->space->control, PHASE_FACTORISE, 1, err));
    const int count = plan->time.steps - n < BLOCK ? plan->time.steps - n : BLOCK;
    const dense C = dense_of(coordinates, rows, count);
    vector_zero(rows * count, C.at);
    TRY(run_block(&larger, fine, 1, C, err));
    for (int k = 0; k < count; k++) vector_copy(lifts, dense_column(larger.states, k), dense_column(C, k));
    const int watched = n == 0 ? count : 1; /* the size changes slowly, and a lower bound will do */
    dense_multiply(1, W, AS_IS, dense_part(C, 0, count - watched, rows, watched), AS_IS, 0,
                   dense_of(values, rows, watched), NULL);
    seen = fmax(seen, vector_largest(rows * watched, values));
    double largest = 0;
    for (int k = 0; k < count; k++) largest = fmax(largest, vector_largest(b->count, dense_column(C, k) + lifts));

    TRY(run_block(&smaller, coarse, -1, C, err));
    for (int k = 0; k < count; k++) {
      const double error =
          weighted_sum(b->count, dense_column(C, k) + lifts, b->size + lifts) + ROUNDING * largest * all_sizes;
      if (!(error <= TOLERANCE * fmax(*size, seen))) return FEMBEM_OK;
      worst = fmax(worst, error);
    }
  }
  *size = seen;
  *agree = worst <= TOLERANCE * seen;
  return FEMBEM_OK;
}
