/* The basis: the lifts wⱼ, then vectors that vanish on the prescribed unknowns and are nearly orthonormal in K. */
#pragma once

#include "solver/linalg/dense.h"
#include "solver/reduced/signals.h"

enum { MOST_SHIFTS = 4 };

/* Each start vector grows a chain; the chains take turns. */
typedef struct {
  int last;     /* its latest vector */
  double *mass; /* M times that */
} krylov_chain;

typedef struct {
  arena memory;
  pencil *p;
  double bytes_held;
  int shift_count;
  double shifts[MOST_SHIFTS]; /* the first is the σ of K */
  pencil_factor factors[MOST_SHIFTS];
  int lift_count, count, capacity;
  double *columns; /* the caller's: room for lift_count + capacity vectors */
  dense M, K;      /* Vᵀ M V and Vᵀ K V, at full capacity */
  dense R;         /* Vᵀ rⱼ, with rⱼ = M wⱼ − qⱼ */
  double *start;   /* the initial state's coordinates c */
  double *size;    /* of each column: its largest value */
  int *peak;       /* and the node where it is largest */
  int chain_count, turn, round;
  krylov_chain *chains; /* none are left once the basis spans all that the data can reach */
  bool broken;          /* K is not positive on it */
  double *traces;       /* of each vector: its w on Γ, then S w; only if S is not symmetric */
  double *remainders, *Mv, *Kv, *h, *lu;
  int *pivots;
} krylov_basis;

/* The caller has set p, bytes_held, the shifts, lift_count, capacity and columns. It needs krylov_release anyhow. */
fembem_status krylov_begin(krylov_basis *b, const signal_set *signals, const double *start, fembem_error *err);
/* Adds vectors until there are `count`, or no chain is left. */
fembem_status krylov_extend(krylov_basis *b, int count, fembem_error *err);
void krylov_release(krylov_basis *b);

static inline double *krylov_column(const krylov_basis *b, int j) {
  return b->columns + (size_t)j * b->p->pattern.size;
}
static inline dense krylov_vectors(const krylov_basis *b) {
  return dense_of(krylov_column(b, b->lift_count), b->p->pattern.size, b->count);
}

/* An estimate of what the run holds with so many factors and vectors. */
static inline double krylov_bytes(const krylov_basis *b, int factors, int vectors) {
  return b->bytes_held * (1 + 1.5 * factors) + 8.0 * b->p->pattern.size * (3 * b->lift_count + vectors);
}

/* B = (Vᵀ K V)⁻¹ B. */
void krylov_solve_projected(krylov_basis *b, dense B);
