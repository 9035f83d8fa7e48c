#include "solver/reduced/krylov.h"

#include "solver/base/vectors.h"
#include "solver/linalg/dense/tall.h"

void krylov_release(krylov_basis *b) {
  for (int k = 0; k < b->shift_count; k++) pencil_factor_release(&b->factors[k]);
  arena_free(&b->memory);
}

void krylov_solve_projected(krylov_basis *b, dense B) {
  const dense LU = dense_of(b->lu, b->count, b->count);
  for (int j = 0; j < b->count; j++) vector_copy(b->count, dense_column(b->K, j), dense_column(LU, j));
  bool regular = true;
  if (b->count > 0) dense_lu(LU, b->pivots, &regular, NULL);
  if (b->count > 0 && regular) dense_lu_solve(LU, b->pivots, B, NULL);
  b->broken |= !regular;
}

static bool is_multiplier(const pencil *p, int i) {
  const int k = p->pattern.start[i], nodes = p->space->mesh->node_count;
  return !p->space->unknowns.is_flux_linkage[i - nodes] && p->pattern.column[k] < nodes;
}

/* K is positive only where each voltage-driven coil's s is its mean(u), and subtraction would let that drift. */
static void restore_constraints(const pencil *p, double *v) {
  for (int i = p->space->mesh->node_count; i < p->pattern.size; i++) {
    if (!is_multiplier(p, i)) continue;
    double defect = 0;
    for (int k = p->pattern.start[i]; k < p->pattern.start[i + 1]; k++) defect += p->L[k] * v[p->pattern.column[k]];
    v[i + 1] += defect;
  }
}

/* The largest nodal value or scalar. A coil's current counts as the potential that it would make in free space. */
static double size_of(const krylov_basis *b, const double *v) {
  const pencil *p = b->p;
  const int nodes = p->space->mesh->node_count;
  double size = p->anchor ? 0 : vector_largest(nodes, v);
  for (int i = 0; p->anchor && i < nodes; i++) size = fmax(size, fabs(node_value(p, v, i)));
  for (int i = nodes; i < p->pattern.size; i++) size = fmax(size, fabs(v[i]) / (is_multiplier(p, i) ? p->a_e : 1));
  return size;
}

static void measure_column(krylov_basis *b, int j) {
  const double *v = krylov_column(b, j);
  double largest = 0;
  for (int i = 0; i < b->p->space->mesh->node_count; i++) {
    const double own = fabs(node_value(b->p, v, i));
    if (own > largest) {
      largest = own;
      b->peak[j] = i;
    }
  }
  b->size[j] = size_of(b, v);
}

/* The new vector's rows of the projections are its columns, but for what a non-symmetric S adds. p->traction holds S
 * times its trace. */
static void fill_rows(krylov_basis *b, const double *v) {
  pencil *p = b->p;
  const int m = b->count, nodes = p->free_space->symmetric ? 0 : p->space->gamma.node_count;
  const bool relaxation = p->space->problem.equation == EQUATION_RELAXATION;
  double *w = b->traces + 2 * (size_t)m * nodes, *Sw = w + nodes;
  if (nodes > 0) pencil_trace(p, v, NULL, w);
  vector_copy(nodes, p->traction, Sw);
  for (int i = 0; i < m; i++) {
    const double *w_i = b->traces + 2 * (size_t)i * nodes, *Sw_i = w_i + nodes;
    const double skew = p->a_e * (vector_dot(nodes, w, Sw_i) - vector_dot(nodes, w_i, Sw));
    dense_column(b->M, i)[m] = dense_column(b->M, m)[i] + (relaxation ? skew : 0);
    dense_column(b->K, i)[m] = dense_column(b->K, m)[i] + (relaxation ? b->shifts[0] : 1) * skew;
  }
}

/* Scales the new vector and its products to unit energy, and makes it the chain's latest. */
static void accept(krylov_basis *b, double *v, double energy, krylov_chain *chain) {
  const int n = b->p->pattern.size, m = b->count;
  const double scale = 1 / sqrt(energy);
  vector_scale(n, scale, v);
  vector_combine(n, scale, b->Mv, 0, b->Mv, chain->mass);
  vector_scale(b->p->space->gamma.node_count, scale, b->p->traction);
  vector_scale(m, scale, dense_column(b->M, m));
  vector_scale(m, scale, dense_column(b->K, m));
  dense_column(b->M, m)[m] /= energy;
  dense_column(b->K, m)[m] = 1;
  fill_rows(b, v);
  for (int j = 0; j < b->lift_count; j++) dense_column(b->R, j)[m] = vector_dot(n, v, b->remainders + (size_t)j * n);
  measure_column(b, b->lift_count + m);
  chain->last = b->count++;
}

/* K⁻¹ M is nearly symmetric, so only the latest few vectors have much part in a new one. The others need not be read.
 */
static void drop_slight_parts(int count, double *h) {
  const double slight = 1e-6 * vector_largest(count, h);
  for (int j = 0; j < count; j++) h[j] = fabs(h[j]) > slight ? h[j] : 0;
}

/* Takes from the next column what the basis holds already, given Vᵀ K v if that is known, and adds the rest unless it
 * is nothing beside `reference`. The projections are computed, not assumed, so orthogonality need not be exact. */
static fembem_status add_vector(krylov_basis *b, const double *known, double reference, krylov_chain *chain,
                                bool *added, fembem_error *err) {
  const run_control *control = b->p->space->control;
  const int n = b->p->pattern.size, m = b->count;
  double *v = krylov_column(b, b->lift_count + m), *VMv = dense_column(b->M, m), *VKv = dense_column(b->K, m);
  reference = fmax(reference, size_of(b, v));
  *added = false;
  for (int pass = 0; pass < 4; pass++, known = VKv) {
    if (known) {
      vector_copy(m, known, b->h);
      krylov_solve_projected(b, dense_of(b->h, m, 1));
      if (pass == 0) drop_slight_parts(m, b->h);
      TRY(tall_add(krylov_vectors(b), -1, b->h, v, control, err));
    }
    restore_constraints(b->p, v);
    if (size_of(b, v) <= 1e-13 * reference) return FEMBEM_OK;
    pencil_apply_both(b->p, v, b->Mv, b->Kv);
    vector_add(n, b->shifts[0], b->Mv, b->Kv);
    TRY(tall_dots(dense_of(krylov_vectors(b).at, n, m + 1), b->Mv, b->Kv, VMv, VKv, control, err));
    const double energy = VKv[m];
    if (!(energy > 0)) break;
    if (vector_largest(m, VKv) > 1e-3 * sqrt(energy)) continue;
    accept(b, v, energy, chain);
    *added = true;
    return FEMBEM_OK;
  }
  b->broken = true;
  return FEMBEM_OK;
}

/* The next column becomes K⁻¹ y, for the k-th shift. */
static fembem_status solve_next(krylov_basis *b, int k, const double *y, fembem_error *err) {
  const double held = krylov_bytes(b, k, b->count);
  TRY(pencil_factorise(b->p, (pencil_shift){b->shifts[k], 1}, held, &b->factors[k], err));
  return pencil_solve(b->p, &b->factors[k], y, NULL, krylov_column(b, b->lift_count + b->count), err);
}

static fembem_status start_chain(krylov_basis *b, double reference, fembem_error *err) {
  bool added = false;
  TRY(add_vector(b, NULL, reference, &b->chains[b->chain_count], &added, err));
  b->chain_count += added;
  return FEMBEM_OK;
}

static fembem_status allocate(krylov_basis *b, fembem_error *err) {
  const size_t n = b->p->pattern.size, most = b->capacity, lifts = b->lift_count;
  arena *pool = &b->memory;
  b->M = dense_of(ARRAY(pool, double, most *most), b->capacity, b->capacity);
  b->K = dense_of(ARRAY(pool, double, most *most), b->capacity, b->capacity);
  b->R = dense_of(ARRAY(pool, double, most *lifts), b->capacity, b->lift_count);
  b->start = ARRAY(pool, double, most);
  b->h = ARRAY(pool, double, most);
  b->size = ARRAY(pool, double, lifts + most);
  b->peak = ARRAY(pool, int, lifts + most);
  b->lu = ARRAY(pool, double, most *most);
  b->pivots = ARRAY(pool, int, most);
  b->remainders = ARRAY(pool, double, lifts *n);
  b->Mv = ARRAY(pool, double, n);
  b->Kv = ARRAY(pool, double, n);
  b->traces = ARRAY(pool, double, 2 * most * b->p->space->gamma.node_count);
  b->chains = ARRAY(pool, krylov_chain, lifts + 1);
  for (size_t k = 0; b->chains && k <= lifts; k++) b->chains[k].mass = ARRAY(pool, double, n);
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

/* What the lifts leave of the initial state is the first vector. */
static fembem_status start_from_state(krylov_basis *b, const signal_set *signals, const double *start,
                                      fembem_error *err) {
  const int n = b->p->pattern.size;
  double *v = krylov_column(b, b->lift_count);
  vector_copy(n, start, v);
  TRY(tall_add(dense_of(b->columns, n, b->lift_count), -1, signals->table, v, b->p->space->control, err));
  for (int i = 0; i < n; i++) v[i] = b->p->space->unknowns.role[i] == ROLE_FREE ? v[i] : 0;
  const double size = size_of(b, v);
  TRY(start_chain(b, size_of(b, start), err));
  if (b->count > 0) b->start[0] = size / b->size[b->lift_count];
  return FEMBEM_OK;
}

fembem_status krylov_begin(krylov_basis *b, const signal_set *signals, const double *start, fembem_error *err) {
  pencil *p = b->p;
  const size_t n = p->pattern.size;
  TRY(allocate(b, err));
  TRY(pencil_factorise(p, (pencil_shift){b->shifts[0], 1}, b->bytes_held, &b->factors[0], err));
  for (int j = 0; j < b->lift_count; j++) {
    const double *d = signals->shapes + (size_t)j * p->layout.size;
    TRY(pencil_solve(p, &b->factors[0], NULL, d, krylov_column(b, j), err));
    pencil_apply_mass(p, krylov_column(b, j), d, b->remainders + j * n);
    measure_column(b, j);
  }
  TRY(start_from_state(b, signals, start, err));
  /* A load's lift is itself the first vector of its chain, so that a short step can undo it. */
  for (int j = 0; j < b->lift_count; j++) {
    const double *values = signals->shapes + (size_t)j * p->layout.size + p->layout.prescribed;
    if (vector_largest(p->space->unknowns.prescribed_count, values) > 0)
      TRY(solve_next(b, 0, b->remainders + j * n, err));
    else
      vector_copy(p->pattern.size, krylov_column(b, j), krylov_column(b, b->lift_count + b->count));
    TRY(start_chain(b, b->size[j], err));
  }
  return FEMBEM_OK;
}

fembem_status krylov_extend(krylov_basis *b, int count, fembem_error *err) {
  SCRATCH(scratch);
  double *known = ARRAY(&scratch, double, b->capacity);
  if (!known) return fail_no_memory(err);
  while (b->count < count && b->chain_count > 0 && !b->broken) {
    if (b->turn >= b->chain_count) {
      b->turn = 0;
      b->round++;
    }
    krylov_chain *chain = &b->chains[b->turn];
    const int shift = b->round % b->shift_count;
    TRY(solve_next(b, shift, chain->mass, err));
    /* K v = σ M v_last, whose projection is at hand. */
    vector_combine(b->count, b->shifts[0], dense_column(b->M, chain->last), 0, known, known);
    bool added = false;
    TRY(add_vector(b, shift == 0 ? known : NULL, 0, chain, &added, err));
    if (added) {
      b->turn++;
    } else {
      const krylov_chain ended = *chain;
      *chain = b->chains[--b->chain_count];
      b->chains[b->chain_count] = ended;
    }
  }
  return FEMBEM_OK;
}
